"""Keeps unsaved work on disk, and finds what a killed process left behind.

Each window holds a lock beside its own file. A file whose lock is stale is an orphan.
"""

import secrets
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from hkviewer.folders import state_folder
from hkviewer.gui.state.editor import Editor
from hkviewer.scenario.scenario import Scenario


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, never by age.
    return lock


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.editor, self.folder = editor, state_folder() / "autosave"
        self.path = self.folder / f"{secrets.token_hex(6)}.toml"
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_of(self.path)
        self._lock.tryLock(0)
        self._saved: Scenario | None = None
        self._writer = ThreadPoolExecutor(1, "hkviewer-autosave")
        self._writing: Future[None] | None = None
        self._warned = False
        self._timer = QTimer(self, interval=700)
        self._timer.timeout.connect(self.save)
        self._timer.start()

    def save(self) -> None:
        if self._writing:
            if not self._writing.done():
                return
            error, self._writing = self._writing.exception(), None
            if error and not self._warned:
                self._warned = True
                self.failed.emit(
                    f"Autosave cannot write to {self.folder}, so save your changes yourself."
                )
        document = self.editor.document
        wanted = document.scenario if document.modified else None
        if wanted is not self._saved:
            self._saved = wanted
            self._writing = self._writer.submit(self._write, wanted and self.editor.whole_run())

    def _write(self, scenario: Scenario | None) -> None:
        if scenario:
            scenario.save(self.path)
        else:
            self.discard(self.path)

    def orphans(self) -> list[Path]:
        """Newest first."""
        found = []
        with suppress(OSError):
            for path in self.folder.glob("[!.]*.toml"):
                lock = _lock_of(path)
                if path != self.path and lock.tryLock(0):
                    lock.unlock()
                    found.append((path.stat().st_mtime, path))
        return [path for _, path in sorted(found, reverse=True)]

    def adopt(self, orphan: Path) -> None:
        with suppress(OSError):
            orphan.replace(self.path)

    @staticmethod
    def discard(path: Path) -> None:
        with suppress(OSError):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self._timer.stop()
        self._writer.shutdown()
        self.discard(self.path)
        self._lock.unlock()
