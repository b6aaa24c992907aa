"""A recording as a Dataset whose large arrays are read only when they are used."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing  # As xarray's guide to writing a backend prescribes.

from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.measures.base import Moment
from hkviewer.files.recording import Recording
from hkviewer.scripting.datasets import dataset_of
from hkviewer.scripting.recording_handle import RecordingHandle
from hkviewer.storage import PathLike


def _part_of(frame: np.ndarray, key: tuple[Any, ...]) -> np.ndarray:
    """Index each axis of `frame` on its own, by the item of `key` for that axis."""
    for axis in reversed(range(len(key))):
        earlier_axes = (slice(None),) * axis
        frame = frame[(*earlier_axes, key[axis])]
    return frame


class _Frames(BackendArray):
    """An array whose rows come from `read`, one frame at a time.

    xarray copies and pickles it, so it must hold no open file.
    """

    def __init__(
        self, handle: RecordingHandle, shape: tuple[int, ...], read: Callable[[Recording, int], Any]
    ) -> None:
        self.shape = shape
        self.dtype = np.dtype(float)
        self._handle = handle
        self._read = read

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, indexing.VectorizedIndexer):
            return self._rows(key.tuple)  # xarray's adapter fails on an empty backward slice.
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._rows)

    def _rows(self, key: tuple[Any, ...]) -> np.ndarray:
        frames = np.arange(self.shape[0])[key[0]]
        blank_frame = np.broadcast_to(0.0, self.shape[1:])
        rows = np.empty(frames.shape + _part_of(blank_frame, key[1:]).shape)
        with self._handle.opened() as recording:
            for at, frame in np.ndenumerate(frames):
                whole = np.asarray(self._read(recording, int(frame)))
                rows[at] = _part_of(whole, key[1:])
        return rows


def _voters(recording: Recording, frame: int) -> np.ndarray:
    return recording.state(frame).voters


def _measure(name: str, recording: Recording, frame: int) -> float:
    return MEASURES[name].function(Moment(recording.state(frame), recording.scenario.election))


def _arrays(handle: RecordingHandle, recording: Recording, voters: bool) -> dict[str, Any]:
    scenario = recording.scenario
    frames = len(recording.steps)
    arrays: dict[str, Any] = {}
    if voters:
        shape = (frames, scenario.voters.count, scenario.space.dimensions)
        arrays["voters"] = indexing.LazilyIndexedArray(_Frames(handle, shape, _voters))
    arrays["parties"] = recording.array("parties")
    arrays["share"] = recording.array("vote_shares")
    for name in MEASURES:
        arrays[name] = recording.array(f"diagnostics/{name}")
        if arrays[name] is None:
            worked_out = _Frames(handle, (frames,), partial(_measure, name))
            arrays[name] = indexing.LazilyIndexedArray(worked_out)
    return arrays


class _Backend(BackendEntrypoint):
    """Through this, xarray lets a lazy array be assigned to, by loading it first."""

    def open_dataset(
        self, filename_or_obj: Any, *, drop_variables: Any = None, voters: bool = True
    ) -> Any:
        handle = RecordingHandle(filename_or_obj)
        with handle.opened() as recording:
            arrays = _arrays(handle, recording, voters)
            data = dataset_of(recording.scenario, recording.steps, arrays)
        data.set_close(handle.close)
        return data


def open_recording(path: PathLike, voters: bool) -> Any:
    """Return the recording at `path` as `record` would its run, with its `voters` or without.

    A measure that is newer than the recording is worked out from its frames when it is used.
    """
    return xarray.open_dataset(path, engine=_Backend, voters=voters)
