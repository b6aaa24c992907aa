"""Keeps unsaved work on disk, and finds what a killed process left behind.

Each window holds a lock beside its own file. A file whose lock is stale is an orphan.
The answers of a survey's respondents, which a scenario may hold as its voters' positions, are
written only once the person has agreed.
"""

import secrets
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from hkviewer.files.privacy import answers_in, holds_answers
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Numbers
from hkviewer.talk.talk import Talk

_NO_WAIT = 0
"""The milliseconds to wait for a lock."""


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, never by age.
    return lock


def orphans_in(folder: Path) -> list[Path]:
    """Return the autosave files in `folder` that no living window has locked, newest first."""
    dated_paths = []
    for path in folder.glob("[!.]*.toml"):  # A name with a leading dot is still being written.
        lock = _lock_of(path)
        if lock.tryLock(_NO_WAIT):
            lock.unlock()
        elif lock.error() == QLockFile.LockError.LockFailedError:
            continue  # A living window holds the lock.
        with suppress(OSError):
            dated_paths.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated_paths, reverse=True)]


def remove_stale_locks(folder: Path) -> None:
    """Remove the locks that killed processes have left in `folder`."""
    for path in folder.glob("*.lock"):
        lock = _lock_of(path)
        if lock.tryLock(_NO_WAIT):  # Only a stale lock can be taken, and unlocking deletes it.
            lock.unlock()


def scenarios_in(work: Scenario | Talk) -> list[Scenario]:
    if isinstance(work, Talk):
        return [scene.scenario for scene in work.scenes]
    return [work]


def _agreed_part(work: Scenario | Talk, agreed: set[Numbers]) -> Scenario | Talk | None:
    """Return what may be kept of `work`, which is `work` itself if nothing is left out.

    A talk can gain another survey, so agreement covers only the answers that it held then. For a
    scenario it also covers later changes to the voters.
    """
    if isinstance(work, Scenario):
        may_keep = bool(agreed) or not holds_answers(work)
        return work if may_keep else None
    scenes = tuple(scene for scene in work.scenes if answers_in([scene.scenario]).issubset(agreed))
    if len(scenes) == len(work.scenes):
        return work
    if not scenes:
        return None
    return replace(work, scenes=scenes)


class Autosave(QObject):
    """Mirrors a modified document in a file of this window's own, written off the GUI thread.

    Attributes:
        failed: Emitted, with a message, for the first write that fails.
        withheld: Emitted at each check while unsaved answers are not being written.
        folder: Where all windows keep their autosaves.
        path: This window's file. It exists only while there are unsaved changes.
        postponed: The files of killed processes that the person wants to be asked about later.
    """

    failed = Signal(str)
    withheld = Signal()

    def __init__(
        self,
        parent: QObject,
        folder: Path,
        unsaved_version: Callable[[], object],
        contents: Callable[[], Scenario | Talk],
    ) -> None:
        """Take the lock, and check for changes every 0.7 seconds.

        `unsaved_version` returns None if nothing is unsaved, or else an object that each change
        replaces. It is cheap, unlike `contents`, which returns what is to be written.
        """
        super().__init__(parent)
        self.folder = folder
        self.path = folder / f"{secrets.token_hex(6)}.toml"
        self.postponed: set[Path] = set()
        self._unsaved_version = unsaved_version
        self._contents = contents
        self._written_version: object = None
        self._agreed_answers: set[Numbers] = set()
        self._withholding = False
        self._warned_of_failure = False

        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_of(self.path)
        self._lock.tryLock(_NO_WAIT)

        self._writer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="hkviewer-autosave")
        self._writing: Future[None] | None = None
        self._timer = QTimer(self, interval=700)
        self._timer.timeout.connect(self.save)
        self._timer.start()

    def save(self) -> None:
        """Start writing the work if it has changed, or deleting the file if nothing is unsaved.

        Nothing is done while an earlier write is under way.
        """
        if self._writing:
            if not self._writing.done():
                return
            failed = self._writing.exception() is not None
            self._writing = None
            if failed:
                self._on_write_failed()

        version = self._unsaved_version()
        if version is not self._written_version:
            self._written_version = version
            work = self._contents() if version else None
            allowed = _agreed_part(work, self._agreed_answers) if work else None
            self._withholding = allowed is not work
            self._writing = self._writer.submit(self._write, allowed)
        if self._withholding:
            self.withheld.emit()

    def _on_write_failed(self) -> None:
        self._written_version = None  # So that the write is tried again.
        if not self._warned_of_failure:
            self._warned_of_failure = True
            self.failed.emit(
                f"Autosave cannot write to {self.folder}, so save your changes yourself."
            )

    def allow_answers(self) -> None:
        """From now on, write the respondents' answers that the work holds at present."""
        answers = answers_in(scenarios_in(self._contents()))
        self._set_agreed_answers(self._agreed_answers | answers)

    def withhold_answers(self) -> None:
        self._set_agreed_answers(set())

    def _set_agreed_answers(self, answers: set[Numbers]) -> None:
        if answers != self._agreed_answers:
            self._agreed_answers = answers
            self._written_version = object()  # The next check writes or deletes the file.

    def _write(self, work: Scenario | Talk | None) -> None:
        if work:
            work.save(self.path)
        else:
            self.discard(self.path)

    def orphans(self) -> list[Path]:
        """Return the autosave files that no living window has locked, newest first."""
        return [path for path in orphans_in(self.folder) if path != self.path]

    def adopt(self, orphan: Path) -> None:
        """Make the file `orphan` this window's own autosave. A failure is ignored.

        Any answers in it stay autosaved, because the person has chosen to restore them.
        """
        if self._writing:
            wait([self._writing])
        with suppress(OSError):
            orphan.replace(self.path)
        self.allow_answers()

    @staticmethod
    def discard(path: Path) -> None:
        """Delete the autosave file at `path`. A failure is ignored."""
        with suppress(OSError):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        """Stop saving, wait for any write, delete this window's file, and release the lock."""
        self._timer.stop()
        self._writer.shutdown()
        self.discard(self.path)
        self._lock.unlock()
