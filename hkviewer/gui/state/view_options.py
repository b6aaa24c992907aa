"""How the run is being looked at. None of this is part of the scenario."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.playback.snapshot import Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import LIGHT, Theme
from hkviewer.views.layers import usual_layers


class ViewOptions(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.switched = {"description": True}
        """The layers that differ from a scenario's usual ones."""
        self.axes = (0, 1)
        self.selected: str | None = None
        self.presenting = False
        self.brush = ""
        """'paint', 'erase', or nothing."""
        self.brush_radius = 0.06
        self.tasks: frozenset[Task] = frozenset()
        """What the open panels need from the worker."""

    def set(self, **changes: Any) -> None:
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
