"""A live run that can be shown at any step: checkpoints, and recomputation from the nearest."""

import math
import time

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.engine.engine import Checkpoint, Engine
from hkviewer.engine.schedule import Schedule
from hkviewer.engine.stepper import step_cost
from hkviewer.playback.observer import SnapshotMaker
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.trace import CAPACITY, Measurements, Trace, TraceRecorder
from hkviewer.scenario.scenario import Scenario

DEFAULT_BUDGET = 512_000_000
"""Bytes, for checkpoints."""
_MOST_CHECKPOINTS = 256
_DEAR = 1.5e7
"""A reading that costs more nanoseconds than this is taken only for the trace while playing."""
_SAMPLES = 700
"""In the trace of a run's stated duration."""


def _reading_cost(scenario: Scenario) -> float:
    """Roughly, in nanoseconds."""
    count, dimensions = scenario.voters.count, scenario.space.dimensions
    pairs = 0 if dimensions == 1 else min(count * count / 2, 12e6)
    return 1.5e5 + 25 * count + 0.35 * dimensions * pairs


def _samples_a_reading(scenario: Scenario, stride: int) -> int:
    """Keeps measuring to about a tenth of the time, but no rarer than a small crowd's curves need.

    It is a power of two, so that thinning the trace keeps the measured samples.
    """
    cost = _reading_cost(scenario)
    every = 2 ** max(0, math.ceil(math.log2(10 * cost / step_cost(scenario) / stride)))
    return int(every if cost > _DEAR else min(every, 4 if cost < _DEAR / 3 else 16))


def _stride(scenario: Scenario, furthest: int) -> int:
    """The steps between samples in a trace that has run straight from the start to `furthest`."""
    stride = max(1, math.ceil(scenario.steps / _SAMPLES))
    while furthest // stride + 1 >= CAPACITY:
        stride *= 2
    return stride


class Timeline:
    def __init__(
        self, scenario: Scenario, budget: int = DEFAULT_BUDGET, stop: np.ndarray | None = None
    ) -> None:
        self._budget, self._stop = budget, stop
        self._start(scenario)

    def _start(self, scenario: Scenario) -> None:
        self._checkpoints: list[Checkpoint] = []
        self._engine = Engine(scenario, stop=self._stop)
        self._recorder = TraceRecorder(_stride(scenario, 0))
        self._snapshots = SnapshotMaker()
        self._latest: Measurements | None = None
        self._chunk = math.ceil(2e6 / step_cost(scenario))
        """Steps that take about two milliseconds."""
        self._spacing = max(4, self._chunk)
        self._furthest = 0
        self._record()

    @property
    def scenario(self) -> Scenario:
        return self._engine.scenario

    @property
    def step(self) -> int:
        return self._engine.step

    @property
    def checkpoint_bytes(self) -> int:
        return sum(checkpoint.crowd.nbytes for checkpoint in self._checkpoints)

    def _record(self) -> None:
        engine, step, kept = self._engine, self.step, self._checkpoints
        self._furthest = max(self._furthest, step)
        if step == self._recorder.due:
            stride, measurements = self._recorder.stride, None
            if step // stride % _samples_a_reading(self.scenario, stride) == 0:
                measurements = self._latest = self._snapshots.measurements(
                    self.scenario, engine.state()
                )
            self._recorder.add(engine.state(), measurements)
        if self._snapshots.following:
            self._snapshots.follow(self.scenario, step, engine.state())
        if step >= (kept[-1].step if kept else 0) + self._spacing:
            room = min(self._budget // engine.state().crowd.nbytes, _MOST_CHECKPOINTS)
            if len(kept) >= room > 1:
                del kept[::2]
                self._spacing *= 2
            if len(kept) < room:
                kept.append(engine.checkpoint())

    def _checkpoint_before(self, step: float) -> Checkpoint | None:
        return next((c for c in reversed(self._checkpoints) if c.step <= step), None)

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to a step, or as far towards it as `patience` seconds allow."""
        started, nearest = time.perf_counter(), self._checkpoint_before(step)
        if nearest and (step < self.step or nearest.step > self.step):
            self._engine.restore(nearest)
        elif step < self.step:
            self._engine = Engine(self.scenario, stop=self._stop)
        if self.step != self._furthest:
            self._latest = None
        while self.step < step:
            due = self._recorder.due if self._recorder.due > self.step else step
            self._engine.advance(min(step, due, self.step + self._chunk) - self.step)
            self._record()
            if time.perf_counter() - started > patience:
                break

    def revise(self, scenario: Scenario, known: Trace | None = None) -> None:
        """Take up another scenario, keeping all history on which the two agree.

        The timeline may be left at an earlier step. `known` is a trace of the new scenario.
        """
        schedule = Schedule(scenario)
        first = schedule.first_difference(self._engine.schedule)
        recount = abstaining(scenario.election) != abstaining(self.scenario.election)
        if scenario.steps < self.scenario.steps:
            self._forget_after(max(self.step, scenario.steps))
        self._checkpoints = [c for c in self._checkpoints if c.step <= first]
        coarse = self._recorder.stride > _stride(scenario, int(max(min(first, self._furthest), 0)))
        if first < 0 or recount or coarse or (first < self.step and not self._checkpoints):
            self._start(scenario)
        else:
            self._engine.revise(
                scenario, schedule, self._checkpoints[-1] if first < self.step else None
            )
            if first <= self._furthest:
                self._furthest = int(first)
                if self._recorder.due - self._recorder.stride >= first:
                    self._recorder.adopt(self._recorder.trace.until(first - 1))
                self._record()
        if known and len(known.steps) and known.steps[-1] > self._furthest:
            self._recorder.adopt(known)
            self._furthest = int(known.steps[-1])

    def _forget_after(self, step: int) -> None:
        self._checkpoints = [c for c in self._checkpoints if c.step <= step]
        self._recorder.adopt(self._recorder.trace.until(step))
        self._furthest = min(step, self._furthest)

    def restart(self) -> None:
        """Go back to the start, and forget all that has been worked out."""
        self._start(self.scenario)

    def close(self) -> None:
        self._checkpoints.clear()

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """If `hurried`, the measurements may be those of a moment ago."""
        state, latest = self._engine.state(), self._latest
        recent = (
            hurried
            and latest
            and _reading_cost(self.scenario) > _DEAR
            and list(latest.shares) == [party.id for party in state.setup.parties]
        )
        trace, measurements = self._recorder.trace, latest if recent else None
        return self._snapshots.snapshot(
            self.scenario, self.step, state, trace, self._furthest, request, hurried, measurements
        )
