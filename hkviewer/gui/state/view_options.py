"""How the run is being looked at. None of this changes the run."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.analysis.influence import Agent
from hkviewer.playback.snapshot import Task
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import View
from hkviewer.talk.scene import Scene
from hkviewer.views.core.theme import LIGHT, Theme
from hkviewer.views.layers import usual_layers
from hkviewer.views.requests import usual_view
from hkviewer.views.view_spec import ViewSpec


class ViewOptions(QObject):
    """The person's choices, which lie over the view that a scenario asks for.

    Attributes:
        theme: The colours.
        switched: The layers that have been switched on or off by hand.
        colour: What voters are coloured by, or None for the scenario's choice.
        curves: The measures that are plotted, or None for the scenario's choice.
        axes: The issues across and up the compass, counted from 0.
        zoom: What is in view.
        follow: The voter or party whose forces are drawn.
        selected: The name of the party that commands act on.
        radius: The radius whose slider is being pointed at, such as "r_vv".
        presenting: Whether the window fills the screen for a room.
        brush: "paint", "erase", or nothing.
        brush_radius: In the units of the space.
        scene: The scene of a talk whose view is shown, if any.
        tasks: What the open panels need from the worker.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        """Start with the usual choices. `parent` owns this."""
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.switched = {"description": True}
        self.colour: str | None = None
        self.curves: tuple[str, ...] | None = None
        self.axes, self.zoom = (0, 1), Zoom()
        self.follow: Agent | None = None
        self.selected: str | None = None
        self.radius: str | None = None
        self.presenting = False
        self.scene: Scene | None = None
        self._own_switches = self.switched
        self.brush, self.brush_radius = "", 0.06
        self.tasks: frozenset[Task] = frozenset()

    def set(self, **changes: Any) -> None:
        """Give attributes the values in `changes`, and emit `changed` if any is new."""
        if any(getattr(self, name) != value for name, value in changes.items()):
            for name, value in changes.items():
                setattr(self, name, value)
            self.changed.emit()

    def start_on(self, scenario: Scenario, scene: Scene | None = None) -> None:
        """Drop the choices that belonged to the last scenario, or that `scenario` makes itself.

        A `scene` is shown just as it was made. The person's switches come back afterwards.
        """
        own = {*scenario.view.show, *scenario.view.hide, "side-by-side", "diagnostics", "votes"}
        self._own_switches = self._own_switches if self.scene else self.switched
        kept = {name: on for name, on in self._own_switches.items() if name not in own}
        self.set(
            switched={} if scene else kept,
            **dict.fromkeys(("colour", "curves", "selected")),
            scene=scene,
            follow=scene.follow if scene else None,
            axes=scene.axes if scene else (0, 1),
            zoom=scene.zoom if scene else Zoom(),
            brush="",
        )

    def rename_parties(self, new_names: dict[str, str]) -> None:
        """Go on following and selecting the same parties, given their `new_names` by the old."""
        follow = self.follow
        if isinstance(follow, str):
            follow = new_names.get(follow, follow)
        selected = self.selected
        if selected:
            selected = new_names.get(selected, selected)
        self.set(follow=follow, selected=selected)

    def _chosen(self, scenario: Scenario) -> Scenario:
        view = scenario.view
        curves = view.curves if self.curves is None else self.curves
        return replace(
            scenario, view=replace(view, colour=self.colour or view.colour, curves=curves)
        )

    def spec_for(self, scenario: Scenario) -> ViewSpec:
        """Return how `scenario` is to be shown."""
        usual, dimensions = usual_view(self._chosen(scenario)), scenario.space.dimensions
        shown = dict.fromkeys(usual.layers, True) | self.switched
        issues = tuple(issue for issue in self.zoom.issues if issue[0] < dimensions)
        return replace(
            usual,
            layers=frozenset(name for name, on in shown.items() if on),
            axes=self.axes if max(self.axes) < dimensions else (0, 1),
            zoom=replace(self.zoom, issues=issues),
            follow=self.follow,
            lasting_captions=self.scene is not None,
        )

    def view_of(self, scenario: Scenario) -> View:
        """Return the `[view]` table with which `scenario` would open as it is shown now."""
        chosen = self._chosen(scenario)
        view, usual = chosen.view, usual_layers(chosen)
        switched = {name: on for name, on in self.switched.items() if name != "description"}

        def listed(names: tuple[str, ...], wanted: bool) -> tuple[str, ...]:
            new = (n for n, on in switched.items() if on == wanted != (n in usual))
            return tuple(
                dict.fromkeys((*(n for n in names if switched.get(n, wanted) == wanted), *new))
            )

        return replace(view, show=listed(view.show, True), hide=listed(view.hide, False))

    def layers_for(self, scenario: Scenario) -> frozenset[str]:
        """Return the names of the layers to show of `scenario`."""
        return self.spec_for(scenario).layers

    def show_layer(self, name: str, shown: bool) -> None:
        """Switch the layer `name` on if `shown`, or else off."""
        self.set(switched=self.switched | {name: shown})

    def ask_for(self, task: Task, wanted: bool) -> None:
        """Have the worker do `task` for every snapshot, while it is `wanted`."""
        self.set(tasks=self.tasks | {task} if wanted else self.tasks - {task})
