"""A sweep's results as arrays to draw."""

import numpy as np
import pytest

from hkviewer.sweep import runner
from hkviewer.sweep.summary import filled_in, summarise
from tests.helpers import small


def test_a_missing_cell_is_filled_from_the_coarser_grid():
    assert filled_in(np.array([[1, np.nan, 2, np.nan]])).tolist() == [[1, 1, 2, 2]]


def test_repeats_give_students_confidence_interval():
    sweep = runner.plan_sweep(small(), ["model.r_vv=0.1:0.1:1"], repeats=3)
    results = runner.run(sweep)
    std = np.std([result.values["q_vv"] for result in results], ddof=1)
    t_for_three_runs = 4.303
    expected = t_for_three_runs * std / 3**0.5
    assert summarise(sweep, results, "q_vv").margin == pytest.approx([expected], rel=1e-3)
