"""Making snapshots, with the costly parts repeated only as often as can be afforded."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hkviewer.analysis.influence import Influence, influence_on
from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.kernels.jit import CLUSTERS, PENDING
from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.colouring import kept_class_count, voter_classes
from hkviewer.playback.detail import class_density
from hkviewer.playback.live_field import LiveField
from hkviewer.playback.rasters import picture_of, shading_of
from hkviewer.playback.snapshot import Detail, Shading, Snapshot, SnapshotRequest
from hkviewer.playback.trace import Measurements, Trace, measure
from hkviewer.scenario.scenario import Scenario

T = TypeVar("T")

_LIFETIME_PER_COST = 15
"""In a hurry, a result is reused for this many times as long as it took to work out."""
_SHORTEST_LIFETIME = 0.1
"""In seconds. Digits that change faster than this cannot be read."""
_LONGEST_LIFETIME = 5.0


class _CachedResult(NamedTuple):
    value: Any
    state: State
    key: object
    stale_at: float
    """A time by `time.perf_counter`."""


class _ResultCache:
    """Keeps the latest result of each named computation."""

    def __init__(self) -> None:
        self._results: dict[str, _CachedResult] = {}

    def get(
        self, name: str, compute: Callable[[], T], state: State, key: object, *, hurried: bool
    ) -> T:
        """Return the result of `compute`, which depends only on `state` and `key`.

        If `hurried`, a recent result for another state will do, as long as its key is the same.
        """
        started = time.perf_counter()
        cached = self._results.get(name)
        if cached and cached.key == key:
            is_recent_enough = hurried and started < cached.stale_at
            if cached.state is state or is_recent_enough:
                value: T = cached.value
                return value

        value = compute()
        cost = time.perf_counter() - started
        lifetime = min(max(_LIFETIME_PER_COST * cost, _SHORTEST_LIFETIME), _LONGEST_LIFETIME)
        self._results[name] = _CachedResult(value, state, key, stale_at=started + lifetime)
        return value


class _CachedShading(NamedTuple):
    key: object
    buffer: np.ndarray
    shading: Shading


class _ShadingCache:
    """Keeps the last snapshot's images of voters over time, so that only changed ones are redrawn.

    An image is made from a trace, the run's samples, which is a view of its recorder's buffers. A
    trace with the same buffers and the same length as before is therefore unchanged.
    """

    def __init__(self) -> None:
        self._entries: list[_CachedShading] = []

    def get(
        self, details: tuple[Detail, ...], scenario: Scenario, request: SnapshotRequest
    ) -> tuple[Shading, ...]:
        self._entries = [self._entry_for(detail, scenario, request) for detail in details]
        return tuple(entry.shading for entry in self._entries)

    def _entry_for(
        self, detail: Detail, scenario: Scenario, request: SnapshotRequest
    ) -> _CachedShading:
        steps = detail.trace.steps
        buffer = steps if steps.base is None else steps.base
        span = request.zoom.span(axis=0, space=scenario.space)
        key = (len(steps), span, request.palette, request.colour, scenario.election)
        for entry in self._entries:
            if entry.key == key and entry.buffer is buffer:
                return entry
        return _CachedShading(key, buffer, shading_of(detail, scenario, request))


class _VoterGraphics(NamedTuple):
    """The fields of a `Snapshot` from which its voters are drawn."""

    density: np.ndarray
    shadings: tuple[Shading, ...] = ()
    classes: np.ndarray | None = None
    picture: np.ndarray | None = None


def _histogram_bins(voter_count: int) -> int:
    if voter_count < 800:
        return 64
    if voter_count < 20_000:
        return 128
    return 256


def _histogram(scenario: Scenario, state: State, request: SnapshotRequest) -> np.ndarray:
    """Return the density in view, with a row for each class that voters keep for the whole run."""
    count = kept_class_count(request.colour, scenario)
    colouring = request.colour if count > 1 else "none"
    return class_density(
        state,
        classes=voter_classes(colouring, scenario, state),
        count=count,
        span=request.zoom.span(axis=0, space=state.space),
        bins=_histogram_bins(state.count),
    )


def _graphics_on_compass(
    scenario: Scenario, state: State, request: SnapshotRequest, influence: Influence | None
) -> _VoterGraphics:
    classes = voter_classes(request.colour, scenario, state, axis=request.axes[0])
    # While the followed agent is in view, all voters but its neighbours are dimmed.
    if influence and request.zoom.shows(influence.position, request.axes, state.space):
        classes = np.where(influence.neighbours, classes, np.int8(DIMMED))
    return _VoterGraphics(
        density=np.empty((0, 0)), classes=classes, picture=picture_of(state, classes, request)
    )


class SnapshotMaker:
    """Makes the snapshots of one run, and caches the parts that are costly to work out.

    Attributes:
        mean_field: Runs for as long as the requests ask for it.
    """

    def __init__(self, find_clusters: bool = True) -> None:
        """Without `find_clusters`, measurements list no clusters."""
        self.mean_field = LiveField()
        self._find_clusters = find_clusters
        self._results = _ResultCache()
        self._shadings = _ShadingCache()

    def measurements(self, scenario: Scenario, state: State, hurried: bool = False) -> Measurements:
        """Measure the state, leaving out the measures on demand.

        If `hurried`, the measurements may be those of a moment ago.
        """
        # Clusters are left out while another process is still compiling their kernels.
        find_clusters = self._find_clusters and CLUSTERS not in PENDING
        party_ids = [party.id for party in state.setup.parties]
        key = (party_ids, scenario.election, find_clusters)
        compute = partial(measure, state, scenario.election, asked=(), find_clusters=find_clusters)
        return self._results.get("measurements", compute, state, key, hurried=hurried)

    def _measures_on_demand(
        self, scenario: Scenario, state: State, names: frozenset[str], *, hurried: bool
    ) -> dict[str, float]:
        def compute() -> dict[str, float]:
            moment = Moment(state, scenario.election)
            return {name: float(MEASURES[name].function(moment)) for name in names}

        key = (names, scenario.election)
        return self._results.get("on demand", compute, state, key, hurried=hurried)

    def _task_results(
        self, scenario: Scenario, state: State, request: SnapshotRequest, *, hurried: bool
    ) -> dict[str, Any]:
        party_names = [party.name for party in state.setup.parties]
        key = (scenario.election, party_names, request.axes, request.zoom, request.follow)
        results = {}
        for task in request.tasks:
            compute = partial(task.function, state, scenario, request)
            may_lag = hurried and not task.every_frame
            results[task.name] = self._results.get(task.name, compute, state, key, hurried=may_lag)
        return results

    def _graphics_in_1d(
        self,
        scenario: Scenario,
        state: State,
        request: SnapshotRequest,
        trace: Trace,
        details: tuple[Detail, ...],
    ) -> _VoterGraphics:
        density = _histogram(scenario, state, request)
        if request.lines:
            return _VoterGraphics(density, classes=voter_classes(request.colour, scenario, state))

        to_shade: tuple[Detail, ...] = ()
        if request.palette:
            whole_issue = (0.0, state.space.size[0])
            to_shade = (Detail(trace, whole_issue), *details)
        return _VoterGraphics(density, shadings=self._shadings.get(to_shade, scenario, request))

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
        """Return the snapshot of one step. Most arguments become its fields of the same names.

        If `hurried`, costly results may be those of a moment ago. The state is measured only if no
        `measurements` are given.
        """
        dimensions = state.space.dimensions
        # The request may be for an earlier scenario, with more issues. Even 1D has the axes (0, 1).
        if max(request.axes) >= max(dimensions, 2):
            request = replace(request, axes=(0, 1))

        results = self._task_results(scenario, state, request, hurried=hurried)
        influence = influence_on(state, request.follow)

        if measurements is None:
            measurements = self.measurements(scenario, state, hurried=hurried)
        if request.measures:
            on_demand = self._measures_on_demand(scenario, state, request.measures, hurried=hurried)
            measurements = measurements._replace(values=measurements.values | on_demand)

        if request.mean_field:
            mean_field = self.mean_field.density_at(scenario, step, state)
        else:
            self.mean_field.stop()
            mean_field = None

        if dimensions == 1:
            graphics = self._graphics_in_1d(scenario, state, request, trace, details)
        else:
            graphics = _graphics_on_compass(scenario, state, request, influence)

        return Snapshot(
            scenario=scenario,
            step=step,
            state=state,
            measurements=measurements,
            trace=trace,
            furthest=furthest,
            request=request,
            results=results,
            details=details,
            influence=influence,
            density=graphics.density,
            shadings=graphics.shadings,
            classes=graphics.classes,
            picture=graphics.picture,
            mean_field=mean_field,
        )
