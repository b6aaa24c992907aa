"""The main window: it puts the parts together, and remembers their layout."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QCursor, QIcon, QKeyEvent, QUndoStack
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QMenu,
    QSplitter,
    QTabWidget,
    QWidget,
)

from hkviewer.export.font_check import talk_font_message
from hkviewer.folders import data_folder
from hkviewer.gui import actions, dialogs
from hkviewer.gui.export.menu_items import ExportActions
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.kept.housekeeper import Housekeeper
from hkviewer.gui.library.browser import PresetBrowser
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.panels.control_tabs import ControlTabs
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import Player
from hkviewer.gui.state.settings import settings
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.status_bar import StatusBar
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_panel import TalkPanel
from hkviewer.gui.talk.talk_show import TalkShow
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.widgets.layouts import column, widget_with
from hkviewer.gui.widgets.notice import Notice
from hkviewer.gui.widgets.playback_bar import PlaybackBar
from hkviewer.gui.widgets.stylesheet import apply_theme
from hkviewer.gui.workspace import Workspace
from hkviewer.playback.timeline import DEFAULT_BUDGET
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Point
from hkviewer.views.core.theme import DARK, LIGHT, THEMES
from hkviewer.views.requests import unknown_in_view

_NEED_A_TALK = ("update-scene", "present-here", "save-talk", "save-talk-as", "slides", "talk-movie")


class MainWindow(actions.CommandWindow):
    """From left to right: presets and talk, the run view over its playback bar, and the tabs."""

    def __init__(
        self, scenario: Scenario, source: str | None = None, budget: int = DEFAULT_BUDGET
    ) -> None:
        """Build the window with its stored theme and layout, and start playing.

        Args:
            scenario: What to play first.
            source: The preset's name or the path that gave exactly this scenario, or None.
            budget: The bytes that a run may keep in checkpoints.
        """
        super().__init__()
        self.installEventFilter(self)
        self.setWindowIcon(QIcon(str(data_folder("resources") / "icon.svg")))
        self.setAcceptDrops(True)
        self.view_options, self.document = ViewOptions(self), Document(self, scenario)
        system = DARK if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
        self.view_options.theme = THEMES.get(str(settings().value("theme")), system)
        apply_theme(self.view_options.theme)
        self.player = Player(self, budget)
        self.band_runner = BandRunner(self.document)
        self.editor = Editor(self.document, self.player, self.view_options)
        self.run_view = LiveView(self.editor, self.view_options, self.band_runner)
        self.notice = Notice(self.run_view)
        self.workspace = Workspace(
            self,
            self.document,
            self.player,
            self.editor,
            self.view_options,
            self.band_runner,
            self.notice,
        )
        self.file_actions = FileActions(self, self.editor, self.view_options, self.notice)
        self.exports = ExportActions(self.workspace, self.run_view)
        self.tools = ToolWindows(self.workspace, self.file_actions)
        self.talks = TalkActions(self.file_actions, self.exports.jobs)
        self.housekeeper = Housekeeper(self.tools, self.talks)
        self.browser, self.talk_panel = PresetBrowser(self.file_actions), TalkPanel(self.talks)
        self.presets, self.sidebar = self.browser.presets, QTabWidget(usesScrollButtons=False)
        self.sidebar.addTab(self.browser, "Presets")
        self.sidebar.addTab(self.talk_panel, "Talk")
        self.control_tabs = ControlTabs(self.editor, self.view_options)
        self.presenter = Presenter(self, self.run_view, self.file_actions, TalkShow(self.talks), [])
        self._last_edited = self.document.history
        self.commands = actions.build(self)
        self.talk_panel.use(self.commands)
        self.playback_bar = PlaybackBar(self.editor, self.view_options, self.commands)
        self.status = StatusBar(
            self.editor, self.view_options, self.notice, self.commands, self.exports.jobs
        )
        self.presenter.around += [
            self.menuBar(),
            self.sidebar,
            self.control_tabs,
            self.playback_bar,
            self.status,
        ]
        self._lay_out()
        self._connect()
        self.file_actions.show(scenario, source)

    def _lay_out(self) -> None:
        centre = column(self.run_view, self.presenter.show.bar, self.playback_bar, spacing=0)
        centre.setStretch(0, 1)
        self.splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        for part in (self.sidebar, widget_with(centre), self.control_tabs):
            self.splitter.addWidget(part)
        self.splitter.setStretchFactor(1, 1)
        self.setCentralWidget(self.splitter)
        self.setStatusBar(self.status)
        self.resize(
            (self.screen().availableSize() - self.size() * 0.08).boundedTo(self.size() * 2.6)
        )
        self.splitter.setSizes([255, 800, 305])
        stored = settings()
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("splitter", self.splitter.restoreState),
        ):
            if isinstance(value := stored.value(key), QByteArray):
                restore(value)
        for name, side in (("presets", self.sidebar), ("controls", self.control_tabs)):
            side.setHidden(stored.value(name) == "hidden")
        for each in self.findChildren(QAbstractButton):
            if each.focusPolicy() != Qt.FocusPolicy.NoFocus:
                each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # After a click, Space still plays.
        self.run_view.setFocus()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Space presses a button that was reached by Tab, instead of playing or pausing."""
        space = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        asked = space and event.type() == QEvent.Type.ShortcutOverride
        if asked and isinstance(self.focusWidget(), QAbstractButton):
            event.accept()
            return True
        return False

    def _connect(self) -> None:
        self.talks.opened.connect(self._on_talk_opened)
        self.talks.added.connect(self._show_talk)
        self.playback_bar.scrubber.marker_chosen.connect(self.control_tabs.inspect_event)
        self.run_view.menu_wanted.connect(self._view_menu)
        self.editor.refused.connect(self.notice.complain)
        self.editor.accepted.connect(self.notice.clear_problem)
        self.player.failed.connect(self.notice.complain)
        self.notice.resized.connect(self.run_view.reserve)
        self.band_runner.failed.connect(self.notice.complain)
        self.band_runner.changed.connect(self._report_seeds)
        self.document.opened.connect(self._on_opened)
        for history in (self.document.history, self.talks.document.history):
            history.indexChanged.connect(partial(self._note_edit, history))
            history.cleanChanged.connect(self._refresh)
        for signal in (
            self.player.changed,
            self.view_options.changed,
            self.talks.document.changed,
            self.sidebar.currentChanged,
        ):
            signal.connect(self._refresh)

    def _note_edit(self, history: QUndoStack, _index: int) -> None:
        self._last_edited = history
        self._refresh()

    def history(self, redoing: bool) -> QUndoStack:
        """Return the history that Undo acts on, or Redo if `redoing`: the run's or the talk's.

        It is the one edited last, if that has more. The talk's is left alone while it is hidden.
        """
        run, talk = self.document.history, self.talks.document.history
        both = (talk, run) if self._last_edited is talk else (run, talk)
        usable = (h for h in both if (h.canRedo() if redoing else h.canUndo()))
        return next(usable, run) if self.talk_panel.isVisible() else run

    def _show_talk(self) -> None:
        self.sidebar.setCurrentWidget(self.talk_panel)
        self.run_view.setFocus()  # Or the keys that play would be typed into the title.

    def _on_talk_opened(self) -> None:
        self._show_talk()
        if self.talks.document.scene and not self.view_options.presenting:
            talk = self.talks.document.talk
            message = f"{talk.title}: {talk.length}."
            if warning := talk_font_message(talk):
                message += f" {warning}"
            start = self.commands["present"].trigger
            self.notice.tell(message, "Start the talk", start, lasting=True)

    def _report_seeds(self) -> None:
        seeds = self.band_runner
        if band := seeds.band:
            more = "More are coming…" if seeds.running else "Click a thin line to watch that run."
            self.notice.tell(f"{band.summary()} {more}", lasting=True)
        elif seeds.active:
            self.notice.tell("Running other seeds…", "Stop", seeds.drop, lasting=True)
        elif not self.notice.problem:
            self.notice.hide()
        self._refresh()

    def _on_opened(self) -> None:
        self._refresh()
        scenario = self.document.scenario
        if self.view_options.presenting or self.view_options.scene:
            return
        if unknown := unknown_in_view(scenario):
            self.notice.complain(unknown)
        elif scenario.sweep:
            self.notice.tell("This is one run of a sweep.", "Open the sweep", self.tools.sweep)
        elif scenario.credit:
            self.notice.tell(scenario.credit)

    def _refresh(self) -> None:
        """Bring the title, and the commands' texts, ticks and availability, up to date."""
        document, actions, talk = self.document, self.commands, self.talks.document
        undo, redo, presenting = (
            self.history(False),
            self.history(True),
            self.view_options.presenting,
        )
        self.sidebar.setTabText(1, "Talk" + "*" * (talk.modified and bool(talk.scene)))
        actions["present"].setText("&Present the Talk" if talk.scene else "&Present This Run")
        name = document.path.name if document.path else document.scenario.title
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – hkviewer")
        self.setWindowModified(document.modified)
        actions["undo"].setText(f"&Undo {undo.undoText()}")
        actions["redo"].setText(f"&Redo {redo.redoText()}")
        usable = {
            "undo": undo.canUndo() or self.editor.held,
            "redo": redo.canRedo(),
            "outlier": self.band_runner.band,
            "whole": self.view_options.zoom,
            "landscape": document.scenario.space.dimensions <= 2,
            **dict.fromkeys(("swap", "drop", "side-by-side"), self.player.comparison),
            **dict.fromkeys(("rename", "recolour"), self.view_options.selected),
            **dict.fromkeys(("remote-next", "remote-back", "blank"), presenting),
            **dict.fromkeys(("presets", "controls", "search", "new-talk"), not presenting),
            **dict.fromkeys(("talk-next", "talk-back"), self.presenter.show.active),
            **dict.fromkeys(
                ("add-scene", "open", "next", "previous"), not self.presenter.show.active
            ),
            **dict.fromkeys(_NEED_A_TALK, talk.scene and not presenting),
        }
        for command, condition in usable.items():
            actions[command].setEnabled(bool(condition))
        layers = self.view_options.layers_for(document.scenario)
        ticks = {
            **{name: name in layers for name in ("landscape", "side-by-side")},
            "typical": self.band_runner.active,
            "theme": self.view_options.theme is DARK,
            "presets": not self.sidebar.isHidden(),
            "controls": not self.control_tabs.isHidden(),
        }
        for command, ticked in ticks.items():
            actions[command].setCheckable(True)
            actions[command].setChecked(ticked)

    def switch_theme(self) -> None:
        """Change between the light and the dark theme, and remember the choice."""
        theme = LIGHT if self.view_options.theme is DARK else DARK
        apply_theme(theme)
        settings().setValue("theme", theme.name)
        self.view_options.set(theme=theme)

    def select_party(self, direction: int) -> None:
        """Select the next party if `direction` is 1, or the previous if -1, and focus the plot."""
        self.control_tabs.parties.select_next(direction)
        self.view_options.set(follow=self.view_options.selected)
        self.run_view.setFocus()  # So that Shift and the arrows move it.

    def switch_side(self, side: QWidget) -> None:
        """Hide or show `side`, the presets or the control tabs.

        The focus goes to it when it is shown, and to the run view when it is hidden.
        """
        side.setHidden(not side.isHidden())
        (self.run_view if side.isHidden() else side).setFocus()
        self._refresh()

    def _view_menu(self, party: str | None, position: Point | None) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if party:
            self.view_options.set(selected=party)
            menu.addActions([self.commands["rename"], self.commands["recolour"]])
            menu.addAction("&Delete Party", self.control_tabs.parties.remove_selected)
        elif position:
            menu.addAction(
                "&Add a Party Here",
                lambda: self.view_options.set(selected=self.editor.add_party(position)),
            )
        menu.addSeparator()
        if self.view_options.zoom:
            menu.addAction(self.commands["whole"])
        menu.addActions([self.commands["copy"], self.commands["figure"]])
        menu.popup(QCursor.pos())

    def dragEnterEvent(self, event: Any) -> None:
        if not self.presenter.show.active and any(
            url.isLocalFile() for url in event.mimeData().urls()
        ):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        QTimer.singleShot(0, self, lambda: self.tools.open_file(path))  # Let the drag end first.

    def closeEvent(self, event: QCloseEvent) -> None:
        question = "An export is still running. Cancel it and quit?"
        busy = self.exports.jobs.busy and dialogs.ask(self, question, "&Quit", "Wait") == "Wait"
        if busy or not (self.talks.may_discard() and self.file_actions.may_discard()):
            event.ignore()
            return
        self.file_actions.stop_reading()
        self.housekeeper.shut_down()
        self.presenter.leave()
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        stored.setValue("splitter", self.splitter.saveState())
        for name, side in (("presets", self.sidebar), ("controls", self.control_tabs)):
            stored.setValue(name, "hidden" if side.isHidden() else "shown")
        stored.sync()
        self.hide()
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.exports.jobs.shut_down()
        self.band_runner.shut_down()
        self.control_tabs.melting.shut_down()
        self.file_actions.autosave.close()
        self.talks.autosave.close()
        self.talk_panel.scenes.shut_down()
        self.player.close()
        for history in (self.document.history, self.talks.document.history):
            history.blockSignals(True)  # Its destructor signals, when the window is gone.
        event.accept()
