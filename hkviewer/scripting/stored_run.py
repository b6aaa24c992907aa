"""A recording as a Dataset whose large arrays are read only when they are used."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from xarray.backends import BackendArray
from xarray.core import indexing  # As xarray's guide to writing a backend prescribes.

from hkviewer.analysis.measures import MEASURES, Moment
from hkviewer.files.recording import Recording
from hkviewer.scripting.datasets import dataset_of
from hkviewer.storage import PathLike


class _Frames(BackendArray):
    """An array whose rows come from `read`, one frame at a time."""

    def __init__(self, shape: tuple[int, ...], read: Callable[[int], Any]) -> None:
        self.shape, self.dtype, self._read = shape, np.dtype(float), read

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._rows)

    def _rows(self, key: tuple[Any, ...]) -> np.ndarray:
        def part(frame: np.ndarray) -> np.ndarray:
            for axis, index in reversed(list(enumerate(key[1:]))):
                frame = frame[(*[slice(None)] * axis, index)]
            return frame

        frames = np.arange(self.shape[0])[key[0]]
        rows = np.empty((*frames.shape, *np.shape(part(np.broadcast_to(0.0, self.shape[1:])))))
        for at, frame in np.ndenumerate(frames):
            rows[at] = part(np.asarray(self._read(int(frame))))
        return rows


def _voters(recording: Recording, frame: int) -> np.ndarray:
    return recording.state(frame).voters


def _measure(recording: Recording, name: str, frame: int) -> float:
    return MEASURES[name].function(Moment(recording.state(frame), recording.scenario.election))


def open_recording(path: PathLike, voters: bool) -> Any:
    """Return the recording at `path` as `record` would its run, with its `voters` or without.

    A measure that is newer than the recording is worked out from its frames when it is used.
    """
    recording = Recording(path)
    scenario, frames, arrays = recording.scenario, len(recording.steps), {}
    if voters:
        shape = frames, scenario.voters.count, scenario.space.dimensions
        arrays["voters"] = indexing.LazilyIndexedArray(_Frames(shape, partial(_voters, recording)))
    arrays |= {"parties": recording.array("parties"), "share": recording.array("vote_shares")}
    for name in MEASURES:
        stored = recording.array(f"diagnostics/{name}")
        later = _Frames((frames,), partial(_measure, recording, name))
        arrays[name] = indexing.LazilyIndexedArray(later) if stored is None else stored
    data = dataset_of(scenario, recording.steps, arrays)
    data.set_close(recording.close)
    return data
