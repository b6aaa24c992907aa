"""One file of each released format. These files never change; a new version adds new ones."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.files.recording import Recording
from hkviewer.sweep.store import open_sweep
from tests.helpers import FIXTURES, eventful


def test_scenario_1_still_tells_the_story_that_recording_1_holds():
    sim = hk.Simulation(eventful()).run()
    with h5py.File(FIXTURES / "recording-1.h5") as file:
        assert sim.voters == pytest.approx(file["voters"][-1], abs=1e-9)
    with Recording(FIXTURES / "recording-1.h5") as recording:
        assert recording.scenario == eventful()
        assert np.allclose(recording.state(-1).parties, sim.parties)


def test_stamp_1_opens():
    assert hk.load(FIXTURES / "stamp-1.png") == eventful()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_sweep_1_opens_and_resumes(encoding):
    assert len(open_sweep(FIXTURES / "sweep-1.csv")[1]) == 4
    shutil.copy(FIXTURES / "sweep-1.csv", "a.csv")
    Path("a.csv").write_text("\n".join(Path("a.csv").read_text().splitlines()[:3]) + "\n", encoding)
    resumed, stored = (
        hk.run_sweep(eventful(), output="a.csv"),
        pd.read_csv(FIXTURES / "sweep-1.csv"),
    )
    assert resumed["seed"].tolist() == stored["seed"].tolist()
    assert resumed["d_hat"].tolist() == pytest.approx(stored["d_hat"].tolist())
