"""A seeded walk of real actions. Set HKVIEWER_ACTIONS for a longer one."""

import os
import random
import re
import tomllib
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QSlider,
)

import hkviewer as hk
from hkviewer.export.child_process import ExportRequest
from hkviewer.export.options import ExportOptions
from hkviewer.gui import dialogs
from tests.gui.driver import LEFT
from tests.helpers import ODD_NAMES, ROOT, in_new_process, shown_by, state_of

PRESETS = [name for name in hk.preset_names() if "million" not in name] + ["four-forces"]
KEYS = """
    Space Space . , = - R N Shift+R G Shift+G A ] [ Del Del Ctrl+Z Ctrl+Z Ctrl+Y Left Right Shift+Up
    F2 F5 Esc Esc PgUp Ctrl+S Ctrl+= Ctrl+= Ctrl+- Home Alt+Left Alt+Up V Shift+V C L S S
    T Shift+T Ctrl+T Ctrl+T Shift+F5 F11 PgDown Ctrl+F Ctrl+1 Ctrl+2 Ctrl+3 Ctrl+D Ctrl+Down B
"""
TYPED = [
    "0",
    "1",
    "2",
    "3",
    "0.3",
    "0.02",
    "0.2, 0.7",
    "-1",
    "nan",
    "1e400",
    "",
    "x",
    *ODD_NAMES[:2],
]
LEAVE_THE_WINDOW = ("quit", "launcher")
ACTIONS = int(os.environ.get("HKVIEWER_ACTIONS", 500))


class Walk:
    def __init__(self, driver, seed):
        self.d, self.window, self.random = driver, driver.window, random.Random(seed)

    def _spot(self, widget):
        return QPoint(
            self.random.randrange(max(widget.width(), 1)),
            self.random.randrange(max(widget.height(), 1)),
        )

    def _one(self, kind, within):
        found = [w for w in within.findChildren(kind) if w.isVisible() and w.isEnabled()]
        return self.random.choice(found) if found else None

    def key(self):
        self.window.activateWindow()
        self.d.key(self.random.choice(KEYS.split()), self.d.run_view)

    def grab(self):
        """It does not let go, so whatever comes next happens in mid-drag."""
        if (view_state := self.d.run_view.view_state) and view_state.parties:
            self.d.grab(self.random.choice(view_state.parties)[0].name)
        self.move()

    def move(self):
        QTest.mouseMove(self.d.canvas, self._spot(self.d.canvas))

    def release(self):
        self.d.release()

    def wheel(self):
        self.d.wheel(self._spot(self.d.canvas), self.random.choice([-4, 2, 5, 20]))

    def press(self):
        QTest.mousePress(self.d.canvas, LEFT, pos=self._spot(self.d.canvas))
        self.random.choice([self.move, self.release])()

    def double_click(self):
        QTest.mouseDClick(self.d.canvas, LEFT, pos=self._spot(self.d.canvas))

    def scrub(self):
        bar = self.window.playback_bar.scrubber
        self.d.click(bar, self._spot(bar))

    def preset(self):
        presets = self.window.presets
        presets.setCurrentItem(presets.items_by_name[self.random.choice(PRESETS)])
        self.d.key("Return", presets)

    def dimension(self):
        self._type(
            self.d.control_tabs.model.setup.entries["space.dimensions"], self.random.choice("1223")
        )

    def tab(self):
        self.d.click(self.d.control_tabs.tabBar(), self._spot(self.d.control_tabs.tabBar()))

    def _type(self, entry, text):
        entry.selectAll()
        QTest.keyClick(entry, Qt.Key.Key_End)
        entry.selectAll()
        entry.insert(text)
        entry.editingFinished.emit()

    def control(self, within=None):
        widget = self._one(
            self.random.choice([QAbstractButton, QAbstractButton, QSlider, QLineEdit, QComboBox]),
            within or self.d.control_tabs,
        )
        if isinstance(widget, QLineEdit):
            self._type(widget, self.random.choice(TYPED))
        elif isinstance(widget, QComboBox):
            self.d.key(self.random.choice(["Up", "Down"]), widget)
        elif isinstance(widget, QPushButton) and widget.menu():
            self.random.choice(widget.menu().actions()).trigger()
        elif widget:
            self.d.click(widget, self._spot(widget) if isinstance(widget, QSlider) else None)

    def talk(self):
        """The sidebar, or during a talk its sliders."""
        show, panel = self.window.presenter.show, self.window.talk_panel
        self.window.sidebar.setCurrentIndex(self.random.choice([0, 1, 1]))
        if self.random.random() < 0.2:
            self.d.click(panel.scenes.viewport(), self._spot(panel.scenes))
        else:
            self.control(show.bar if show.active else self.window.sidebar)

    def dialog(self):
        if dialog := self._one(QDialog, self.window):
            for _ in range(3):
                self.control(dialog)
            if self.random.random() < 0.3:
                dialog.close()
        else:
            self.window.commands[
                self.random.choice(["movie", "figure", "sweep", "import", "keys"])
            ].trigger()

    def menu(self):
        """Any command or entry of a menu, so that a new one is covered from the start."""
        commands = self.window.commands
        entries = [a for menu in self.window.menuBar().findChildren(QMenu) for a in menu.actions()]
        action = self.random.choice([*commands.values(), *entries])
        if action.isEnabled() and action not in (commands[name] for name in LEAVE_THE_WINDOW):
            action.trigger()

    def export(self):
        jobs = self.window.exports.jobs
        if jobs.busy:
            self.d.click(jobs.cancel_button)
        else:
            jobs.submit(
                ExportRequest(
                    "movie",
                    self.d.scenario,
                    Path("a.mp4").absolute(),
                    ExportOptions((320, 180), seconds=1),
                )
            )

    def act(self):
        weights = {
            self.key: 25,
            self.grab: 8,
            self.move: 12,
            self.release: 6,
            self.double_click: 3,
            self.scrub: 6,
            self.wheel: 6,
            self.press: 5,
        }
        weights |= {
            self.preset: 3,
            self.dimension: 1.5,
            self.tab: 5,
            self.control: 25,
            self.talk: 5,
            self.menu: 8,
            self.dialog: 4,
            self.export: 0.5,
        }
        self.random.choices(list(weights), list(weights.values()))[0]()
        QTest.qWait(self.random.choice([0, 0, 5, 25]))


@pytest.mark.timeout(ACTIONS)  # A second for each action.
def test_random_actions_raise_nothing_and_leave_a_faithful_run(app, monkeypatch):
    monkeypatch.setattr(dialogs, "ask", lambda _, question, *answers: answers[1])
    monkeypatch.setattr(
        dialogs,
        "ask_path",
        lambda _, title, kinds, name="": Path(name).absolute() if name.endswith("toml") else None,
    )
    monkeypatch.setattr(dialogs, "ask_text", lambda *_: "Kept")
    monkeypatch.setattr(dialogs, "ask_colour", lambda *_: "#123456")
    d, failures = app(), []
    d.player.failed.connect(failures.append)
    walk = Walk(d, int(os.environ.get("HKVIEWER_SEED", 1)))
    for done in range(1, ACTIONS + 1):
        walk.act()
        assert not failures
        if done % 100 == 0:
            d.release()
            d.player.play(False)
            d.player.seek(min(d.player.step, 3000))
            d.settle()
            assert shown_by(d.snapshot) == state_of(d.scenario, d.snapshot.step)
            for scenario in (d.scenario, d.window.editor.whole_run()):
                assert hk.Scenario.from_dict(tomllib.loads(scenario.to_toml())) == scenario


def test_closing_during_a_sweep_and_an_export_exits_with_0():
    code = """
from PySide6.QtCore import QTimer
import hkviewer.gui.app as app, hkviewer.gui.dialogs as dialogs
from hkviewer.cli import main
from hkviewer.export.child_process import ExportRequest
import os, pathlib
dialogs.ask = lambda *_: "&Quit"
class Watched(app.MainWindow):
    def show(self):
        super().show()
        self.tools.sweep()
        sweep = self.tools.sweep_window
        sweep.start.click()
        path = pathlib.Path(os.environ["HKVIEWER_HOME"], "a.mp4")
        self.exports.jobs.submit(ExportRequest("movie", self.document.scenario, path))
        sweep.background.ticked.connect(lambda: sweep.results and QTimer.singleShot(0, self.close))
app.MainWindow = Watched
raise SystemExit(main(["phase-radius"]))
"""
    done = in_new_process(code, cwd=ROOT)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    assert not list(Path(os.environ["HKVIEWER_HOME"]).glob("*.mp4"))


def test_an_error_in_a_mouse_handler_is_reported_and_the_window_lives_on():
    code = """
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication
import hkviewer.gui.app as app
from hkviewer.cli import main
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.widgets.scrubber import Scrubber
LiveView.mousePressEvent = Scrubber.mousePressEvent = lambda self, event: 1 / 0
class Watched(app.MainWindow):
    def show(self):
        super().show()
        at, left = QPointF(5, 5), Qt.MouseButton.LeftButton
        plain = Qt.KeyboardModifier.NoModifier
        for widget in (self.run_view.viewport(), self.playback_bar.scrubber):
            press = QMouseEvent(QEvent.Type.MouseButtonPress, at, at, left, left, plain)
            QApplication.postEvent(widget, press)
        QTimer.singleShot(100, self.finish)
    def finish(self):
        print(self.notice.words.text(), flush=True)
        self.close()
app.MainWindow = Watched
raise SystemExit(main(["party-base"]))
"""
    done = in_new_process(code, cwd=ROOT)
    assert done.returncode == 0
    assert "Something went wrong: ZeroDivisionError" in done.stdout


def test_no_widget_calls_its_handlers_through_an_override_of_event():
    """PySide can crash on an error that leaves one Python override inside another."""
    for path in (ROOT / "hkviewer").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert not re.search(r"super\(\)\.(event|viewportEvent|sceneEvent)\(", source), path
