"""Writing a recording, playing it, and refusing one that is foreign or damaged."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.files.recording import Recording
from hkviewer.playback.snapshot import SnapshotRequest
from tests.helpers import FIXTURES, damaged, eventful, shown_by, small, state_of


@pytest.fixture(scope="module")
def eventful_recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("recording") / "a.h5"
    with pytest.warns(hk.InputWarning, match="will hold its scenario"):  # Its voters are listed.
        hk.save_data(eventful(), path, every=2)
    return path


def test_h5py_reads_a_recording_unaided(eventful_recording):
    sim = hk.Simulation(eventful()).run(8)
    with h5py.File(eventful_recording) as file:
        assert file.attrs["format_version"] == 1
        assert file["times"][4] == 8
        assert np.array_equal(file["voters"][4], sim.voters)
        assert np.array_equal(file["parties"][4][[0, 2, 3]], sim.parties)
        assert np.isnan(file["parties"][4, 1]).all()
        assert file["diagnostics/q_vv"][4] == sim.diagnostics().q_vv
        assert file["party_names"].asstr()[()].tolist() == ["Left", "Right", "Party 3", "New"]


def test_a_recording_holds_its_scenario(eventful_recording):
    assert hk.load(eventful_recording) == eventful()


def test_a_recording_holds_each_partys_share_and_each_clusters_widths():
    scenario = hk.load("charisma").replace({"run.duration": 30})
    hk.save_data(scenario, "a.h5", every=30)
    sim = hk.Simulation(scenario).run()
    largest = sim.clusters()[0]
    expected = [largest.std, largest.predicted_std, largest.parties[0]]
    with h5py.File("a.h5") as file:
        assert tuple(file["vote_shares"][-1]) == sim.election().shares
        assert file["cluster_widths"][-1, 0].tolist() == expected


def check_playing(path, scenario):
    """Seek between two frames, and check that the earlier one is shown."""
    with Recording(path) as recording:
        recording.seek(scenario.step_at(2.5))
        snapshot = recording.snapshot(SnapshotRequest())
    assert snapshot.time == 2
    assert shown_by(snapshot) == state_of(scenario, snapshot.step)
    assert snapshot.state.setup.model == hk.Simulation(scenario).run(2).model


def test_a_recording_plays_its_frames(eventful_recording):
    check_playing(eventful_recording, eventful())


def test_a_recording_without_parties_plays_its_frames():
    scenario = small("classical")
    hk.save_data(scenario, "a.h5", every=2)
    check_playing("a.h5", scenario)


def test_another_programs_hdf5_file_is_named_as_such():
    with h5py.File("a.h5", "w") as file:
        file["x"] = 1
    with pytest.raises(hk.InputError, match="not an hkviewer recording"):
        hk.load("a.h5")


def test_a_newer_recording_is_named_as_such():
    with h5py.File("a.h5", "w") as file:
        file.attrs.update(format="hkviewer-recording", format_version=2)
    with pytest.raises(hk.InputError, match="newer"):
        hk.load("a.h5")


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_a_damaged_recording_gives_our_own_error_or_plays(seed):
    content = (FIXTURES / "recording-1.h5").read_bytes()
    Path("a.h5").write_bytes(damaged(content, seed))
    try:
        with Recording("a.h5") as recording:
            recording.seek(10**6)
            assert recording.snapshot(SnapshotRequest()).step == recording.scenario.steps
    except hk.InputError as error:
        assert str(error).startswith("a.h5: ")


def test_a_damaged_heap_does_not_hang_hdf5():
    content = bytearray((FIXTURES / "recording-1.h5").read_bytes())
    first_object = content.index(b"GCOL") + 16
    content[first_object : first_object + 16] = bytes(16)
    Path("a.h5").write_bytes(content)
    with pytest.raises(hk.InputError, match="heap"):
        hk.load("a.h5")
