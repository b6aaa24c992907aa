"""The state of a run, stepped forward, restored from checkpoints, or handed a revised scenario."""

from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.engine.controls import Controls, starting_controls
from hkviewer.engine.cues import Script
from hkviewer.engine.electorate import starting_voters
from hkviewer.engine.stepper import Stepper, pack
from hkviewer.errors import Cancelled
from hkviewer.kernels.geometry import crowd_of
from hkviewer.kernels.jit import cores
from hkviewer.kernels.motion import Forces
from hkviewer.scenario.core import Scenario


class Checkpoint(NamedTuple):
    """A run as it arrives at a step, before that step's events. Never changed once taken."""

    step: int
    crowd: np.ndarray
    controls: Controls


class Engine:
    """The state at a step always includes that step's events."""

    def __init__(
        self, scenario: Scenario, threads: int | None = None, stop: np.ndarray | None = None
    ) -> None:
        """Setting stop[0] from another thread makes `advance` raise Cancelled, between steps."""
        self.scenario, self.script, self.step = scenario, Script(scenario), 0
        self._stop = np.zeros(1, np.uint8) if stop is None else stop
        self._stepper = Stepper(scenario, threads or cores(), self._stop)
        self._crowd = crowd_of(starting_voters(scenario))
        self._arrive(starting_controls(self.script, scenario.space.dimensions))

    def _arrive(self, controls: Controls) -> None:
        self._arrived = controls
        self._controls = controls.copy()
        for cue in self.script.at(self.step):
            self._controls.obey(cue)
        self._forces: Forces | None = None
        self._next_cue = self.script.next_after(self.step)
        self._state: State | None = None

    def advance(self, steps: int) -> None:
        target = self.step + steps
        while self.step < target:
            controls, first = self._controls, self.step
            if self._forces is None:
                self._forces = pack(self.scenario, controls.setup, controls.steered)
            batch = 1 if controls.ramps else self._stepper.batch
            last = int(min(target, first + batch, self._next_cue))
            self.step = self._stepper.advance(
                self._crowd, controls.parties, self._forces, first, last
            )
            if self.step == self._next_cue or (controls.ramps and self.step > first):
                controls.progress(self.step)
                self._arrive(controls)
            elif self.step > first:
                self._arrived, self._state = controls, None
            if self.step < last:
                raise Cancelled

    def state(self) -> State:
        if self._state is None:
            self._state = State(
                self.scenario.space,
                self.script.named(self._controls.setup),
                self._crowd.copy(),
                self.scenario.voters.count,
                self._controls.parties.T.copy(),
            )
        return self._state

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.step, self.state().crowd, self._arrived.copy())

    def restore(self, checkpoint: Checkpoint) -> None:
        self.step = checkpoint.step
        np.copyto(self._crowd, checkpoint.crowd)
        self._arrive(checkpoint.controls)

    def revise(self, scenario: Scenario, script: Script, at: Checkpoint | None = None) -> None:
        """Go on with a scenario that agrees with the old one before this step, or that of `at`."""
        self.scenario, self.script = scenario, script
        if at:
            self.restore(at)
        else:
            self._arrive(self._arrived)
