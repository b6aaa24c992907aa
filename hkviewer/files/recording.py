"""Writing and playing recordings: the frames of a run in HDF5. docs/files.md gives the layout."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Self

import h5py
import numpy as np

from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.state import State
from hkviewer.engine.controls import controls_at, setup_at
from hkviewer.engine.electorate import group_labels
from hkviewer.errors import InputError
from hkviewer.files.hdf5_guards import GuardedFile, check_heaps, stored_length
from hkviewer.files.sampling import (
    MAX_FRAMES,
    USUAL_INTERVALS,
    frame_steps,
    run_through,
    stored_measures,
)
from hkviewer.files.toml_files import from_toml
from hkviewer.kernels.geometry import crowd_of
from hkviewer.playback.detail import DetailRecorder
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.snapshot_maker import SnapshotMaker
from hkviewer.playback.trace import BINS, CAPACITY, KEPT_CLUSTERS, Measurements, Trace, measure
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, check_room, replacing
from hkviewer.version import __version__

FORMAT = "hkviewer-recording"
VERSION = 1
_BYTES_PER_NUMBER = 8
_MAX_DEFAULT_VOTER_BYTES = 1e9
"""By default, frames are so few that the voters' positions take about this much at most."""

# What is read for the plots is clipped to these sizes, which only a damaged value should exceed.
_MAX_DENSITY = BINS  # An even spread has the density 1, so all voters in one bin have this.
_MAX_MEASURE = 1e6
_MAX_WIDTH_OR_ID = 2**31  # `cluster_widths` holds parties' ids too.
_MAX_POSITION = 100  # No side of a space is longer than 10.


def _frame_shapes(scenario: Scenario) -> dict[str, tuple[int, ...]]:
    """Return the shape of one frame in each dataset, by the dataset's name."""
    dimensions = scenario.space.dimensions
    party_count = len(scenario.all_parties)
    shapes: dict[str, tuple[int, ...]] = {
        "voters": (scenario.voters.count, dimensions),
        "parties": (party_count, dimensions),
        "vote_shares": (party_count,),
        "density": (BINS,),  # A histogram of the voters along the first issue.
        # For each of the largest clusters: its std, its predicted std, and its party's id. The id
        # is negative if no party reaches the cluster, or several do.
        "cluster_widths": (KEPT_CLUSTERS, 3),
    }
    for name in stored_measures(scenario):
        shapes[f"diagnostics/{name}"] = ()
    return shapes


def plan_recording(scenario: Scenario, every: float | None) -> tuple[np.ndarray, int]:
    """Return the steps that would be recorded, and the bytes that they would take.

    `every` is the simulated time between frames. None gives about 500 frames, or fewer if the
    voters would take over 1 GB.
    """
    shapes = _frame_shapes(scenario)
    voter_bytes = _BYTES_PER_NUMBER * math.prod(shapes["voters"])
    frames_that_fit = max(1, int(_MAX_DEFAULT_VOTER_BYTES / voter_bytes))
    steps = frame_steps(scenario, every, max_intervals=min(USUAL_INTERVALS, frames_that_fit))

    numbers_per_frame = sum(math.prod(shape) for shape in shapes.values())
    numbers_per_frame += 2  # Its step and its time.
    return steps, _BYTES_PER_NUMBER * len(steps) * numbers_per_frame


def write_recording(
    scenario: Scenario, path: PathLike, every: float | None, progress: Progress
) -> State:
    """Run a scenario into a recording, and return its last state.

    `every` is as for `plan_recording`, and progress is counted in steps. An existing file is
    replaced only on success.

    Raises:
        InputError: There is no room for the file, or it cannot be written.
    """
    steps, size = plan_recording(scenario, every)
    check_room(path, size, "Record fewer frames with a larger --every, or choose another disk.")
    measure_names = stored_measures(scenario)

    # A full disk would crash HDF5. So GuardedFile hides write errors from it, and `check` raises
    # them afterwards, as OSError.
    with replacing(path) as temporary, temporary.open("w+b", buffering=0) as stream:
        guarded = GuardedFile(stream)
        with h5py.File(guarded, "w") as file:
            _write_description(file, scenario, steps)
            datasets = _create_datasets(file, scenario, len(steps))

            # There is always a frame, so the last `state` and `measurements` outlast the loop.
            for frame, state in enumerate(run_through(scenario, steps, progress)):
                measurements = measure(state, scenario.election, measure_names)
                values = _frame_values(scenario, state, measurements)
                for name, dataset in datasets.items():
                    if np.size(values[name]):  # Without parties, some datasets are empty.
                        dataset[frame] = values[name]
                guarded.check()

            # Whether measures come from a sample of the pairs of voters depends only on the numbers
            # of voters and dimensions, so it is the same in all frames.
            file["diagnostics"].attrs["estimated"] = int(measurements.estimated)
        guarded.check()  # Closing the file writes to it too.
    return state


def _write_description(file: h5py.File, scenario: Scenario, steps: np.ndarray) -> None:
    """Write all that is known before the run."""
    file.attrs.update(format=FORMAT, format_version=VERSION, hkviewer_version=__version__)
    file["scenario"] = scenario.to_toml()
    file["steps"] = steps
    file["times"] = np.fromiter(map(scenario.time_at, steps), float)
    party_names = [party.name for party in scenario.all_parties]
    file["party_names"] = np.array(party_names, dtype=h5py.string_dtype())


def _create_datasets(
    file: h5py.File, scenario: Scenario, frame_count: int
) -> dict[str, h5py.Dataset]:
    datasets = {}
    for name, shape in _frame_shapes(scenario).items():
        datasets[name] = file.create_dataset(name, shape=(frame_count, *shape), dtype="f8")
    return datasets


def _frame_values(scenario: Scenario, state: State, measurements: Measurements) -> dict[str, Any]:
    """Return one frame's entry for each dataset. A party that is absent gets NaN."""
    ids = [party.id for party in scenario.all_parties]
    present_ids = [party.id for party in state.setup.parties]
    positions = dict(zip(present_ids, state.parties, strict=True))
    nowhere = np.full(scenario.space.dimensions, np.nan)

    values: dict[str, Any] = {
        "voters": state.voters,
        "parties": [positions.get(party_id, nowhere) for party_id in ids],
        "vote_shares": [measurements.shares.get(party_id, np.nan) for party_id in ids],
        "density": state.density(BINS),
        "cluster_widths": measurements.widths,
    }
    for name, value in measurements.values.items():
        values[f"diagnostics/{name}"] = value
    return values


class Recording:
    """A recording open for playback. Voters are read one frame at a time.

    It can stand in for a Timeline, which computes a run for the window: it has the same `seek`,
    `snapshot`, `aim` and `refine`. Close it, or use it in a `with` block.

    The plots over time draw the trace, a bounded number of samples of the whole run. A zoom or a
    followed voter also needs the detail, a second trace that is worked out from the frames in view.

    Attributes:
        scenario: The run that was recorded.
        steps: The step of each frame, from 0. They are evenly spaced, but the last may come sooner.
        step: The step last sought.
    """

    def __init__(self, path: PathLike) -> None:
        """Open and check the recording.

        Raises:
            InputError: It is damaged, is another kind of file, or is from a newer hkviewer.
        """
        self.path = path
        self.step = 0
        self._snapshot_maker = SnapshotMaker()
        self._detail_recorder = DetailRecorder()

        with self._reporting_damage():
            check_heaps(path)  # HDF5 would hang on a damaged heap of strings.
            # Without a lock, other programs can write to the file while it is open here.
            self._file = h5py.File(path, "r", locking=False)
        try:
            with self._reporting_damage():
                self._load()
        except InputError:
            self.close()
            raise

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        """Turn any error in the block into an InputError that calls the file damaged."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # HDF5 reports damage through many kinds of exception.
            raise InputError(
                "this is not a whole recording: it is cut short, damaged, or another kind "
                f"of file ({str(error)[:120]}).",
                source=self.path,
                mend="Record it again with `hkviewer run -o`.",
            ) from None

    def _load(self) -> None:
        self._check_format()
        self.scenario = self._read_scenario()
        self.steps = self._read_steps()
        self._check_shapes()

        self._party_ids = [party.id for party in self.scenario.all_parties]
        self._trace = self._read_trace()
        self._groups = group_labels(self.scenario)
        self._cached_frame = 0
        self._cached_state = self.state(0)

    def _check_format(self) -> None:
        attributes = self._file.attrs
        # The text of `format` is not read: with a damaged length, HDF5 would fill gigabytes.
        if not {"format", "format_version"} <= attributes.keys():
            raise InputError(
                "this HDF5 file is not an hkviewer recording.",
                source=self.path,
                mend="Make one with `hkviewer run SCENARIO -o FILE.h5`.",
            )
        version = int(attributes["format_version"])
        if version > VERSION:
            raise InputError(
                f"format_version {version} is newer than this hkviewer reads ({VERSION}).",
                source=self.path,
                mend="Update hkviewer to open it.",
            )

    def _read_scenario(self) -> Scenario:
        if "scenario" not in self._file:
            raise ValueError("it has no scenario")
        dataset = self._file["scenario"]
        length_is_damaged = stored_length(self.path, dataset) > self._file.id.get_filesize()
        if length_is_damaged:  # HDF5 would trust it, so the text is as good as missing.
            raise ValueError("it has no scenario")
        toml = dataset.asstr()[()]
        # Playing computes no steps, so the parties' strategies need not be registered.
        return from_toml(toml, self.path, runnable=False)

    def _read_steps(self) -> np.ndarray:
        dataset = self._file["steps"]
        if dataset.size > MAX_FRAMES + 2:  # That limit does not count the start and the end.
            raise ValueError("steps is too long")
        steps: np.ndarray = dataset[()].astype(np.int64)
        spans_the_run = steps[0] == 0 and steps[-1] == self.scenario.steps
        is_in_order = spans_the_run and (np.diff(steps) > 0).all()
        if not is_in_order:
            raise ValueError("steps is out of order")
        return steps

    def _check_shapes(self) -> None:
        for name, shape in _frame_shapes(self.scenario).items():
            if name.startswith("diagnostics/") and name not in self._file:
                continue  # The measure is newer than the recording.
            if self._file[name].shape != (len(self.steps), *shape):
                raise ValueError(f"{name} has the wrong shape")

    def _read_trace(self) -> Trace:
        """Read as many evenly spaced frames as a trace has room for."""
        stride = math.ceil(len(self.steps) / CAPACITY)
        steps = self.steps[::stride]
        tracks = self._read_party_tracks(stride)

        density = self._read_clipped("density", stride, limit=_MAX_DENSITY)
        # Only damage can make a density negative or NaN.
        density = np.nan_to_num(np.abs(density)).astype(np.float32)
        series = [
            self._read_clipped(f"diagnostics/{name}", stride, limit=_MAX_MEASURE)
            for name in MEASURES
        ]
        return Trace(
            steps=steps,
            density=density[:, np.newaxis],  # One density for all voters, not one for each colour.
            series=np.column_stack(series),
            widths=self._read_clipped("cluster_widths", stride, limit=_MAX_WIDTH_OR_ID),
            # Only the detail holds a followed voter's path, and the lines of single voters.
            path=np.empty((len(steps), 0)),
            lines=np.empty((len(steps), 0)),
            parties=tracks,
        )

    def _read_party_tracks(self, stride: int) -> dict[int, np.ndarray]:
        """Return each party's position, reach R_pv and vote share over time, by its id."""
        positions = self._read_clipped("parties", stride, limit=_MAX_POSITION)

        # The file holds no reaches, so they come from the scenario's events.
        reaches = np.full(positions.shape[:2], np.nan)
        controls = controls_at(self.scenario, self.steps[::stride])
        for row, (setup, _) in enumerate(controls):
            for party in setup.parties:
                reaches[row, self._party_ids.index(party.id)] = setup.own(party, "r_pv")

        shares = self._read_clipped("vote_shares", stride, limit=1)
        tracks = np.dstack([positions, reaches, shares])
        return {party_id: tracks[:, index] for index, party_id in enumerate(self._party_ids)}

    def _read_clipped(self, name: str, stride: int, *, limit: float) -> np.ndarray:
        """Read one frame in every `stride` of a dataset. One that is missing is all NaN.

        Values are clipped to ±`limit`, so that damage cannot send a plot's lines to infinity.
        """
        if name not in self._file:
            return np.full(len(self.steps[::stride]), np.nan)
        values = self._file[name][::stride]
        return np.asarray(np.clip(values, -limit, limit), np.float64)

    def array(self, name: str) -> np.ndarray | None:
        """Read the whole dataset `name`. Return None if the file has no such dataset."""
        with self._reporting_damage():
            if name not in self._file:
                return None
            return np.asarray(self._file[name][()], np.float64)

    def state(self, frame: int) -> State:
        """Read the state in `frame`, an index into `steps`.

        Raises:
            InputError: The frame is damaged.
        """
        setup = setup_at(self.scenario, int(self.steps[frame]))
        present = [self._party_ids.index(party.id) for party in setup.parties]
        with self._reporting_damage():
            voters = self._file["voters"][frame].astype(np.float64)
            parties = self._file["parties"][frame][present]
            if not (self._is_in_space(voters) and self._is_in_space(parties)):
                raise ValueError(f"frame {frame} has positions outside the space")
        return State(
            space=self.scenario.space,
            setup=setup,
            crowd=crowd_of(voters),
            count=len(voters),
            parties=parties.astype(np.float64),
            groups=self._groups,
            dt=self.scenario.run.dt,
        )

    def _is_in_space(self, positions: np.ndarray) -> bool:
        inside = (positions >= 0) & (positions <= self.scenario.space.size)
        return bool(inside.all())

    @property
    def _steps_per_frame(self) -> int:
        """The gap between frames. Playback calls it the grain: nothing finer can be shown."""
        return int(self.steps[1]) if len(self.steps) > 1 else 1

    @property
    def _last_step(self) -> int:
        return int(self.steps[-1])

    def _frame_at(self, step: float) -> int:
        """Return the last frame at or before `step`."""
        return int(np.searchsorted(self.steps, step, side="right")) - 1

    def aim(self, request: SnapshotRequest) -> None:
        """Plan the detail that `request` needs, for `refine` to read."""
        self._detail_recorder.aim(
            request, self.scenario, horizon=self._last_step, grain=self._steps_per_frame
        )

    def refine(self, patience: float = math.inf) -> bool:
        """Read missing detail for up to `patience` seconds. Return whether it is now complete."""
        recorder = self._detail_recorder
        started = time.perf_counter()
        while recorder.due_step <= self._last_step:
            if time.perf_counter() - started > patience:
                return False
            frame = self._frame_at(recorder.due_step)
            recorder.add(self.scenario, self.state(frame))
        recorder.drop_stand_in()
        return True

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or to the end if that is sooner.

        `patience`, a Timeline's limit in seconds, is ignored, because nothing is computed.
        """
        self.step = min(step, self._last_step)

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Return the last frame at or before the present step, with what `request` asks for.

        If `hurried`, costly results may be those of a moment ago.
        """
        self.aim(request)
        frame = self._frame_at(self.step)
        if frame != self._cached_frame:
            self._cached_state = self.state(frame)
            self._cached_frame = frame

        snapshot = self._snapshot_maker.snapshot(
            scenario=self.scenario,
            step=int(self.steps[frame]),
            state=self._cached_state,
            trace=self._trace,
            details=self._detail_recorder.details,
            furthest=self._last_step,  # The whole run has been worked out already.
            request=request,
            hurried=hurried,
        )
        return replace(snapshot, grain=self._steps_per_frame)

    def close(self) -> None:
        """Close the file, ignoring any error in doing so."""
        with suppress(Exception):
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
