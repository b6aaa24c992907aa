"""The window's side of the worker: play, pause, seek, and the newest snapshot.

A comparison is another course of the same run, kept to ask “what if?”. A run's trace is the samples
of it that the plots over time draw, and its detail is finer samples of what is in view.
"""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from hkviewer.engine.stepper import step_cost
from hkviewer.gui.state.compiling import compiling
from hkviewer.gui.state.worker import Frame, Worker
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import DEFAULT_BUDGET, Timeline
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.view_state import Comparison

SPEEDS = {
    "⅛×": 0.125,
    "¼×": 0.25,
    "½×": 0.5,
    "1×": 1.0,
    "2×": 2.0,
    "4×": 4.0,
    "8×": 8.0,
    "Max": 1e9,
}
"""The label of each playback speed and its factor, slowest first."""
_SECONDS_PER_RUN = 25
"""The real time in which a whole run plays at 1×."""
_FEWEST_STEPS_FOR_PACE = 100
"""A shorter run plays at the pace of one this long, and so is over sooner."""
_QUICK_RUN_NS = 5e9
"""A comparison is run to its end if that is estimated to take less than this."""


class _DroppedComparison(NamedTuple):
    """A comparison that an edit dropped, and the scenario to which undoing that edit returns."""

    scenario: Scenario
    comparison: Comparison


def _starting_conditions(scenario: Scenario) -> object:
    """Return the parts of a scenario that cannot change without starting the run again."""
    space = scenario.space
    run = scenario.run
    return space.size, space.boundary, scenario.voters.count, run.dt, run.seed, run.method


def _should_be_completed(comparison: Comparison) -> bool:
    """Whether the worker should run the comparison to its end.

    It should if there is no trace yet, or if the trace stops short and the run is quick.
    """
    traced_steps = comparison.trace.steps
    if len(traced_steps) == 0:
        return True
    scenario = comparison.scenario
    is_nearly_complete = traced_steps[-1] >= 0.99 * scenario.steps
    if is_nearly_complete:
        return False
    return step_cost(scenario) * scenario.steps < _QUICK_RUN_NS


class Player(QObject):
    """Controls playback from the GUI thread, and turns the worker's frames into signals.

    Its methods only leave requests. What comes of them arrives later, with `shown`. Call `open`
    before anything that needs a scenario.

    Attributes:
        shown: Emitted when there is a new snapshot.
        changed: Emitted when playing, the speed, the comparison or `compiling` has changed.
        failed: Emitted, with a message, when the simulation has stopped on an error.
        budget: The bytes that a run may keep in checkpoints.
        snapshot: The newest snapshot, or None until the first of a run arrives.
        comparison: Another course of the run to draw beside this one, or None.
        speed: A key of `SPEEDS`.
        arrived: False while the worker is on its way to a distant step.
        complete: Whether the snapshot has all the detail that was asked for.
        seconds_per_step: An estimate of the real time that one step takes.
        compiling: Whether Numba was compiling at the last poll.
    """

    shown = Signal()
    changed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject, budget: int = DEFAULT_BUDGET) -> None:
        super().__init__(parent)
        self.worker = Worker(budget)
        self.budget = budget
        self.snapshot: Snapshot | None = None
        self.comparison: Comparison | None = None
        self.speed = "1×"
        self.arrived = True
        self.complete = True
        self.seconds_per_step = 0.0
        self.compiling = False
        self._scene_pace: float | None = None
        self._answered_request = SnapshotRequest()
        self._announced_playing = False
        self._dropped_comparison: _DroppedComparison | None = None
        self._timer = QTimer(self, interval=12, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def scenario(self) -> Scenario:
        """The scenario last given to the worker, which includes any drag under way."""
        assert self.worker.wanted.scenario
        return self.worker.wanted.scenario

    @property
    def recording(self) -> Path | None:
        """The file that is being played, or None for a live run."""
        return self.worker.wanted.recording

    @property
    def playing(self) -> bool:
        return self.worker.playing

    @property
    def step(self) -> int:
        """The step where an edit made now belongs. The snapshot may not have reached it yet.

        In a recording it is rounded down to a recorded frame.
        """
        target = self.worker.target
        if target == self.scenario.steps:
            return target
        return self._frame_at_or_before(target)

    @property
    def _steps_per_frame(self) -> int:
        """The steps between the frames of a recording; 1 in a live run."""
        return self.snapshot.grain if self.snapshot else 1

    def _frame_at_or_before(self, step: int) -> int:
        return step - step % self._steps_per_frame

    @property
    def settled(self) -> bool:
        """Whether the snapshot shows the newest edit."""
        if not self.snapshot:
            return False
        return self.recording is not None or self.snapshot.scenario is self.scenario

    @property
    def caught_up(self) -> bool:
        """Whether the snapshot has everything asked for: each edit, layer, detail and seek."""
        if not (self.snapshot and self.settled):
            return False
        if self._answered_request != self.worker.wanted.request:
            return False
        at_wanted_step = self.playing or self.snapshot.step == self.step
        return at_wanted_step and self.arrived and self.complete

    @property
    def at_end(self) -> bool:
        """Whether the run is paused at exactly its last step."""
        return not self.playing and self.worker.target == self.scenario.steps

    def _poll(self) -> None:
        if frame := self.worker.collect():
            self._receive(frame)
        was_compiling = self.compiling
        self.compiling = compiling()
        # The worker pauses by itself at the end of a run.
        if self._announced_playing != self.playing or was_compiling != self.compiling:
            self._announce()

    def _receive(self, frame: Frame) -> None:
        completed = frame.compared
        if completed and self.comparison and completed.scenario is self.comparison.scenario:
            self.comparison = Comparison(completed.scenario, completed.trace)
        if not frame.snapshot:
            self.failed.emit(frame.error)
            return
        self.snapshot = frame.snapshot
        self.arrived = frame.arrived
        self.complete = frame.complete
        self.seconds_per_step = frame.seconds_per_step
        self._answered_request = frame.request
        self.shown.emit()

    def _announce(self) -> None:
        self._announced_playing = self.playing
        self.changed.emit()

    def _steps_per_second(self, scenario: Scenario) -> float:
        usual_pace = max(scenario.steps, _FEWEST_STEPS_FOR_PACE) / _SECONDS_PER_RUN
        return SPEEDS[self.speed] * (self._scene_pace or usual_pace)

    def open(
        self,
        scenario: Scenario,
        *,
        playing: bool,
        recording: Path | None = None,
        step: int = 0,
        prepared: Timeline | None = None,
    ) -> None:
        """Start a run afresh at `step`, dropping the snapshot and the comparison.

        `recording` is an HDF5 file to play in place of a live run. `prepared` is a timeline of the
        scenario that has been run ahead, for the worker to take over.
        """
        self.snapshot = None
        self.comparison = None
        self._scene_pace = None
        self.worker.submit(
            target=step,
            playing=playing,
            scenario=scenario,
            generation=self.worker.wanted.generation + 1,
            recording=recording,
            prepared=prepared,
            stops=(),
            known_trace=None,
            compare=None,
            beside=None,
            rate=self._steps_per_second(scenario),
        )
        self._announce()

    def play_as_scene(self, stops: tuple[int, ...], pace: float) -> None:
        """Until another run opens, pause at the steps `stops`, and take `pace` steps a second."""
        self._scene_pace = pace
        self.worker.submit(stops=stops, rate=self._steps_per_second(self.scenario))

    def revise(self, scenario: Scenario) -> None:
        """Go on with an edited scenario at the same step, or from 0 if the edit needs a restart."""
        if _starting_conditions(scenario) != _starting_conditions(self.scenario):
            self._start_again_with(scenario)
        elif self.recording:
            self._go_live_with(scenario)
        else:
            self._carry_on_with(scenario)

    def _start_again_with(self, scenario: Scenario) -> None:
        dropped_earlier = self._dropped_comparison
        if self.comparison:
            self._dropped_comparison = _DroppedComparison(self.scenario, self.comparison)
        self.open(scenario, playing=self.playing or self.at_end)
        if dropped_earlier and dropped_earlier.scenario is scenario:
            self.set_comparison(dropped_earlier.comparison)

    def _go_live_with(self, scenario: Scenario) -> None:
        """Leave the recording, which cannot show an edit, for a live run at the same step."""
        comparison = self.comparison
        self.open(scenario, playing=self.playing, step=self.step)
        self.set_comparison(comparison)

    def _carry_on_with(self, scenario: Scenario) -> None:
        """Play on with the edited scenario.

        If the edit has made the run the same as its comparison, as an undo can, the run takes over
        the comparison's trace, and the comparison is dropped.
        """
        known_trace = None
        if self.comparison and self.comparison.scenario == scenario:
            known_trace = self.comparison.trace
        rate = self._steps_per_second(scenario)
        self.worker.submit(scenario=scenario, known_trace=known_trace, rate=rate)
        if known_trace:
            self.set_comparison(None)

    def as_comparison(self) -> Comparison | None:
        """Return the run as far as it has been worked out, or None before the first snapshot."""
        if not self.snapshot:
            return None
        return Comparison(self.snapshot.scenario, self.snapshot.trace)

    def keep_future(self) -> None:
        """Before an edit in the past, keep what was to come as the comparison."""
        if self.settled and self.snapshot and self.snapshot.furthest > self.step:
            self.set_comparison(self.as_comparison())

    def set_comparison(self, comparison: Comparison | None) -> None:
        self.comparison = comparison
        # The worker runs `compare` to its end, for its trace. It keeps `beside` at the same step as
        # the run, while they are side by side.
        if comparison is None:
            self.worker.submit(compare=None, beside=None)
        elif _should_be_completed(comparison):
            self.worker.submit(compare=comparison.scenario, beside=comparison.scenario)
        else:
            self.worker.submit(compare=None, beside=comparison.scenario)
        self._announce()

    def play(self, playing: bool = True) -> None:
        """Play, or pause if not `playing`.

        From the end, a live run plays on, and a recording starts again.
        """
        if playing and self.recording and self.at_end:
            self.worker.submit(target=0, playing=True)
        else:
            self.worker.submit(playing=playing)
        self._announce()

    def pause(self) -> None:
        self.play(playing=False)

    def toggle(self) -> None:
        self.play(playing=not self.playing)

    def seek(self, step: int) -> None:
        """Set out for `step`, or for 0 if it is negative. Only a live run can go past its end."""
        if self.recording:
            step = min(step, self.scenario.steps)
        self.worker.submit(target=max(0, step))

    def skip(self, share: float) -> None:
        """Jump by a share of the time axis, back if it is negative, and by at least one step."""
        # The horizon is the step at which the time axis ends.
        last_step = self.snapshot.horizon if self.snapshot else self.scenario.steps
        steps = round(share * last_step)
        if steps == 0:
            steps = 1 if share > 0 else -1
        self.seek(min(self.step + steps, last_step))

    def step_forward(self) -> None:
        """Pause, and go one step on; in a recording, one frame."""
        self.pause()
        self.seek(self.step + self._steps_per_frame)

    def step_back(self) -> None:
        """Pause, and go one step back; in a recording, one frame."""
        self.pause()
        self.seek(self._frame_at_or_before(self.step - 1))

    def restart(self, playing: bool = True) -> None:
        """Go to step 0, and drop all that has been worked out."""
        self.worker.submit(target=0, playing=playing, restarts=self.worker.wanted.restarts + 1)
        self._announce()

    def set_speed(self, speed: str) -> None:
        self.speed = speed
        self.worker.submit(rate=self._steps_per_second(self.scenario))
        self._announce()

    def change_speed(self, notches: int) -> None:
        """Go so many places up `SPEEDS`, or down if negative, stopping at either end."""
        labels = list(SPEEDS)
        index = labels.index(self.speed) + notches
        index = min(max(index, 0), len(labels) - 1)
        self.set_speed(labels[index])

    def set_request(self, request: SnapshotRequest) -> None:
        """Have snapshots made for `request` from now on. A changed one brings a new snapshot."""
        if request != self.worker.wanted.request:
            self.worker.submit(request=request)

    def close(self) -> bool:
        """Stop polling, close the worker, and return whether its thread has ended."""
        self._timer.stop()
        return self.worker.close()
