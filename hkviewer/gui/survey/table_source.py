"""A table that the dialog has open, read in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hkviewer.files.survey.columns import Table, TableRequest
from hkviewer.files.survey.questions import Question, question_in
from hkviewer.files.survey.readers.file_types import read_table
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES
from hkviewer.gui import dialogs
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask

_KINDS = [f"Tables ({' '.join('*' + s for s in (*TABLE_SUFFIXES, '.RData'))})", "All files (*)"]
_FIRST_ROWS = 1000


class _Read(NamedTuple):
    path: Path
    table: Table
    questions: dict[str, Question]
    whole: bool


def _read(path: Path, request: TableRequest, task: BackgroundTask) -> _Read:
    table, questions = read_table(path, request, task.progress), {}
    for name in table.columns:
        task.progress(0, 1)
        questions[name] = question_in(table, name)
    return _Read(path, table, questions, len(table) < 0.9 * (request.limit or float("inf")))


class TableSource(QWidget):
    """Shows nothing. Its first rows are read at once, and whole columns when they are wanted.

    Attributes:
        opened: The signal that a file has been read.
        completed: The signal, with a column's name, that its question now counts every row.
        failed: The signal, with a message, that a file could not be read.
        path: The file that was last read, or None.
        table: Its first rows, or None.
        questions: Each of its columns, by name.
    """

    opened = Signal()
    completed = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QWidget, encoding: Callable[[], str | None]) -> None:
        """It belongs to `parent`, and asks `encoding` for that of text files."""
        super().__init__(parent)
        self.hide()
        self.path: Path | None = None
        self.table: Table | None = None
        self.questions: dict[str, Question] = {}
        self._encoding, self._whole, self._wanted = encoding, set[str](), set[str]()
        self._first, self._rest = BackgroundRunner(self), BackgroundRunner(self)
        self._first.finished.connect(self._opened)
        self._rest.finished.connect(self._completed)

    def choose(self) -> None:
        """Ask for a file, and open it."""
        if path := dialogs.ask_path(self.window(), "Choose a table", _KINDS):
            self.open(path)

    def open(self, path: Path) -> None:
        """Start reading the first rows of the file at `path`."""
        self._rest.cancel()
        request = TableRequest(limit=_FIRST_ROWS, encoding=self._encoding())
        self._first.start(partial(_read, path, request))

    def _opened(self, task: BackgroundTask) -> None:
        if task.value:
            self.path, self.table, self.questions, whole = task.value
            self._whole, self._wanted = set(self.questions) if whole else set(), set()
            self.opened.emit()
        elif not task.cancelled:
            self.failed.emit(task.error)

    def complete(self, name: str) -> None:
        """Count the answers in the column `name` over all rows, unless that has been done."""
        if self.path and name not in self._whole | self._wanted:
            self._wanted.add(name)
            request = TableRequest(tuple(self._wanted), encoding=self._encoding())
            self._rest.start(partial(_read, self.path, request))

    def _completed(self, task: BackgroundTask) -> None:
        if task.value and not task.cancelled:  # A failure is reported by the import itself.
            self.questions |= task.value.questions
            self._whole, self._wanted = self._whole | self._wanted, set()
            for name in task.value.questions:
                self.completed.emit(name)

    def offers(self, nothing: str) -> list[tuple[str, str | None]]:
        """Return (label, value) choices: `nothing` with the value None, then each column's name."""
        return [(nothing, None), *((name[:80], name) for name in self.questions)]

    def shut_down(self) -> None:
        """Stop reading."""
        self._first.shut_down()
        self._rest.shut_down()
