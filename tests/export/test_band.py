"""The band of other seeds behind a figure's curves."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.sweep.band import growing_band
from tests.export.pictures import words_in
from tests.helpers import small


@pytest.fixture
def scenario():
    return small(**{"run.duration": 4})


def test_a_band_is_the_ensemble_of_the_following_seeds(scenario):
    *_, band = growing_band(scenario, runs=5, workers=2)
    with_own_seed = hk.ensemble(scenario, runs=6, every=0.04)
    many = with_own_seed.isel(run=slice(1, None))

    spread = band.spread("q", lambda trace: trace.column("q_vv"))
    assert spread.quantiles == pytest.approx(many.q_vv.quantile([0.1, 0.5, 0.9], "run").values)
    assert band.times == pytest.approx(many.time.values)
    assert f"Left in {np.sum(many.winner.values == 'Left')}" in band.summary()


def test_a_figure_says_what_its_band_is(scenario, qapp):
    hk.save_figure(scenario, "a.svg", band=3)
    assert "10–90% of 3 other seeds" in words_in("a.svg")
