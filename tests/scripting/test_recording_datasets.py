"""A recording's lazy Dataset does whatever the same Dataset does in memory."""

import copy
import os
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hkviewer as hk
from hkviewer.files.recording import Recording
from tests.helpers import FIXTURES, eventful, in_new_process

needs_unlinking = pytest.mark.skipif(sys.platform == "win32", reason="open files stay in place")


def save_recording(scenario, path):
    with pytest.warns(hk.InputWarning, match="will hold its scenario"):  # Its voters are listed.
        hk.save_data(scenario, path, every=0.5)


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def assigned(data):
    data = data.copy(deep=True)
    data.voters[0, 1] = -1
    return data


def through_netcdf(data):
    data.drop_vars("winner").to_netcdf("copy.nc", engine="scipy")
    return xr.load_dataset("copy.nc", engine="scipy")


def chunked(data):
    pytest.importorskip("dask")
    return pickled(data.chunk(time=2).voters.mean("voter")).compute()


def along_points(*indices):
    return xr.DataArray(list(indices), dims="point")


OPERATIONS = {
    "copy": lambda data: data.copy(),
    "deep copy": copy.deepcopy,
    "copy of an array": lambda data: data.voters.copy(),
    "pickle": pickled,
    "pickle of a part": lambda data: pickled(data.voters[1:, ::-2]),
    "assignment": assigned,
    "sortby": lambda data: data.sortby("d_hat", ascending=False),
    "sortby a lazy key": lambda data: data.sortby(data.voters[0, :, 0]),
    "interp": lambda data: data.interp(time=[0.1, 0.7]),
    "inner align": lambda data: xr.align(data, data.isel(time=[2, 0]))[0],
    "outer align": lambda data: xr.align(data.isel(time=[1]), data, join="outer")[0],
    "reindex": lambda data: data.reindex(time=[0.5, 99, 0]),
    "concat": lambda data: xr.concat([data, data], "run"),
    "merge": lambda data: xr.merge([data[["voters"]], data[["q_vv"]]]),
    "groupby": lambda data: data.voters.groupby("group").mean(),
    "rolling": lambda data: data.voters.rolling(time=2).mean(),
    "where": lambda data: data.voters.where(data.time > 0, drop=True),
    "transpose": lambda data: data.transpose("axis", "voter", ...).isel(voter=[3, 1]),
    "stack": lambda data: data.voters.stack(cell=["time", "axis"]),
    "points": lambda data: data.isel(time=along_points(2, 0, 2), voter=along_points(1, -1, 5)),
    "nearest": lambda data: data.sel(time=0.6, method="nearest"),
    "dataframe": lambda data: data.voters.to_dataframe().to_xarray(),
    "netcdf": through_netcdf,
    "chunk": chunked,
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("recording") / "run.h5"
    save_recording(eventful(), path)
    return path


@pytest.fixture(scope="module")
def in_memory():
    return hk.record(eventful(), every=0.5)


@pytest.fixture
def lazy(stored):
    shutil.copy(stored, "run.h5")
    with hk.record("run.h5") as data:
        yield data


@pytest.fixture
def frames_read(lazy, monkeypatch):
    """Lists each frame that is read, from when the Dataset has been opened."""
    frames = []
    read = Recording.state

    def read_and_list(recording, frame):
        frames.append(frame)
        return read(recording, frame)

    monkeypatch.setattr(Recording, "state", read_and_list)
    return frames


def record_another_run(path):
    save_recording(eventful(**{"run.seed": 99}), path)


def test_a_recording_opens_as_the_same_dataset(lazy, in_memory):
    xr.testing.assert_identical(lazy, in_memory)


@pytest.mark.parametrize(
    "part", [{"time": [3, 1], "voter": [5, 0]}, {"voter": 4, "axis": 0}, {"time": slice(0, 0)}]
)
def test_a_part_of_the_voters_is_the_same_as_in_memory(part, lazy, in_memory):
    xr.testing.assert_identical(lazy.voters.isel(part), in_memory.voters.isel(part))


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_gives_what_it_gives_in_memory(name, lazy, in_memory):
    operation = OPERATIONS[name]
    xr.testing.assert_identical(operation(lazy), operation(in_memory))


def random_index(random, size):
    kind = random.choice(["all", "one", "slice", "list", "mask"])
    if kind == "one" and size:
        return int(random.integers(-size, size))
    if kind == "slice":
        # xarray misreads a backward slice that starts before the first item, in any lazy array.
        start, stop = random.integers(-size, size + 2, 2).tolist()
        return slice(start, stop, int(random.choice([-2, -1, 1, 3])))
    if kind == "list" and size:
        return random.integers(-size, size, random.integers(5))
    if kind == "mask":
        return random.random(size) < 0.5
    return slice(None)


def test_any_two_selections_give_what_they_give_in_memory(lazy, in_memory):
    random = np.random.default_rng(0)
    for _ in range(120):
        actual = lazy.voters
        expected = in_memory.voters
        for _ in range(2):
            selection = {name: random_index(random, size) for name, size in expected.sizes.items()}
            actual = actual.isel(selection)
            expected = expected.isel(selection)
        xr.testing.assert_identical(actual, expected)


def test_only_the_frame_that_is_used_is_read(lazy, in_memory, frames_read):
    assert np.array_equal(lazy.voters[2], in_memory.voters[2])
    assert frames_read == [2]


def test_copying_sorting_and_pickling_read_no_frame(lazy, frames_read):
    backwards = pickled(lazy.copy(deep=True).sortby("time", ascending=False))
    backwards.voters[-2].load()
    assert frames_read == [1]


def test_assigning_to_a_copy_leaves_the_original_alone(lazy, in_memory):
    assigned(lazy)
    xr.testing.assert_identical(lazy, in_memory)


def test_a_pickle_is_read_by_another_process_in_another_folder(lazy, in_memory):
    Path("elsewhere").mkdir()
    Path("elsewhere/data.pickle").write_bytes(pickle.dumps(lazy))
    code = (
        "import pathlib, pickle\n"
        "data = pickle.loads(pathlib.Path('data.pickle').read_bytes())\n"
        "print(data.voters[2, 3, 0].item())"
    )
    result = in_new_process(code, cwd="elsewhere")
    assert result.stdout.strip() == str(in_memory.voters[2, 3, 0].item()), result.stderr


def test_a_closed_dataset_opens_its_file_again_from_any_folder(lazy, in_memory, monkeypatch):
    lazy.close()
    monkeypatch.chdir("..")
    xr.testing.assert_identical(lazy, in_memory)


def test_a_measure_that_is_newer_than_the_file_is_worked_out():
    expected = hk.Simulation(eventful()).run().measures()["spread"]
    with hk.record(FIXTURES / "recording-1.h5") as data:
        assert float(data.spread[-1]) == pytest.approx(expected)


def test_a_measure_that_is_newer_than_the_file_survives_pickling():
    with hk.record(FIXTURES / "recording-1.h5") as data:
        xr.testing.assert_identical(pickled(data.spread), data.spread)


@needs_unlinking
@pytest.mark.parametrize("change", [os.remove, record_another_run])
def test_an_open_dataset_outlasts_its_file(change, lazy, in_memory):
    change("run.h5")
    xr.testing.assert_identical(lazy.copy(deep=True), in_memory)


@pytest.mark.parametrize(
    ("change", "words"), [(os.remove, "moved or deleted"), (record_another_run, "another run")]
)
def test_a_closed_dataset_says_what_became_of_its_file(change, words, lazy):
    lazy.close()
    change("run.h5")
    with pytest.raises(hk.InputError, match=f"run.h5.*{words}"):
        lazy.load()


def test_a_file_that_is_written_over_in_place_is_not_read_as_the_old_run(lazy):
    record_another_run("other.h5")
    shutil.copyfile("other.h5", "run.h5")
    with pytest.raises(hk.InputError, match="another run"):
        lazy.load()


def test_the_same_run_recorded_again_is_still_read(lazy, in_memory):
    lazy.close()
    save_recording(eventful(), "run.h5")
    xr.testing.assert_identical(lazy, in_memory)


def test_a_loaded_dataset_needs_no_file(lazy, in_memory):
    kept = pickle.dumps(lazy.load())
    lazy.close()
    os.remove("run.h5")
    xr.testing.assert_identical(pickle.loads(kept), in_memory)
