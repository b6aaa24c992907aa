"""An error that nobody foresaw becomes a message, and the window lives on."""

import re

from PySide6.QtWidgets import QTabWidget

from hkviewer.engine.engine import Engine
from hkviewer.log import read_log
from hkviewer.playback.timeline import Timeline
from tests.gui.driver import dialog_of, wait_until
from tests.helpers import ROOT, in_new_process, small

PRESS_WITH_BROKEN_HANDLERS = """
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from hkviewer.cli import main
from hkviewer.gui import app
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.widgets.scrubber import Scrubber


def broken_handler(widget, event):
    return 1 / 0


def post_press(widget):
    point = QPointF(5, 5)
    left = Qt.MouseButton.LeftButton
    no_modifier = Qt.KeyboardModifier.NoModifier
    press = QMouseEvent(QEvent.Type.MouseButtonPress, point, point, left, left, no_modifier)
    QApplication.postEvent(widget, press)


class PressedWindow(app.MainWindow):
    def show(self):
        super().show()
        post_press(self.run_view.viewport())
        post_press(self.playback_bar.scrubber)
        QTimer.singleShot(100, self.print_notice_and_close)

    def print_notice_and_close(self):
        print(self.notice.message_label.text(), flush=True)
        self.close()


LiveView.mousePressEvent = broken_handler
Scrubber.mousePressEvent = broken_handler
app.MainWindow = PressedWindow
raise SystemExit(main(["party-base"]))
"""


def divide_by_zero(*_arguments, **_keywords):
    return 1 / 0


def test_an_error_on_the_worker_becomes_a_message_and_the_run_can_go_on(app, monkeypatch):
    driver = app()
    driver.drag("Left", 0.4)
    scenario = driver.scenario

    with monkeypatch.context() as patch:
        patch.setattr(Engine, "advance", divide_by_zero)
        wait_until(driver.notice.isVisible)
    assert "ZeroDivisionError" in driver.notice.message_label.text()
    assert driver.scenario is scenario

    driver.key("Space")
    driver.run_on(5)


def test_an_error_in_the_export_preview_is_shown_and_reaches_the_log(app, monkeypatch):
    driver = app(small())
    driver.pause()
    monkeypatch.setattr(Timeline, "seek", divide_by_zero)

    driver.key("Ctrl+E")
    dialog = dialog_of(driver)
    wait_until(lambda: "ZeroDivisionError" in dialog.problem.text())
    dialog.reject()
    assert "in divide_by_zero" in read_log()

    driver.window.commands["log"].trigger()
    all_tabs = driver.window.findChildren(QTabWidget)
    help_tabs = [tabs for tabs in all_tabs if tabs.window() is not driver.window]
    log_page = help_tabs[0].currentWidget()
    assert "in divide_by_zero" in log_page.toPlainText()


def test_an_error_in_a_mouse_handler_is_reported_and_the_window_lives_on():
    done = in_new_process(PRESS_WITH_BROKEN_HANDLERS, cwd=ROOT)
    assert done.returncode == 0
    assert "Something went wrong: ZeroDivisionError" in done.stdout


def test_no_widget_calls_its_handlers_through_an_override_of_event():
    """PySide can crash on an error that leaves one Python override inside another."""
    for path in (ROOT / "hkviewer").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert not re.search(r"super\(\)\.(event|viewportEvent|sceneEvent)\(", source), path
