"""The mean field on its own, for scripts."""

from typing import Any

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.density_grid import Grid


class MeanField:
    """The voters' density under the rules at the start of a scenario, with the parties
    standing still.

    It starts from `density`, or else from the scenario's electorate: flat if that is uniform.
    """

    def __init__(
        self, scenario: Scenario, *, cells: int | None = None, density: Any = None
    ) -> None:
        self._grid = Grid(
            scenario.space, cells and int(number(cells, "cells", 4, 4096, whole=True))
        )
        self._start: State = Engine(scenario).state()
        if density is None and (scenario.voters.positions or scenario.voters.blocs):
            stack = self._grid.count(self._start)
        else:
            flat = np.ones(self._grid.shape)
            stack = self._grid.stack_of(flat if density is None else density, self._start)
        self._now = 0.0, stack  # Assigned together, so that an interrupt cannot part them.

    @property
    def time(self) -> float:
        return self._now[0]

    @time.setter
    def time(self, time: float) -> None:
        self._now = time, self._now[1]

    @property
    def density(self) -> np.ndarray:
        """A copy, indexed by axis, that integrates to 1."""
        return np.asarray(self._now[1].sum(axis=0))

    @property
    def centres(self) -> list[np.ndarray]:
        """For each axis, the centres of the cells."""
        return [axis.copy() for axis in self._grid.centres]

    def advance(self, time: float, parties: Any = None) -> None:
        """Evolve for `time`. Pass `sim.parties` to follow a simulation's parties."""
        places = self._start.parties if parties is None else np.asarray(parties, dtype=float)
        if places.shape != self._start.parties.shape or not np.isfinite(places).all():
            raise InputError(
                "cannot be used",
                key="parties",
                value=parties,
                mend=f"they must be finite, and have the shape {self._start.parties.shape}.",
            )
        time, (now, stack) = number(time, "the time"), self._now
        self._now = now + time, self._grid.evolve(stack, time, self._start.setup, places)
