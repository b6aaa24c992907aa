"""The thread that runs the simulation. It touches no Qt object.

The window leaves requests and collects frames; neither call waits for a step. The worker hands
over a frame only when the last one has been collected, so frames never queue up.

Snapshots come from a source, which is a recording or the `Timeline` of a live run. Its trace is the
samples that the plots over time draw. Its detail is finer samples of what is in view: `aim` tells
the source which detail is wanted, and `refine` fills in what is missing.
"""

import threading
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.engine.stepper import step_cost
from hkviewer.errors import Cancelled, InputError
from hkviewer.log import log
from hkviewer.playback.pacing import measuring_cost
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest, Source
from hkviewer.playback.timeline import DEFAULT_BUDGET, Timeline
from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario

_FRAME_SECONDS = 0.025
"""The time to spend on stepping between two frames."""
_LONGEST_SEEK_SECONDS = 0.2
"""On the way to a distant step, a frame is handed over this often."""
_LONGEST_CATCH_UP_SECONDS = 0.25
"""After a stall, playing makes up for at most this much time."""
SLOW_STEP = 0.008
"""A run whose steps take more seconds than this needs all the time that the window can spare."""


@dataclass(frozen=True)
class WorkerRequest:
    """What the window wants of the worker, apart from the step and whether to play.

    Attributes:
        scenario: What to run. The worker is idle until there is one.
        generation: A new number starts the run afresh, and makes older frames stale.
        recording: An HDF5 file to play in place of a live run. It is read when a generation starts.
        known_trace: A trace of `scenario` from earlier, to take over on an edit.
        compare: Another course of the run, to be worked out to its end a little at a time.
        beside: Another course of the run, to be kept at the same step while shown side by side.
        rate: The steps a second that are wanted while playing.
        request: What the views want in each snapshot.
        restarts: A new number drops the future that has been worked out.
        stops: The rising steps at which playing pauses, besides the end of the run.
        prepared: A timeline that nothing else uses any more, for a new generation to go on with.
    """

    scenario: Scenario | None = None
    generation: int = 0
    recording: Path | None = None
    known_trace: Trace | None = None
    compare: Scenario | None = None
    beside: Scenario | None = None
    rate: float = 0.0
    request: SnapshotRequest = field(default_factory=SnapshotRequest)
    restarts: int = 0
    stops: tuple[int, ...] = ()
    prepared: Timeline | None = None


@dataclass(frozen=True)
class Frame:
    """One answer from the worker: a snapshot, or the reason why there is none.

    Attributes:
        generation: The generation of the `WorkerRequest` that this frame answers.
        snapshot: The run at the step reached, or None after an error.
        arrived: False on the way to a distant step.
        seconds_per_step: An estimate of the real time that one step takes while playing.
        request: The snapshot request that `snapshot` was made for.
        compared: The last snapshot of the `compare` run, in the one frame in which it ends.
        error: A message for the window if the simulation stopped, or else empty.
        complete: False while detail is missing, or the course beside the run lags.
    """

    generation: int
    snapshot: Snapshot | None
    arrived: bool = True
    seconds_per_step: float = 0.0
    request: SnapshotRequest = field(default_factory=SnapshotRequest)
    compared: Snapshot | None = None
    error: str = ""
    complete: bool = True


class Worker:
    """Plays a live run or a recording on its own thread. Call its methods from the GUI thread.

    Attributes:
        wanted: The newest `WorkerRequest`. Change it through `submit`.
        target: The step that the worker is at or has set out for. An edit made now belongs there.
        playing: Whether the target moves on with the clock. The worker clears it on reaching the
            end of the run, and after an error.
    """

    def __init__(self, budget: int = DEFAULT_BUDGET) -> None:
        """`budget` is the bytes that a live run may keep in checkpoints."""
        self._budget = budget

        # Both threads use these, and change them only while holding the condition's lock.
        self._condition = threading.Condition()
        self.wanted = WorkerRequest()
        self.target = 0
        self.playing = False
        self._stop_flag = np.zeros(1, np.uint8)
        """An array, so that a running kernel can see it. 1 interrupts the work."""
        self._waiting_frame: Frame | None = None
        self._has_new_request = False
        self._closing = False
        self._last_tick = 0.0
        """When the target was last moved on with the clock, or playing began."""

        # Only the worker's thread uses these.
        self._applied = WorkerRequest()
        self._source: Source | None = None
        self._compare_timeline: Timeline | None = None
        self._beside_timeline: Timeline | None = None
        self._unfinished = False
        """Whether detail is still missing, or the course beside the run lags."""
        self._previous_target = 0
        self._steps_owed = 0.0
        """What the clock has called for and the target has not moved yet: at most one step."""
        self._seconds_per_step = _FRAME_SECONDS

        self._thread = threading.Thread(target=self._run, name="hkviewer-worker", daemon=True)
        self._thread.start()

    def submit(
        self, target: int | None = None, playing: bool | None = None, **changes: Any
    ) -> None:
        """Change what is asked of the worker, and return at once. None leaves a value as it is.

        `changes` are new values for fields of the `WorkerRequest`. Giving `generation` also
        interrupts the work under way, and drops any frame that is waiting.
        """
        with self._condition:
            self.wanted = replace(self.wanted, **changes)
            if "generation" in changes:
                self._stop_flag[0] = 1
                self._waiting_frame = None
            if target is not None:
                self.target = target
            if playing is not None:
                self.playing = playing
                self._last_tick = time.perf_counter()
            self._has_new_request = True
            self._condition.notify()

    def collect(self) -> Frame | None:
        """Take the waiting frame, so that the next can be made. Return None if absent or stale."""
        with self._condition:
            frame = self._waiting_frame
            self._waiting_frame = None
            self._condition.notify()
        if frame and frame.generation == self.wanted.generation:
            return frame
        return None

    def close(self, patience: float = 0.5) -> bool:
        """Stop the thread, and wait up to `patience` seconds for it.

        Return whether it has ended. It cannot while Numba is compiling.
        """
        with self._condition:
            self._closing = True
            self._stop_flag[0] = 1
            self._condition.notify()
        self._thread.join(patience)
        return not self._thread.is_alive()

    # All that follows runs on the worker's thread.

    def _run(self) -> None:
        while work := self._wait_for_work():
            wanted, target = work
            try:
                frame = self._make_frame(wanted, target)
            except Cancelled:
                continue
            except Exception as error:
                self._drop_source()
                frame = Frame(wanted.generation, snapshot=None, error=_explain(error))
            self._hand_over(frame)
        self._drop_source()

    def _hand_over(self, frame: Frame) -> None:
        with self._condition:
            self._condition.wait_for(lambda: self._waiting_frame is None or self._closing)
            if frame.generation == self.wanted.generation:
                self._waiting_frame = frame
                if frame.error:
                    self.playing = False

    def _wait_for_work(self) -> tuple[WorkerRequest, int] | None:
        """Wait until a frame is due, and return its request and its target, or None on closing."""
        with self._condition:
            while not self._closing:
                if not self._may_start_frame():
                    self._condition.wait()
                    continue
                target_moved = self._may_move_target() and self._move_target()
                if target_moved or self._has_work_left():
                    self._has_new_request = False
                    self._stop_flag[0] = 0
                    return self.wanted, self.target
                # While playing, the clock alone can make the next frame due.
                self._condition.wait(0.005 if self.playing else None)
        return None

    def _may_start_frame(self) -> bool:
        if self.wanted.scenario is None:
            return False
        # A slow run starts on its next frame while the last one is still waiting.
        works_ahead = self.playing and self._seconds_per_step > SLOW_STEP
        return self._waiting_frame is None or works_ahead

    def _is_off_target(self) -> bool:
        return self._source is not None and self._source.step != self.target

    def _may_move_target(self) -> bool:
        if not self._source or self._applied.generation != self.wanted.generation:
            return False
        return self.playing and not self._is_off_target()

    def _has_work_left(self) -> bool:
        return (
            self._has_new_request
            or self._is_off_target()
            or self._compare_timeline is not None
            or self._unfinished
        )

    def _move_target(self) -> bool:
        """Move the target on by the steps that are due, as far as one frame can afford.

        Return whether that calls for a new frame.
        """
        now = time.perf_counter()
        elapsed = min(now - self._last_tick, _LONGEST_CATCH_UP_SECONDS)
        self._last_tick = now
        steps_due = self._steps_owed + elapsed * self.wanted.rate
        steps_affordable = max(1, _FRAME_SECONDS / self._seconds_per_step)
        steps = int(min(steps_due, steps_affordable))
        self._steps_owed = min(steps_due - steps, 1.0)

        stop = self._next_stop()
        # A live run that is already at its end, or past it, plays on.
        must_stop_there = self.target < stop or self.wanted.recording is not None
        if must_stop_there and self.target + steps >= stop:
            self.target = stop
            self.playing = False
            return True
        self.target += steps
        return steps > 0

    def _next_stop(self) -> int:
        """Return the next step at which playing pauses: one of the stops, or the run's end."""
        assert self.wanted.scenario
        end = self.wanted.scenario.steps
        for stop in self.wanted.stops:
            if self.target < stop < end:
                return stop
        return end

    def _drop_source(self) -> None:
        source = self._source
        self._source = None
        self._compare_timeline = None
        self._beside_timeline = None
        self._unfinished = False
        if source:
            source.close()

    def _make_frame(self, wanted: WorkerRequest, target: int) -> Frame:
        """Head for the step `target` for a while, and return a frame of the step reached."""
        source = self._apply(wanted)
        source.aim(wanted.request)

        start_time = time.perf_counter()
        start_step = source.step
        only_a_glimpse = self._seek(source, target)
        if self.playing and source.step > start_step:
            self._update_pace(time.perf_counter() - start_time, source.step - start_step)

        arrived = source.step == target
        # A hurried snapshot may reuse the measurements of a moment ago.
        hurried = self.playing or only_a_glimpse or not arrived
        source.aim(wanted.request)  # The time axis may have grown.
        if only_a_glimpse:
            self._unfinished = True
        else:
            patience = _FRAME_SECONDS if hurried else 2 * _FRAME_SECONDS
            self._unfinished = not source.refine(patience)

        snapshot = source.snapshot(wanted.request, hurried=hurried)
        if beside := self._bring_beside_to(snapshot.step, wanted):
            snapshot = replace(snapshot, beside=beside.snapshot(wanted.request, hurried=hurried))
        return Frame(
            generation=wanted.generation,
            snapshot=snapshot,
            arrived=arrived,
            seconds_per_step=self._seconds_per_step,
            request=wanted.request,
            compared=self._advance_comparison(),
            complete=not self._unfinished,
        )

    def _apply(self, wanted: WorkerRequest) -> Source:
        """Open, edit or restart the source of snapshots as `wanted` asks, and return it."""
        assert wanted.scenario
        if self._source is None or wanted.generation != self._applied.generation:
            self._drop_source()
            self._source = self._open_source(wanted)
            self._seconds_per_step = _FRAME_SECONDS
        source = self._source
        if isinstance(source, Timeline) and wanted.scenario is not source.scenario:
            source.revise(wanted.scenario, wanted.known_trace)

        if wanted.compare is not self._applied.compare:
            self._compare_timeline = None
            if wanted.compare:
                # It only ever runs forwards, so it needs no room for checkpoints.
                self._compare_timeline = Timeline(wanted.compare, budget=0, stop=self._stop_flag)

        restarted = wanted.restarts != self._applied.restarts
        self._applied = wanted
        if restarted and isinstance(source, Timeline):
            source.restart()
        return source

    def _open_source(self, wanted: WorkerRequest) -> Source:
        assert wanted.scenario
        if wanted.prepared and wanted.generation != self._applied.generation:
            wanted.prepared.hand_over(self._stop_flag)
            return wanted.prepared
        if wanted.recording is None:
            return Timeline(wanted.scenario, budget=self._budget, stop=self._stop_flag)
        from hkviewer.files.recording import Recording

        return Recording(wanted.recording)

    def _update_pace(self, seconds: float, steps: int) -> None:
        # One slow frame, such as the first, must not set the pace for long.
        estimate = min(seconds / steps, 2 * self._seconds_per_step)
        self._seconds_per_step = max(estimate, 1e-7)  # Never 0, since it is divided by.

    def _seek(self, source: Source, target: int) -> bool:
        """Head for `target` for a while. Return whether this is only a first glimpse of a jump.

        If the exact state is some way off, the nearest checkpoint is shown first.
        """
        is_jump = target != self._previous_target and not self.playing
        self._previous_target = target
        deadline = time.perf_counter() + _LONGEST_SEEK_SECONDS

        source.seek(target, patience=0)  # This jumps to a checkpoint, or takes only a few steps.
        steps_left = abs(target - source.step)
        work_left_ns = steps_left * step_cost(source.scenario) + measuring_cost(source.scenario)
        outlasts_a_frame = work_left_ns > 1e9 * _FRAME_SECONDS
        if is_jump and isinstance(source, Timeline) and outlasts_a_frame:
            return True

        while source.step != target and time.perf_counter() < deadline:
            if self.target != target:  # The window has asked for another step meanwhile.
                break
            source.seek(target, patience=_FRAME_SECONDS)
        return False

    def _bring_beside_to(self, step: int, wanted: WorkerRequest) -> Timeline | None:
        """Return the run that is shown beside this one, as near `step` as time allows, if any."""
        if not (wanted.beside and wanted.request.side_by_side):
            self._beside_timeline = None
            return None
        timeline = self._beside_timeline
        if timeline is None or timeline.scenario is not wanted.beside:
            timeline = Timeline(wanted.beside, budget=self._budget // 2, stop=self._stop_flag)
            self._beside_timeline = timeline
        timeline.aim(wanted.request)
        timeline.seek(step, patience=0.1)
        has_all_detail = timeline.refine(_FRAME_SECONDS)
        if not has_all_detail or timeline.step != step:
            self._unfinished = True
        return timeline

    def _advance_comparison(self) -> Snapshot | None:
        """Work on the comparison for a moment, and return its last snapshot once complete."""
        timeline = self._compare_timeline
        if timeline is None:
            return None
        timeline.seek(timeline.scenario.steps, patience=0.008)
        if timeline.step != timeline.scenario.steps:
            return None
        self._compare_timeline = None
        return timeline.snapshot(SnapshotRequest())


def _explain(error: Exception) -> str:
    """Return a message about `error` for the window, and log it unless it is bad input."""
    if isinstance(error, InputError):
        return str(error)
    log("the simulation stopped", error)
    cause = "there is not enough memory" if isinstance(error, MemoryError) else repr(error)
    return (
        f"The simulation stopped: {cause}. Your scenario is safe: save it, change it, or play "
        "again. Help → Log has the details."
    )
