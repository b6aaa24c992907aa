"""The File menu."""

from functools import partial

from hkviewer.gui.commands.command import Command, Entry, Separator
from hkviewer.gui.export.menu_items import ExportActions
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.kept.housekeeper import Housekeeper
from hkviewer.gui.sidebar import Sidebar
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_show import TalkShow
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.workspace import Workspace


def file_menu(
    workspace: Workspace,
    file_actions: FileActions,
    talks: TalkActions,
    talk_show: TalkShow,
    exports: ExportActions,
    tools: ToolWindows,
    housekeeper: Housekeeper,
    sidebar: Sidebar,
) -> list[Entry]:
    def save() -> None:
        """Save the talk if its tab is showing and it has scenes, or else the scenario."""
        if sidebar.talk_panel.isVisible() and talks.document.scene:
            talks.save()
        else:
            file_actions.save()

    return [
        Command(
            "open",
            "&Open…",
            tools.choose_and_open,
            keys="Ctrl+O",
            enabled=lambda: not talk_show.active,
        ),
        file_actions.recent_menu,
        Command("kept", "Kept &Work…", housekeeper.show_list),
        Command("import", "&Import Survey…", tools.import_survey, keys="Ctrl+I"),
        Separator(),
        Command("save", "&Save", save, keys="Ctrl+S"),
        Command("save-as", "Save &As…", file_actions.save_as, keys="Ctrl+Shift+S"),
        Command("keep", "&Keep in My Scenarios…", sidebar.browser.keep),
        Separator(),
        Command("movie", "Export &Movie…", exports.open_dialog, keys="Ctrl+E"),
        Command(
            "figure",
            "Export &Figure…",
            partial(exports.open_dialog, still=True),
            keys="Ctrl+Shift+E",
        ),
        Command("table", "Export &Diagnostics as CSV…", exports.export_table),
        Command("recording", "Export Recording as &HDF5…", exports.export_recording),
        Separator(),
        Command("quit", "&Quit", workspace.window.close, keys="Ctrl+Q"),
    ]
