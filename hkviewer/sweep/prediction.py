"""What the equilibrium predicts for a sweep whose parties stand still, without any run."""

import math
from collections.abc import Iterator
from itertools import islice

from hkviewer.errors import InputError
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Cell, Sweep
from hkviewer.theory.assumptions import can_move
from hkviewer.theory.equilibrium import starting_equilibrium

MOST_CELLS = 5000
"""Of a larger grid, only the coarsest cells are predicted."""


def is_predictable(scenario: Scenario) -> bool:
    """Return whether `scenario` has 1 or 2 dimensions, no events, and no party that can move.

    Nor may the pull on a voter be divided by the number of its neighbours, because there is then
    no formula for an equilibrium.
    """
    setup = scenario.setup
    if scenario.space.dimensions > 2 or setup.model.by_neighbours:
        return False
    if any(event.action for event in scenario.events):
        return False
    return not any(can_move(setup, party) for party in setup.parties)


def _predicted_values(base: Scenario, cell: Cell) -> dict[str, float]:
    try:
        scenario = cell.scenario(base)
        if not is_predictable(scenario):
            return {}
        equilibrium = starting_equilibrium(scenario)
    except InputError:
        return {}
    return {"q_vv": equilibrium.q_vv, "d_hat": equilibrium.d_hat}


def predictions(sweep: Sweep) -> Iterator[Result]:
    """Yield the clustering and the consensus at equilibrium for each cell, coarse to fine.

    A cell for which there is no prediction, such as one without noise, has no values.
    """
    if not is_predictable(sweep.scenario):
        return
    cells_in_one_repeat = math.prod(sweep.shape)
    for cell in islice(sweep.cells(), min(cells_in_one_repeat, MOST_CELLS)):
        yield Result(cell, _predicted_values(sweep.scenario, cell))
