"""The list of talks, presets and one's own scenarios, at the side of the window."""

from pathlib import Path

import hkviewer as hk
from hkviewer.gui import dialogs
from hkviewer.gui.state.recent_files import recent_files
from tests.helpers import small

TALKS = ["four-forces", "the-paper", "competition"]


def click_card(driver, item):
    presets = driver.window.presets
    presets.scrollToItem(item)
    driver.click_item(presets, item)
    driver.settle()


def keep_as(driver, monkeypatch, title):
    """Keep the run under My scenarios, and return the name of its card, which is its path."""
    monkeypatch.setattr(dialogs, "ask_text", lambda *_, **__: title)
    driver.window.commands["keep"].trigger()
    return driver.window.presets.visible_names[len(TALKS)]


def test_the_talks_come_before_the_presets(app):
    presets = app(small()).window.presets
    assert presets.visible_names[:4] == [*TALKS, "party-base"]


def test_a_folded_group_stays_folded_in_the_next_window(app):
    driver = app(small())
    presets = driver.window.presets

    click_card(driver, presets.headings["Two parties"])

    assert "party-base" not in presets.visible_names
    assert "party-base" not in app(small()).window.presets.visible_names


def test_a_search_needs_every_word_and_looks_into_folded_groups(app):
    driver = app(small())
    presets = driver.window.presets
    click_card(driver, presets.headings["Two parties"])

    driver.key("Ctrl+F")
    driver.type(driver.window.browser.search, "LOYAL cluster own")

    assert presets.visible_names == ["party-base"]


def test_enter_opens_the_first_match_and_the_changed_run_is_kept(app):
    driver = app()
    driver.drag("Left", 0.4)
    changed = driver.scenario

    driver.type(driver.window.browser.search, "hegselmann")

    assert driver.window.document.preset == "hegselmann-krause"
    assert hk.load(recent_files()[0]) == changed


def test_ones_own_scenario_joins_the_list_with_a_picture(app, monkeypatch):
    driver = app(small())
    presets = driver.window.presets
    driver.type(driver.window.browser.search, "hegselmann")

    name = keep_as(driver, monkeypatch, "Mine <1>")

    assert hk.load(name).title == "Mine <1>"
    assert not presets.picture(name).isNull()
    assert presets.open_name == name
    assert not driver.window.document.modified


def test_ones_own_scenario_is_deleted(app, answers, monkeypatch):
    driver = app(small())
    name = keep_as(driver, monkeypatch, "Mine")

    answers.append("&Delete")
    driver.window.browser.delete(Path(name), "Mine")

    assert name not in driver.window.presets.visible_names
    assert not Path(name).exists()


def test_a_talk_opens_on_its_first_scene_with_an_offer_to_start(app):
    driver = app(small())
    click_card(driver, driver.window.presets.items_by_name["four-forces"])
    assert driver.scenario.title == "Opinions as points"
    assert driver.notice.offer_button.text() == "Start the talk"
