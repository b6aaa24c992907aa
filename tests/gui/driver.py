"""Drives a real window with mouse and key events.

A `position` is in the model's opinion space, with one number for each issue that is drawn.
A `point` is in a widget's pixels.
"""

import time
from pathlib import Path

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

import hkviewer as hk
from hkviewer.gui.main_window import MainWindow

LEFT = Qt.MouseButton.LeftButton
NO_MODIFIER = Qt.KeyboardModifier.NoModifier
WHEEL_NOTCH = 120  # Qt counts a wheel's turn in eighths of a degree.
SCRUBBER_TRACK_Y = 24  # The events' markers are above the track.


def wait_until(condition, seconds=60):
    """Process events until `condition()` is true. The limit allows for compiling the kernels."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QTest.qWait(2)
        time.sleep(0.001)


class Driver:
    """Opens a window on a scenario, a preset's name or a file's name, and works it."""

    def __init__(self, scenario="party-base"):
        if isinstance(scenario, str):
            self.window = MainWindow(hk.load(scenario), scenario)
        else:
            self.window = MainWindow(scenario, None)
        self.player = self.window.player
        self.run_view = self.window.run_view
        self.control_tabs = self.window.control_tabs
        self.notice = self.window.notice
        self.canvas = self.run_view.viewport()

        self.window.resize(1366, 720)
        self.window.show()
        self.activate()
        self.settle(self._has_first_snapshot)

    def _has_first_snapshot(self):
        # This asks for less than `caught_up`. The first step may take hours, and nothing that is
        # asked for meanwhile is answered.
        return self.player.settled and self.player.arrived and self.player.complete

    def activate(self):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)

    def close(self):
        """Close the window, without any question about unsaved work or running exports."""
        self.window.editor.let_go()
        self.window.exports.jobs.shut_down()
        self.window.document.history.setClean()
        self.window.talks.document.history.setClean()
        assert self.window.close()
        self.window.deleteLater()

    # What the window holds

    @property
    def scenario(self):
        return self.window.document.scenario

    @property
    def snapshot(self):
        return self.player.snapshot

    def place_of(self, party):
        """Return the present position of the party with this name."""
        _, position = self.window.editor.party_now(party)
        return position

    # Waiting

    def settle(self, done=None):
        """Wait until the player has caught up, or `done()` is true. Then refresh the open tab."""
        if done:
            wait_until(done)
        else:
            wait_until(lambda: self.player.caught_up)
        self.control_tabs.currentWidget().refresh()
        QApplication.processEvents()

    def run_on(self, steps):
        """Wait until the playing run has taken this many more steps."""
        goal = self.player.step + steps
        wait_until(lambda: self.snapshot and self.snapshot.step >= goal)

    def wait_for_exports(self):
        wait_until(lambda: not self.window.exports.jobs.busy)

    # Working the controls

    def key(self, keys, widget=None):
        """Press a shortcut such as "Ctrl+S", in `widget` or wherever the focus is."""
        target = widget or QApplication.focusWidget() or self.window
        QTest.keySequence(target, QKeySequence(keys))

    def click(self, widget, at=None):
        """Click at the point `at`, or else near the left edge, where a check box has its box."""
        near_left_edge = QPoint(8, widget.height() // 2)
        QTest.mouseClick(widget, LEFT, pos=at or near_left_edge)

    def click_item(self, item_view, item):
        """Click the middle of an item of a list or a tree."""
        self.click(item_view.viewport(), item_view.visualItemRect(item).center())

    def type(self, entry, text):
        """Replace a field's text, press Enter, and wait for the effect."""
        type_into(entry, text)
        QTest.keyClick(entry, Qt.Key.Key_Return)
        self.settle()

    def pick(self, combo_box, text):
        """Choose an item with the arrow keys, passing through the items on the way to it."""
        combo_box.setFocus()
        while combo_box.currentIndex() < combo_box.findText(text):
            QTest.keyClick(combo_box, Qt.Key.Key_Down)
        while combo_box.currentIndex() > combo_box.findText(text):
            QTest.keyClick(combo_box, Qt.Key.Key_Up)
        self.settle()

    def tab(self, panel):
        """Click the tab of one of the control panels, and return the panel."""
        tab_bar = self.control_tabs.tabBar()
        index = self.control_tabs.indexOf(panel)
        self.click(tab_bar, tab_bar.tabRect(index).center())
        self.settle()
        return panel

    def unfold(self, section):
        """Click the heading of a folded section, and return the section."""
        self.click(section.toggle)
        self.settle()
        return section

    def pause(self):
        if self.player.playing:
            self.click(self.window.playback_bar.buttons["play"])
        self.settle()

    def scrub(self, time):
        """Click the scrubber at the pixel nearest to this simulated time."""
        scrubber = self.window.playback_bar.scrubber
        x = round(scrubber.x_of(self.scenario.step_at(time)))
        self.click(scrubber, QPoint(x, SCRUBBER_TRACK_Y))
        self.settle()

    def pause_at(self, time):
        self.pause()
        self.scrub(time)

    # Working the picture with the mouse

    def point(self, *position):
        """Return the point on the canvas that shows `position`.

        With one issue, it is half way along the space-time plot. With two, it is on the compass.
        """
        if len(position) == 1:
            chart = self.run_view.pane.space_time
            x = chart.area.center().x()
        else:
            chart = self.run_view.pane.compass
            x = float(chart.px(position[0]))
        y = float(chart.py(position[-1]))
        return QPointF(x, y).toPoint()

    def grab(self, party):
        QTest.mousePress(self.canvas, LEFT, pos=self.run_view.spot_of(party).toPoint())

    def move(self, *position):
        QTest.mouseMove(self.canvas, self.point(*position))

    def release(self):
        QTest.mouseRelease(self.canvas, LEFT)

    def drag(self, party, *position):
        self.grab(party)
        self.move(*position)
        self.release()
        self.settle()

    def wheel(self, point, notches):
        """Turn the wheel over a point of the canvas. Positive notches zoom in."""
        local_point = QPointF(point)
        global_point = QPointF(point)
        pixel_delta = QPoint()
        angle_delta = QPoint(0, WHEEL_NOTCH * notches)
        inverted = False
        event = QWheelEvent(
            local_point,
            global_point,
            pixel_delta,
            angle_delta,
            Qt.MouseButton.NoButton,
            NO_MODIFIER,
            Qt.ScrollPhase.NoScrollPhase,
            inverted,
        )
        QApplication.sendEvent(self.canvas, event)


def type_into(entry, text):
    """Replace a field's text, without pressing Enter."""
    entry.setFocus()
    entry.selectAll()
    QTest.keyClicks(entry, text)


def click_row(driver, list_widget, row, x=80):
    """Click a row of a list, `x` pixels from its left edge."""
    area = list_widget.visualItemRect(list_widget.item(row))
    driver.click(list_widget.viewport(), QPoint(x, area.center().y()))


def click_in_next_question(text):
    """Arrange to click the button with this text, in the real message box that opens next."""

    def click():
        box = QApplication.activeModalWidget()
        buttons = {button.text(): button for button in box.buttons()}
        # If the button is missing, the box must still close, or the test would hang.
        QTest.mouseClick(buttons.get(text, box.escapeButton()), LEFT)

    QTimer.singleShot(0, click)


def drop(driver, path):
    """Drop a file on the window."""
    mime_data = QMimeData()
    mime_data.setUrls([QUrl.fromLocalFile(str(Path(path).absolute()))])
    point = QPointF(600, 300)
    action = Qt.DropAction.CopyAction

    try:
        entering = QDragEnterEvent(point, action, mime_data, LEFT, NO_MODIFIER)
    except TypeError:  # Older Qt takes whole pixels only.
        entering = QDragEnterEvent(point.toPoint(), action, mime_data, LEFT, NO_MODIFIER)
    dropping = QDropEvent(point, action, mime_data, LEFT, NO_MODIFIER)

    QApplication.sendEvent(driver.window, entering)
    QApplication.sendEvent(driver.window, dropping)
    QApplication.processEvents()


def dialog_of(driver):
    """Return the dialog that the window has open."""
    visible = [dialog for dialog in driver.window.findChildren(QDialog) if dialog.isVisible()]
    return visible[0]


def intercept_exports(export_dialog):
    """Return a list that collects the dialog's requests, which are then not carried out."""
    requests = []
    export_dialog.requested.disconnect()
    export_dialog.requested.connect(requests.append)
    return requests
