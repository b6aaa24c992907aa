"""The window can be worked without a mouse, and each key goes where the person expects."""

from PySide6.QtWidgets import QApplication, QTextBrowser

from tests.gui.driver import type_into
from tests.helpers import small


def test_tab_reaches_every_control(app):
    driver = app()
    reached = set()
    for _ in range(70):
        driver.key("Tab")
        reached.add(QApplication.focusWidget())

    model = driver.control_tabs.model
    playback_bar = driver.window.playback_bar
    controls = {
        driver.window.presets,
        driver.run_view,
        playback_bar.scrubber,
        playback_bar.speed,
        model.setup.toggle,
    }
    sliders = {row.slider for row in model.rows.values()}
    assert controls <= reached
    assert sliders <= reached


def test_space_on_a_section_unfolds_it_without_pausing(app):
    driver = app()
    model = driver.control_tabs.model
    model.setup.toggle.setFocus()

    driver.key("Space")

    assert model.setup.body.isVisible()
    assert driver.player.playing


def test_the_question_mark_lists_the_shortcuts(app):
    driver = app(small())
    driver.key("?", driver.run_view)
    pages = driver.window.findChildren(QTextBrowser)
    assert any(page.isVisible() and "Ctrl+E" in page.toPlainText() for page in pages)


def test_space_pauses_straight_after_typing_a_value(app):
    driver = app()
    driver.run_on(5)
    entry = driver.control_tabs.model.rows["r_pv"].entry
    driver.type(entry, "0.5")

    driver.key("Space")
    driver.run_view.setFocus()

    assert not driver.player.playing
    assert entry.text() == "0.5"
    assert len(driver.scenario.events) == 1


def test_undo_in_a_field_undoes_the_change_that_was_entered_there(app):
    driver = app(small())
    driver.pause()
    entry = driver.control_tabs.model.rows["mu_pv"].entry
    scenario_before = driver.scenario
    text_before = entry.text()
    driver.type(entry, "0.5")

    driver.key("Ctrl+Z")
    driver.settle()

    assert driver.scenario == scenario_before
    assert entry.text() == text_before


def test_undo_while_typing_undoes_only_the_typing(app):
    driver = app(small())
    driver.pause()
    entry = driver.control_tabs.model.rows["mu_pv"].entry
    driver.type(entry, "0.5")
    entered = driver.scenario
    type_into(entry, "7")

    driver.key("Ctrl+Z")

    assert driver.scenario == entered
    assert entry.text() != "7"
