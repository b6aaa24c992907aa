"""The thread that runs the simulation. It touches no Qt object.

The window leaves requests and collects frames; neither call waits for a step. The worker hands
over a frame only when the last one has been collected, so frames never queue up.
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

_FRAME = 0.025
"""Seconds of stepping to aim at between two frames."""
SLOW_STEP = 0.008
"""From so many seconds a step on, a run needs all the time that the window can spare."""


@dataclass(frozen=True)
class WorkerRequest:
    """What the window wants of the worker, apart from the step and whether to play.

    Attributes:
        scenario: What to run. The worker is idle until there is one.
        generation: A new number starts the run afresh, and makes older frames stale.
        recording: An HDF5 file to play in place of a live run. It is read when a generation starts.
        known: A trace of `scenario` that was worked out earlier, to take over on an edit.
        compare: Another course of the run, to be worked out to its end a little at a time.
        rate: The steps a second to aim at while playing.
        request: What the views want in each snapshot.
        restarts: A new number drops the future that has been worked out.
        stops: The rising steps at which playing pauses, besides the end of the run.
        prepared: A timeline that nothing else uses any more, for a new generation to go on with.
    """

    scenario: Scenario | None = None
    generation: int = 0
    recording: Path | None = None
    known: Trace | None = None
    compare: Scenario | None = None
    """Another course of the run, to be worked out to its end a little at a time."""
    beside: Scenario | None = None
    """Another course of the run, to be kept at the same step while the request asks for that."""
    rate: float = 0.0
    request: SnapshotRequest = field(default_factory=SnapshotRequest)
    restarts: int = 0
    stops: tuple[int, ...] = ()
    prepared: Timeline | None = None


@dataclass(frozen=True)
class Frame:
    """One answer from the worker: a snapshot, or the reason why there is none.

    Attributes:
        generation: That of the `WorkerRequest` which it answers.
        snapshot: The run at the step reached, or None after an error.
        arrived: False on the way to a distant step.
        seconds_a_step: An estimate of the real time that one step takes while playing.
        request: The snapshot request that `snapshot` was made for.
        compared: The end of the other course, in the one frame in which that is reached.
        error: A message for the window if the simulation stopped, or else empty.
    """

    generation: int
    snapshot: Snapshot | None
    arrived: bool = True
    seconds_a_step: float = 0.0
    request: SnapshotRequest = field(default_factory=SnapshotRequest)
    compared: Snapshot | None = None
    error: str = ""
    complete: bool = True
    """False while detail is still being worked out, or the course beside the run lags."""


class Worker:
    """Plays a live run or a recording on its own thread. Call its methods from the GUI thread.

    Attributes:
        wanted: The newest `WorkerRequest`. Change it through `submit`.
        playing: Whether the target moves on with the clock. The worker clears it on reaching the
            end of the run, and after an error.
    """

    def __init__(self, budget: int = DEFAULT_BUDGET) -> None:
        """Start the thread, idle. A live run may keep `budget` bytes of checkpoints."""
        self.wanted, self.playing = WorkerRequest(), False
        self.target = 0
        """The step that the worker is at or has set out for: the place for an edit made now."""
        self._budget = budget
        self._changed = threading.Condition()
        self._stop = np.zeros(1, np.uint8)
        self._frame: Frame | None = None
        self._fresh = self._closing = False
        # The rest belongs to the thread.
        self._source: Source | None = None
        self._applied = WorkerRequest()
        self._other: Timeline | None = None
        self._beside: Timeline | None = None
        self._unfinished = False
        """Whether detail is still missing, or the course beside the run lags."""
        self._heading = 0
        """The target of the last frame."""
        self._credit, self._clock, self._pace = 0.0, 0.0, _FRAME
        self._thread = threading.Thread(target=self._run, name="hkviewer-worker", daemon=True)
        self._thread.start()

    def submit(
        self, target: int | None = None, playing: bool | None = None, **changes: Any
    ) -> None:
        """Change what is asked of the worker, and return at once.

        Args:
            target: The step to go to, or None to leave it as it is.
            playing: Whether to play, or None to leave it as it is.
            **changes: New values for fields of the `WorkerRequest`. Giving `generation` also
                interrupts the work under way, and drops any frame that is waiting.
        """
        with self._changed:
            self.wanted = replace(self.wanted, **changes)
            if "generation" in changes:
                self._stop[0], self._frame = 1, None
            if target is not None:
                self.target = target
            if playing is not None:
                self.playing, self._clock = playing, time.perf_counter()
            self._fresh = True
            self._changed.notify()

    def collect(self) -> Frame | None:
        """Take the waiting frame, so that the next can be made. Return None if absent or stale."""
        with self._changed:
            frame, self._frame = self._frame, None
            self._changed.notify()
        return frame if frame and frame.generation == self.wanted.generation else None

    def close(self, patience: float = 0.5) -> bool:
        """Stop the thread, and wait up to `patience` seconds for it.

        Return whether it has ended. It cannot while Numba is compiling.
        """
        with self._changed:
            self._closing, self._stop[0] = True, 1
            self._changed.notify()
        self._thread.join(patience)
        return not self._thread.is_alive()

    def _behind(self) -> bool:
        return self._source is not None and self._source.step != self.target

    def _next_work(self) -> tuple[WorkerRequest, int] | None:
        """Wait until a frame is due, and return (request, target step), or None on closing."""
        with self._changed:
            while not self._closing:
                ahead = self.playing and self._pace > SLOW_STEP
                ready = (self._frame is None or ahead) and self.wanted.scenario is not None
                current = self._source and self._applied.generation == self.wanted.generation
                moved = (
                    ready and self.playing and current and not self._behind() and self._set_out()
                )
                owed = self._fresh or self._behind() or self._other or self._unfinished
                if ready and (moved or owed):
                    self._fresh, self._stop[0] = False, 0
                    return self.wanted, self.target
                self._changed.wait(0.005 if ready and self.playing else None)
        return None

    def _set_out(self) -> bool:
        """Move the target on by the steps that are due, as far as one frame can afford.

        Return whether that calls for a new frame.
        """
        wanted, now = self.wanted, time.perf_counter()
        assert wanted.scenario
        self._credit += min(now - self._clock, 0.25) * wanted.rate
        steps = int(min(self._credit, max(1, _FRAME / self._pace)))
        self._credit, self._clock = min(self._credit - steps, 1.0), now
        end = wanted.scenario.steps
        end = next((stop for stop in wanted.stops if self.target < stop < end), end)
        if self.target + steps >= end and (self.target < end or wanted.recording):
            self.target, self.playing = end, False
            return True
        self.target += steps
        return steps > 0

    def _run(self) -> None:
        while next_up := self._next_work():
            wanted, target = next_up
            try:
                frame = self._work(wanted, target)
            except Cancelled:
                continue
            except Exception as error:
                self._drop_source()
                frame = Frame(wanted.generation, None, error=_explain(error))
            with self._changed:
                self._changed.wait_for(lambda: self._frame is None or self._closing)
                if frame.generation == self.wanted.generation:
                    self._frame, self.playing = frame, self.playing and not frame.error
        self._drop_source()

    def _drop_source(self) -> None:
        source, self._source, self._other = self._source, None, None
        self._beside, self._unfinished = None, False
        if source:
            source.close()

    def _work(self, wanted: WorkerRequest, target: int) -> Frame:
        """Bring the source into line with the request `wanted`, and head for the step `target`.

        Seeking stops after about 0.2 seconds, so the frame returned may not have arrived.
        """
        assert wanted.scenario
        if self._source is None or wanted.generation != self._applied.generation:
            self._drop_source()
            self._source, self._pace = self._open(wanted), _FRAME
        source = self._source
        if isinstance(source, Timeline) and wanted.scenario is not source.scenario:
            source.revise(wanted.scenario, wanted.known)
        if wanted.compare is not self._applied.compare:
            self._other = Timeline(wanted.compare, 0, self._stop) if wanted.compare else None
        restarted, self._applied = wanted.restarts != self._applied.restarts, wanted
        if restarted and isinstance(source, Timeline):
            source.restart()
        source.aim(wanted.request)
        started, first = time.perf_counter(), source.step
        glimpse = self._seek(source, target)
        if self.playing and source.step > first:
            # One slow frame, such as the first, must not set the pace for long.
            took = (time.perf_counter() - started) / (source.step - first)
            self._pace = max(min(took, 2 * self._pace), 1e-7)
        arrived = source.step == target
        hurried = self.playing or glimpse or not arrived
        source.aim(wanted.request)  # The time axis may have grown.
        self._unfinished = glimpse or not source.refine(_FRAME if hurried else 2 * _FRAME)
        snapshot = source.snapshot(wanted.request, hurried)
        if beside := self._keep_beside(wanted, snapshot.step):
            snapshot = replace(snapshot, beside=beside.snapshot(wanted.request, hurried))
        return Frame(
            wanted.generation,
            snapshot,
            arrived,
            self._pace,
            wanted.request,
            self._compare(),
            complete=not self._unfinished,
        )

    def _seek(self, source: Source, target: int) -> bool:
        """Head for `target` for a while. Return whether this is only a first glimpse of a jump.

        If the exact state is some way off, the nearest checkpoint is shown first.
        """
        jump, self._heading = target != self._heading and not self.playing, target
        deadline, scenario = time.perf_counter() + 0.2, source.scenario
        source.seek(target, patience=0)
        left = abs(target - source.step) * step_cost(scenario) + measuring_cost(scenario)
        if jump and isinstance(source, Timeline) and left > 1e9 * _FRAME:
            return True
        while source.step != target == self.target and time.perf_counter() < deadline:
            source.seek(target, patience=_FRAME)
        return False

    def _keep_beside(self, wanted: WorkerRequest, step: int) -> Timeline | None:
        if not (wanted.beside and wanted.request.side_by_side):
            self._beside = None
            return None
        if not (self._beside and self._beside.scenario is wanted.beside):
            self._beside = Timeline(wanted.beside, self._budget // 2, self._stop)
        self._beside.aim(wanted.request)
        self._beside.seek(step, patience=0.1)
        self._unfinished |= not self._beside.refine(_FRAME) or self._beside.step != step
        return self._beside

    def _compare(self) -> Snapshot | None:
        """Work on the comparison for a moment, and return its last snapshot once complete."""
        if other := self._other:
            other.seek(other.scenario.steps, patience=0.008)
            if other.step == other.scenario.steps:
                self._other = None
                return other.snapshot(SnapshotRequest())
        return None

    def _open(self, wanted: WorkerRequest) -> Source:
        assert wanted.scenario
        if wanted.prepared and wanted.generation != self._applied.generation:
            wanted.prepared.hand_over(self._stop)
            return wanted.prepared
        if wanted.recording is None:
            return Timeline(wanted.scenario, self._budget, self._stop)
        from hkviewer.files.recording import Recording

        return Recording(wanted.recording)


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
