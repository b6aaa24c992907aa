"""The voters' density for scripts: `MeanField` evolves it, and `equilibrium` finds it at rest."""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError
from hkviewer.files.loading import as_scenario
from hkviewer.scenario.fields import choice
from hkviewer.scenario.missing_values import floats_with_nan
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.theory.density_grid import Grid, check_landscape
from hkviewer.theory.equilibrium import STARTS, Equilibrium, starting_equilibrium


class _FieldState(NamedTuple):
    """A time and its densities. They are assigned as one, so that an interrupt cannot part them."""

    time: float
    stack: np.ndarray
    """A density for each group of voters."""


class MeanField:
    """∂ρ/∂t = −∇·[ρ (μ_vv K⋆ρ + μ_pv pull(v, parties, R_pv))] + (σ_v²/2) Δρ, in 1D or 2D.

    ρ is the density of infinitely many voters, and K⋆ρ is its pull on a voter from within the reach
    R_vv. μ_vv and μ_pv are the strengths of the voters' and the parties' pulls, R_pv is the
    parties' reach, and σ_v is the noise.

    The density evolves under the rules at the start of a scenario, with the parties standing still:
    later events are ignored. Each group of voters has a density of its own. Mass and sign are kept,
    but clusters narrower than a cell are not resolved.

    A density has none of the chance by which a crowd breaks a symmetry. Without parties or walls,
    a flat one stays flat at any noise. To see clusters form, start from one with small ripples.

    Args:
        scenario: Gives the space, the rules and the parties. It is a `Scenario`, or a preset's name
            or a path that `load` takes.
        cells: The number of cells along each axis, from 4 to 4096; by default, 256 in 1D and 96
            in 2D.
        density: The start, as an array with `cells` entries along each axis. It need not be
            scaled. By default it is the scenario's electorate: flat if that is uniform, and
            otherwise the starting voters, counted in the cells.

    Raises:
        InputError: If the space has more than two dimensions, if the pull is divided by neighbours,
            if `cells` is out of range, or if `density` has another shape, is negative or not finite
            anywhere, or is all 0.

    Example:
        >>> field = hk.MeanField(hk.load("party-base"), cells=50)
        >>> field.advance(5)
        >>> field.density.shape, round(float(field.density.mean()), 6)
        ((50,), 1.0)
        >>> round(float(field.centres[0][field.density[:25].argmax()]), 2)  # At the party Left.
        0.25
        >>> rippled = np.random.default_rng(1).uniform(0.9, 1.1, 256)
        >>> bool(hk.MeanField("classical", density=rippled).run(100).density.max() > 5)
        True
    """

    def __init__(
        self, scenario: Scenario | PathLike, *, cells: int | None = None, density: Any = None
    ) -> None:
        scenario = as_scenario(scenario)
        if cells:
            cells = int(number(cells, "cells", low=4, high=4096, whole=True))
        self._grid = Grid(scenario.space, cells)
        self._start: State = Engine(scenario).state()
        check_landscape(self._start.setup, result="mean field here")

        if density is not None:
            stack = self._grid.stack_of(density, self._start)
        elif scenario.voters.positions or scenario.voters.blocs:
            stack = self._grid.count(self._start)
        else:
            uniform = np.ones(self._grid.shape)
            stack = self._grid.stack_of(uniform, self._start)
        self._now = _FieldState(time=0.0, stack=stack)

    def __repr__(self) -> str:
        shape = " × ".join(str(cells) for cells in self._grid.shape)
        return f"<MeanField on {shape} cells at t = {self.time:g}>"

    @property
    def time(self) -> float:
        """The simulated time since the start. Setting it changes the clock, and not the density."""
        return self._now.time

    @time.setter
    def time(self, time: float) -> None:
        self._now = _FieldState(time, self._now.stack)

    @property
    def density(self) -> np.ndarray:
        """A copy of ρ, of all groups together. It is indexed by axis, and integrates to 1."""
        return np.asarray(self._now.stack.sum(axis=0))

    @property
    def centres(self) -> list[np.ndarray]:
        """For each axis, the centres of the cells, in the units of the space."""
        return [axis.copy() for axis in self._grid.centres]

    def advance(self, time: float, parties: Any = None) -> None:
        """Evolve the density. After Ctrl+C or an error, the field is as it was before the call.

        Args:
            time: How much simulated time to add. It is a span, not a time to stop at.
            parties: Where the parties stand meanwhile, of shape (parties, dimensions); by default,
                where they start. Pass `sim.parties` to follow a simulation's parties.

        Raises:
            InputError: If `time` is negative or not a finite number, or if `parties` is not a
                finite position for each of the starting parties.

        Example:
            >>> field = hk.MeanField(hk.load("party-base"), cells=32)
            >>> field.advance(1)
            >>> field.advance(0.5, parties=[[0.4], [0.6]])
            >>> field.time
            1.5
        """
        positions = self._party_positions(parties)
        span = number(time, "the time")
        stack = self._grid.evolve(self._now.stack, span, self._start.setup, positions)
        self._now = _FieldState(self._now.time + span, stack)

    def _party_positions(self, parties: Any) -> np.ndarray:
        """Return the checked positions for the argument `parties` of `advance`."""
        shape = self._start.parties.shape
        positions = self._start.parties if parties is None else floats_with_nan(parties)
        if positions.shape != shape or not np.isfinite(positions).all():
            raise InputError(
                "cannot be used",
                key="parties",
                value=parties,
                mend=f"they must be finite, and have the shape {shape}.",
            )
        return positions

    def run(self, until: float, parties: Any = None) -> "MeanField":
        """Evolve the density up to a time, as `Simulation.run` does. If it has passed, do nothing.

        Args:
            until: The simulated time since the start.
            parties: As for `advance`.

        Returns:
            This field, so that calls can be chained.

        Raises:
            InputError: As for `advance`.

        Example:
            >>> hk.MeanField("party-base", cells=32).run(1).run(1.5).time
            1.5
        """
        until = number(until, "until")
        if until > self.time:
            self.advance(until - self.time, parties)
            self.time = until  # Adding the span may have left a rounding error.
        return self


def equilibrium(
    scenario: Scenario | PathLike, *, cells: int | None = None, start: str = "uniform"
) -> Equilibrium:
    """Return the density at which voters rest, ρ ∝ exp(−2U/σ_v²), without running anything.

    U is the landscape whose slope is the force on a voter, and σ_v is the voters' noise.

    It holds for any reach and both boundaries, in 1D and 2D, and usually takes milliseconds. Only
    a stable equilibrium counts, so this is where a run ends up after a very long time. At low noise
    that is often one cluster, while a short run still has several. `MeanField` gives the density at
    a given time.

    Args:
        scenario: A `Scenario`, or a preset's name or a path that `load` takes. Its starting rules
            hold, its parties stay where they start, and where its voters start does not matter.
        cells: The number of cells along each axis; by default, enough for the narrowest cluster.
        start: "uniform" starts from evenly spread voters. "cluster" starts from one narrow cluster
            in each of the parties' valleys in turn, and of those that last, gives the one with the
            lowest free energy. Only this start gives a cluster at a noise that is too great for one
            to form (σ_form), but too small to melt one (σ_melt).

    Returns:
        The density, with its landscape U, contrast, clustering Q_vv, consensus D̂ and free energy.

    Raises:
        InputError: The space has more than two dimensions, some voters have no noise, their
            pull is divided by neighbours, or `start` is neither of the two.

    Example:
        >>> between = hk.load("classical").replace({"model.sigma_v": 0.039})
        >>> even = hk.equilibrium(between)
        >>> gathered = hk.equilibrium(between, start="cluster")
        >>> print(f"{even.contrast:.2f} {gathered.contrast:.2f}")
        0.00 0.80
        >>> gathered.free_energy < even.free_energy
        True
    """
    scenario = as_scenario(scenario)
    if cells is not None:
        max_cells = 2**16 if scenario.space.dimensions == 1 else 2048
        cells = int(number(cells, "cells", low=4, high=max_cells, whole=True))
    start = choice(start, "start", STARTS)
    return starting_equilibrium(scenario, cells, start)
