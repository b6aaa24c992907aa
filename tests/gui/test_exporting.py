"""Movies, figures, tables and the clipboard's picture are written from the window."""

from pathlib import Path

import pandas as pd
from PIL import Image
from PySide6.QtWidgets import QApplication

import hkviewer as hk
from tests.gui.driver import dialog_of, wait_until
from tests.helpers import decode, small

MM_PER_INCH = 25.4


def test_a_movie_is_exported_while_the_window_plays_on(app, answers):
    driver = app()
    driver.drag("Left", 0.4)
    driver.key("Ctrl+E")
    dialog = dialog_of(driver)
    dialog.seconds.setText("0.2")
    dialog.picture_size.choose((1280, 720))
    wait_until(dialog.export.isEnabled)

    answers.append("a.mp4")
    driver.click(dialog.export)
    assert driver.window.exports.jobs.isVisible()
    driver.run_on(5)
    driver.wait_for_exports()

    about, frames = decode("a.mp4")
    assert about["size"] == (1280, 720)
    assert len(frames) == 6
    assert hk.load("a.mp4") == driver.scenario


def test_cancel_leaves_an_existing_file_untouched(app, answers):
    Path("a.mp4").write_text("old")
    driver = app()
    jobs = driver.window.exports.jobs
    driver.key("Ctrl+E")
    answers.append("a.mp4")
    driver.click(dialog_of(driver).export)
    wait_until(lambda: jobs.bar.value() > 0)

    driver.click(jobs.cancel_button)
    driver.wait_for_exports()

    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.mp4", "old")]


def test_a_figure_for_print_has_the_width_of_its_column(app, answers):
    driver = app(small())
    driver.pause_at(5)
    driver.key("Ctrl+Shift+E")
    dialog = dialog_of(driver)
    driver.key("Down", dialog.paper)  # 85 mm wide, at 300 dots an inch.
    wait_until(lambda: dialog.dpi.isVisible() and not dialog.preview.image.isNull())

    answers.append("a.png")
    driver.click(dialog.export)
    wait_until(lambda: "Exported" in driver.notice.message_label.text())

    with Image.open("a.png") as figure:
        assert figure.width == round(85 / MM_PER_INCH * 300)


def test_the_table_of_diagnostics_covers_the_whole_run(app, answers):
    driver = app(small())
    answers.append("a.csv")
    driver.window.commands["table"].trigger()
    driver.wait_for_exports()
    assert pd.read_csv("a.csv")["time"].iloc[-1] == 10


def test_the_picture_is_copied_at_twice_its_size(app):
    driver = app(small())
    driver.key("Ctrl+C")
    assert QApplication.clipboard().image().size() == driver.run_view.size() * 2
    QApplication.clipboard().clear()
