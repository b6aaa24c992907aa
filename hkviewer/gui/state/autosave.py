"""Keeps unsaved work on disk, and finds what a killed process left behind.

Each window holds a lock beside its own file. A file whose lock is stale is an orphan.
Respondents' answers are written only once the person has agreed.
"""

import secrets
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from hkviewer.errors import InputError
from hkviewer.files.privacy import answers_in, answers_sentence, holds_answers
from hkviewer.gui import dialogs
from hkviewer.gui.state.expiry import DAYS_KEPT
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Numbers
from hkviewer.talk.talk import Talk


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, never by age.
    return lock


def orphans_in(folder: Path) -> list[Path]:
    """Return the autosave files in `folder` that no living window has locked, newest first."""
    found = []
    for path in folder.glob("[!.]*.toml"):
        lock = _lock_of(path)
        if lock.tryLock(0):
            lock.unlock()
        elif lock.error() == QLockFile.LockError.LockFailedError:
            continue
        with suppress(OSError):
            found.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(found, reverse=True)]


def remove_stale_locks(folder: Path) -> None:
    """Remove the locks that killed processes have left in `folder`."""
    for path in folder.glob("*.lock"):
        lock = _lock_of(path)
        if lock.tryLock(0):
            lock.unlock()


def _scenarios_in(work: Scenario | Talk) -> list[Scenario]:
    if isinstance(work, Talk):
        return [scene.scenario for scene in work.scenes]
    return [work]


def _agreed_part(work: Scenario | Talk, agreed: set[Numbers]) -> Scenario | Talk | None:
    """Return what may be kept of `work`, which is `work` itself if nothing is left out.

    A talk can gain another survey, so agreement covers only the answers that it held then. For a
    scenario it also covers later changes to the voters.
    """
    if isinstance(work, Scenario):
        return work if agreed or not holds_answers(work) else None
    scenes = tuple(scene for scene in work.scenes if answers_in([scene.scenario]) <= agreed)
    if len(scenes) == len(work.scenes):
        return work
    return replace(work, scenes=scenes) if scenes else None


class Autosave(QObject):
    """Mirrors a modified document in a file of this window's own, written off the GUI thread.

    Attributes:
        failed: The signal, with a message, of the first write that fails.
        withheld: The signal, at each check, that unsaved answers are not being written.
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
        unsaved: Callable[[], object],
        whole: Callable[[], Scenario | Talk],
    ) -> None:
        """Take the lock, and check for changes every 0.7 seconds.

        Args:
            parent: The Qt owner.
            folder: Where all windows keep this kind of autosave.
            unsaved: Gives None if nothing is unsaved, and otherwise a new object after each change.
            whole: Gives what is to be written.
        """
        super().__init__(parent)
        self.folder, self._unsaved, self._whole = folder, unsaved, whole
        self.path = self.folder / f"{secrets.token_hex(6)}.toml"
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_of(self.path)
        self._lock.tryLock(0)
        self._saved: object = None
        self._writer = ThreadPoolExecutor(1, "hkviewer-autosave")
        self._writing: Future[None] | None = None
        self._warned = False
        self._agreed: set[Numbers] = set()
        self._withholding = False
        self.postponed: set[Path] = set()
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
            error, self._writing = self._writing.exception(), None
            if error:
                self._saved = None  # Try again.
            if error and not self._warned:
                self._warned = True
                self.failed.emit(
                    f"Autosave cannot write to {self.folder}, so save your changes yourself."
                )
        if (wanted := self._unsaved()) is not self._saved:
            self._saved = wanted
            work = self._whole() if wanted else None
            allowed = _agreed_part(work, self._agreed) if work else None
            self._withholding = allowed is not work
            self._writing = self._writer.submit(self._write, allowed)
        if self._withholding:
            self.withheld.emit()

    def allow_answers(self, allowed: bool = True) -> None:
        """Write the answers that the work holds now if that is `allowed`, or else none at all."""
        agreed: set[Numbers] = set()
        if allowed:
            agreed = self._agreed | answers_in(_scenarios_in(self._whole()))
        if agreed != self._agreed:
            self._agreed = agreed
            self._saved = object()  # The next check writes or deletes the file.

    def _write(self, work: Scenario | Talk | None) -> None:
        if work:
            work.save(self.path)
        else:
            self.discard(self.path)

    def orphans(self) -> list[Path]:
        """Return the autosave files that no living window has locked, newest first."""
        return [path for path in orphans_in(self.folder) if path != self.path]

    def offer_recovery(
        self, window: QWidget, read: Callable[[Path], Any], restore: Callable[[Any], bool]
    ) -> None:
        """Ask over `window` whether to `restore` what killed processes left, newest first.

        Files that `read` refuses are skipped. The next is offered only if this one is discarded.
        """
        for orphan in self.orphans():
            try:
                work = read(orphan)
            except InputError:
                continue
            question = (
                f"Restore your unsaved work on “{work.title}”? It was left when hkviewer did not "
                "close properly."
            )
            if warning := answers_sentence("It", _scenarios_in(work)):
                question += f" {warning}"
            question += f"\n\nFile → Kept Work lists such work for {DAYS_KEPT} days."
            answer = dialogs.ask(window, question, "&Restore", "&Discard", "Ask me &later")
            if answer == "&Discard":
                self.discard(orphan)
                continue
            if answer == "&Restore" and restore(work):
                self.adopt(orphan)
            else:
                self.postponed.add(orphan)
            return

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
