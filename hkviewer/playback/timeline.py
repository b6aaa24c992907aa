"""A live run that can be shown at any step: checkpoints, and recomputation from the nearest."""

import math
import time

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.engine.engine import Checkpoint, Engine
from hkviewer.engine.schedule import Schedule
from hkviewer.engine.stepper import step_cost
from hkviewer.playback.detail import DetailRecorder
from hkviewer.playback.observer import SnapshotMaker
from hkviewer.playback.pacing import DEAR, horizon_of, measured_every, measuring_cost, trace_stride
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.trace import Measurements, Trace, TraceRecorder
from hkviewer.scenario.scenario import Scenario

DEFAULT_BUDGET = 512_000_000
"""Bytes, for checkpoints."""
_MOST_CHECKPOINTS = 256
_RECENT = 64
"""For so many steps after a checkpoint, its measurements may stand in for dear new ones."""


class Timeline:
    """A live run that can be shown at any step, and can take up an edited scenario."""

    def __init__(
        self,
        scenario: Scenario,
        budget: int = DEFAULT_BUDGET,
        stop: np.ndarray | None = None,
        find_clusters: bool = True,
    ) -> None:
        """Start `scenario`, with `budget` bytes for checkpoints.

        Setting `stop`[0] from another thread makes the work in hand raise Cancelled. Measurements
        list the clusters only with `find_clusters`.
        """
        self._budget, self._stop, self._find_clusters = budget, stop, find_clusters
        self._request = SnapshotRequest()
        self._start(scenario)

    def _start(self, scenario: Scenario) -> None:
        self._checkpoints: list[Checkpoint] = []
        self._measured: dict[int, Measurements | None] = {}
        """By a checkpoint's step, the latest measurements then, to show on the way from it."""
        self._recent: Checkpoint | None = None
        """Where the last seek set out from, in case an edit arrives a moment late."""
        self._engine = Engine(scenario, stop=self._stop)
        self._replay: Engine | None = None
        """Goes over the past again, for detail that was not wanted then."""
        self._recorder, self._detail = TraceRecorder(trace_stride(scenario, 0)), DetailRecorder()
        self._snapshots = SnapshotMaker(self._find_clusters)
        self._latest: Measurements | None = None
        self._chunk = math.ceil(2e6 / step_cost(scenario))
        """Steps that take about two milliseconds."""
        self._spacing = max(4, self._chunk)
        self._furthest = 0
        self._record()
        self._measured[0] = self._latest
        self.aim(self._request)

    @property
    def scenario(self) -> Scenario:
        """What is being run."""
        return self._engine.scenario

    @property
    def step(self) -> int:
        """Where the run stands."""
        return self._engine.step

    @property
    def checkpoint_bytes(self) -> int:
        """The memory that the checkpoints take."""
        return sum(checkpoint.crowd.nbytes for checkpoint in self._checkpoints)

    def hand_over(self, stop: np.ndarray) -> None:
        """Let another thread go on with it, which is stopped by the flag `stop`."""
        self._stop, self._replay = stop, None
        self._engine.listen_to(stop)

    def _record(self) -> None:
        engine, step, kept = self._engine, self.step, self._checkpoints
        self._furthest = max(self._furthest, step)
        if step == self._recorder.due:
            stride, measurements = self._recorder.stride, None
            if step // stride % measured_every(self.scenario, stride) == 0:
                measurements = self._latest = self._snapshots.measurements(
                    self.scenario, engine.state()
                )
            self._recorder.add(engine.state(), measurements)
        if step == self._detail.due:
            self._detail.add(self.scenario, engine.state())
        if self._snapshots.following:
            self._snapshots.refresh(self.scenario, step, engine.state())
        if step >= (kept[-1].step if kept else 0) + self._spacing:
            room = min(self._budget // engine.state().crowd.nbytes, _MOST_CHECKPOINTS)
            if len(kept) >= room > 1:
                del kept[::2]
                self._spacing *= 2
            if len(kept) < room:
                kept.append(engine.checkpoint())
                steps = (0, *(checkpoint.step for checkpoint in kept))
                self._measured = {each: self._measured.get(each) for each in steps}
                self._measured[step] = self._latest

    def _checkpoint_before(self, step: float) -> Checkpoint | None:
        return next((c for c in reversed(self._checkpoints) if c.step <= step), None)

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or as far towards it as `patience` seconds allow.

        With no patience at all, it only jumps to the nearest checkpoint, or else takes a few steps.
        """
        started, nearest, before = time.perf_counter(), self._checkpoint_before(step), self.step
        if nearest and (step < self.step or nearest.step > self.step):
            self._engine.restore(nearest)
        elif step < self.step:
            self._engine = Engine(self.scenario, stop=self._stop)
        if self.step != before or self.step != self._furthest:
            since = nearest.step if nearest else 0
            self._latest = self._measured.get(since) if self.step - since <= _RECENT else None
        if self.step != before and not patience:
            return
        if self._budget and not patience and self.step < step:
            self._recent = self._engine.checkpoint()
        while self.step < step:
            samples = [due for due in (self._recorder.due, self._detail.due) if due > self.step]
            self._engine.advance(int(min(step, *samples, self.step + self._chunk)) - self.step)
            self._record()
            if time.perf_counter() - started > patience:
                break

    def aim(self, request: SnapshotRequest) -> None:
        """Get ready for `request`, so that its detail is collected on the way."""
        self._request = request
        self._detail.aim(request, self.scenario, horizon_of(self.scenario, self._furthest))
        if self.step == self._detail.due:
            self._detail.add(self.scenario, self._engine.state())

    def refine(self, patience: float = math.inf) -> bool:
        """Replay missing detail for `patience` seconds. Return whether all is there."""
        started = time.perf_counter()
        while (due := self._detail.due) <= self._furthest:
            if time.perf_counter() - started > patience:
                return False
            nearest, replay = self._checkpoint_before(due), self._replay
            if replay is None or (replay.step > due and not nearest):
                replay = self._replay = Engine(self.scenario, stop=self._stop)
            if nearest and not nearest.step <= replay.step <= due:
                replay.restore(nearest)
            replay.advance(min(int(due) - replay.step, self._chunk))
            if replay.step == due:
                self._detail.add(self.scenario, replay.state())
        self._replay = None
        self._detail.caught_up()
        return True

    def revise(self, scenario: Scenario, known: Trace | None = None) -> None:
        """Take up another `scenario`, keeping all history on which the two agree.

        The timeline may be left at an earlier step. `known` is a trace of the new scenario.
        """
        schedule = Schedule(scenario)
        first = schedule.first_difference(self._engine.schedule)
        recount = abstaining(scenario.election) != abstaining(self.scenario.election)
        if scenario.steps < self.scenario.steps:
            self._forget_after(max(self.step, scenario.steps))
        self._checkpoints = [c for c in self._checkpoints if c.step <= first]
        coarse = self._recorder.stride > trace_stride(
            scenario, int(max(min(first, self._furthest), 0))
        )
        self._recent = self._recent if self._recent and self._recent.step <= first else None
        usable = filter(None, (self._recent, self._checkpoint_before(first)))
        back = max(usable, key=lambda checkpoint: checkpoint.step, default=None)
        if first < 0 or recount or coarse or (first < self.step and not back):
            self._start(scenario)
        else:
            self._engine.revise(scenario, schedule, back if first < self.step else None)
            if self._replay and self._replay.step <= first:
                self._replay.revise(scenario, schedule)
            else:
                self._replay = None
            if first <= self._furthest:
                self._furthest = int(first)
                self._recorder.forget_from(first)
                self._detail.forget_from(first)
                self._record()
        if known and len(known.steps) and known.steps[-1] > self._furthest:
            self._recorder.adopt(known)
            self._furthest = int(known.steps[-1])

    def _forget_after(self, step: int) -> None:
        self._checkpoints = [c for c in self._checkpoints if c.step <= step]
        self._recorder.forget_from(step + 1)
        self._detail.forget_from(step + 1)
        self._furthest = min(step, self._furthest)

    def restart(self) -> None:
        """Go back to the start, and forget all that has been worked out."""
        self._start(self.scenario)

    def close(self) -> None:
        """Free the checkpoints."""
        self._checkpoints, self._recent = [], None

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Answer `request`. If `hurried`, the measurements may be those of a moment ago."""
        self.aim(request)
        state, latest = self._engine.state(), self._latest
        recent = (
            hurried
            and latest
            and measuring_cost(self.scenario) > DEAR
            and list(latest.shares) == [party.id for party in state.setup.parties]
        )
        trace, measurements = self._recorder.trace, latest if recent else None
        return self._snapshots.snapshot(
            self.scenario,
            self.step,
            state,
            trace,
            self._detail.details,
            self._furthest,
            request,
            hurried,
            measurements,
        )
