"""A table belongs to any scenario that gives the same numbers, also if release 1.0 wrote it."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.sweep.store import open_sweep
from tests.helpers import FIXTURES, eventful
from tests.sweep.cases import resume

LOOKS = {"parties.Left.colour": "#112233", "space.axes": ["A", "B"], "election.seats": 7}


def copy_fixture(name):
    for ending in (".csv", ".sweep.toml"):
        shutil.copy(FIXTURES / f"{name}{ending}", f"a{ending}")


@pytest.fixture(params=["released", "new"])
def finished_table(request):
    """Put the finished sweep of `eventful` in a.csv. A new table needs no scenario beside it."""
    if request.param == "released":
        copy_fixture("sweep-1")
    else:
        hk.run_sweep(eventful(), output="a.csv")
        Path("a.sweep.toml").unlink()


def test_new_looks_do_not_stop_a_sweep_from_resuming(finished_table):
    # Each round saves its scenario beside the table, so each must resume from the one before.
    for looks in (LOOKS, {"events.0.caption": "Other words"}, {}):
        reused, _ = resume(eventful(**looks))
        assert reused == 4 == len(open_sweep("a.csv")[1])


def test_a_change_in_who_votes_makes_a_different_sweep(finished_table):
    resume(eventful(**LOOKS))
    with pytest.raises(hk.InputError, match="different sweep"):
        resume(eventful(**{"election.abstain": False}))


def test_a_released_sweep_over_seeds_goes_on_as_it_began_with_a_warning():
    copy_fixture("sweep-1-seeds")
    stored = pd.read_csv("a.csv")
    stored[:2].to_csv("a.csv", index=False)

    with pytest.warns(hk.InputWarning, match="not those in `run.seed`"):
        reused, table = resume(hk.load("a.sweep.toml"))

    assert reused == 2
    assert table["seed"].equals(stored["seed"])
    assert table["d_hat"].tolist() == pytest.approx(stored["d_hat"].tolist())
