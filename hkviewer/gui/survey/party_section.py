"""The folded section of the import dialog that adds parties from a second table."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QListWidget, QWidget

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import TableRequest, loose_name, tidy
from hkviewer.files.survey.questions import Question
from hkviewer.files.survey.readers.reading import read_table
from hkviewer.files.survey.row_filter import filter_rows
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.survey.filter_row import FilterRow
from hkviewer.gui.survey.table_source import TableSource
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.list_items import items_of, set_ticked, ticked_items_of
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.scenario.parameters import MAX_PARTIES
from hkviewer.sequences import shortened

_HINT = "It needs a row for each party, with its name and its positions."
_MAX_LISTED_PARTIES = 2000
_MAX_LABEL_LENGTH = 17


def _likely_name_column(questions: dict[str, Question]) -> str | None:
    """Guess which column has the parties' names. It is one that does not hold numbers."""
    # Only a column of numbers has `ends`, which are those of its scale.
    text_columns = [name for name, question in questions.items() if not question.ends]
    for name in text_columns:
        if "name" in loose_name(name) or "party" in loose_name(name):
            return name
    return text_columns[0] if text_columns else None


def _column_named_like(issue: str, questions: dict[str, Question]) -> str | None:
    for name in questions:
        if loose_name(name) == loose_name(issue):
            return name
    return None


def _read_party_names(
    path: Path,
    name_column: str,
    row_filter: dict[str, str],
    encoding: str | None,
    task: BackgroundTask,
) -> list[str]:
    """Return the different names in the rows that pass the filter, in the order of the file."""
    filter_columns = [name for name in row_filter if name != name_column]
    request = TableRequest(names=(name_column, *filter_columns), encoding=encoding)
    table = filter_rows(read_table(path, request, task.progress), row_filter)

    names = []
    seen = set()
    for cell in table.labelled_cells(name_column):
        name = tidy(cell)
        if name and name not in seen:
            seen.add(name)
            names.append(name)
    return names[:_MAX_LISTED_PARTIES]


class _PositionFields:
    """The fields that say where the parties stand on one issue: a column, and its scale's ends."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.column = ComboBox()
        self.column.currentIndexChanged.connect(on_change)

        self.low = NumberEdit(name="Party scale from")
        self.low.setPlaceholderText("from")
        self.high = NumberEdit(name="Party scale to")
        self.high.setPlaceholderText("to")
        for end in (self.low, self.high):
            end.setToolTip("Only if the parties' scale is not the voters'.")
            end.setFixedWidth(46)
            end.textEdited.connect(on_change)

        self.widget = widget_with(row(self.column, self.low, self.high))

    @property
    def scale(self) -> tuple[Any, Any] | None:
        """The ends that were typed, or None if the parties share the voters' scale."""
        if self.low.blank and self.high.blank:
            return None
        return self.low.number, self.high.number


class PartySection(Section):
    """Opens a table of parties, and lists those that pass its filter, to be ticked one by one.

    Attributes:
        changed: A signal that `import_arguments` may have changed.
        source: The table of parties.
        name_column: The choice of the column with the parties' names.
        positions: The fields for each of the voters' issues, by the name of its question. Those of
            an issue that has been dropped are hidden.
    """

    changed = Signal()

    def __init__(self, encoding: Callable[[], str | None]) -> None:
        """`encoding` returns the text encoding to use, or None to have it guessed."""
        layout = column()
        super().__init__("Parties", layout)
        self.source = TableSource(self, encoding)
        self.positions: dict[str, _PositionFields] = {}
        self._encoding = encoding
        self._name_reader = BackgroundRunner(self)

        self.choose = button("Choose a table of parties…", self.source.ask_for_file)
        self.hint = label(_HINT, role="note")
        self.details = self._build_details()
        layout.addWidget(self.choose)
        layout.addWidget(self.hint)
        layout.addWidget(self.details)
        self.details.hide()

        self._name_reader.finished.connect(self._list_parties)
        self.source.opened.connect(self._on_table_opened)
        self.name_column.currentIndexChanged.connect(self._find_parties)
        self.filter.changed.connect(self._find_parties)
        self.list.itemChanged.connect(self._announce_change)

    def _build_details(self) -> QWidget:
        """Build the part that is shown once a table is open."""
        self.name_column = ComboBox()
        self.filter = FilterRow(self.source)
        self._form = form(("Names", self.name_column), ("Only where", self.filter))

        self.list = QListWidget()
        self.list.setAccessibleName("Parties to keep")
        self.list.setFixedHeight(110)
        tick_all = button("All", lambda: self._set_all_ticks(ticked=True))
        tick_none = button("None", lambda: self._set_all_ticks(ticked=False))
        list_with_buttons = row(self.list, column(tick_all, tick_none, None))

        return widget_with(column(self._form, list_with_buttons))

    def _announce_change(self) -> None:
        self.changed.emit()

    def _on_table_opened(self) -> None:
        assert self.source.path
        self.hint.setText(self.source.path.name)
        self.details.show()

        self.name_column.set_items(self.source.column_choices(none_text="Choose…"))
        if not self.name_column.value:
            self.name_column.choose(_likely_name_column(self.source.questions))
        self.set_issues(list(self.positions))
        self._find_parties()

    def set_issues(self, issues: list[str]) -> None:
        """Ask for a column for each of the voters' `issues`. One with the same name is proposed."""
        for issue in issues:
            if issue not in self.positions:
                fields = _PositionFields(on_change=self._announce_change)
                self.positions[issue] = fields
                self._form.addRow(label(shortened(issue, _MAX_LABEL_LENGTH)), fields.widget)

        for issue, fields in self.positions.items():
            self._form.setRowVisible(fields.widget, issue in issues)
            fields.column.set_items(self.source.column_choices(none_text="Choose its column…"))
            if not fields.column.value:
                fields.column.choose(_column_named_like(issue, self.source.questions))

    def _find_parties(self) -> None:
        """Empty the list, and start reading the names that belong in it."""
        self.list.clear()
        self._name_reader.cancel()
        path = self.source.path
        name_column = self.name_column.value
        if path and name_column:
            work = partial(
                _read_party_names, path, name_column, self.filter.wanted, self._encoding()
            )
            self._name_reader.start(work)
        self.changed.emit()

    def _list_parties(self, task: BackgroundTask) -> None:
        """List the names that were read. They start ticked, if a scenario can hold so many."""
        names: list[str] = []
        if task.value and not task.cancelled:
            names = task.value
        with QSignalBlocker(self.list):
            self.list.addItems(names)
        self._set_all_ticks(ticked=len(names) <= MAX_PARTIES)

    def _set_all_ticks(self, *, ticked: bool) -> None:
        with QSignalBlocker(self.list):
            for item in items_of(self.list):
                set_ticked(item, ticked=ticked)
        self.changed.emit()

    def import_arguments(self, issues: list[str]) -> dict[str, Any]:
        """Return the parties' part of the arguments of `import_survey`, for the voters' `issues`.

        It is empty until a party is ticked. An issue without a column of its own raises InputError.
        """
        ticked_names = [item.text() for item in ticked_items_of(self.list)]
        if not ticked_names:
            return {}

        scales_by_column = {}
        for issue in issues:
            fields = self.positions[issue]
            scales_by_column[fields.column.value] = fields.scale
        column_is_missing = None in scales_by_column
        column_is_repeated = len(scales_by_column) < len(issues)
        if column_is_missing or column_is_repeated:
            raise InputError(
                "The parties have no position on every issue",
                mend="under Parties, choose a different column for each.",
            )

        return {
            "parties": self.source.path,
            "party_name": self.name_column.value,
            "party_columns": scales_by_column,
            "party_filter": self.filter.wanted,
            "keep_parties": ticked_names,
        }

    def shut_down(self) -> None:
        """Stop reading."""
        self._name_reader.shut_down()
        self.source.shut_down()
