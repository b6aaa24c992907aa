"""The Help menu."""

from functools import partial

from hkviewer.gui import help_dialog
from hkviewer.gui.commands.command import Command, Entry
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.workspace import Workspace


def help_menu(workspace: Workspace, tools: ToolWindows) -> list[Entry]:
    def show_page(page: str) -> None:
        help_dialog.show(workspace.window, page)

    return [
        Command("guide", "&How It Works", partial(show_page, "How it works"), keys="F1 Ctrl+/"),
        Command("keys", "&Keyboard Shortcuts", partial(show_page, "Shortcuts"), keys="?"),
        Command("launcher", "Add to the Desktop's &Menu", tools.add_to_menu),
        Command("log", "&Log", partial(show_page, "Log")),
        Command("about", "&About hkviewer", partial(show_page, "About")),
    ]
