"""The folded section of the import dialog that adds parties from a second table."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import TableRequest, loose, tidy
from hkviewer.files.survey.readers.file_types import read_table
from hkviewer.files.survey.row_filter import filtered
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.survey.filter_row import FilterRow
from hkviewer.gui.survey.table_source import TableSource
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.scenario.parameters import MAX_PARTIES

_MOST_LISTED = 2000


class _Position:
    """The fields for the parties' place on one issue."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.column = ComboBox()
        self.low = NumberEdit(name="Party scale from")
        self.high = NumberEdit(name="Party scale to")
        for end, hint in ((self.low, "from"), (self.high, "to")):
            end.setPlaceholderText(hint)
            end.setToolTip("Only if the parties' scale is not the voters'.")
            end.setFixedWidth(46)
            end.textEdited.connect(changed)
        self.column.currentIndexChanged.connect(changed)
        self.widget = widget_with(row(self.column, self.low, self.high))

    @property
    def scale(self) -> tuple[Any, Any] | None:
        typed = self.low.text().strip() or self.high.text().strip()
        return (self.low.number, self.high.number) if typed else None


class PartySection(Section):
    """Lists the parties that pass its filter, to be ticked one by one. It emits `changed`."""

    changed = Signal()

    def __init__(self, encoding: Callable[[], str | None]) -> None:
        """`encoding` gives that of text files."""
        layout = column()
        super().__init__("Parties", layout)
        self.source, self._encoding = TableSource(self, encoding), encoding
        self.choose = button("Choose a table of parties…", self.source.choose)
        self.hint = label("It needs a row for each party, with its name and its positions.", "note")
        self.name, self.filter, self.list = ComboBox(), FilterRow(self.source), QListWidget()
        self.list.setAccessibleName("Parties to keep")
        self.list.setFixedHeight(110)
        self.positions: dict[str, _Position] = {}
        self._rows = form(("Names", self.name), ("Only where", self.filter))
        ticking = column(
            button("All", lambda: self._tick_all(True)),
            button("None", lambda: self._tick_all(False)),
            None,
        )
        self.details = widget_with(column(self._rows, row(self.list, ticking)))
        for part in (self.choose, self.hint, self.details):
            layout.addWidget(part)
        self.details.hide()
        self._lister = BackgroundRunner(self)
        self._lister.finished.connect(self._list)
        self.source.opened.connect(self._opened)
        self.name.currentIndexChanged.connect(self._find_parties)
        self.filter.changed.connect(self._find_parties)
        self.list.itemChanged.connect(self._changed)

    def _changed(self, *_: Any) -> None:
        self.changed.emit()

    def _opened(self) -> None:
        assert self.source.path
        self.hint.setText(self.source.path.name)
        self.details.show()
        self.name.offer(self.source.offers("Choose…"))
        worded = [name for name, question in self.source.questions.items() if not question.ends]
        named = [name for name in worded if "name" in loose(name) or "party" in loose(name)]
        self.name.choose(self.name.value or next(iter(named + worded), None))
        self.set_issues(list(self.positions))
        self._find_parties()

    def set_issues(self, issues: list[str]) -> None:
        """Ask for a column for each of the voters' `issues`. One with the same name is proposed."""
        for issue in issues:
            if issue not in self.positions:
                self.positions[issue] = _Position(self._changed)
                self._rows.addRow(
                    label(issue if len(issue) < 18 else issue[:16] + "…"),
                    self.positions[issue].widget,
                )
        for issue, position in self.positions.items():
            self._rows.setRowVisible(position.widget, issue in issues)
            position.column.offer(self.source.offers("Choose its column…"))
            alike = (name for name in self.source.questions if loose(name) == loose(issue))
            position.column.choose(position.column.value or next(alike, None))

    def _find_parties(self) -> None:
        path, name, wanted = self.source.path, self.name.value, self.filter.wanted
        request = TableRequest(tuple(dict.fromkeys([name, *wanted])), encoding=self._encoding())

        def find(task: BackgroundTask) -> list[str]:
            names = filtered(read_table(path, request, task.progress), wanted).words(name)
            return [name for name in dict.fromkeys(map(tidy, names)) if name][:_MOST_LISTED]

        self.list.clear()
        self._lister.cancel()
        if path and name:
            self._lister.start(find)
        self.changed.emit()

    def _list(self, task: BackgroundTask) -> None:
        names = [] if task.cancelled else task.value or []
        self.list.blockSignals(True)
        for name in names:
            QListWidgetItem(name, self.list)
        self.list.blockSignals(False)
        self._tick_all(len(names) <= MAX_PARTIES)

    def _tick_all(self, ticked: bool) -> None:
        self.list.blockSignals(True)
        for item in map(self.list.item, range(self.list.count())):
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.list.blockSignals(False)
        self.changed.emit()

    def arguments(self, issues: list[str]) -> dict[str, Any]:
        """Return the parties' part of the arguments of `import_survey`, for the voters' `issues`.

        It is empty until a party is ticked. An issue without a column of its own raises InputError.
        """
        items = map(self.list.item, range(self.list.count()))
        kept = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        if not kept:
            return {}
        columns = {
            self.positions[issue].column.value: self.positions[issue].scale for issue in issues
        }
        if None in columns or len(columns) < len(issues):
            mend = "under Parties, choose a different column for each."
            raise InputError("The parties have no position on every issue", mend=mend)
        return {
            "parties": self.source.path,
            "party_name": self.name.value,
            "party_columns": columns,
            "party_filter": self.filter.wanted,
            "keep_parties": kept,
        }

    def shut_down(self) -> None:
        """Stop reading."""
        self._lister.shut_down()
        self.source.shut_down()
