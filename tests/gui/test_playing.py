import json

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextBrowser

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.gui.state.recent_files import recent_files
from tests.gui.driver import LEFT, wait_until
from tests.helpers import ODD_NAMES, shown_by, small, state_of


def test_it_plays_pauses_steps_restarts_and_runs_past_the_end(app):
    d = app(small())
    d.run_on(5)
    d.pause()
    at = d.snapshot.step
    for keys, step in ((".", at + 1), (",", at), (",", at - 1)):
        d.key(keys)
        d.settle()
        assert d.snapshot.step == step and shown_by(d.snapshot) == state_of(d.scenario, step)
    for _ in range(5):
        d.key("=")
    d.key("R")
    wait_until(lambda: d.player.at_end)
    d.settle()
    assert shown_by(d.snapshot) == state_of(small(), 500)
    d.key("Space")
    d.run_on(100)
    d.key("N")
    assert d.scenario.run.seed != 1 and d.player.playing


@pytest.mark.parametrize(
    ("name", "party", "to"),
    [("party-base", "Left", (0.45,)), ("consensus-2d", "Party A", (0.8, 0.3))],
)
def test_a_hand_driven_run_replays_from_the_command_line(app, answers, cli, name, party, to):
    d = app(name)
    d.run_on(5)
    d.grab(party)
    for share in (0.8, 0.9, 1):
        d.move(*(share * x for x in to))
        d.run_on(12)
    assert d.place_of(party) == pytest.approx(to, abs=0.004)
    d.release()
    assert len(d.scenario.events) == len(d.window.playback_bar.scrubber.markers) == 1
    slider = d.control_tabs.model.rows["r_pv"].slider
    QTest.mousePress(slider, LEFT, pos=QPoint(60, 8))
    d.run_on(5)
    QTest.mouseMove(slider, QPoint(120, 8))
    QTest.mouseRelease(slider, LEFT)
    QTest.mouseDClick(d.canvas, LEFT, pos=d.point(*[0.05] * len(to)))
    d.player.set_speed("Max")
    wait_until(lambda: d.player.at_end)
    d.settle()
    answers.append("run.toml")
    d.key("Ctrl+S")
    replayed = json.loads(cli("run", "run.toml", "--json"))
    assert d.snapshot.state.setup.model.r_pv > 0.2 and d.window.document.history.count() == 3
    assert [p["position"] for p in replayed["parties"]] == d.snapshot.state.parties.tolist()
    assert replayed["d_hat"] == d.snapshot.measurements.values["d_hat"]


def test_before_the_first_step_a_drag_sets_the_start(app):
    d = app()
    d.pause()
    d.scrub(0)
    d.drag("Right", 0.6)
    assert not d.scenario.events and d.scenario.parties[1].position == pytest.approx(
        (0.6,), abs=0.004
    )


def test_the_inspector_renames_places_pins_and_deletes(app):
    d = app()
    d.pause()
    d.scrub(10)
    d.click(d.canvas, d.run_view.spot_of("Left").toPoint())
    d.key("F2")
    d.type(d.control_tabs.parties.name, ODD_NAMES[0])
    d.type(d.control_tabs.parties.position, "0,4")
    d.click(d.control_tabs.parties.pinned)
    d.unfold(d.control_tabs.parties.own)
    d.type(d.control_tabs.parties.rows["r_pv"].entry, "0.3")
    d.scrub(20)
    assert d.place_of(ODD_NAMES[0]) == (0.4,) and d.snapshot.state.reach.tolist() == [0.3, 0.1]
    d.key("Shift+Up", d.run_view)
    d.settle()
    assert d.place_of(ODD_NAMES[0]) == pytest.approx((0.41,))
    election = d.tab(d.control_tabs.election)
    wait_until(lambda: "&lt;b&gt;x" in election.results.text())
    d.run_view.setFocus()
    d.key("Del")
    d.settle()
    assert [party.name for party in d.snapshot.state.setup.parties] == ["Right"]
    while d.window.document.modified:
        d.key("Ctrl+Z")
    d.settle()
    assert shown_by(d.snapshot) == state_of(small(**{"voters.count": 1000}), d.snapshot.step)


def test_what_if_keeps_the_earlier_future_and_goes_back_to_it(app):
    d = app()
    d.pause()
    d.scrub(60)
    original, earlier = d.scenario, shown_by(d.snapshot)
    d.scrub(20)
    d.drag("Left", 0.5)
    d.scrub(60)
    wait_until(lambda: d.player.comparison.trace.steps[-1] > 4900)
    comparison, trace = d.player.comparison.trace, d.snapshot.trace
    assert np.array_equal(comparison.until(900).density, trace.until(900).density)
    assert d.player.comparison.scenario == original and shown_by(d.snapshot) != earlier
    changed = d.scenario
    d.click(d.window.status.go_back)
    d.settle()
    assert shown_by(d.snapshot) == earlier and d.player.comparison.scenario == changed


def test_a_campaign_is_planned_inspected_and_deleted(app):
    d = app()
    d.pause()
    d.scrub(30)
    events = d.tab(d.control_tabs.events)
    d.type(events.value, "0.6")
    d.type(events.caption, "Left moves")
    d.click(events.add)
    d.scrub(35)
    assert d.scenario.caption_at(35) == "Left moves" and 0.35 < d.place_of("Left")[0] < 0.5
    d.tab(d.control_tabs.model)
    bar = d.window.playback_bar.scrubber
    d.click(bar, QPoint(round(bar.x_of(1500)), 8))
    assert "Left moves to (0.6), over 10" in events.list.currentItem().text()
    d.key("Del")
    assert not d.scenario.events


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("r_vv", "-1", "negative"),
        ("r_vv", "nan", "NaN"),
        ("mu_vv", "200", "unstable"),
        ("voters.count", "6,000,000", "5,000,000"),
    ],
)
def test_bad_input_gets_a_message_and_the_run_survives(app, field, text, cause):
    d = app()
    setup = d.unfold(d.control_tabs.model.setup)
    d.type(setup.entries.get(field) or d.control_tabs.model.rows[field].entry, text)
    assert (
        d.notice.isVisible() and cause in d.notice.words.text() and not d.window.document.modified
    )
    d.run_on(5)


def test_the_set_up_restarts_the_run(app):
    d = app()
    setup = d.unfold(d.control_tabs.model.setup)
    d.type(setup.entries["voters.count"], "300")
    d.type(setup.entries["space.dimensions"], "4")
    d.key("Down", d.window.status.up)
    d.settle()
    assert d.snapshot.state.voters.shape == (300, 4) and d.run_view.view_state.axes == (0, 2)
    groups = d.unfold(d.control_tabs.model.groups)
    d.click(groups.add)
    d.settle()
    d.type(groups.rows["r_vv"].entry, "0.01")
    d.type(groups.name, "Stubborn")
    d.run_on(3)
    assert [(g.name, g.r_vv) for g in d.snapshot.state.setup.groups] == [
        ("Stubborn", 0.01),
        ("Group 2", None),
    ]


def test_the_brush_paints_and_erases(app):
    d = app("sandbox-2d")
    brush = d.unfold(d.control_tabs.model.brush)
    for tool, spot in (("erase", (0.3, 0.3)), ("paint", (0.7, 0.7))):
        d.click(brush.tools[tool])
        d.settle()
        QTest.mousePress(d.canvas, LEFT, pos=d.point(*spot))
        for wiggle in range(8):
            d.move(spot[0] + 0.003 * wiggle, spot[1])
        d.release()
    d.settle()
    near = [
        (np.linalg.norm(d.snapshot.state.voters - spot, axis=1) < 0.05).sum() for spot in (0.3, 0.7)
    ]
    assert near[0] == 0 and near[1] > 60 and d.window.document.history.count() == 2


def test_presenting_hides_the_panels_and_obeys_a_remote(app):
    d = app()
    d.key("F5")
    wait_until(lambda: d.window.isFullScreen() and d.run_view.width() == d.window.width())
    assert not (d.control_tabs.isVisible() or d.window.presets.isVisible())
    d.key("PgDown")
    d.settle()
    d.key("Right")
    d.settle()
    d.drag("Left", 0.4)
    assert not d.player.playing and d.place_of("Left") == pytest.approx((0.4,), abs=0.004)
    d.key("PgUp")
    assert d.player.step == 0
    changed = d.scenario
    d.key("PgUp")
    assert not d.window.document.modified and hk.load(recent_files()[0]) == changed
    d.key("Esc")
    assert d.control_tabs.isVisible() and not d.window.isFullScreen()


def test_theory_follows_the_run_and_the_sliders(app):
    d = app("deterministic-consensus")
    d.pause()
    d.scrub(0)
    theory = d.tab(d.control_tabs.theory)
    d.unfold(theory.consensus)
    wait_until(lambda: "✗ R &gt; diam E (corrected)" in theory.consensus_text.text())
    d.scrub(20)
    wait_until(lambda: "Consensus is guaranteed" in theory.consensus_text.text())
    d.unfold(theory.field)
    d.click(theory.switches["mean-field"])
    wait_until(lambda: d.snapshot.mean_field is not None)
    model = d.tab(d.control_tabs.model)
    slider = model.rows["sigma_v"].slider
    wait_until(lambda: slider.mark)
    before = slider.mark[0]
    d.type(model.rows["mu_pv"].entry, "0.01")
    wait_until(lambda: slider.mark[0] < before)


def test_an_error_on_the_worker_becomes_a_message(app, monkeypatch):
    d = app()
    d.drag("Left", 0.4)
    scenario = d.scenario
    with monkeypatch.context() as patch:
        patch.setattr(Engine, "advance", lambda *_: 1 / 0)
        wait_until(d.notice.isVisible)
    assert "ZeroDivisionError" in d.notice.words.text() and d.scenario is scenario
    d.key("Space")
    d.run_on(5)


def test_a_step_that_would_take_hours_holds_nothing_up(app):
    d = app(small(**{"space.dimensions": 16, "voters.count": 400_000}))
    wait_until(lambda: d.player.step > 0)
    d.key("Ctrl+Down")
    d.run_on(5)
    assert d.window.document.preset == "party-base"


def test_the_mesh_is_offered_when_exact_is_slow(app, monkeypatch):
    monkeypatch.setattr("hkviewer.gui.status_bar._SLOW", 0)
    d = app(small("sandbox-2d", **{"voters.count": 20_000}))
    wait_until(d.notice.offer.isVisible)
    assert "exact" in d.window.status.engine.text()
    d.click(d.notice.offer)
    d.settle()
    assert "mesh" in d.window.status.engine.text()


def test_every_control_is_reached_and_worked_by_keyboard(app):
    d, reached = app(), set()
    for _ in range(70):
        d.key("Tab")
        reached.add(QApplication.focusWidget())
    model, playback_bar = d.control_tabs.model, d.window.playback_bar
    controls = [
        d.window.presets,
        d.run_view,
        playback_bar.scrubber,
        playback_bar.speed,
        model.setup.toggle,
    ]
    assert {*controls, *(row.slider for row in model.rows.values())} <= reached
    model.setup.toggle.setFocus()
    d.key("Space")
    assert model.setup.body.isVisible() and d.player.playing
    d.key("?", d.run_view)
    assert any(
        page.isVisible() and "Ctrl+E" in page.toPlainText()
        for page in d.window.findChildren(QTextBrowser)
    )


def test_space_pauses_straight_after_typing_a_value(app):
    d = app()
    d.run_on(5)
    entry = d.control_tabs.model.rows["r_pv"].entry
    d.type(entry, "0.5")
    d.key("Space")
    d.run_view.setFocus()
    assert not d.player.playing and entry.text() == "0.5" and len(d.scenario.events) == 1
    d.type(entry, "-1")
    assert d.notice.words.text().startswith("“How far parties reach” is -1")
