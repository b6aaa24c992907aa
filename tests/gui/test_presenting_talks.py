"""Presenting a talk, from caption to caption and from scene to scene."""

from pathlib import Path
from typing import NamedTuple

import pytest
from PySide6.QtCore import QPoint

import hkviewer as hk
from hkviewer.gui.talk import talk_show
from tests.gui.driver import wait_until
from tests.helpers import shown_by, small, state_of


class Stop(NamedTuple):
    """A place at which the talk waits for the speaker."""

    scene: int
    time: float
    caption: str


START = Stop(scene=0, time=0, caption="A")
SECOND_CAPTION = Stop(scene=0, time=4, caption="B")
END_OF_FIRST_SCENE = Stop(scene=0, time=10, caption="B")
START_OF_SECOND_SCENE = Stop(scene=1, time=6, caption="")


def two_scenes():
    first = {
        "scenario": small(),
        "seconds": 0.6,
        "captions": [[0, "A"], [4, "B"]],
        "sliders": ["model.r_pv"],
        "notes": "First",
    }
    second = {"scenario": small(), "seconds": 0.6, "start": 6}
    return hk.Talk.from_dict({"scenes": [first, second]})


@pytest.fixture
def driver(app, monkeypatch):
    """A window that presents `two_scenes` from a.toml, with a second screen for the speaker."""
    two_scenes().save("a.toml")
    monkeypatch.setattr(talk_show, "screens_for", lambda window: (window.screen(), window.screen()))
    driver = app(small())
    driver.window.tools.open_file(Path("a.toml"))
    driver.key("F5")
    driver.activate()
    return driver


@pytest.fixture
def show(driver):
    return driver.window.presenter.show


def next_stop(driver):
    """Wait until the talk pauses, and return where it is."""
    wait_until(lambda: not driver.player.playing)
    driver.settle()
    return Stop(
        scene=driver.window.talks.document.index,
        time=driver.snapshot.time,
        caption=driver.run_view.view_state.caption,
    )


def raise_the_slider(driver, show):
    """Go to the second caption, and there set the scene's slider near its top."""
    driver.click(show.bar.forward)
    next_stop(driver)
    (row,) = show.bar.rows.values()
    driver.click(row.slider, QPoint(row.slider.width() - 8, 8))


def go_to_second_scene(driver, show):
    """Leave the first scene at its end, after changing it with its slider."""
    raise_the_slider(driver, show)
    next_stop(driver)
    driver.key("Right")
    next_stop(driver)


def test_the_talk_waits_at_its_start_with_notes_and_a_preview_for_the_speaker(driver, show):
    assert next_stop(driver) == START
    assert show.speaker.notes.toPlainText() == "First"
    wait_until(lambda: show.ready and not show.speaker.preview.image.isNull())


def test_the_forward_button_plays_to_the_next_caption(driver, show):
    next_stop(driver)
    assert show.bar.forward.text() == "Play ›"
    driver.click(show.bar.forward)
    assert next_stop(driver) == SECOND_CAPTION


def test_a_slider_changes_the_scene_and_plays_on(driver, show):
    raise_the_slider(driver, show)
    assert next_stop(driver) == END_OF_FIRST_SCENE
    assert driver.snapshot.state.setup.model.r_pv > 0.5
    wait_until(lambda: show.bar.forward.text() == "Next scene ›")


def test_the_next_scene_starts_from_a_timeline_that_was_run_ahead(driver, show):
    wait_until(lambda: show.ready)
    _, prepared = show.ready

    go_to_second_scene(driver, show)

    assert next_stop(driver) == START_OF_SECOND_SCENE
    assert driver.player.worker.wanted.prepared is prepared
    assert shown_by(driver.snapshot) == state_of(small(), 300)


def test_a_restart_puts_the_scene_back_as_it_was_made(driver, show):
    go_to_second_scene(driver, show)
    driver.drag("Left", 0.5)
    assert driver.scenario.events
    driver.key("PgDown")
    wait_until(lambda: show.bar.forward.text() == "The end")

    driver.key("R")

    assert next_stop(driver) == START_OF_SECOND_SCENE
    assert not driver.scenario.events


def test_page_up_goes_back_through_the_stops_without_the_live_changes(driver, show):
    go_to_second_scene(driver, show)
    for expected in (END_OF_FIRST_SCENE, SECOND_CAPTION, START, START):
        driver.key("PgUp")
        assert next_stop(driver) == expected
        assert driver.snapshot.state.setup.model.r_pv == 0.1


def test_escape_ends_the_show_and_live_changes_have_stayed_out_of_the_talk(driver, show):
    go_to_second_scene(driver, show)
    driver.drag("Left", 0.5)
    driver.key("R")
    next_stop(driver)

    driver.key("Esc")

    assert not driver.window.isFullScreen()
    assert not show.speaker
    assert not show.bar.isVisible()
    document = driver.window.talks.document
    assert document.talk == two_scenes()
    assert hk.load_talk("a.toml") == two_scenes()
    assert not document.modified
