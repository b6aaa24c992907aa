"""Opening a recording as a Dataset whose large arrays are read only when they are used."""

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

_FrameReader = Callable[[Recording, int], Any]
"""Gives one row of an array, from a recording and the index of a frame."""


def open_recording(path: PathLike, *, keep_voters: bool) -> Any:
    """Return a recording as the Dataset that `record` would give for its run.

    A measure that the recording lacks is worked out from its frames when it is used.
    """
    return xarray.open_dataset(path, engine=_RecordingBackend, keep_voters=keep_voters)


class _RecordingBackend(BackendEntrypoint):  # type: ignore[misc]  # mypy skips xarray's types.
    """Only if a Dataset comes through a backend does xarray let its lazy arrays be assigned to.

    It then loads such an array first.
    """

    def open_dataset(
        self, filename_or_obj: Any, *, drop_variables: Any = None, keep_voters: bool = True
    ) -> Any:
        handle = RecordingHandle(filename_or_obj)
        with handle.opened() as recording:
            arrays = _arrays_of(handle, recording, keep_voters=keep_voters)
            data = dataset_of(recording.scenario, recording.steps, arrays)
        data.set_close(handle.close)
        return data


def _arrays_of(
    handle: RecordingHandle, recording: Recording, *, keep_voters: bool
) -> dict[str, Any]:
    """Read the small arrays now, and make lazy ones for the voters and for missing measures."""
    scenario = recording.scenario
    frame_count = len(recording.steps)

    arrays: dict[str, Any] = {}
    if keep_voters:
        shape = (frame_count, scenario.voters.count, scenario.space.dimensions)
        arrays["voters"] = _lazy_array(handle, shape, _read_voters)
    arrays["parties"] = recording.array("parties")
    arrays["share"] = recording.array("vote_shares")

    for name in MEASURES:
        stored = recording.array(f"diagnostics/{name}")
        if stored is None:
            arrays[name] = _lazy_array(handle, (frame_count,), partial(_compute_measure, name))
        else:
            arrays[name] = stored
    return arrays


def _read_voters(recording: Recording, frame: int) -> np.ndarray:
    return recording.state(frame).voters


def _compute_measure(name: str, recording: Recording, frame: int) -> float:
    moment = Moment(recording.state(frame), recording.scenario.election)
    return MEASURES[name].function(moment)


def _lazy_array(handle: RecordingHandle, shape: tuple[int, ...], read_frame: _FrameReader) -> Any:
    return indexing.LazilyIndexedArray(_FrameArray(handle, shape, read_frame))


class _FrameArray(BackendArray):  # type: ignore[misc]  # mypy skips xarray's types.
    """An array whose rows are read from a recording, one frame at a time.

    xarray copies and pickles it, so it must hold no open file.
    """

    def __init__(
        self, handle: RecordingHandle, shape: tuple[int, ...], read_frame: _FrameReader
    ) -> None:
        self.shape = shape
        self.dtype = np.dtype(float)
        self._handle = handle
        self._read_frame = read_frame

    def __getitem__(self, key: Any) -> Any:
        # xarray's adapter fails on an empty backward slice, so it is used only where it must be.
        if isinstance(key, indexing.VectorizedIndexer):
            support = indexing.IndexingSupport.OUTER
            return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)
        return self._read(key.tuple)

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        """Read the part that `key` selects. It has an index, a slice or an array for each axis."""
        frames = np.arange(self.shape[0])[key[0]]
        key_within_frame = key[1:]

        # Indexing a dummy frame, which takes no memory, tells the shape of each row.
        dummy_frame = np.broadcast_to(0.0, self.shape[1:])
        row_shape = _index_each_axis(dummy_frame, key_within_frame).shape
        rows = np.empty(frames.shape + row_shape)

        with self._handle.opened() as recording:
            for row, frame in np.ndenumerate(frames):
                whole_frame = np.asarray(self._read_frame(recording, int(frame)))
                rows[row] = _index_each_axis(whole_frame, key_within_frame)
        return rows


def _index_each_axis(array: np.ndarray, key: tuple[Any, ...]) -> np.ndarray:
    """Index each axis on its own. NumPy would pair up the items of two arrays in `key` instead."""
    for axis in reversed(range(len(key))):  # Last first, since an integer index removes its axis.
        earlier_axes = (slice(None),) * axis
        array = array[(*earlier_axes, key[axis])]
    return array
