"""Makes snapshots, doing the costly parts only as often as they can be afforded."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hkviewer.analysis.influence import influence_on
from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.kernels.jit import CLUSTERS, PENDING
from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.colouring import class_count, voter_classes
from hkviewer.playback.detail import class_density
from hkviewer.playback.rasters import picture_of, shading_of
from hkviewer.playback.snapshot import Detail, Shading, Snapshot, SnapshotRequest
from hkviewer.playback.trace import Measurements, Trace, measure
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.density_grid import Grid, why_no_live_field

_REST = 15
"""In a hurry, a result is kept for this many times as long as it took to work out …"""
_READABLE = 0.1
"""… and at least this many seconds: digits that change faster cannot be read."""
_LONGEST_CATCH_UP = 10.0
"""After a longer jump in time, the mean field starts again from the voters."""


class SnapshotMaker:
    """Answers requests for one run, and remembers what is costly to work out again."""

    def __init__(self, find_clusters: bool = True) -> None:
        """Measurements list the clusters only with `find_clusters`."""
        self._find_clusters = find_clusters
        self._kept: dict[str, tuple[Any, Any, float]] = {}
        self._field: tuple[Grid, np.ndarray] | None = None
        self._field_step = 0
        self._shaded: list[tuple[object, np.ndarray, Shading]] = []

    def _afford(
        self, name: str, state: State, key: Any, hurried: bool, work: Callable[[], Any]
    ) -> Any:
        value, source, stale_at = self._kept.get(name, (None, (None, None), 0.0))
        started = time.perf_counter()
        if source[1] != key or not (source[0] is state or (hurried and started < stale_at)):
            value = work()
            took = time.perf_counter() - started
            self._kept[name] = value, (state, key), started + min(max(_REST * took, _READABLE), 5.0)
        return value

    def measurements(self, scenario: Scenario, state: State, hurried: bool = False) -> Measurements:
        """Return those of `state`, in `scenario`; if `hurried`, perhaps those of a moment ago."""
        listed = self._find_clusters and CLUSTERS not in PENDING
        key = ([party.id for party in state.setup.parties], scenario.election, listed)
        found: Measurements = self._afford(
            "measurements",
            state,
            key,
            hurried,
            lambda: measure(state, key[1], (), listed),
        )
        return found

    @property
    def following(self) -> bool:
        """Whether a mean field is being solved, which wants to see the parties often."""
        return self._field is not None

    def refresh(self, scenario: Scenario, step: int, state: State) -> None:
        """Carry the mean field, if one is being solved, on to `state`, at `step` of `scenario`."""
        elapsed = (step - self._field_step) * scenario.run.dt
        if self._field and 0 < elapsed <= _LONGEST_CATCH_UP and not why_no_live_field(state):
            grid, stack = self._field
            self._field = grid, grid.evolve(stack, elapsed, state.setup, state.parties)
        elif elapsed:
            self._field = None
        self._field_step = step

    def _mean_field(
        self, scenario: Scenario, step: int, state: State, wanted: bool
    ) -> np.ndarray | None:
        if not wanted or why_no_live_field(state):
            self._field = None
            return None
        self.refresh(scenario, step, state)
        if self._field is None:
            grid = Grid(state.space)
            self._field = grid, grid.count(state)
        return np.asarray(self._field[1].sum(axis=0) * np.prod(state.space.size))

    def _shadings(
        self, details: tuple[Detail, ...], scenario: Scenario, request: SnapshotRequest
    ) -> tuple[Shading, ...]:
        """An image is made again only if its trace has changed, which gives it another buffer."""
        shaded = []
        for detail in details:
            steps, span = detail.trace.steps, request.zoom.span(0, scenario.space)
            key = (len(steps), span, request.palette, request.colour, scenario.election)
            buffer = steps if steps.base is None else steps.base
            known = [entry for entry in self._shaded if entry[0] == key and entry[1] is buffer]
            shaded.append(
                known[0] if known else (key, buffer, shading_of(detail, scenario, request))
            )
        self._shaded = shaded
        return tuple(entry[2] for entry in shaded)

    def snapshot(
        self,
        scenario: Scenario,
        step: int,
        state: State,
        trace: Trace,
        details: tuple[Detail, ...],
        furthest: int,
        request: SnapshotRequest,
        hurried: bool,
        measurements: Measurements | None = None,
    ) -> Snapshot:
        """Return the snapshot of one step.

        Args:
            scenario: What is being run.
            step: Which step it is.
            state: The run at that step.
            trace: Its course so far.
            details: The finer traces that the request needs.
            furthest: The last step that has been worked out.
            request: What the views want.
            hurried: Whether costly results may be those of a moment ago.
            measurements: Recent ones, to use in place of new ones.
        """
        space = state.space
        if max(request.axes) >= max(space.dimensions, 2):  # It was meant for an earlier scenario.
            request = replace(request, axes=(0, 1))
        names = [party.name for party in state.setup.parties]
        key = (scenario.election, names, request.axes, request.zoom, request.follow)
        results = {
            task.name: self._afford(
                task.name,
                state,
                key,
                hurried and not task.every_frame,
                partial(task.function, state, scenario, request),
            )
            for task in request.tasks
        }
        influence = influence_on(state, request.follow)
        measurements = measurements or self.measurements(scenario, state, hurried)
        if asked := request.measures:
            moment = Moment(state, scenario.election)
            more = self._afford(
                "on demand",
                state,
                (asked, scenario.election),
                hurried,
                lambda: {name: float(MEASURES[name].function(moment)) for name in asked},
            )
            measurements = measurements._replace(values=measurements.values | more)
        made = partial(
            Snapshot,
            scenario,
            step,
            state,
            measurements,
            trace,
            furthest,
            request,
            results,
            details,
            influence,
            mean_field=self._mean_field(scenario, step, state, request.mean_field),
        )
        if space.dimensions > 1:
            classes = voter_classes(request.colour, scenario, state, request.axes[0])
            if influence and request.zoom.shows(influence.position, request.axes, space):
                classes = np.where(influence.neighbours, classes, np.int8(DIMMED))
            return made(
                np.empty((0, 0)), classes=classes, picture=picture_of(state, classes, request)
            )
        count = class_count(request.colour, scenario)
        classes = voter_classes(request.colour if count > 1 else "none", scenario, state)
        bins = 64 if state.count < 800 else 128 if state.count < 20_000 else 256
        density = class_density(state, classes, count, request.zoom.span(0, space), bins)
        if request.lines:
            return made(density, classes=voter_classes(request.colour, scenario, state))
        layers = (Detail(trace, (0.0, space.size[0])), *details) if request.palette else ()
        return made(density, shadings=self._shadings(layers, scenario, request))
