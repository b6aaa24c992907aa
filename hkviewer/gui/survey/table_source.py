"""A table that the import dialog has open, which is read in the background.

A survey can be huge, so only its first rows are read when it is opened. A column is read to its end
when the dialog needs it.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hkviewer.files.survey.columns import TableRequest
from hkviewer.files.survey.questions import Question, question_in
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES
from hkviewer.files.survey.readers.reading import read_table
from hkviewer.gui import dialogs
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask

_TABLE_PATTERNS = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, ".RData"))
_NAME_FILTERS = [f"Tables ({_TABLE_PATTERNS})", "All files (*)"]

_FIRST_ROWS = 1000
_SHORT_TABLE_ROWS = 0.9 * _FIRST_ROWS
"""If fewer first rows than this come back, they are taken to be the whole table.

It is below the number asked for, because blank rows count towards that number but are dropped.
"""
_MAX_CHOICE_LENGTH = 80


class _ReadResult(NamedTuple):
    path: Path
    row_count: int
    questions: dict[str, Question]


def _read(path: Path, request: TableRequest, task: BackgroundTask) -> _ReadResult:
    table = read_table(path, request, task.progress)
    questions = {}
    for name in table.columns:
        task.progress(0, 1)  # The work ends here if the task has been cancelled.
        questions[name] = question_in(table, name)
    return _ReadResult(path, len(table), questions)


class TableSource(QWidget):
    """The table that is open, and the work of reading it. As a widget, it is never shown.

    Attributes:
        opened: A signal that the first rows of a file have been read.
        column_counted: A signal with a column's name, when its question counts every row.
        failed: A signal with a message, when a file could not be read.
        path: The file that was last read, or None.
        questions: Each of its columns as a question, by name.
    """

    opened = Signal()
    column_counted = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QWidget, encoding: Callable[[], str | None]) -> None:
        """`encoding` returns the text encoding to use, or None to have it guessed."""
        super().__init__(parent)
        self.hide()
        self.path: Path | None = None
        self.questions: dict[str, Question] = {}
        self._encoding = encoding
        self._counted_columns: set[str] = set()
        self._pending_columns: set[str] = set()

        self._first_rows_reader = BackgroundRunner(self)
        self._first_rows_reader.finished.connect(self._on_first_rows_read)
        self._column_reader = BackgroundRunner(self)
        self._column_reader.finished.connect(self._on_columns_read)

    def ask_for_file(self) -> None:
        """Ask the person for a file, and open it."""
        if path := dialogs.ask_path(self.window(), "Choose a table", _NAME_FILTERS):
            self.open(path)

    def open(self, path: Path) -> None:
        """Start reading the first rows of the file at `path`."""
        self._column_reader.cancel()
        request = TableRequest(limit=_FIRST_ROWS, encoding=self._encoding())
        self._first_rows_reader.start(partial(_read, path, request))

    def _on_first_rows_read(self, task: BackgroundTask) -> None:
        result: _ReadResult | None = task.value
        if result is None:
            if not task.cancelled:
                self.failed.emit(task.error)
            return

        self.path = result.path
        self.questions = result.questions
        has_every_row = result.row_count < _SHORT_TABLE_ROWS
        self._counted_columns = set(self.questions) if has_every_row else set()
        self._pending_columns = set()
        self.opened.emit()

    def count_whole_column(self, name: str) -> None:
        """Start counting the answers in a column over all rows, unless that is done or begun."""
        if not self.path or name in self._counted_columns or name in self._pending_columns:
            return
        # Starting a read cancels the one under way, so this one takes over all pending columns.
        self._pending_columns.add(name)
        request = TableRequest(names=tuple(self._pending_columns), encoding=self._encoding())
        self._column_reader.start(partial(_read, self.path, request))

    def _on_columns_read(self, task: BackgroundTask) -> None:
        result: _ReadResult | None = task.value
        if result is None or task.cancelled:
            return  # A failure is reported by the import itself.

        self.questions.update(result.questions)  # The list of questions shares this dictionary.
        self._counted_columns |= self._pending_columns
        self._pending_columns = set()
        for name in result.questions:
            self.column_counted.emit(name)

    def column_choices(self, none_text: str) -> list[tuple[str, str | None]]:
        """Return a combo box's items: `none_text` with the value None, then each column's name."""
        choices: list[tuple[str, str | None]] = [(none_text, None)]
        for name in self.questions:
            choices.append((name[:_MAX_CHOICE_LENGTH], name))
        return choices

    def shut_down(self) -> None:
        """Stop reading."""
        self._first_rows_reader.shut_down()
        self._column_reader.shut_down()
