"""The person's choices about how the run is looked at. None of them changes the run."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.analysis.influence import Agent
from hkviewer.playback.snapshot import Task
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import View
from hkviewer.sequences import without_repeats
from hkviewer.talk.scene import Scene
from hkviewer.views.core.theme import LIGHT, Theme
from hkviewer.views.layers import usual_layers
from hkviewer.views.requests import usual_view
from hkviewer.views.view_spec import USUAL_AXES, ViewSpec

_DECIDED_BY_EACH_SCENARIO = ("side-by-side", "diagnostics", "votes")
"""The layers whose switches are forgotten when another scenario opens."""


class ViewOptions(QObject):
    """The person's choices, which `spec_for` lays over the view that a scenario asks for.

    Change them through `set`, so that `changed` is emitted.

    Attributes:
        switched: For each layer that has been switched by hand, whether it is on.
        colour: What voters are coloured by, or None for the scenario's choice.
        curves: The measures that are plotted, or None for the scenario's choice.
        axes: The two issues that are plotted, across and up, counted from 0.
        follow: The voter or party whose forces are drawn.
        selected: The name of the party that commands act on.
        radius: The name of the radius whose slider is being pointed at, such as "r_vv".
        presenting: Whether the window fills the screen for a room.
        brush: "paint", "erase", or "" if the brush is not in use.
        brush_radius: The brush's radius, in the units of the space.
        scene: The scene of a talk whose view is shown, if any.
        tasks: The extra work that the open panels need the worker to do for each snapshot.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.switched = {"description": True}
        self.colour: str | None = None
        self.curves: tuple[str, ...] | None = None
        self.axes = USUAL_AXES
        self.zoom = Zoom()
        self.follow: Agent | None = None
        self.selected: str | None = None
        self.radius: str | None = None
        self.presenting = False
        self.brush = ""
        self.brush_radius = 0.06
        self.scene: Scene | None = None
        self.tasks: frozenset[Task] = frozenset()
        self._switched_outside_scenes = self.switched

    def set(self, **changes: Any) -> None:
        """Give attributes new values, and emit `changed` if any of them differs."""
        if any(getattr(self, name) != value for name, value in changes.items()):
            for name, value in changes.items():
                setattr(self, name, value)
            self.changed.emit()

    def start_on(self, scenario: Scenario, scene: Scene | None = None) -> None:
        """Drop the choices that belonged to the last scenario, or that the new one makes itself.

        A scene is shown just as it was made. The person's switches come back afterwards.
        """
        if not self.scene:
            self._switched_outside_scenes = self.switched
        if scene:
            view = scene.view
            switched = {}
        else:
            view = ViewSpec()
            decided = {*scenario.view.show, *scenario.view.hide, *_DECIDED_BY_EACH_SCENARIO}
            earlier = self._switched_outside_scenes
            switched = {name: on for name, on in earlier.items() if name not in decided}
        self.set(
            scene=scene,
            switched=switched,
            colour=None,
            curves=None,
            axes=view.axes,
            zoom=view.zoom,
            follow=view.follow,
            selected=None,
            brush="",
        )

    def rename_parties(self, new_names: dict[str, str]) -> None:
        """Go on following and selecting the same parties. `new_names` maps old names to new."""
        follow = self.follow
        if isinstance(follow, str):
            follow = new_names.get(follow, follow)
        selected = self.selected
        if selected:
            selected = new_names.get(selected, selected)
        self.set(follow=follow, selected=selected)

    def _with_chosen_colour_and_curves(self, scenario: Scenario) -> Scenario:
        table = scenario.view
        if self.colour:
            table = replace(table, colour=self.colour)
        if self.curves is not None:
            table = replace(table, curves=self.curves)
        return replace(scenario, view=table)

    def spec_for(self, scenario: Scenario) -> ViewSpec:
        """Return how `scenario` is to be shown. Choices of issues that it lacks are left out."""
        usual = usual_view(self._with_chosen_colour_and_curves(scenario))
        switched_on = {name for name, on in self.switched.items() if on}
        switched_off = {name for name, on in self.switched.items() if not on}
        dimensions = scenario.space.dimensions
        zoomed_issues = tuple((axis, span) for axis, span in self.zoom.issues if axis < dimensions)
        return replace(
            usual,
            layers=(usual.layers | switched_on) - switched_off,
            axes=self.axes if max(self.axes) < dimensions else USUAL_AXES,
            zoom=replace(self.zoom, issues=zoomed_issues),
            follow=self.follow,
            lasting_captions=self.scene is not None,
        )

    def view_table_for(self, scenario: Scenario) -> View:
        """Return the `[view]` table with which `scenario` would open as it is shown now."""
        scenario = self._with_chosen_colour_and_curves(scenario)
        usual = usual_layers(scenario)
        show = list(scenario.view.show)
        hide = list(scenario.view.hide)
        for name, on in self.switched.items():
            if name == "description":  # The window shows it unasked, so it is not stored.
                continue
            if on:
                hide = [other for other in hide if other != name]
                if name not in usual:
                    show.append(name)
            else:
                show = [other for other in show if other != name]
                if name in usual:
                    hide.append(name)
        return replace(
            scenario.view, show=tuple(without_repeats(show)), hide=tuple(without_repeats(hide))
        )

    def layers_for(self, scenario: Scenario) -> frozenset[str]:
        return self.spec_for(scenario).layers

    def show_layer(self, name: str, shown: bool) -> None:
        self.set(switched=self.switched | {name: shown})

    def ask_for(self, task: Task, wanted: bool) -> None:
        """Have the worker do `task` for every snapshot, or stop doing it."""
        if wanted:
            self.set(tasks=self.tasks | {task})
        else:
            self.set(tasks=self.tasks - {task})
