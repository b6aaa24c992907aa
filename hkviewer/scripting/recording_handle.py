"""A handle on a recording that can be copied, pickled and used again after it is closed."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xarray.backends import CachingFileManager

from hkviewer.errors import InputError
from hkviewer.files.recording import Recording
from hkviewer.storage import PathLike, expand_home

_MEND = "Open it again with `record`. To keep a Dataset without its file, call `load()` on it."


class _OpenRecording(Recording):
    """A recording that knows which run it holds, and notices when its file is written over.

    Attributes:
        fingerprint: A hash of the scenario, the frames' steps and the course of the run. The
            scenario alone is not enough, since a caller's strategy may have changed.
    """

    def __init__(self, path: str, mode: str = "r") -> None:
        """Open the recording at `path`. xarray passes a `mode`, which is always "r"."""
        super().__init__(path)
        self._status = os.stat(path)
        digest = hashlib.sha256(self.scenario.to_toml().encode())
        digest.update(self.steps.tobytes())
        for name in ("parties", "diagnostics/q_vv"):
            array = self.array(name)
            if array is not None:
                digest.update(array.tobytes())
        self.fingerprint = digest.hexdigest()

    def was_written_over(self) -> bool:
        """Whether the open file has changed. One that was only unlinked can still be read."""
        try:
            status = os.stat(self.path)
        except OSError:
            return False
        if not os.path.samestat(status, self._status):
            return False
        same_time = status.st_mtime_ns == self._status.st_mtime_ns
        return not same_time or status.st_size != self._status.st_size


class RecordingHandle:
    """Opens a recording whenever it is needed, and makes sure that it still holds the same run.

    The open file is kept in xarray's cache, where all copies of a handle in a process share it.
    """

    def __init__(self, path: PathLike) -> None:
        """Open the recording at `path`, or raise InputError."""
        self._path = str(Path(expand_home(path)).resolve())
        self._files = CachingFileManager(_OpenRecording, self._path, mode="r")
        self._fingerprint = self._files.acquire().fingerprint

    def _acquire(self) -> _OpenRecording:
        try:
            recording: _OpenRecording = self._files.acquire()
        except InputError:
            if os.path.exists(self._path):
                raise
            problem = "this recording was moved or deleted after its Dataset was made."
            raise InputError(problem, source=self._path, mend=_MEND) from None
        return recording

    @contextmanager
    def opened(self) -> Iterator[Recording]:
        """Give the open recording, for a `with` block.

        Raises:
            InputError: The file is gone or damaged, or holds another run than it did at first.
        """
        if self._acquire().was_written_over():
            self.close()
        with self._files.acquire_context() as recording:
            if recording.fingerprint == self._fingerprint:
                yield recording
                return
        self.close()
        problem = "this recording was replaced by another run after its Dataset was made."
        raise InputError(problem, source=self._path, mend=_MEND)

    def close(self) -> None:
        """Free the file, until it is next needed."""
        self._files.close()
