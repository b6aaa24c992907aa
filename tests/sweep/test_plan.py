"""The order in which a sweep hands out its runs."""

import tracemalloc

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.sweep import runner
from tests.helpers import small
from tests.sweep.cases import GRID


def test_the_coarsest_cells_come_first():
    sweep = runner.plan_sweep(
        small(), ["model.r_vv=0:0.2:5", "model.sigma_v=0:0.1:5"], repeats=None
    )
    assert {cell.index for cell in list(sweep.cells())[:4]} == {(0, 0), (0, 4), (4, 0), (4, 4)}


@pytest.mark.parametrize("shape", [(1,), (2,), (9,), (4, 7), (16, 1)])
def test_every_cell_is_handed_out_once(shape):
    ranges = [f"{key}=0:0.1:{count}" for key, count in zip(GRID, shape, strict=False)]
    sweep = runner.plan_sweep(small(), ranges, repeats=2)
    cells = [(cell.repeat, *cell.index) for cell in sweep.cells()]
    assert sorted(cells) == list(np.ndindex(2, *shape))


def test_a_million_runs_start_without_being_listed():
    grid = {"model.r_vv": (0, 0.2, 1000), "model.sigma_v": (0, 0.1, 1000)}
    totals = []

    def cancel_after_the_first_run(done, total):
        if done:
            totals.append(total)
            raise Cancelled

    hk.run_sweep(small(), {"model.r_vv": [0.1]})  # Imports and compiles.
    tracemalloc.start()
    try:
        with pytest.raises(Cancelled):
            hk.run_sweep(small(), grid, output="a.csv", progress=cancel_after_the_first_run)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert totals == [10**6]
    assert peak_bytes < 20e6
