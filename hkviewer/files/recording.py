"""Recordings: the frames of a run in HDF5. docs/files.md gives the layout."""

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
from hkviewer.files.sampling import MAX_FRAMES, frame_steps, states, stored_measures
from hkviewer.files.toml_files import from_toml
from hkviewer.kernels.geometry import crowd_of
from hkviewer.playback.detail import DetailRecorder
from hkviewer.playback.observer import SnapshotMaker
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.trace import BINS, CAPACITY, CLUSTERS, Trace, measure
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, check_room, replacing
from hkviewer.version import __version__

KIND, VERSION = "hkviewer-recording", 1
_USUAL_BYTES = 1e9
"""Unless told how often, a big crowd is recorded seldom enough to fit in this."""


def _layout(scenario: Scenario) -> dict[str, tuple[int, ...]]:
    """The shape of one frame in each dataset."""
    dimensions, parties = scenario.space.dimensions, len(scenario.all_parties)
    return {
        "voters": (scenario.voters.count, dimensions),
        "parties": (parties, dimensions),
        "vote_shares": (parties,),
        "density": (BINS,),
        "cluster_widths": (CLUSTERS, 3),
        **{f"diagnostics/{name}": () for name in stored_measures(scenario)},
    }


def plan_recording(scenario: Scenario, every: float | None) -> tuple[np.ndarray, int]:
    """Return the steps of `scenario` that are recorded, and the bytes that they take.

    `every` is the simulated time between frames. None gives about 500 frames, or fewer if the
    voters would take over 1 GB.
    """
    layout = _layout(scenario)
    frames = min(500, max(1, int(_USUAL_BYTES / (8 * math.prod(layout["voters"])))))
    steps = frame_steps(scenario, every, frames)
    return steps, 8 * len(steps) * (2 + sum(map(math.prod, layout.values())))


def write_recording(
    scenario: Scenario, path: PathLike, every: float | None, progress: Progress
) -> State:
    """Run a scenario into a recording, and return its last state.

    Args:
        scenario: The run, which is also stored in the file.
        path: The HDF5 file. An existing one is replaced only on success.
        every: The simulated time between frames, or None to let `plan_recording` choose.
        progress: Hears of steps.

    Raises:
        InputError: There is no room for the file, or it cannot be written.
    """
    layout, everyone, taken = _layout(scenario), scenario.all_parties, stored_measures(scenario)
    steps, size = plan_recording(scenario, every)
    check_room(path, size, "Record fewer frames with a larger --every, or choose another disk.")
    # Written through a Python file, so that a full disk raises OSError, not a crash inside HDF5.
    with replacing(path) as temporary, temporary.open("w+b", buffering=0) as stream:
        guarded = GuardedFile(stream)
        with h5py.File(guarded, "w") as file:
            file.attrs.update(format=KIND, format_version=VERSION, hkviewer_version=__version__)
            file["scenario"] = scenario.to_toml()
            file["steps"], file["times"] = steps, np.fromiter(map(scenario.time_at, steps), float)
            file["party_names"] = np.array([p.name for p in everyone], dtype=h5py.string_dtype())
            sets = {
                name: file.create_dataset(name, (len(steps), *s), "f8")
                for name, s in layout.items()
            }
            for frame, state in enumerate(states(scenario, steps, progress)):
                measured = measure(state, scenario.election, taken)
                places = dict(zip(measured.shares, state.parties, strict=True))
                absent = np.full(scenario.space.dimensions, np.nan)
                row: tuple[Any, ...] = (
                    state.voters,
                    [places.get(party.id, absent) for party in everyone],
                    [measured.shares.get(party.id, np.nan) for party in everyone],
                    state.density(BINS),
                    measured.widths,
                    *(measured.values[name] for name in taken),
                )
                for dataset, values in zip(sets.values(), row, strict=True):
                    if np.size(values):
                        dataset[frame] = values
                guarded.check()
            file["diagnostics"].attrs["estimated"] = int(measured.estimated)
        guarded.check()
    return state


class Recording:
    """A recording open for playback. Voters are read one frame at a time.

    It has a Timeline's `seek` and `snapshot`, so that it can stand in for one. Close it, or use it
    in a `with` block.

    Attributes:
        scenario: The run that was recorded.
        steps: The step of each frame, rising from 0.
        step: The step last sought.
    """

    def __init__(self, path: PathLike) -> None:
        """Open and check the recording at `path`.

        Raises:
            InputError: It is damaged, is another kind of file, or is from a newer hkviewer.
        """
        self.path, self.step = path, 0
        self._snapshots, self._detail = SnapshotMaker(), DetailRecorder()
        with self._reading():
            check_heaps(path)
            self._file = h5py.File(path, "r", locking=False)
        try:
            with self._reading():
                self._open()
        except InputError:
            self.close()
            raise

    @contextmanager
    def _reading(self) -> Iterator[None]:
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

    def _open(self) -> None:
        file = self._file
        # The text of `format` is not read: with a damaged length, HDF5 would fill gigabytes.
        if not {"format", "format_version"} <= file.attrs.keys():
            raise InputError(
                "this HDF5 file is not an hkviewer recording.",
                source=self.path,
                mend="Make one with `hkviewer run SCENARIO -o FILE.h5`.",
            )
        if (version := int(file.attrs["format_version"])) > VERSION:
            raise InputError(
                f"format_version {version} is newer than this hkviewer reads ({VERSION}).",
                source=self.path,
                mend="Update hkviewer to open it.",
            )
        if (
            "scenario" not in file
            or stored_length(self.path, file["scenario"]) > file.id.get_filesize()
        ):
            raise ValueError("it has no scenario")
        self.scenario = from_toml(file["scenario"].asstr()[()], self.path, runnable=False)
        if file["steps"].size > MAX_FRAMES + 2:
            raise ValueError("steps is too long")
        self.steps = file["steps"][()].astype(np.int64)
        if (
            self.steps[0] != 0
            or self.steps[-1] != self.scenario.steps
            or (np.diff(self.steps) <= 0).any()
        ):
            raise ValueError("steps is out of order")
        for name, shape in _layout(self.scenario).items():
            optional = name.startswith("diagnostics/") and name not in file  # A later measure.
            if not optional and file[name].shape != (len(self.steps), *shape):
                raise ValueError(f"{name} has the wrong shape")
        rows = slice(0, None, math.ceil(len(self.steps) / CAPACITY))

        def column(name: str, limit: float = 100) -> np.ndarray:
            """Bounded, so that damage cannot send a plot's lines to infinity."""
            if name not in file:
                return np.full(len(self.steps[rows]), np.nan)
            return np.asarray(np.clip(file[name][rows], -limit, limit), np.float64)

        places, ids = column("parties"), [party.id for party in self.scenario.all_parties]
        reach = np.full(places.shape[:2], np.nan)
        for row, (setup, _) in zip(
            reach, controls_at(self.scenario, self.steps[rows]), strict=True
        ):
            row[[ids.index(p.id) for p in setup.parties]] = [
                setup.own(p, "r_pv") for p in setup.parties
            ]
        parties = np.dstack([places, reach, column("vote_shares", 1)])
        self._trace = Trace(
            self.steps[rows],
            np.nan_to_num(np.abs(column("density", BINS))).astype(np.float32)[:, None],
            np.column_stack([column(f"diagnostics/{name}", 1e6) for name in MEASURES]),
            column("cluster_widths", 2**31),
            np.empty((len(places), 0)),
            np.empty((len(places), 0)),
            {party.id: parties[:, i] for i, party in enumerate(self.scenario.all_parties)},
        )
        self._groups = group_labels(self.scenario)
        self._shown = 0, self.state(0)

    def array(self, name: str) -> np.ndarray | None:
        """Read and return the whole dataset `name`, or None if the file has none."""
        with self._reading():
            return np.asarray(self._file[name][()], np.float64) if name in self._file else None

    def state(self, frame: int) -> State:
        """Read and return the state in `frame`, an index into `steps`.

        Raises:
            InputError: The frame is damaged.
        """
        scenario = self.scenario
        setup = setup_at(scenario, int(self.steps[frame]))
        ids = [party.id for party in scenario.all_parties]
        with self._reading():
            voters = self._file["voters"][frame].astype(np.float64)
            parties = self._file["parties"][frame][[ids.index(p.id) for p in setup.parties]]
            if not all(((x >= 0) & (x <= scenario.space.size)).all() for x in (voters, parties)):
                raise ValueError(f"frame {frame} has positions outside the space")
        places, dt = parties.astype(np.float64), scenario.run.dt
        return State(scenario.space, setup, crowd_of(voters), len(voters), places, self._groups, dt)

    @property
    def _grain(self) -> int:
        return int(self.steps[1]) if len(self.steps) > 1 else 1

    def _frame_at(self, step: float) -> int:
        return int(np.searchsorted(self.steps, step, side="right")) - 1

    def aim(self, request: SnapshotRequest) -> None:
        """Get ready to read the detail that `request` needs. It is as fine as the frames."""
        self._detail.aim(request, self.scenario, int(self.steps[-1]), self._grain)

    def refine(self, patience: float = math.inf) -> bool:
        """Read missing detail for `patience` seconds. Return whether all is there."""
        started = time.perf_counter()
        while (due := self._detail.due) <= self.steps[-1]:
            if time.perf_counter() - started > patience:
                return False
            self._detail.add(self.scenario, self.state(self._frame_at(due)))
        self._detail.caught_up()
        return True

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or to the end if that is sooner.

        `patience`, a Timeline's limit in seconds, is ignored, because nothing is computed.
        """
        self.step = min(step, int(self.steps[-1]))

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Return the last frame at or before the present step, with what `request` asks for.

        If `hurried`, costly results may be those of a moment ago.
        """
        self.aim(request)
        frame = self._frame_at(self.step)
        if self._shown[0] != frame:
            self._shown = frame, self.state(frame)
        step, last = int(self.steps[frame]), int(self.steps[-1])
        made = self._snapshots.snapshot(
            self.scenario,
            step,
            self._shown[1],
            self._trace,
            self._detail.details,
            last,
            request,
            hurried,
        )
        return replace(made, grain=self._grain)

    def close(self) -> None:
        """Close the file, ignoring any error in doing so."""
        with suppress(Exception):
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
