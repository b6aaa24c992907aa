"""The View menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from hkviewer.gui.commands.command import Command, Entry, Separator
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.sidebar import Sidebar
from hkviewer.gui.theme_choice import toggle_theme
from hkviewer.gui.widgets.layer_switches import layer_menu
from hkviewer.gui.widgets.view_menus import colour_menu, curves_menu
from hkviewer.gui.workspace import Workspace
from hkviewer.views.core.theme import DARK


def view_menu(
    workspace: Workspace,
    file_actions: FileActions,
    presenter: Presenter,
    run_view: LiveView,
    sidebar: Sidebar,
    control_tabs: QWidget,
) -> list[Entry]:
    view_options = workspace.view_options
    navigator = run_view.navigator

    def is_not_presenting() -> bool:
        return not view_options.presenting

    def is_not_in_talk() -> bool:
        return not presenter.show.active

    def toggle_side(side: QWidget) -> None:
        if side.isHidden():
            side.show()
            side.setFocus()
        else:
            side.hide()
            run_view.setFocus()

    return [
        Command(
            "full-screen", "This Run in F&ull Screen", presenter.toggle, keys="F11 Ctrl+Shift+F"
        ),
        Command(
            "theme",
            "&Dark Theme",
            partial(toggle_theme, view_options),
            keys="Ctrl+D",
            ticked=lambda: view_options.theme is DARK,
        ),
        Separator(),
        Command("zoom-in", "Zoom &In", partial(navigator.zoom_by, 2), keys="Ctrl++ Ctrl+="),
        Command("zoom-out", "Zoom &Out", partial(navigator.zoom_by, 0.5), keys="Ctrl+-"),
        Command(
            "whole",
            "Show &Everything",
            navigator.reset,
            keys="Ctrl+0 Home",
            enabled=lambda: bool(view_options.zoom),
        ),
        Separator(),
        Command(
            "voter",
            "&Follow the Next Voter",
            partial(run_view.follow_next_voter, direction=1),
            keys="V",
        ),
        colour_menu(workspace.window, workspace.document, view_options),
        curves_menu(workspace.window, workspace.document, view_options),
        layer_menu(workspace.window, workspace.document, view_options),
        Separator(),
        Command(
            "presets",
            "P&resets and Talk",
            partial(toggle_side, sidebar),
            keys="Ctrl+1",
            enabled=is_not_presenting,
            ticked=lambda: not sidebar.isHidden(),
        ),
        Command(
            "controls",
            "&Controls",
            partial(toggle_side, control_tabs),
            keys="Ctrl+2",
            enabled=is_not_presenting,
            ticked=lambda: not control_tabs.isHidden(),
        ),
        Separator(),
        Command(
            "search",
            "Search &the Presets",
            sidebar.start_search,
            keys="Ctrl+F",
            enabled=is_not_presenting,
        ),
        Command(
            "next",
            "&Next Preset",
            partial(file_actions.open_next_preset, direction=1),
            keys="Ctrl+Down",
            enabled=is_not_in_talk,
        ),
        Command(
            "previous",
            "Pre&vious Preset",
            partial(file_actions.open_next_preset, direction=-1),
            keys="Ctrl+Up",
            enabled=is_not_in_talk,
        ),
    ]
