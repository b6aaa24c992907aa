"""Drives a real window with mouse and key events."""

import time
from pathlib import Path

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

import hkviewer as hk
from hkviewer.gui.main_window import MainWindow

LEFT = Qt.MouseButton.LeftButton


def wait_until(condition, seconds=60):
    """Generous, because a first run compiles the kernels."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QTest.qWait(2)
        time.sleep(0.001)


class Driver:
    def __init__(self, scenario="party-base"):
        named = isinstance(scenario, str)
        self.window = w = MainWindow(
            hk.load(scenario) if named else scenario, scenario if named else None
        )
        self.player, self.run_view, self.control_tabs, self.notice = (
            w.player,
            w.run_view,
            w.control_tabs,
            w.notice,
        )
        self.canvas = w.run_view.viewport()
        w.resize(1366, 720)
        w.show()
        self.activate()
        p = self.player
        # The first step may take hours, and nothing that is asked for meanwhile is answered.
        self.settle(lambda: p.settled and p.arrived and p.complete)

    def activate(self):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)

    @property
    def scenario(self):
        return self.window.document.scenario

    @property
    def snapshot(self):
        return self.player.snapshot

    def settle(self, done=None):
        wait_until(done or (lambda: self.player.caught_up))
        self.control_tabs.currentWidget().refresh()
        QApplication.processEvents()

    def key(self, keys, widget=None):
        target = widget or QApplication.focusWidget() or self.window
        QTest.keySequence(target, QKeySequence(keys))

    def pause(self):
        if self.player.playing:
            self.click(self.window.playback_bar.buttons["play"])
        self.settle()

    def run_on(self, steps):
        goal = self.player.step + steps
        wait_until(lambda: self.snapshot and self.snapshot.step >= goal)

    def scrub(self, time):
        bar = self.window.playback_bar.scrubber
        self.click(bar, QPoint(round(bar.x_of(self.scenario.step_at(time))), 24))
        self.settle()

    def click(self, widget, at=None):
        QTest.mouseClick(widget, LEFT, pos=at or QPoint(8, widget.height() // 2))

    def type(self, entry, text):
        entry.setFocus()
        entry.selectAll()
        QTest.keyClicks(entry, text)
        QTest.keyClick(entry, Qt.Key.Key_Return)
        self.settle()

    def tab(self, panel):
        bar = self.control_tabs.tabBar()
        self.click(bar, bar.tabRect(self.control_tabs.indexOf(panel)).center())
        self.settle()
        return panel

    def unfold(self, section):
        self.click(section.toggle)
        self.settle()
        return section

    def point(self, *position):
        chart = self.run_view.pane.space_time if len(position) == 1 else self.run_view.pane.compass
        x = chart.area.center().x() if len(position) == 1 else float(chart.px(position[0]))
        return QPointF(x, float(chart.py(position[-1]))).toPoint()

    def grab(self, party):
        QTest.mousePress(self.canvas, LEFT, pos=self.run_view.spot_of(party).toPoint())

    def move(self, *position):
        QTest.mouseMove(self.canvas, self.point(*position))

    def wheel(self, point, notches):
        at, nothing = QPointF(point), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
        turn = QPoint(), QPoint(0, 120 * notches)
        event = QWheelEvent(at, at, *turn, *nothing, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.canvas, event)

    def release(self):
        QTest.mouseRelease(self.canvas, LEFT)

    def drag(self, party, *position):
        self.grab(party)
        self.move(*position)
        self.release()
        self.settle()

    def place_of(self, party):
        return self.window.editor.party_now(party)[1]

    def close(self):
        self.window.editor.let_go()
        self.window.exports.jobs.shut_down()
        self.window.document.history.setClean()
        self.window.talks.document.history.setClean()
        assert self.window.close()
        self.window.deleteLater()


def drop(d, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(Path(path).absolute()))])
    how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    try:
        entering = QDragEnterEvent(QPointF(600, 300), *how)
    except TypeError:  # Older Qt takes whole pixels only.
        entering = QDragEnterEvent(QPoint(600, 300), *how)
    QApplication.sendEvent(d.window, entering)
    QApplication.sendEvent(d.window, QDropEvent(QPointF(600, 300), *how))
    QApplication.processEvents()


def dialog_of(d):
    return next(dialog for dialog in d.window.findChildren(QDialog) if dialog.isVisible())
