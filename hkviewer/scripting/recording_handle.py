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

_ADVICE_TO_REOPEN = (
    "Open it again with `record`. To keep a Dataset without its file, call `load()` on it."
)


class _OpenRecording(Recording):
    """A recording that knows which run it holds, and notices when its file is written over.

    Attributes:
        fingerprint: A hash of the scenario, the frames' steps and the course of the run. The
            scenario alone is not enough, since a caller's strategy may have changed.
    """

    def __init__(self, path: str, mode: str = "r") -> None:
        """Open the recording at `path`. xarray passes a `mode`, which is always "r"."""
        super().__init__(path)
        self._status_at_opening = os.stat(path)
        self.fingerprint = self._hash_run()

    def _hash_run(self) -> str:
        digest = hashlib.sha256(self.scenario.to_toml().encode())
        digest.update(self.steps.tobytes())
        for name in ("parties", "diagnostics/q_vv"):
            array = self.array(name)
            if array is not None:
                digest.update(array.tobytes())
        return digest.hexdigest()

    def was_written_over(self) -> bool:
        """Return whether the open file has been changed in place.

        One that was deleted, or replaced by a new file of the same name, can still be read.
        """
        before = self._status_at_opening
        try:
            now = os.stat(self.path)
        except OSError:
            return False
        if not os.path.samestat(now, before):
            return False
        return now.st_mtime_ns != before.st_mtime_ns or now.st_size != before.st_size


class RecordingHandle:
    """Opens a recording whenever it is needed, and makes sure that it still holds the same run.

    The open file is kept in xarray's cache, where all copies of a handle in a process share it.
    """

    def __init__(self, path: PathLike) -> None:
        """Open the recording at `path`, or raise InputError."""
        self._path = str(Path(expand_home(path)).resolve())
        self._file_manager = CachingFileManager(_OpenRecording, self._path, mode="r")
        self._fingerprint = self._file_manager.acquire().fingerprint

    def _acquire(self) -> _OpenRecording:
        try:
            recording: _OpenRecording = self._file_manager.acquire()
        except InputError:
            if os.path.exists(self._path):
                raise
            raise InputError(
                "this recording was moved or deleted after its Dataset was made.",
                source=self._path,
                mend=_ADVICE_TO_REOPEN,
            ) from None
        return recording

    @contextmanager
    def opened(self) -> Iterator[Recording]:
        """Give the open recording, for a `with` block.

        Raises:
            InputError: The file is gone or damaged, or holds another run than it did at first.
        """
        if self._acquire().was_written_over():
            self.close()  # It is opened afresh below.

        with self._file_manager.acquire_context() as recording:
            if recording.fingerprint == self._fingerprint:
                yield recording
                return

        self.close()
        raise InputError(
            "this recording was replaced by another run after its Dataset was made.",
            source=self._path,
            mend=_ADVICE_TO_REOPEN,
        )

    def close(self) -> None:
        """Free the file, until it is next needed."""
        self._file_manager.close()
