"""The commands that have a shortcut, but no entry in a menu. The help lists their titles."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from hkviewer.gui.commands.command import Command
from hkviewer.gui.commands.layer_command import layer_command
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.widgets.view_menus import next_colouring
from hkviewer.gui.workspace import Workspace
from hkviewer.views.layers import LAYERS


def viewing_keys(
    workspace: Workspace, run_view: LiveView, control_tabs: QTabWidget
) -> list[Command]:
    nudge = run_view.navigator.nudge

    def can_draw_landscape() -> bool:
        return LAYERS["landscape"].applies(workspace.document.scenario.space)

    def show_next_tab() -> None:
        next_index = (control_tabs.currentIndex() + 1) % control_tabs.count()
        control_tabs.setCurrentIndex(next_index)

    return [
        Command("look-left", "Zoomed in: look left", partial(nudge, across=-1), keys="Alt+Left"),
        Command("look-right", "Zoomed in: look right", partial(nudge, across=1), keys="Alt+Right"),
        Command("look-up", "Zoomed in: look up", partial(nudge, up=1), keys="Alt+Up"),
        Command("look-down", "Zoomed in: look down", partial(nudge, up=-1), keys="Alt+Down"),
        layer_command(
            workspace, "landscape", "Draw the landscape", keys="L", enabled=can_draw_landscape
        ),
        Command("next-tab", "Show the next tab of controls", show_next_tab, keys="Ctrl+3"),
        Command(
            "previous-voter",
            "Follow the previous voter",
            partial(run_view.follow_next_voter, direction=-1),
            keys="Shift+V",
        ),
        Command(
            "colour",
            "Colour voters the next way",
            partial(next_colouring, workspace.document, workspace.view_options),
            keys="C",
        ),
    ]


def presenting_keys(workspace: Workspace, presenter: Presenter) -> list[Command]:
    def is_presenting() -> bool:
        return workspace.view_options.presenting

    def is_in_talk() -> bool:
        return presenter.show.active

    return [
        Command(
            "remote-next",
            "Presenting: go on",
            presenter.forward,
            keys="PgDown",
            enabled=is_presenting,
            keeps_drag=lambda: not is_in_talk(),  # Outside a talk it plays and pauses, like Space.
        ),
        Command(
            "remote-back", "Presenting: go back", presenter.back, keys="PgUp", enabled=is_presenting
        ),
        Command(
            "talk-next",
            "In a talk: go on",
            presenter.forward,
            keys="Right Down",
            enabled=is_in_talk,
        ),
        Command(
            "talk-back", "In a talk: go back", presenter.back, keys="Left Up", enabled=is_in_talk
        ),
        Command(
            "blank", "Presenting: black screen", presenter.blank, keys="B", enabled=is_presenting
        ),
        Command(
            "escape", "Stop following, deselect, leave full screen", presenter.escape, keys="Esc"
        ),
    ]
