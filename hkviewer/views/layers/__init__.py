"""The parts of a run's picture that can be switched. Each `Layer` in a file of this folder is one.

The window's switches, the export dialog, `--panels` and the manual all read `LAYERS`. Nothing here
imports Qt, so that the command line can list and check layers without it.
"""

from collections.abc import Iterator

from hkviewer.discovery import discover
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Space
from hkviewer.views.layers.declaration import Layer

LAYERS = discover(__name__, Layer)
"""All layers by name, in the order in which they are listed and drawn."""


def usual_layers(scenario: Scenario) -> frozenset[str]:
    """Return the names of the layers that `scenario` shows unless others are asked for."""
    return frozenset(name for name, layer in LAYERS.items() if layer.usual(scenario))


def shown_layers(names: frozenset[str], space: Space) -> Iterator[Layer]:
    """Yield the named layers that can be drawn in `space`, in the order of drawing."""
    for name, layer in LAYERS.items():
        if name in names and layer.applies(space):
            yield layer
