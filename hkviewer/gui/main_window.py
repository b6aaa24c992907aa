"""The main window: it puts the parts together, and remembers their layout."""

from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QCursor, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QDialog, QMainWindow, QMenu, QSplitter, QWidget

from hkviewer.export.font_check import talk_font_message
from hkviewer.folders import data_folder
from hkviewer.gui import dialogs
from hkviewer.gui.commands.command import CommandSet
from hkviewer.gui.commands.edit_menu import edit_menu
from hkviewer.gui.commands.file_menu import file_menu
from hkviewer.gui.commands.help_menu import help_menu
from hkviewer.gui.commands.keys_only import presenting_keys, viewing_keys
from hkviewer.gui.commands.run_menu import run_menu
from hkviewer.gui.commands.talk_menu import talk_menu
from hkviewer.gui.commands.view_menu import view_menu
from hkviewer.gui.export.menu_items import ExportActions
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.kept.housekeeper import Housekeeper
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.panels.control_tabs import ControlTabs
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.sidebar import Sidebar
from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import Player
from hkviewer.gui.state.settings import settings
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.status_bar import StatusBar
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_show import TalkShow
from hkviewer.gui.theme_choice import restore_theme
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.undo_router import UndoRouter
from hkviewer.gui.widgets.drops import dragged_files
from hkviewer.gui.widgets.layouts import column, widget_with
from hkviewer.gui.widgets.notice import Notice
from hkviewer.gui.widgets.playback_bar import PlaybackBar
from hkviewer.gui.widgets.visibility import VisibilityWatcher
from hkviewer.gui.workspace import Workspace
from hkviewer.playback.timeline import DEFAULT_BUDGET
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Point
from hkviewer.views.requests import unknown_in_view


class MainWindow(QMainWindow):
    """From left to right: the sidebar, the run view over its playback bar, and the control tabs."""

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
        self._make_workspace(scenario, budget)
        self._make_parts()
        self._make_commands()
        self._make_bars()
        self._lay_out()
        self._restore_layout()
        self._connect()
        self.file_actions.show(scenario, source)

    def _make_workspace(self, scenario: Scenario, budget: int) -> None:
        self.view_options = ViewOptions(self)
        restore_theme(self.view_options)
        self.document = Document(self, scenario)
        self.player = Player(self, budget)
        self.band_runner = BandRunner(self.document)
        self.editor = Editor(self.document, self.player, self.view_options)
        self.run_view = LiveView(self.editor, self.view_options, self.band_runner)
        self.notice = Notice(self.run_view)
        self.workspace = Workspace(
            window=self,
            document=self.document,
            player=self.player,
            editor=self.editor,
            view_options=self.view_options,
            band_runner=self.band_runner,
            notice=self.notice,
        )

    def _make_parts(self) -> None:
        workspace = self.workspace
        self.file_actions = FileActions(workspace)
        self.exports = ExportActions(workspace, self.run_view)
        self.tools = ToolWindows(workspace, self.file_actions)
        self.talks = TalkActions(workspace, self.file_actions, self.exports.jobs)
        self.housekeeper = Housekeeper(workspace, self.file_actions, self.talks, self.tools)

        self.sidebar = Sidebar(workspace, self.file_actions, self.talks)
        self.browser = self.sidebar.browser
        self.presets = self.sidebar.browser.presets
        self.talk_panel = self.sidebar.talk_panel
        self.control_tabs = ControlTabs(self.editor, self.view_options)

        talk_show = TalkShow(workspace, self.file_actions, self.talks.document)
        self.presenter = Presenter(workspace, self.file_actions, self.run_view, talk_show)
        self._undo_router = UndoRouter(
            self.document.history, self.talks.document.history, self.talk_panel
        )

    def _make_commands(self) -> None:
        workspace = self.workspace
        menus = {
            "&File": file_menu(
                workspace,
                self.file_actions,
                self.talks,
                self.presenter.show,
                self.exports,
                self.tools,
                self.housekeeper,
                self.sidebar,
            ),
            "&Edit": edit_menu(
                workspace,
                self._undo_router,
                self.exports,
                self.run_view,
                self.control_tabs,
                self.talk_panel.scenes,
            ),
            "&Run": run_menu(
                workspace, self.file_actions, self.presenter, self.run_view, self.tools
            ),
            "&Talk": talk_menu(workspace, self.talks, self.presenter),
            "&View": view_menu(
                workspace,
                self.file_actions,
                self.presenter,
                self.run_view,
                self.sidebar,
                self.control_tabs,
            ),
            "&Help": help_menu(workspace, self.tools),
        }
        command_set = CommandSet(workspace)
        for title, entries in menus.items():
            command_set.add_menu(title, entries)
        command_set.add_without_menu(viewing_keys(workspace, self.run_view, self.control_tabs))
        command_set.add_without_menu(presenting_keys(workspace, self.presenter))

        self._command_set = command_set
        self.commands = command_set.actions
        self.talk_panel.connect_commands(self.commands)

    def _make_bars(self) -> None:
        self.playback_bar = PlaybackBar(self.editor, self.view_options, self.commands)
        self.status = StatusBar(
            self.editor, self.view_options, self.notice, self.commands, self.exports.jobs
        )

    def _lay_out(self) -> None:
        centre = column(self.run_view, self.presenter.show.bar, self.playback_bar, spacing=0)
        centre.setStretchFactor(self.run_view, 1)
        self.splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        self.splitter.addWidget(self.sidebar)
        self.splitter.addWidget(widget_with(centre))
        self.splitter.addWidget(self.control_tabs)
        self.splitter.setStretchFactor(1, 1)  # The centre takes any extra width.
        self.setCentralWidget(self.splitter)
        self.setStatusBar(self.status)
        self.presenter.surroundings = [
            self.menuBar(),
            self.sidebar,
            self.control_tabs,
            self.playback_bar,
            self.status,
        ]

        # Nearly fill the screen, unless that is huge. The size so far is Qt's default, 640 × 480.
        margin = self.size() * 0.08
        largest = self.size() * 2.6
        self.resize((self.screen().availableSize() - margin).boundedTo(largest))
        self.splitter.setSizes([255, 800, 305])

        for push_button in self.findChildren(QAbstractButton):
            if push_button.focusPolicy() != Qt.FocusPolicy.NoFocus:
                # A click leaves the focus where it was, so that Space still plays.
                push_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def _sides(self) -> dict[str, QWidget]:
        """The parts that can be hidden, by their keys in the settings."""
        return {"presets": self.sidebar, "controls": self.control_tabs}

    def _restore_layout(self) -> None:
        stored = settings()
        geometry = stored.value("geometry")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)
        splitter_state = stored.value("splitter")
        if isinstance(splitter_state, QByteArray):
            self.splitter.restoreState(splitter_state)
        for key, side in self._sides.items():
            side.setHidden(stored.value(key) == "hidden")
        self.run_view.setFocus()

    def _store_layout(self) -> None:
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        stored.setValue("splitter", self.splitter.saveState())
        for key, side in self._sides.items():
            stored.setValue(key, "hidden" if side.isHidden() else "shown")
        stored.sync()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Let Space press a button that was reached by Tab, instead of playing or pausing."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        if event.key() == Qt.Key.Key_Space and isinstance(self.focusWidget(), QAbstractButton):
            event.accept()  # Qt then sends the key to the button, and not to the shortcut.
            return True
        return False

    def _connect(self) -> None:
        self.talks.opened.connect(self._on_talk_opened)
        self.talks.added.connect(self._show_talk_panel)
        self.playback_bar.scrubber.marker_chosen.connect(self.control_tabs.inspect_event)
        self.run_view.menu_wanted.connect(self._show_context_menu)
        self.editor.refused.connect(self.notice.complain)
        self.editor.accepted.connect(self.notice.clear_problem)
        self.player.failed.connect(self.notice.complain)
        self.notice.resized.connect(self.run_view.reserve)
        self.band_runner.failed.connect(self.notice.complain)
        self.band_runner.changed.connect(self._report_band)
        self.document.opened.connect(self._on_scenario_opened)
        for signal in (
            self.document.opened,
            self.file_actions.saved,
            self.band_runner.changed,
            self._undo_router.changed,
            self.player.changed,
            self.view_options.changed,
            self.talks.document.changed,
            self.sidebar.currentChanged,
        ):
            signal.connect(self._refresh)
        for side in self._sides.values():
            VisibilityWatcher(side).changed.connect(self._refresh)

    def _refresh(self) -> None:
        path = self.document.path
        name = path.name if path else self.document.scenario.title
        # Qt shows [*] as a star while the window is modified, and [*][*] as those three characters.
        escaped_name = name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{escaped_name}[*] – hkviewer")
        self.setWindowModified(self.document.modified)
        self._command_set.refresh()

    def _show_talk_panel(self) -> None:
        self.sidebar.setCurrentWidget(self.talk_panel)
        self.run_view.setFocus()  # Or the keys that play would be typed into the title.

    def _on_talk_opened(self) -> None:
        self._show_talk_panel()
        talk = self.talks.document.talk
        if not talk.scenes or self.view_options.presenting:
            return
        message = f"{talk.title}: {talk.length}."
        if warning := talk_font_message(talk):
            message += f" {warning}"
        self.notice.tell(message, "Start the talk", self.commands["present"].trigger, lasting=True)

    def _on_scenario_opened(self) -> None:
        if self.view_options.presenting or self.view_options.scene:
            return
        scenario = self.document.scenario
        if complaint := unknown_in_view(scenario):
            self.notice.complain(complaint)
        elif scenario.sweep:
            self.notice.tell("This is one run of a sweep.", "Open the sweep", self.tools.sweep)
        elif scenario.credit:
            self.notice.tell(scenario.credit)

    def _report_band(self) -> None:
        """Say in the notice how the runs with other seeds are getting on."""
        runner = self.band_runner
        if runner.band:
            more = "More are coming…" if runner.running else "Click a thin line to watch that run."
            self.notice.tell(f"{runner.band.summary()} {more}", lasting=True)
        elif runner.active:
            self.notice.tell("Running other seeds…", "Stop", runner.drop, lasting=True)
        elif not self.notice.is_problem:
            self.notice.hide()

    def _show_context_menu(self, party: str | None, position: Point | None) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if party:
            self.view_options.set(selected=party)
            menu.addActions([self.commands["rename"], self.commands["recolour"]])
            menu.addAction("&Delete Party", self.control_tabs.parties.remove_selected)
        elif position:
            menu.addAction("&Add a Party Here", partial(self._add_party, position))
        menu.addSeparator()
        if self.view_options.zoom:
            menu.addAction(self.commands["whole"])
        menu.addActions([self.commands["copy"], self.commands["figure"]])
        menu.popup(QCursor.pos())

    def _add_party(self, position: Point) -> None:
        name = self.editor.add_party(position)
        self.view_options.set(selected=name)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dragged_files(event) and not self.presenter.show.active:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = dragged_files(event)[0]
        event.acceptProposedAction()
        QTimer.singleShot(0, self, partial(self.tools.open_file, path))  # Let the drag end first.

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close():
            event.ignore()
            return
        self.file_actions.stop_reading()
        self.housekeeper.shut_down()
        self.presenter.leave()
        self._store_layout()
        self.hide()
        self._shut_down()
        event.accept()

    def _may_close(self) -> bool:
        """Ask about a running export and unsaved changes, and return whether to close."""
        if self.exports.jobs.busy:
            question = "An export is still running. Cancel it and quit?"
            if dialogs.ask(self, question, "&Quit", "Wait") == "Wait":
                return False
        return self.talks.may_discard() and self.file_actions.may_discard()

    def _shut_down(self) -> None:
        """Close the dialogs, and stop every thread and child process."""
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.exports.jobs.shut_down()
        self.band_runner.shut_down()
        self.control_tabs.melting.shut_down()
        self.file_actions.autosave.close()
        self.talks.autosave.close()
        self.talk_panel.scenes.shut_down()
        self.player.close()
        # An undo stack emits signals while it is destroyed, when the window is already gone.
        for history in (self.document.history, self.talks.document.history):
            history.blockSignals(True)  # noqa: FBT003 (Qt takes no keyword here)
