"""Choosing a table file, with a look at its first rows."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from hkviewer.files.survey.columns import Table, TableRequest, tidy
from hkviewer.files.survey.file_types import read_table
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.widgets import dialogs
from hkviewer.gui.widgets.layouts import button, column, label, row, with_properties

_KINDS = ["Tables (*.csv *.tsv *.tab *.txt *.xlsx *.dta *.sav *.zsav)", "All files (*)"]
_ROWS_READ, _ROWS_SHOWN = 2000, 30


class TablePicker(QWidget):
    """A button that chooses a table file, above a grid of its first rows.

    It emits `opened` once a file has been read, or `failed` with a message.

    Attributes:
        path: The file that was last read, or None.
        head: Up to its first 2,000 rows, or None.
    """

    opened = Signal()
    failed = Signal(str)

    def __init__(self, title: str, hint: str) -> None:
        """Put `title` on the button, and `hint` beside it until a file is chosen."""
        super().__init__()
        self.path: Path | None = None
        self.head: Table | None = None
        self.choose, self.name = button(title, self._ask), label(hint, "note")
        self.grid = with_properties(
            QTableWidget(),
            editTriggers=QTableWidget.EditTrigger.NoEditTriggers,
            tabKeyNavigation=False,
        )
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.grid.setTextElideMode(Qt.TextElideMode.ElideRight)
        top = row(self.choose, self.name)
        top.setStretch(1, 1)
        self.setLayout(column(top, self.grid))
        self.background = BackgroundRunner(self)
        self.background.finished.connect(self._show)

    def _ask(self) -> None:
        if path := dialogs.ask_path(self, "Choose a table", _KINDS):
            self.open(path)

    def open(self, path: Path) -> None:
        """Start reading the first rows of the file at `path` in the background."""
        self.background.start(
            lambda task: (path, read_table(path, TableRequest(limit=_ROWS_READ), task.progress))
        )

    def _show(self, task: BackgroundTask) -> None:
        if not task.value:
            self.failed.emit(task.error)
            return
        self.path, head = task.value
        self.head = head
        self.name.setText(f"{task.value[0].name}: {len(head.columns):,} columns")
        self.grid.clear()
        self.grid.setColumnCount(len(head.columns))
        self.grid.setRowCount(min(len(head), _ROWS_SHOWN))
        self.grid.setHorizontalHeaderLabels(list(head.columns))
        for across, cells in enumerate(head.columns.values()):
            for down, cell in enumerate(cells[:_ROWS_SHOWN]):
                self.grid.setItem(down, across, QTableWidgetItem(tidy(cell)[:30]))
        self.grid.resizeColumnsToContents()
        self.opened.emit()

    def offers(self, nothing: str) -> list[tuple[str, str | None]]:
        """Return (label, value) choices: `nothing` with the value None, then each column's name."""
        return [
            (nothing, None),
            *((name, name) for name in (self.head.columns if self.head else ())),
        ]
