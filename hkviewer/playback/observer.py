"""Makes snapshots, doing the costly parts only as often as they can be afforded."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.playback.rasters import picture_of
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.trace import Measurements, Trace, read
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.density_grid import Grid, too_slow_live

_REST = 15
"""In a hurry, a result is kept for this many times as long as it took to work out …"""
_READABLE = 0.1
"""… and at least this many seconds: digits that change faster cannot be read."""
_LONGEST_CATCH_UP = 10.0
"""After a longer jump in time, the mean field starts again from the voters."""


class SnapshotMaker:
    def __init__(self) -> None:
        self._kept: dict[str, tuple[Any, Any, float]] = {}
        self._field: tuple[Grid, np.ndarray] | None = None
        self._field_step = 0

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
        key = ([party.id for party in state.setup.parties], scenario.election)
        found: Measurements = self._afford(
            "measurements", state, key, hurried, lambda: read(state, key[1])
        )
        return found

    @property
    def following(self) -> bool:
        """Whether a mean field is being solved, which wants to see the parties often."""
        return self._field is not None

    def follow(self, scenario: Scenario, step: int, state: State) -> None:
        """Carry the mean field, if one is being solved, on to this moment."""
        elapsed = (step - self._field_step) * scenario.run.dt
        if self._field and 0 < elapsed <= _LONGEST_CATCH_UP and not too_slow_live(state):
            grid, stack = self._field
            self._field = grid, grid.evolve(stack, elapsed, state.setup, state.parties)
        elif elapsed:
            self._field = None
        self._field_step = step

    def _mean_field(
        self, scenario: Scenario, step: int, state: State, wanted: bool
    ) -> np.ndarray | None:
        if not wanted or too_slow_live(state):
            self._field = None
            return None
        self.follow(scenario, step, state)
        if self._field is None:
            grid = Grid(state.space)
            self._field = grid, grid.count(state)
        return np.asarray(self._field[1].sum(axis=0) * np.prod(state.space.size))

    def snapshot(
        self,
        scenario: Scenario,
        step: int,
        state: State,
        trace: Trace,
        furthest: int,
        request: SnapshotRequest,
        hurried: bool,
        measurements: Measurements | None = None,
    ) -> Snapshot:
        key = (scenario.election, [party.name for party in state.setup.parties], request.axes)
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
        return Snapshot(
            scenario,
            step,
            state,
            measurements or self.measurements(scenario, state, hurried),
            trace,
            furthest,
            state.density(64 if state.count < 800 else 128 if state.count < 20_000 else 256),
            picture_of(state, request),
            results,
            self._mean_field(scenario, step, state, request.mean_field),
        )
