"""One file of each released format. These files never change; a new version adds new ones."""

import tomllib
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.files.recording import Recording
from hkviewer.sweep.store import open_sweep
from tests.helpers import FIXTURES, eventful

SECOND_RELEASE = FIXTURES / "7bfbef5"


def test_scenario_1_still_tells_the_story_that_recording_1_holds():
    sim = hk.Simulation(eventful()).run()
    with h5py.File(FIXTURES / "recording-1.h5") as file:
        assert sim.voters == pytest.approx(file["voters"][-1], abs=1e-9)
    with Recording(FIXTURES / "recording-1.h5") as recording:
        assert recording.scenario == eventful()
        assert np.allclose(recording.state(-1).parties, sim.parties)


def test_stamp_1_opens():
    assert hk.load(FIXTURES / "stamp-1.png") == eventful()


def test_sweep_1_opens():
    _, results = open_sweep(FIXTURES / "sweep-1.csv")
    assert len(results) == 4


def copy_first_two_runs(table, copy, encoding="utf-8"):
    """Leave a sweep's table as if the sweep had been stopped."""
    lines = table.read_text("utf-8").splitlines()
    Path(copy).write_text("\n".join(lines[:3]) + "\n", encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_sweep_1_resumes(encoding):
    copy_first_two_runs(FIXTURES / "sweep-1.csv", "a.csv", encoding)
    resumed = hk.run_sweep(eventful(), output="a.csv")
    stored = pd.read_csv(FIXTURES / "sweep-1.csv")
    assert resumed["seed"].tolist() == stored["seed"].tolist()
    assert resumed["d_hat"].tolist() == pytest.approx(stored["d_hat"].tolist())


def second_scenario():
    return hk.load(SECOND_RELEASE / "scenario.toml")


def missing_from(kept, stored, place=""):
    """Return the places in `stored` whose values `kept` lacks. `kept` may hold more."""
    missing = []
    if isinstance(stored, dict) and isinstance(kept, dict):
        for key, value in stored.items():
            missing += missing_from(kept.get(key), value, f"{place}.{key}")
    elif isinstance(stored, list) and isinstance(kept, list) and len(kept) == len(stored):
        for index, value in enumerate(stored):
            missing += missing_from(kept[index], value, f"{place}.{index}")
    elif kept != stored:
        missing.append(place)
    return missing


@pytest.mark.parametrize(
    ("name", "load"),
    [("scenario.toml", hk.load), ("imported.toml", hk.load), ("talk.toml", hk.load_talk)],
)
def test_saving_a_file_of_the_second_release_again_loses_no_value(name, load):
    load(SECOND_RELEASE / name).save("again.toml")
    stored = tomllib.loads((SECOND_RELEASE / name).read_text("utf-8"))
    kept = tomllib.loads(Path("again.toml").read_text("utf-8"))
    assert missing_from(kept, stored) == []


@pytest.mark.parametrize("kind", ["png", "svg", "pdf", "mp4", "webm", "gif"])
def test_every_kind_of_export_of_the_second_release_opens(kind):
    assert hk.load(SECOND_RELEASE / f"stamp.{kind}") == second_scenario()


def test_the_recording_of_the_second_release_holds_what_its_scenario_gives():
    fresh = hk.record(second_scenario(), every=2.5)
    with hk.record(SECOND_RELEASE / "recording.h5") as stored:
        assert np.array_equal(stored["voters"], fresh["voters"])
        assert np.array_equal(stored["parties"], fresh["parties"], equal_nan=True)
        assert np.allclose(stored["spread"], fresh["spread"])


def test_a_table_keeps_the_columns_of_the_second_release():
    hk.save_data(second_scenario(), "table.csv", every=2.5)
    stored = pd.read_csv(SECOND_RELEASE / "table.csv")
    pd.testing.assert_frame_equal(pd.read_csv("table.csv")[stored.columns], stored)


def test_the_sweep_of_the_second_release_resumes():
    copy_first_two_runs(SECOND_RELEASE / "sweep.csv", "a.csv")
    finished = []
    resumed = hk.run_sweep(
        second_scenario(), output="a.csv", progress=lambda done, _: finished.append(done)
    )
    stored = pd.read_csv(SECOND_RELEASE / "sweep.csv")
    assert finished[0] == 2
    assert resumed["seed"].tolist() == stored["seed"].tolist()
    assert resumed["d_hat"].tolist() == pytest.approx(stored["d_hat"].tolist())


def test_the_sweep_of_the_second_release_opens_with_its_scenario():
    sweep, results = open_sweep(SECOND_RELEASE / "sweep.csv")
    assert sweep.scenario == second_scenario()
    assert len(results) == 4
