"""A command that switches one layer of the picture."""

from collections.abc import Callable

from hkviewer.gui.commands.command import Command
from hkviewer.gui.workspace import Workspace


def layer_command(
    workspace: Workspace, layer: str, title: str, keys: str, enabled: Callable[[], bool]
) -> Command:
    """Return a command with the layer's name, which is ticked while the layer is shown."""

    def is_shown() -> bool:
        return layer in workspace.view_options.layers_for(workspace.document.scenario)

    def toggle() -> None:
        workspace.view_options.show_layer(layer, shown=not is_shown())

    return Command(layer, title, toggle, keys=keys, enabled=enabled, ticked=is_shown)
