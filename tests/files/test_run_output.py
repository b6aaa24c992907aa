import csv
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.files.recording import Recording
from hkviewer.playback.snapshot import SnapshotRequest
from tests.helpers import (
    FIXTURES,
    ODD_NAMES,
    damaged,
    eventful,
    full_disk,
    shown_by,
    small,
    state_of,
)


def test_the_table_holds_the_run():
    hk.save_data(eventful(), "a.csv", every=3)
    table, sim = pd.read_csv("a.csv"), hk.Simulation(eventful()).run()
    assert table["time"].tolist() == [0, 3, 6, 9, 10]
    assert table["x1:New"].notna().tolist() == [False, False, True, True, True]
    last = table.iloc[-1]
    assert (last["d_hat"], last["x2:Left"]) == pytest.approx(
        (sim.diagnostics().d_hat, sim.parties[0, 1]), rel=1e-13
    )
    assert (last["share:Left"], last["turnout"]) == pytest.approx(
        (sim.election().shares[0], sim.election().turnout), rel=1e-13
    )


def test_names_stay_text_in_a_spreadsheet():
    hk.save_data(small(parties=[{"name": name, "position": [0.5]} for name in ODD_NAMES]), "a.csv")
    header = next(csv.reader(Path("a.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {f"share:{name}" for name in ODD_NAMES} < set(header)
    assert all(cell[0].isalpha() for cell in header)


def test_h5py_reads_a_recording_unaided():
    hk.save_data(eventful(), "a.h5", every=2)
    sim = hk.Simulation(eventful()).run(8)
    with h5py.File("a.h5") as file:
        assert (file.attrs["format_version"], file["times"][4]) == (1, 8)
        assert np.array_equal(file["voters"][4], sim.voters)
        assert (
            np.array_equal(file["parties"][4][[0, 2, 3]], sim.parties)
            and np.isnan(file["parties"][4, 1]).all()
        )
        assert file["diagnostics/q_vv"][4] == sim.diagnostics().q_vv
        assert file["party_names"].asstr()[()].tolist() == ["Left", "Right", "Party 3", "New"]
    assert hk.load("a.h5") == eventful()


@pytest.mark.parametrize(
    "scenario", [eventful(), small("classical")], ids=["eventful", "no parties"]
)
def test_a_recording_plays_its_frames(scenario):
    hk.save_data(scenario, "a.h5", every=2)
    with Recording("a.h5") as recording:
        recording.seek(scenario.step_at(2.5))
        snapshot = recording.snapshot(SnapshotRequest())
    assert snapshot.time == 2 and shown_by(snapshot) == state_of(scenario, snapshot.step)
    assert snapshot.state.setup.model == hk.Simulation(scenario).run(2).model


@pytest.mark.parametrize("name", ["a.csv", "a.h5"])
def test_a_full_disk_harms_no_file(name):
    hk.save_data(small(), name, every=5)
    before = Path(name).read_bytes()
    with full_disk(20_000), pytest.raises(hk.InputError, match="cannot write"):
        hk.save_data(small(), name)
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_foreign_and_newer_files_are_named_as_such():
    with h5py.File("a.h5", "w") as file:
        file["x"] = 1
    with pytest.raises(hk.InputError, match="not an hkviewer recording"):
        hk.load("a.h5")
    with h5py.File("a.h5", "a") as file:
        file.attrs.update(format="hkviewer-recording", format_version=2)
    with pytest.raises(hk.InputError, match="newer"):
        hk.load("a.h5")


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_a_damaged_recording_gives_our_own_error_or_plays(seed):
    Path("a.h5").write_bytes(damaged((FIXTURES / "recording-1.h5").read_bytes(), seed))
    try:
        with Recording("a.h5") as recording:
            recording.seek(10**6)
            assert recording.snapshot(SnapshotRequest()).step == recording.scenario.steps
    except hk.InputError as error:
        assert str(error).startswith("a.h5: ")


def test_a_recording_holds_each_partys_share_and_each_clusters_widths():
    scenario = hk.load("charisma").replace({"run.duration": 30})
    hk.save_data(scenario, "a.h5", every=30)
    sim = hk.Simulation(scenario).run()
    with h5py.File("a.h5") as file:
        assert tuple(file["vote_shares"][-1]) == sim.election().shares
        largest = sim.clusters()[0]
        expected = [largest.std, largest.predicted_std, largest.parties[0]]
        assert file["cluster_widths"][-1, 0].tolist() == expected


def test_replacing_a_file_keeps_its_permissions():
    Path("a.csv").touch(0o600)
    hk.save_data(eventful(), "a.csv")
    assert Path("a.csv").stat().st_mode & 0o777 == 0o600


def test_a_damaged_heap_does_not_hang_hdf5():
    content = bytearray((FIXTURES / "recording-1.h5").read_bytes())
    first = content.index(b"GCOL") + 16
    content[first : first + 16] = bytes(16)
    Path("a.h5").write_bytes(content)
    with pytest.raises(hk.InputError, match="heap"):
        hk.load("a.h5")
