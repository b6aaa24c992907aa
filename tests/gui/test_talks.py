"""Building and presenting a talk, and browsing the presets."""

from pathlib import Path

import pytest
from pptx import Presentation
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import hkviewer as hk
from hkviewer.gui import dialogs
from hkviewer.gui.state.recent_files import recent_files
from hkviewer.gui.talk import talk_show
from tests.gui.driver import wait_until
from tests.helpers import shown_by, small, state_of


def click_card(d, cards, item):
    cards.scrollToItem(item)
    d.click(cards.viewport(), cards.visualItemRect(item).center())
    d.settle()


def waiting(d):
    wait_until(lambda: not d.player.playing)
    d.settle()
    return d.window.talks.document.index, d.snapshot.time, d.run_view.view_state.caption


def test_a_talk_is_built_reordered_undone_saved_and_exported(app, answers):
    d = app(small())
    document, panel = d.window.talks.document, d.window.talk_panel
    d.pause()
    d.scrub(8)
    d.scrub(3)
    d.drag("Left", 0.4)
    d.key("L")
    d.key("Ctrl+=")
    d.settle()
    seen = d.run_view.view_state.spec
    d.key("Ctrl+T")
    (first,) = document.talk.scenes
    assert first.scenario.events == d.scenario.events and first.scenario.comparison
    assert first.view.layers == seen.layers - {"description"} and first.zoom == seen.zoom
    assert (first.start, first.end) == pytest.approx(seen.zoom.time)
    d.type(panel.entries["title"], "<b>One</b>")
    d.type(panel.entries["seconds"], "0.2")
    QTest.keyClicks(panel.notes, "Ask the room.")
    panel.slider_choices["model.r_pv"].trigger()
    d.type(panel.entries["end"], "soon")
    assert "must be a number" in d.notice.words.text() and document.scene.end == first.end
    d.window.file_actions.open("hunters")
    d.settle()
    d.click(panel.add)
    d.type(panel.entries["seconds"], "0.1")
    d.click(panel.earlier)
    titles = ["Two Hunters find the median voter", "<b>One</b>"]
    assert [scene.title for scene in document.talk.scenes] == titles
    d.click(panel.remove)
    d.key("Ctrl+Z", d.run_view)
    assert [scene.title for scene in document.talk.scenes] == titles
    wait_until(lambda: not any(panel.scenes.picture(name).isNull() for name in "01"))
    autosave = d.window.talks.autosave
    wait_until(lambda: autosave.path.exists() and hk.load_talk(autosave.path) == document.talk)
    click_card(d, panel.scenes, panel.scenes.item(1))
    assert d.scenario.title == "<b>One</b>" and d.player.comparison
    assert d.run_view.view_state.spec == document.scene.view
    answers += ["a.toml", "a.pptx"]
    d.key("Ctrl+S", d.run_view)
    assert hk.load_talk("a.toml") == document.talk and document.scene.sliders == ("model.r_pv",)
    d.window.commands["slides"].trigger()
    wait_until(lambda: not d.window.exports.jobs.busy)
    notes = [slide.notes_slide.notes_text_frame.text for slide in Presentation("a.pptx").slides]
    assert notes == ["", "Ask the room."]


def test_a_remote_goes_from_caption_to_caption_and_live_changes_stay_out(app, monkeypatch):
    one = {"captions": [[0, "A"], [4, "B"]], "sliders": ["model.r_pv"], "notes": "First"}
    scenes = [{"scenario": small(), "seconds": 0.6} | own for own in (one, {"start": 6})]
    (talk := hk.Talk.from_dict({"scenes": scenes})).save("a.toml")
    monkeypatch.setattr(talk_show, "screens_for", lambda window: (window.screen(),) * 2)
    d = app()
    d.window.tools.open_file(Path("a.toml"))
    d.key("F5")
    show = d.window.presenter.show
    d.activate()
    assert waiting(d) == (0, 0, "A") and show.speaker.notes.toPlainText() == "First"
    wait_until(lambda: show.ready and not show.speaker.preview.image.isNull())
    assert show.bar.forward.text() == "Play ›"
    d.click(show.bar.forward)
    assert waiting(d) == (0, 4, "B")
    (slider,) = (row.slider for row in show.bar.rows.values())
    d.click(slider, QPoint(slider.width() - 8, 8))
    assert waiting(d) == (0, 10, "B") and d.snapshot.state.setup.model.r_pv > 0.5
    wait_until(lambda: show.bar.forward.text() == "Next scene ›")
    prepared = show.ready[1]
    d.key("Right")
    assert waiting(d) == (1, 6, "") and d.player.worker.wanted.prepared is prepared
    assert shown_by(d.snapshot) == state_of(small(), 300)
    d.drag("Left", 0.5)
    assert d.scenario.events
    d.key("PgDown")
    wait_until(lambda: show.bar.forward.text() == "The end")
    d.key("R")
    assert waiting(d) == (1, 6, "") and not d.scenario.events
    for expected in ((0, 10, "B"), (0, 4, "B"), (0, 0, "A"), (0, 0, "A")):
        d.key("PgUp")
        assert waiting(d) == expected and d.snapshot.state.setup.model.r_pv == 0.1
    d.key("Esc")
    document = d.window.talks.document
    assert not (d.window.isFullScreen() or show.speaker or show.bar.isVisible())
    assert document.talk == talk == hk.load_talk("a.toml") and not document.modified


def test_an_unsaved_talk_is_offered_back_and_asked_about(app, answers):
    d = app()
    autosave = d.window.talks.autosave
    (talk := hk.load_talk("competition")).save(autosave.folder / "left-behind.toml")
    answers += ["&Restore", "Cancel"]
    d.window.talks.offer_recovery()
    assert d.window.talks.document.talk == talk and not d.window.close()


def test_presets_are_searched_folded_and_joined_by_ones_own(app, answers, monkeypatch):
    d = app()
    browser, presets = d.window.browser, d.window.presets
    assert presets.found[:4] == ["four-forces", "the-paper", "competition", "party-base"]
    click_card(d, presets, presets.headings["Two parties"])
    assert "party-base" not in presets.found and "party-base" not in app().window.presets.found
    d.activate()
    d.key("Ctrl+F")
    d.type(browser.search, "LOYAL cluster own")
    assert presets.found == ["party-base"]
    d.drag("Left", 0.4)
    changed = d.scenario
    d.type(browser.search, "hegselmann")
    assert d.window.document.preset == "hegselmann-krause" and hk.load(recent_files()[0]) == changed
    monkeypatch.setattr(dialogs, "ask_text", lambda *_: "Mine <1>")
    d.window.commands["keep"].trigger()
    name = presets.found[3]
    assert hk.load(name).title == "Mine <1>" and not presets.picture(name).isNull()
    assert presets.showing == name and not d.window.document.modified
    answers.append("&Delete")
    browser.delete(Path(name), "Mine")
    assert name not in presets.found and not Path(name).exists()
    click_card(d, presets, presets.items_by_name["four-forces"])
    assert d.scenario.title == "Opinions as points" and d.notice.offer.text() == "Start the talk"
