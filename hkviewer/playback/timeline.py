"""A live run that can be shown at any step.

Going forwards, it samples the run into a trace and stores checkpoints. To go back, it restores the
nearest checkpoint and runs on from there. After an edit, it keeps all of the history before the
first step that the edit changes.

The trace is what the plots over time draw. A view that needs more, such as a zoom, gets a second
trace, the detail, for which the past is replayed if need be.
"""

import math
import time

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.analysis.state import State
from hkviewer.engine.engine import Checkpoint, Engine
from hkviewer.engine.schedule import Schedule
from hkviewer.engine.stepper import step_cost
from hkviewer.playback.checkpoints import CheckpointStore, Stored
from hkviewer.playback.detail import DetailRecorder
from hkviewer.playback.pacing import (
    COSTLY_NS,
    horizon_of,
    measured_every,
    measuring_cost,
    trace_stride,
)
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.snapshot_maker import SnapshotMaker
from hkviewer.playback.trace import Measurements, Trace, TraceRecorder
from hkviewer.scenario.scenario import Scenario

DEFAULT_BUDGET = 512_000_000
"""The bytes that checkpoints may take."""
_CHUNK_NS = 2e6
"""The engine advances for about this long at a time, before the clock is looked at again."""
_RECENT_STEPS = 64
"""For this many steps after a checkpoint, its measurements may stand in for costly new ones."""


class Timeline:
    """A live run that can be shown at any step, and can take up an edited scenario.

    It is a `snapshot.Source`.
    """

    def __init__(
        self,
        scenario: Scenario,
        budget: int = DEFAULT_BUDGET,
        stop: np.ndarray | None = None,
        find_clusters: bool = True,
    ) -> None:
        """Start at step 0, with `budget` bytes for checkpoints.

        If another thread sets `stop[0]`, the work in hand raises Cancelled. Without
        `find_clusters`, measurements list no clusters.
        """
        self._budget = budget
        self._stop = stop
        self._find_clusters = find_clusters
        self._request = SnapshotRequest()
        self._start(scenario)

    def _start(self, scenario: Scenario) -> None:
        """Forget all history, and stand at step 0 of `scenario`."""
        self._chunk_steps = math.ceil(_CHUNK_NS / step_cost(scenario))
        self._checkpoints = CheckpointStore(self._budget, spacing=max(4, self._chunk_steps))
        self._seek_origin: Checkpoint | None = None
        """Where the last seek set out from, in case an edit arrives a moment late."""

        self._engine = Engine(scenario, stop=self._stop)
        self._replay: Engine | None = None
        """A second engine, which goes over the past again for detail that was not wanted then."""
        self._furthest = 0
        """The last step that the trace covers."""

        self._recorder = TraceRecorder(trace_stride(scenario, furthest=0))
        self._detail = DetailRecorder()
        self._snapshots = SnapshotMaker(find_clusters=self._find_clusters)
        self._latest_measurements: Measurements | None = None

        self._record()
        self._starting_measurements = self._latest_measurements
        self.aim(self._request)

    @property
    def scenario(self) -> Scenario:
        return self._engine.scenario

    @property
    def step(self) -> int:
        return self._engine.step

    @property
    def checkpoint_bytes(self) -> int:
        return self._checkpoints.nbytes

    def hand_over(self, stop: np.ndarray) -> None:
        """Take a new `stop` flag, because another thread is taking over this timeline."""
        self._stop = stop
        self._replay = None
        self._engine.set_stop_flag(stop)

    def _record(self) -> None:
        """Take whichever samples and checkpoint are due at the present step."""
        step = self.step
        self._furthest = max(self._furthest, step)
        if step == self._recorder.due_step:
            self._sample_trace()
        if step == self._detail.due_step:
            self._detail.add(self.scenario, self._engine.state())
        if self._snapshots.mean_field.running:
            self._snapshots.mean_field.advance_to(self.scenario, step, self._engine.state())
        self._checkpoints.add_if_due(self._engine, self._latest_measurements)

    def _sample_trace(self) -> None:
        state = self._engine.state()
        stride = self._recorder.stride
        sample = self.step // stride
        measurements = None
        if sample % measured_every(self.scenario, stride) == 0:
            measurements = self._snapshots.measurements(self.scenario, state)
            self._latest_measurements = measurements
        self._recorder.add(state, measurements)

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or as far towards it as `patience` seconds allow.

        With a patience of 0, it only jumps to the nearest checkpoint, or else takes a few steps.
        """
        started = time.perf_counter()
        nearest = self._checkpoints.latest_until(step)
        jumped = self._jump_towards(step, nearest)
        if jumped or self.step != self._furthest:
            self._latest_measurements = self._measurements_soon_after(nearest)

        if patience == 0:
            if jumped:
                return
            if self._budget and self.step < step:
                self._seek_origin = self._engine.checkpoint()

        while self.step < step:
            self._engine.advance(self._next_pause(step) - self.step)
            self._record()
            if time.perf_counter() - started > patience:
                break

    def _jump_towards(self, target: int, nearest: Stored | None) -> bool:
        """Go to the `nearest` checkpoint or the start, if that helps. Return whether it did."""
        step_before = self.step
        must_go_back = target < self.step
        if nearest and (must_go_back or nearest.checkpoint.step > self.step):
            self._engine.restore(nearest.checkpoint)
        elif must_go_back:
            self._engine = Engine(self.scenario, stop=self._stop)
        return self.step != step_before

    def _measurements_soon_after(self, stored: Stored | None) -> Measurements | None:
        """Return the measurements of `stored`, or else of step 0, if the run is just past there."""
        if stored:
            step = stored.checkpoint.step
            measurements = stored.measurements
        else:
            step = 0
            measurements = self._starting_measurements
        return measurements if self.step - step <= _RECENT_STEPS else None

    def _next_pause(self, target: int) -> int:
        """Return the step to advance to next: the `target`, a due sample, or the end of a chunk."""
        pause = min(target, self.step + self._chunk_steps)
        for due in (self._recorder.due_step, self._detail.due_step):
            if self.step < due < pause:
                pause = int(due)
        return int(pause)

    def aim(self, request: SnapshotRequest) -> None:
        """Get ready for `request`, so that its detail is collected on the way."""
        self._request = request
        self._detail.aim(request, self.scenario, horizon_of(self.scenario, self._furthest))
        if self.step == self._detail.due_step:
            self._detail.add(self.scenario, self._engine.state())

    def refine(self, patience: float = math.inf) -> bool:
        """Replay missing detail for `patience` seconds. Return whether all of it is there."""
        started = time.perf_counter()
        while self._detail.due_step <= self._furthest:
            if time.perf_counter() - started > patience:
                return False
            due = int(self._detail.due_step)
            replay = self._replay_before(due)
            replay.advance(min(due - replay.step, self._chunk_steps))
            if replay.step == due:
                self._detail.add(self.scenario, replay.state())
        self._replay = None
        self._detail.drop_stand_in()
        return True

    def _replay_before(self, step: int) -> Engine:
        """Return the second engine, placed as close before `step` as it can be without running."""
        nearest = self._checkpoints.latest_until(step)
        if self._replay is None or (self._replay.step > step and not nearest):
            self._replay = Engine(self.scenario, stop=self._stop)
        if nearest:
            is_on_the_way = nearest.checkpoint.step <= self._replay.step <= step
            if not is_on_the_way:
                self._replay.restore(nearest.checkpoint)
        return self._replay

    def revise(self, scenario: Scenario, known: Trace | None = None) -> None:
        """Take up another scenario, keeping all of the history on which the two agree.

        The timeline may be left at an earlier step. `known` is a trace of the new scenario from an
        earlier run, which is adopted if it reaches further than the history that is kept.
        """
        schedule = Schedule(scenario)
        # It is −1 if the two runs start apart, and infinity if they never part.
        first_change = schedule.first_difference(self._engine.schedule)
        if scenario.steps < self.scenario.steps:
            self._forget_after(max(self.step, scenario.steps))

        self._checkpoints.forget_after(first_change)
        if self._seek_origin and self._seek_origin.step > first_change:
            self._seek_origin = None

        must_go_back = first_change < self.step
        restart_point = self._latest_checkpoint(first_change) if must_go_back else None
        cannot_go_back = must_go_back and restart_point is None
        if cannot_go_back or not self._trace_can_be_kept(scenario, first_change):
            self._start(scenario)
        else:
            self._engine.revise(scenario, schedule, at=restart_point)
            if self._replay and self._replay.step <= first_change:
                self._replay.revise(scenario, schedule)
            else:
                self._replay = None
            if first_change <= self._furthest:
                self._resample_from(int(first_change))

        if known and len(known.steps) and known.steps[-1] > self._furthest:
            self._recorder.adopt(known)
            self._furthest = int(known.steps[-1])

    def _latest_checkpoint(self, until: float) -> Checkpoint | None:
        """Return the last stored checkpoint up to a step, or the last seek's origin if later."""
        origin = self._seek_origin
        stored = self._checkpoints.latest_until(until)
        if stored and (origin is None or stored.checkpoint.step > origin.step):
            return stored.checkpoint
        return origin

    def _trace_can_be_kept(self, scenario: Scenario, first_change: float) -> bool:
        """Return whether the trace before the step `first_change` also suits the new scenario."""
        if first_change < 0:
            return False
        if abstaining(scenario.election) != abstaining(self.scenario.election):
            return False  # All past votes must be counted again.
        # A trace that has been thinned for a longer run would leave the plots coarse.
        last_kept = int(min(first_change, self._furthest))
        return self._recorder.stride <= trace_stride(scenario, last_kept)

    def _resample_from(self, step: int) -> None:
        """Drop the samples at `step` and later, and take the present step's again if it is due."""
        self._furthest = step
        self._recorder.forget_from(step)
        self._detail.forget_from(step)
        self._record()

    def _forget_after(self, step: int) -> None:
        self._checkpoints.forget_after(step)
        self._recorder.forget_from(step + 1)
        self._detail.forget_from(step + 1)
        self._furthest = min(step, self._furthest)

    def restart(self) -> None:
        """Go back to the start, and forget all that has been worked out."""
        self._start(self.scenario)

    def close(self) -> None:
        """Free the checkpoints."""
        self._checkpoints.clear()
        self._seek_origin = None

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Answer `request`. If `hurried`, the measurements may be those of a moment ago."""
        self.aim(request)
        state = self._engine.state()
        return self._snapshots.snapshot(
            scenario=self.scenario,
            step=self.step,
            state=state,
            trace=self._recorder.trace,
            details=self._detail.details,
            furthest=self._furthest,
            request=request,
            hurried=hurried,
            measurements=self._reusable_measurements(state) if hurried else None,
        )

    def _reusable_measurements(self, state: State) -> Measurements | None:
        """Return the latest measurements, if new ones are costly and the parties are the same."""
        latest = self._latest_measurements
        if latest is None or measuring_cost(self.scenario) <= COSTLY_NS:
            return None
        party_ids = [party.id for party in state.setup.parties]
        return latest if list(latest.shares) == party_ids else None
