"""The window's side of the worker: play, pause, seek, and the newest snapshot."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from hkviewer.engine.stepper import step_cost
from hkviewer.gui.state.compiling import compiling
from hkviewer.gui.state.worker import Worker
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import DEFAULT_BUDGET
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
_SECONDS_A_RUN = 25
"""At 1×."""
_QUICK = 5e9
"""Nanoseconds."""


def _start_of(scenario: Scenario) -> object:
    """What cannot change without starting again."""
    space, run = scenario.space, scenario.run
    return space.size, space.boundary, scenario.voters.count, run.dt, run.seed, run.method


class Player(QObject):
    shown = Signal()
    """There is a new snapshot."""
    changed = Signal()
    """Playing, speed or the comparison changed."""
    failed = Signal(str)

    def __init__(self, parent: QObject, budget: int = DEFAULT_BUDGET) -> None:
        super().__init__(parent)
        self.worker = Worker(budget)
        self.snapshot: Snapshot | None = None
        self.comparison: Comparison | None = None
        self.speed, self.arrived, self.seconds_a_step = "1×", True, 0.0
        self.compiling = self._announced = False
        self._timer = QTimer(self, interval=12, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def scenario(self) -> Scenario:
        assert self.worker.orders.scenario
        return self.worker.orders.scenario

    @property
    def recording(self) -> Path | None:
        return self.worker.orders.recording

    @property
    def playing(self) -> bool:
        return self.worker.playing

    @property
    def step(self) -> int:
        """Where an edit made now belongs."""
        target, grain = self.worker.target, self.snapshot.grain if self.snapshot else 1
        return target if target == self.scenario.steps else target // grain * grain

    @property
    def settled(self) -> bool:
        """Whether the snapshot shows the newest edit."""
        return bool(self.snapshot and (self.recording or self.snapshot.scenario is self.scenario))

    @property
    def at_end(self) -> bool:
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
                self.seconds_a_step = frame.seconds_a_step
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
        return SPEEDS[self.speed] * max(scenario.steps, 100) / _SECONDS_A_RUN

    def open(
        self, scenario: Scenario, playing: bool, recording: Path | None = None, step: int = 0
    ) -> None:
        self.snapshot = self.comparison = None
        self.worker.order(
            step,
            playing,
            scenario=scenario,
            generation=self.worker.orders.generation + 1,
            recording=recording,
            known=None,
            compare=None,
            rate=self._rate(scenario),
        )
        self._announce()

    def revise(self, scenario: Scenario) -> None:
        """Go on with an edited scenario: at the same step, if it starts alike."""
        if _start_of(scenario) != _start_of(self.scenario):
            self.open(scenario, self.playing or self.at_end)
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
            self.worker.order(scenario=scenario, known=known, rate=self._rate(scenario))
            if known:
                self.set_comparison(None)

    def course(self) -> Comparison | None:
        """The run as far as it has been worked out."""
        return Comparison(self.snapshot.scenario, self.snapshot.trace) if self.snapshot else None

    def keep_future(self) -> None:
        """Before an edit in the past: keep what was to come, for comparison."""
        if self.settled and self.snapshot and self.snapshot.furthest > self.step:
            self.set_comparison(self.course())

    def set_comparison(self, comparison: Comparison | None) -> None:
        """A comparison that stops short of the end is completed, if that is quick."""
        self.comparison, compare = comparison, None
        if (
            comparison
            and len(comparison.trace.steps)
            and comparison.trace.steps[-1] < 0.99 * comparison.scenario.steps
        ):
            quick = step_cost(comparison.scenario) * comparison.scenario.steps < _QUICK
            compare = comparison.scenario if quick else None
        self.worker.order(compare=compare)
        self._announce()

    def play(self, playing: bool = True) -> None:
        again = 0 if playing and self.recording and self.at_end else None
        self.worker.order(again, playing)
        self._announce()

    def toggle(self) -> None:
        self.play(not self.playing)

    def seek(self, step: int) -> None:
        self.worker.order(max(0, min(step, self.scenario.steps) if self.recording else step))

    def skip(self, share: float) -> None:
        """Jump by a share of the time axis."""
        horizon = self.snapshot.horizon if self.snapshot else self.scenario.steps
        self.seek(min(self.step + (round(share * horizon) or round(share / abs(share))), horizon))

    def nudge(self, direction: int) -> None:
        """One step on or back; in a recording, one frame."""
        self.play(False)
        grain = self.snapshot.grain if self.snapshot else 1
        self.seek(self.step + grain if direction > 0 else (self.step - 1) // grain * grain)

    def restart(self, playing: bool = True) -> None:
        self.worker.order(0, playing, restarts=self.worker.orders.restarts + 1)
        self._announce()

    def set_speed(self, speed: str) -> None:
        self.speed = speed
        self.worker.order(rate=self._rate(self.scenario))
        self._announce()

    def change_speed(self, notches: int) -> None:
        names = list(SPEEDS)
        self.set_speed(names[max(0, min(names.index(self.speed) + notches, len(names) - 1))])

    def set_request(self, request: SnapshotRequest) -> None:
        if request != self.worker.orders.request:
            self.worker.order(request=request)

    def close(self) -> bool:
        self._timer.stop()
        return self.worker.close()
