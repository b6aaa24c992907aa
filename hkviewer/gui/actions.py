"""Every command, declared once. Menus, shortcuts and the help are built from this."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu, QTabWidget, QWidget

from hkviewer.gui import help_dialog
from hkviewer.gui.export.menu_items import ExportActions
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.kept.housekeeper import Housekeeper
from hkviewer.gui.library.browser import PresetBrowser
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.panels.control_tabs import ControlTabs
from hkviewer.gui.picking import next_voter
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import Player
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_panel import TalkPanel
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.widgets.layer_switches import layer_menu
from hkviewer.gui.widgets.view_menus import colour_menu, curves_menu, next_colouring


class CommandWindow(QMainWindow):
    """The parts of the main window that commands act on. `MainWindow` puts them together."""

    document: Document
    player: Player
    editor: Editor
    band_runner: BandRunner
    file_actions: FileActions
    exports: ExportActions
    tools: ToolWindows
    housekeeper: Housekeeper
    presenter: Presenter
    talks: TalkActions
    sidebar: QTabWidget
    browser: PresetBrowser
    talk_panel: TalkPanel
    history: Callable[[bool], QUndoStack]
    run_view: LiveView
    view_options: ViewOptions
    control_tabs: ControlTabs
    switch_theme: Callable[[], None]
    select_party: Callable[[int], None]
    switch_side: Callable[[QWidget], None]


@dataclass(frozen=True)
class Command:
    """Something that a menu entry or a shortcut does.

    Attributes:
        name: Its key among the actions that `build` returns.
        title: Its text in the menu and the help, with & before the mnemonic.
        keys: Shortcuts, with spaces between them.
        run: What to call, with no arguments.
    """

    name: str
    title: str
    keys: str
    run: Callable[[], object]


def _menus(w: CommandWindow) -> dict[str, list[Command | QMenu | None]]:
    """Return the entries of each menu of the window `w`, by the menu's title.

    None is a separator. The commands under the empty title have shortcuts, but no menu.
    """
    c, player, editor, file_actions, parties = (
        Command,
        w.player,
        w.editor,
        w.file_actions,
        w.control_tabs.parties,
    )
    options, navigator, talks = w.view_options, w.run_view.navigator, w.talks

    def switch(layer: str) -> None:
        options.show_layer(layer, layer not in options.layers_for(w.document.scenario))

    def follow_voter(direction: int) -> None:
        options.set(follow=next_voter(w.run_view, options.follow, direction), selected=None)

    def save() -> None:
        (talks.save if w.talk_panel.isVisible() and talks.document.scene else file_actions.save)()

    def delete() -> None:
        (talks.document.remove if w.talk_panel.scenes.hasFocus() else w.control_tabs.delete)()

    def next_tab() -> None:
        w.control_tabs.setCurrentIndex((w.control_tabs.currentIndex() + 1) % w.control_tabs.count())

    def search() -> None:
        w.sidebar.show()
        w.sidebar.setCurrentWidget(w.browser)
        w.browser.search.setFocus()
        w.browser.search.selectAll()

    return {
        "&File": [
            c("open", "&Open…", "Ctrl+O", w.tools.choose_and_open),
            file_actions.recent_menu,
            c("kept", "Kept &Work…", "", w.housekeeper.show_list),
            c("import", "&Import Survey…", "Ctrl+I", w.tools.import_survey),
            None,
            c("save", "&Save", "Ctrl+S", save),
            c("save-as", "Save &As…", "Ctrl+Shift+S", partial(file_actions.save, ask=True)),
            c("keep", "&Keep in My Scenarios…", "", w.browser.keep),
            None,
            c("movie", "Export &Movie…", "Ctrl+E", w.exports.open_dialog),
            c(
                "figure",
                "Export &Figure…",
                "Ctrl+Shift+E",
                partial(w.exports.open_dialog, still=True),
            ),
            c("table", "Export &Diagnostics as CSV…", "", w.exports.export_table),
            c("recording", "Export Recording as &HDF5…", "", w.exports.export_recording),
            None,
            c("quit", "&Quit", "Ctrl+Q", w.close),
        ],
        "&Edit": [
            c("undo", "&Undo", "Ctrl+Z", lambda: w.history(False).undo()),
            c("redo", "&Redo", "Ctrl+Shift+Z Ctrl+Y", lambda: w.history(True).redo()),
            None,
            c("copy", "&Copy Picture", "Ctrl+C", w.exports.copy),
            None,
            c("add", "&Add Party", "A", parties.add.click),
            c("next-party", "Select &Next Party", "]", partial(w.select_party, 1)),
            c("previous-party", "Select &Previous Party", "[", partial(w.select_party, -1)),
            c("rename", "Rena&me Party", "F2 Ctrl+R", w.control_tabs.rename_party),
            c("recolour", "Reco&lour Party…", "", parties.recolour_selected),
            c("delete", "&Delete Party or Event", "Del Backspace", delete),
        ],
        "&Run": [
            c("play", "&Play or Pause", "Space", player.toggle),
            c("forward", "Step &Forward", ".", partial(player.nudge, 1)),
            c("back", "Step &Back", ",", partial(player.nudge, -1)),
            c("faster", "F&aster", "+ =", partial(player.change_speed, 1)),
            c("slower", "Slo&wer", "-", partial(player.change_speed, -1)),
            None,
            c("restart", "&Restart", "R", w.presenter.restart),
            c("seed", "Restart with a &New Seed", "N", editor.new_seed),
            c("from-here", "Restart with &These Settings", "Shift+R", editor.start_from_here),
            None,
            c("side-by-side", "&Compare Side by Side", "S", partial(switch, "side-by-side")),
            c("swap", "&Go Back to the Comparison", "G", editor.go_back_to_comparison),
            c("drop", "&Drop the Comparison", "Shift+G", partial(player.set_comparison, None)),
            None,
            c(
                "contest",
                "Play Against Strategies with These &Voters",
                "",
                file_actions.open_contest,
            ),
            c("typical", "Is This Run T&ypical?", "T", w.band_runner.toggle),
            c("outlier", "Watch an &Outlier", "Shift+T", w.run_view.watch_next_outlier),
            c("sweep", "&Sweep Parameters…", "Ctrl+P", w.tools.sweep),
        ],
        "&Talk": [
            c("add-scene", "&Add to Talk", "Ctrl+T", talks.add_scene),
            c("update-scene", "&Update the Scene from the Screen", "", talks.update_scene),
            None,
            c("present", "&Present", "F5 Ctrl+Return", partial(w.presenter.toggle, 0)),
            c(
                "present-here",
                "Present from &This Scene",
                "Shift+F5 Ctrl+Shift+Return",
                lambda: w.presenter.toggle(talks.document.index),
            ),
            None,
            c("new-talk", "&New Talk", "", talks.new),
            c("save-talk", "&Save Talk", "", talks.save),
            c("save-talk-as", "Sa&ve Talk As…", "", partial(talks.save, ask=True)),
            None,
            c("slides", "Export as Po&werPoint Slides…", "", partial(talks.export, ".pptx")),
            c("talk-movie", "Export as One &Movie…", "", partial(talks.export, ".mp4")),
        ],
        "&View": [
            c("full-screen", "This Run in F&ull Screen", "F11 Ctrl+Shift+F", w.presenter.toggle),
            c("theme", "&Dark Theme", "Ctrl+D", w.switch_theme),
            None,
            c("zoom-in", "Zoom &In", "Ctrl++ Ctrl+=", partial(navigator.zoom_by, 2)),
            c("zoom-out", "Zoom &Out", "Ctrl+-", partial(navigator.zoom_by, 0.5)),
            c("whole", "Show &Everything", "Ctrl+0 Home", navigator.reset),
            None,
            c("voter", "&Follow the Next Voter", "V", partial(follow_voter, 1)),
            colour_menu(w, w.document, options),
            curves_menu(w, w.document, options),
            layer_menu(w, w.document, options),
            None,
            c("presets", "P&resets and Talk", "Ctrl+1", partial(w.switch_side, w.sidebar)),
            c("controls", "&Controls", "Ctrl+2", partial(w.switch_side, w.control_tabs)),
            None,
            c("search", "Search &the Presets", "Ctrl+F", search),
            c("next", "&Next Preset", "Ctrl+Down", partial(file_actions.open_neighbour, 1)),
            c("previous", "Pre&vious Preset", "Ctrl+Up", partial(file_actions.open_neighbour, -1)),
        ],
        "&Help": [
            c("guide", "&How It Works", "F1 Ctrl+/", partial(help_dialog.show, w, "How it works")),
            c("keys", "&Keyboard Shortcuts", "?", partial(help_dialog.show, w, "Shortcuts")),
            c("launcher", "Add to the Desktop's &Menu", "", w.tools.add_to_menu),
            c("log", "&Log", "", partial(help_dialog.show, w, "Log")),
            c("about", "&About hkviewer", "", partial(help_dialog.show, w, "About")),
        ],
        "": [
            c("look-left", "Zoomed in: look left", "Alt+Left", partial(navigator.nudge, -1, 0)),
            c("look-right", "Zoomed in: look right", "Alt+Right", partial(navigator.nudge, 1, 0)),
            c("look-up", "Zoomed in: look up", "Alt+Up", partial(navigator.nudge, 0, 1)),
            c("look-down", "Zoomed in: look down", "Alt+Down", partial(navigator.nudge, 0, -1)),
            c("landscape", "Draw the landscape", "L", partial(switch, "landscape")),
            c("next-tab", "Show the next tab of controls", "Ctrl+3", next_tab),
            c("previous-voter", "Follow the previous voter", "Shift+V", partial(follow_voter, -1)),
            c(
                "colour",
                "Colour voters the next way",
                "C",
                partial(next_colouring, w.document, options),
            ),
            c(
                "remote-next",
                "Presenting: go on",
                "PgDown",
                w.presenter.forward,
            ),
            c("remote-back", "Presenting: go back", "PgUp", w.presenter.back),
            c("talk-next", "In a talk: go on", "Right Down", w.presenter.forward),
            c("talk-back", "In a talk: go back", "Left Up", w.presenter.back),
            c("blank", "Presenting: black screen", "B", w.presenter.blank),
            c("escape", "Stop following, deselect, leave full screen", "Esc", w.presenter.escape),
        ],
    }


def _trigger(window: CommandWindow, command: Command, _checked: bool = False) -> None:
    """Run `command`. Any held party is let go first, unless it only plays or changes the speed."""
    if command.name not in ("play", "faster", "slower") and (
        command.name != "remote-next" or window.presenter.show.active
    ):
        window.editor.let_go()
    command.run()


def build(window: CommandWindow) -> dict[str, QAction]:
    """Add the menus and shortcuts to `window`, and return the actions by their commands' names."""
    actions = {}
    for title, commands in _menus(window).items():
        menu = window.menuBar().addMenu(title) if title else None
        for command in commands:
            if isinstance(command, Command):
                action = actions[command.name] = QAction(command.title, window)
                action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
                action.triggered.connect(partial(_trigger, window, command))
                window.addAction(action)  # So that its keys work while the menu bar is hidden.
                if menu:
                    menu.addAction(action)
            elif menu and command:
                menu.addMenu(command)
            elif menu:
                menu.addSeparator()
    return actions
