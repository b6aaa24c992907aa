"""The window's side of the worker: play, pause, seek, and the newest snapshot."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from hkviewer.engine.stepper import step_cost
from hkviewer.gui.state.compiling import compiling
from hkviewer.gui.state.worker import Worker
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
_SECONDS_A_RUN = 25
"""The real time in which a whole run plays at 1×."""
_QUICK = 5e9
"""The estimated nanoseconds of work below which a comparison is completed."""


def _start_of(scenario: Scenario) -> object:
    """Return the parts of `scenario` that cannot change without starting again."""
    space, run = scenario.space, scenario.run
    return space.size, space.boundary, scenario.voters.count, run.dt, run.seed, run.method


class Player(QObject):
    """Controls playback from the GUI thread, and turns the worker's frames into signals.

    Its methods only leave requests. What comes of them arrives later, with `shown`.

    Attributes:
        shown: The signal that there is a new snapshot.
        changed: The signal that playing, the speed, the comparison or `compiling` changed.
        failed: The signal, with a message, that the simulation stopped on an error.
        snapshot: The newest snapshot, or None until the first of a run arrives.
        comparison: Another course of the run to draw beside this one, or None.
        speed: A key of `SPEEDS`.
        arrived: False while the worker is on its way to a distant step.
        seconds_a_step: An estimate of the real time that one step takes.
        compiling: Whether Numba was compiling at the last poll.
    """

    shown = Signal()
    changed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject, budget: int = DEFAULT_BUDGET) -> None:
        """Start a worker with `budget` bytes for checkpoints, and poll it. `parent` is the owner.

        Call `open` before anything that needs a scenario.
        """
        super().__init__(parent)
        self.worker, self.budget = Worker(budget), budget
        self._pace: float | None = None
        self._answered = SnapshotRequest()
        self.snapshot: Snapshot | None = None
        self.comparison: Comparison | None = None
        self.speed, self.arrived, self.seconds_a_step = "1×", True, 0.0
        self.compiling = self._announced = False
        self._set_aside: tuple[Scenario, Comparison] | None = None
        """A comparison that a fresh start dropped, with the scenario to which undo returns."""
        self.complete = True
        """Whether the snapshot has all the detail that was asked for."""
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
        """Whether the run is moving on with the clock."""
        return self.worker.playing

    @property
    def step(self) -> int:
        """The step where an edit made now belongs. The snapshot may not have reached it yet.

        In a recording it is rounded down to a recorded frame.
        """
        target, grain = self.worker.target, self.snapshot.grain if self.snapshot else 1
        return target if target == self.scenario.steps else target // grain * grain

    @property
    def settled(self) -> bool:
        """Whether the snapshot shows the newest edit."""
        return bool(self.snapshot and (self.recording or self.snapshot.scenario is self.scenario))

    @property
    def caught_up(self) -> bool:
        """Whether the snapshot has everything asked for: each edit, layer, detail and seek."""
        answered = self.settled and self._answered == self.worker.wanted.request
        there = self.snapshot is not None and (self.playing or self.snapshot.step == self.step)
        return answered and there and self.arrived and self.complete

    @property
    def at_end(self) -> bool:
        """Whether the run is paused at exactly its last step."""
        return not self.playing and self.worker.target == self.scenario.steps

    def _poll(self) -> None:
        if frame := self.worker.collect():
            if (
                frame.compared
                and self.comparison
                and frame.compared.scenario is self.comparison.scenario
            ):
                self.comparison = Comparison(self.comparison.scenario, frame.compared.trace)
            if frame.snapshot:
                self.snapshot, self.arrived = frame.snapshot, frame.arrived
                self.seconds_a_step, self.complete = frame.seconds_a_step, frame.complete
                self._answered = frame.request
                self.shown.emit()
            else:
                self.failed.emit(frame.error)
        was_compiling, self.compiling = self.compiling, compiling()
        if self._announced != self.playing or was_compiling != self.compiling:
            self._announce()

    def _announce(self) -> None:
        self._announced = self.playing
        self.changed.emit()

    def _rate(self, scenario: Scenario) -> float:
        """Return the steps a second for `scenario` at the chosen speed."""
        return SPEEDS[self.speed] * (self._pace or max(scenario.steps, 100) / _SECONDS_A_RUN)

    def open(
        self,
        scenario: Scenario,
        playing: bool,
        recording: Path | None = None,
        step: int = 0,
        prepared: Timeline | None = None,
    ) -> None:
        """Start a run afresh, dropping the snapshot and the comparison.

        Args:
            scenario: What to run.
            playing: Whether to play at once.
            recording: An HDF5 recording of the scenario, to play in place of a live run.
            step: The step to begin at.
            prepared: A timeline of the scenario that has been run ahead, to take over.
        """
        self.snapshot = self.comparison = self._pace = None
        self.worker.submit(
            step,
            playing,
            scenario=scenario,
            generation=self.worker.wanted.generation + 1,
            recording=recording,
            prepared=prepared,
            stops=(),
            known=None,
            compare=None,
            beside=None,
            rate=self._rate(scenario),
        )
        self._announce()

    def direct(self, stops: tuple[int, ...], pace: float | None) -> None:
        """Until another run is opened, pause at the steps `stops`, and take `pace` steps a second.

        None is the usual pace.
        """
        self._pace = pace
        self.worker.submit(stops=stops, rate=self._rate(self.scenario))

    def revise(self, scenario: Scenario) -> None:
        """Go on with the edited `scenario`: at the same step if it starts alike, or else from 0.

        A recording carries on as a live run. If a live run becomes its own comparison, it takes
        over that trace, and the comparison is dropped.
        """
        if _start_of(scenario) != _start_of(self.scenario):
            earlier = self._set_aside
            if self.comparison:
                self._set_aside = self.scenario, self.comparison
            self.open(scenario, self.playing or self.at_end)
            if earlier and earlier[0] is scenario:
                self.set_comparison(earlier[1])
        elif self.recording:
            comparison = self.comparison
            self.open(scenario, self.playing, step=self.step)
            self.set_comparison(comparison)
        else:
            known = (
                self.comparison.trace
                if self.comparison and self.comparison.scenario == scenario
                else None
            )
            self.worker.submit(scenario=scenario, known=known, rate=self._rate(scenario))
            if known:
                self.set_comparison(None)

    def course(self) -> Comparison | None:
        """Return the run as far as it has been worked out, or None before the first snapshot."""
        return Comparison(self.snapshot.scenario, self.snapshot.trace) if self.snapshot else None

    def keep_future(self) -> None:
        """Before an edit in the past: keep what was to come, for comparison."""
        if self.settled and self.snapshot and self.snapshot.furthest > self.step:
            self.set_comparison(self.course())

    def set_comparison(self, comparison: Comparison | None) -> None:
        """Compare the run with `comparison`, or with nothing if that is None.

        A comparison that stops short of the end is completed, if that is quick.
        """
        self.comparison, compare = comparison, None
        if comparison and not len(comparison.trace.steps):
            compare = comparison.scenario
        elif comparison and comparison.trace.steps[-1] < 0.99 * comparison.scenario.steps:
            quick = step_cost(comparison.scenario) * comparison.scenario.steps < _QUICK
            compare = comparison.scenario if quick else None
        self.worker.submit(compare=compare, beside=comparison.scenario if comparison else None)
        self._announce()

    def play(self, playing: bool = True) -> None:
        """Play, or pause if `playing` is false.

        From the end, a live run plays on, and a recording starts again.
        """
        again = 0 if playing and self.recording and self.at_end else None
        self.worker.submit(again, playing)
        self._announce()

    def toggle(self) -> None:
        """Pause if playing, and play if paused."""
        self.play(not self.playing)

    def seek(self, step: int) -> None:
        """Set out for `step`, or 0 if it is negative. Only a live run can go past its end."""
        self.worker.submit(max(0, min(step, self.scenario.steps) if self.recording else step))

    def skip(self, share: float) -> None:
        """Jump by a `share` of the time axis, from -1 to 1 but not 0. Negative goes back.

        The jump is of at least one step, and stops at the ends of the axis.
        """
        horizon = self.snapshot.horizon if self.snapshot else self.scenario.steps
        self.seek(min(self.step + (round(share * horizon) or round(share / abs(share))), horizon))

    def nudge(self, direction: int) -> None:
        """Pause, and go one step on if `direction` is positive, or else one back.

        In a recording it moves by one frame.
        """
        self.play(False)
        grain = self.snapshot.grain if self.snapshot else 1
        self.seek(self.step + grain if direction > 0 else (self.step - 1) // grain * grain)

    def restart(self, playing: bool = True) -> None:
        """Go to step 0 and drop all that has been worked out. Then play if `playing`, or pause."""
        self.worker.submit(0, playing, restarts=self.worker.wanted.restarts + 1)
        self._announce()

    def set_speed(self, speed: str) -> None:
        """Set the playback rate to `speed`, which is a key of `SPEEDS`."""
        self.speed = speed
        self.worker.submit(rate=self._rate(self.scenario))
        self._announce()

    def change_speed(self, notches: int) -> None:
        """Go `notches` places up `SPEEDS`, or down if negative, stopping at either end."""
        names = list(SPEEDS)
        self.set_speed(names[max(0, min(names.index(self.speed) + notches, len(names) - 1))])

    def set_request(self, request: SnapshotRequest) -> None:
        """Have snapshots made for `request` from now on. A changed one brings a new snapshot."""
        if request != self.worker.wanted.request:
            self.worker.submit(request=request)

    def close(self) -> bool:
        """Stop polling, close the worker, and return whether its thread has ended."""
        self._timer.stop()
        return self.worker.close()
