"""How the run is being viewed. None of this is part of the scenario."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.playback.snapshot import Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import LIGHT, Theme
from hkviewer.views.layers import usual_layers


class ViewOptions(QObject):
    """The choices of display that the window's widgets share. Change them through `set`.

    Attributes:
        changed: The signal that an option has a new value.
        theme: The colours of the plots and the widgets.
        switched: The layers that have been switched on or off, by name. They override a scenario's
            usual ones.
        axes: The indices of the dimensions that run across and up the compass.
        selected: The name of the selected party, or None.
        presenting: Whether the window is presenting in full screen.
        brush: "paint", "erase", or empty when no brush is in hand.
        brush_radius: The brush's radius, in the units of opinion space.
        tasks: What the open panels need from the worker.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        """Start with the default options, owned by the Qt object `parent`."""
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.switched = {"description": True}
        self.axes = (0, 1)
        self.selected: str | None = None
        self.presenting = False
        self.brush = ""
        self.brush_radius = 0.06
        self.tasks: frozenset[Task] = frozenset()

    def set(self, **changes: Any) -> None:
        """Set the attributes named in `changes`, and emit `changed` once if any of them differs."""
        if any(getattr(self, name) != value for name, value in changes.items()):
            for name, value in changes.items():
                setattr(self, name, value)
            self.changed.emit()

    def layers_for(self, scenario: Scenario) -> frozenset[str]:
        """Return the names of the layers to show of `scenario`."""
        shown = dict.fromkeys(usual_layers(scenario), True) | self.switched
        return frozenset(name for name, on in shown.items() if on)

    def show_layer(self, name: str, shown: bool) -> None:
        """Switch the layer `name` on if `shown`, or else off."""
        self.set(switched=self.switched | {name: shown})

    def ask_for(self, task: Task, wanted: bool) -> None:
        """Have the worker do `task` for every snapshot, while it is `wanted`."""
        self.set(tasks=self.tasks | {task} if wanted else self.tasks - {task})
