"""The mean-field density, solved alongside a run so that it can be drawn over the voters."""

from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.density_grid import Grid, why_no_live_field

_LONGEST_CATCH_UP = 10.0
"""After a longer jump in simulated time, the field starts again from the voters."""


class _Solution(NamedTuple):
    grid: Grid
    stack: np.ndarray
    """A density on that grid for each group of voters."""


class LiveField:
    """Starts from a count of the run's voters, and then takes only its parties and its rules."""

    def __init__(self) -> None:
        self._solution: _Solution | None = None
        self._step = 0

    @property
    def running(self) -> bool:
        """Whether a field is being solved. If so, `advance_to` should be called often."""
        return self._solution is not None

    def stop(self) -> None:
        self._solution = None

    def advance_to(self, scenario: Scenario, step: int, state: State) -> None:
        """Bring a running field up to `step`, whose state is `state`. If it cannot go there, stop.

        It cannot go backwards or far ahead, or on under rules for which it is not solved.
        """
        elapsed = (step - self._step) * scenario.run.dt
        if self._solution and 0 < elapsed <= _LONGEST_CATCH_UP and not why_no_live_field(state):
            grid, stack = self._solution
            self._solution = _Solution(
                grid, grid.evolve(stack, elapsed, state.setup, state.parties)
            )
        elif elapsed != 0:
            self.stop()
        self._step = step

    def density_at(self, scenario: Scenario, step: int, state: State) -> np.ndarray | None:
        """Return the density, relative to a uniform one, and start the field if need be.

        It is None where `why_no_live_field` gives a reason.
        """
        if why_no_live_field(state):
            self.stop()
            return None
        self.advance_to(scenario, step, state)
        if self._solution is None:
            grid = Grid(state.space)
            self._solution = _Solution(grid, grid.count(state))
        volume = np.prod(state.space.size)
        return np.asarray(self._solution.stack.sum(axis=0) * volume)
