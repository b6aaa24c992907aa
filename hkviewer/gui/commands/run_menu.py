"""The Run menu.

The comparison is another course of the same run, kept to ask “what if?”. The band is the same
scenario run with other seeds, and an outlier is one of those runs that strays from the others.
"""

from functools import partial

from hkviewer.gui.commands.command import Command, Entry, Separator, always
from hkviewer.gui.commands.layer_command import layer_command
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.workspace import Workspace


def run_menu(
    workspace: Workspace,
    file_actions: FileActions,
    presenter: Presenter,
    run_view: LiveView,
    tools: ToolWindows,
) -> list[Entry]:
    player = workspace.player
    editor = workspace.editor
    band_runner = workspace.band_runner

    def is_comparing() -> bool:
        return player.comparison is not None

    return [
        Command("play", "&Play or Pause", player.toggle, keys="Space", keeps_drag=always),
        Command("forward", "Step &Forward", player.step_forward, keys="."),
        Command("back", "Step &Back", player.step_back, keys=","),
        Command(
            "faster", "F&aster", partial(player.change_speed, 1), keys="+ =", keeps_drag=always
        ),
        Command("slower", "Slo&wer", partial(player.change_speed, -1), keys="-", keeps_drag=always),
        Separator(),
        Command("restart", "&Restart", presenter.restart, keys="R"),
        Command("seed", "Restart with a &New Seed", editor.new_seed, keys="N"),
        Command(
            "from-here", "Restart with &These Settings", editor.start_from_here, keys="Shift+R"
        ),
        Separator(),
        layer_command(
            workspace, "side-by-side", "&Compare Side by Side", keys="S", enabled=is_comparing
        ),
        Command(
            "swap",
            "&Go Back to the Comparison",
            editor.go_back_to_comparison,
            keys="G",
            enabled=is_comparing,
        ),
        Command(
            "drop",
            "&Drop the Comparison",
            partial(player.set_comparison, None),
            keys="Shift+G",
            enabled=is_comparing,
        ),
        Separator(),
        Command("contest", "Play Against Strategies with These &Voters", file_actions.open_contest),
        Command(
            "typical",
            "Is This Run T&ypical?",
            band_runner.toggle,
            keys="T",
            ticked=lambda: band_runner.active,
        ),
        Command(
            "outlier",
            "Watch an &Outlier",
            run_view.watch_next_outlier,
            keys="Shift+T",
            enabled=lambda: band_runner.band is not None,
        ),
        Command("sweep", "&Sweep Parameters…", tools.sweep, keys="Ctrl+P"),
    ]
