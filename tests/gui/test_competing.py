"""Strategies, outlets, rings and tied groups, from the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import hkviewer as hk
from tests.gui.driver import wait_until
from tests.helpers import shown_by, small, state_of


def pick(d, box, text):
    """With the keyboard, one item at a time."""
    box.setFocus()
    while (distance := box.findText(text) - box.currentIndex()) != 0:
        QTest.keyClick(box, Qt.Key.Key_Down if distance > 0 else Qt.Key.Key_Up)
    d.settle()


def replays(d):
    return shown_by(d.snapshot) == state_of(d.scenario, d.snapshot.step)


def test_a_strategy_chosen_in_the_inspector_is_an_event_and_an_outlet_leaves_the_ballot(app):
    d = app(small())
    d.pause()
    d.scrub(3)
    panel = d.tab(d.control_tabs.parties)
    d.click(panel.list.viewport(), panel.list.visualItemRect(panel.list.item(0)).center())
    d.settle()
    assert not panel.stride.isVisible()
    pick(d, panel.strategy, "Hunter")
    d.type(panel.stride.entry, "0.05")
    assert [e.describe() for e in d.scenario.events] == [
        "Left: Strategy → hunter",
        "Left: Stride → 0.05",
    ]
    assert "support rises" in panel.strategy_help.text()
    d.scrub(8.5)
    d.grab("Left")
    d.release()
    d.settle()
    assert replays(d) and np.linalg.norm(d.snapshot.influence.forces["strategy"]) > 0.049
    d.click(panel.outlet)
    d.settle()
    assert list(d.snapshot.measurements.shares.values()) == [0, 1]
    assert "Left" not in d.tab(d.control_tabs.election).results.text()


def test_the_selected_partys_dot_shows_on_the_highlight(app):
    d = app(small())
    d.pause()
    parties = d.tab(d.control_tabs.parties).list
    row = parties.visualItemRect(parties.item(0))
    d.click(parties.viewport(), row.center())
    d.settle()
    image = parties.viewport().grab(row).toImage()
    across = [
        image.pixelColor(x, row.height() // 2) for x in range(parties.iconSize().width() + 20)
    ]
    dot = parties.item(0).icon().pixmap(16).toImage().pixelColor(8, 8)
    assert max(c.lightness() for c in across[: across.index(dot)]) > 200


def test_other_models_are_chosen_in_one_folded_section(app):
    d = app(small())
    d.pause()
    d.scrub(2)
    section = d.unfold(d.control_tabs.model.other_models)
    pick(d, section.divisor, "Neighbours")
    pick(d, section.shape, "Backfire")
    assert (
        section.picture.rings == ((0.25, 1), (1, -0.2))
        and section.rings.text() == "0.25, 1; 1, -0.2"
    )
    d.type(section.rings, "0.5, 2; 1, 0.3")
    model = d.snapshot.state.setup.model
    assert (model.normalise, model.influence) == ("neighbours", ((0.5, 2), (1, 0.3)))
    assert section.shape.currentText() == "Your own"
    before = d.scenario
    d.type(section.rings, "wide")
    assert d.scenario == before and d.notice.isVisible()
    d.scrub(6)
    assert replays(d)
    assert "divided by their neighbours" in d.tab(d.control_tabs.theory).field_note.text()


def test_a_group_can_start_at_an_edge_and_painting_keeps_it_there(app):
    d = app(small(**{"space.boundary": "reflective"}))
    groups = d.unfold(d.control_tabs.model.groups)
    d.click(groups.add)
    d.settle()
    d.type(groups.start, "1")
    d.click(d.unfold(d.control_tabs.model.brush).tools["paint"])
    d.settle()
    d.click(d.canvas, d.point(0.3))
    d.settle()
    state = d.snapshot.state
    assert state.count > 200 and (state.voters[state.groups == 0] == 1).sum() == 100
    assert not (state.voters[state.groups == 1] == 1).any()


def test_your_turn_scores_a_drag(app):
    d = app("your-turn")
    d.pause()
    before = d.snapshot.measurements.shares[0]
    d.drag("You", 0.4, 0.45)
    assert d.run_view.pane.scoreboard.isVisible()
    assert d.snapshot.measurements.shares[0] > before + 0.2


@pytest.mark.parametrize("name", ["party-base", "germany", "radicals"])
def test_any_voters_can_be_played_for(app, name):
    d = app(hk.load(name))
    start = hk.Simulation(d.scenario).voters
    d.window.commands["contest"].trigger()
    wait_until(lambda: d.snapshot and d.snapshot.scenario is d.scenario and d.snapshot.time > 3)
    assert [party.name for party in d.scenario.parties] == [
        "You",
        "Hunter",
        "Aggregator",
        "Predator",
    ]
    assert "scoreboard" in d.run_view.view_state.layers
    assert np.array_equal(d.snapshot.state.voters, start)
