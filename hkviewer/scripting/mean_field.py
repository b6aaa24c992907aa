"""The mean field on its own, for scripts: evolving, and at rest."""

from typing import Any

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


class MeanField:
    """∂ρ/∂t = −∇·[ρ (μ_vv K⋆ρ + μ_pv pull(v, parties, R_pv))] + (σ_v²/2) Δρ, in 1D or 2D.

    ρ is the density of infinitely many voters, and K⋆ρ is its pull within R_vv. It evolves under
    the rules at the start of a scenario, with the parties standing still: later events are
    ignored. Each group of voters has a density of its own. Mass and sign are kept, but clusters
    narrower than a cell are not resolved.

    A density has none of the chance by which a crowd breaks a symmetry. Without parties or walls,
    a flat one stays flat at any noise. To see clusters form, start from one with small ripples.

    Args:
        scenario: Gives the space, the rules and the parties. It may be what `load` takes.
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
        self._grid = Grid(
            scenario.space, cells and int(number(cells, "cells", 4, 4096, whole=True))
        )
        self._start: State = Engine(scenario).state()
        check_landscape(self._start.setup, "mean field here")
        if density is None and (scenario.voters.positions or scenario.voters.blocs):
            stack = self._grid.count(self._start)
        else:
            flat = np.ones(self._grid.shape)
            stack = self._grid.stack_of(flat if density is None else density, self._start)
        self._now = 0.0, stack  # Assigned together, so that an interrupt cannot part them.

    def __repr__(self) -> str:
        return f"<MeanField on {' × '.join(map(str, self._grid.shape))} cells at t = {self.time:g}>"

    @property
    def time(self) -> float:
        """The simulated time since the start. Setting it changes the clock, and not the density."""
        return self._now[0]

    @time.setter
    def time(self, time: float) -> None:
        self._now = time, self._now[1]

    @property
    def density(self) -> np.ndarray:
        """A copy of ρ, of all groups together. It is indexed by axis, and integrates to 1."""
        return np.asarray(self._now[1].sum(axis=0))

    @property
    def centres(self) -> list[np.ndarray]:
        """For each axis, the centres of the cells, in the units of the space."""
        return [axis.copy() for axis in self._grid.centres]

    def advance(self, time: float, parties: Any = None) -> None:
        """Evolve the density. After Ctrl+C or an error, the field is as it was before the call.

        Args:
            time: How much simulated time to add. It is a span, not a time to stop at.
            parties: Where the parties stand meanwhile, of shape (N_p, d); by default, where they
                start. Pass `sim.parties` to follow a simulation's parties.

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
        places = self._start.parties if parties is None else floats_with_nan(parties)
        if places.shape != self._start.parties.shape or not np.isfinite(places).all():
            raise InputError(
                "cannot be used",
                key="parties",
                value=parties,
                mend=f"they must be finite, and have the shape {self._start.parties.shape}.",
            )
        time, (now, stack) = number(time, "the time"), self._now
        self._now = now + time, self._grid.evolve(stack, time, self._start.setup, places)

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
        if (until := number(until, "until")) > self.time:
            self.advance(until - self.time, parties)
            self.time = until
        return self


def equilibrium(
    scenario: Scenario | PathLike, *, cells: int | None = None, start: str = "uniform"
) -> Equilibrium:
    """Return the density at which voters rest, ρ ∝ exp(−2U/σ_v²), without running anything.

    It holds for any reach and both boundaries, in 1D and 2D, and usually takes milliseconds. Only
    a stable rest counts, so this is where a run ends up after a very long time. At low noise that
    is often one cluster, while a short run still has several. `MeanField` gives the density at
    a given time.

    Args:
        scenario: A scenario, or what `load` takes. Its starting rules hold, its parties stay where
            they start, and where its voters start does not matter.
        cells: Along each side of the grid. By default, enough for the narrowest cluster.
        start: "uniform" starts from evenly spread voters. "cluster" starts from one narrow cluster
            in each of the parties' valleys in turn, and of those that last, gives the one with the
            lowest free energy. Between σ_form and σ_melt, only this start gives a cluster.

    Returns:
        The density, with its landscape U, its contrast, Q_vv, D̂ and free energy.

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
        most = 2**16 if scenario.space.dimensions == 1 else 2048
        cells = int(number(cells, "cells", 4, most, whole=True))
    return starting_equilibrium(scenario, cells, choice(start, "start", STARTS))
