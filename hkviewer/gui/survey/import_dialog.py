"""The survey import dialog: pick columns, see the electorate that they make, and open it."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QWidget

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import numbers_in
from hkviewer.files.survey.importer import Imported, import_survey
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.survey.table_picker import TablePicker
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import (
    button,
    column,
    form,
    label,
    row,
    widget_with,
    with_properties,
)
from hkviewer.scenario.parameters import MAX_DIMENSIONS
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import Style
from hkviewer.views.plots.curves import Plot
from hkviewer.views.plots.starting_voters import plot_electorate

_ENCODINGS = {
    "Automatic": None,
    "Western": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Mac": "mac_roman",
}
_MISSING_CODES = (66, 77, 88, 97, 98, 99, 777, 888, 999, -7, -8, -9, -77, -88, -99, -999)


class _Issue:
    """The fields of one axis."""

    def __init__(self) -> None:
        self.column, self.party_column = ComboBox(), ComboBox()
        self.low, self.high = LineEdit(name="Scale from"), LineEdit(name="Scale to")
        self.reverse = QCheckBox("Reverse")
        self.party_low, self.party_high = (
            LineEdit(name="Party scale from"),
            LineEdit(name="Party scale to"),
        )
        for end in (self.low, self.high, self.party_low, self.party_high):
            end.setToolTip("An end of the scale. Values beyond it are dropped.")
        for end in (self.party_low, self.party_high):
            end.setPlaceholderText("same")
        self.party_fields = (self.party_column, self.party_low, self.party_high)
        self.fields = (self.column, self.low, self.high, self.reverse, *self.party_fields)

    @property
    def party_scale(self) -> tuple[Any, Any] | None:
        """The ends typed for the parties' scale, or None if it is the same as the survey's."""
        typed = self.party_low.text().strip() or self.party_high.text().strip()
        return (self.party_low.number, self.party_high.number) if typed else None


class ImportDialog(QDialog):
    """Imports a survey again in the background whenever a field changes, and shows the result."""

    def __init__(
        self, parent: QWidget, file_actions: FileActions, view_options: ViewOptions
    ) -> None:
        """Build the dialog over `parent`. It deletes itself when it is closed.

        `file_actions` opens the scenario in the main window, and `view_options` gives the theme.
        """
        super().__init__(parent)
        self.setWindowTitle("Import a survey")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.file_actions, self.theme = file_actions, view_options.theme
        self.imported: Imported | None = None
        self._due = QTimer(self, singleShot=True, interval=200)
        self._due.timeout.connect(self._work_out)
        self.voters = TablePicker("&Survey…", "CSV, TSV, xlsx, Stata or SPSS")
        self.parties = TablePicker("&Parties…", "Optional: a table of party positions")
        self.issues: list[_Issue] = []
        self.grid = QGridLayout()
        for place, text in enumerate(
            ("Issue: survey column", "From", "To", "", "Party column", "From", "To")
        ):
            self.grid.addWidget(label(text, "note"), 0, place)
            self.grid.setColumnStretch(place, (3, 1, 1, 0, 3, 1, 1)[place])
        self.weight, self.party_name, self.filter_column = ComboBox(), ComboBox(), ComboBox()
        self.count, self.filter_value = LineEdit(name="Voters"), LineEdit(name="Filter value")
        self.count.setPlaceholderText("one a row")
        self.spread = with_properties(QCheckBox("Spread answers within their bin"), checked=True)
        self.encoding = ComboBox(_ENCODINGS.items())
        self.decimal = ComboBox({"Automatic": None, "Point": ".", "Comma": ","}.items())
        self.more = button("Add an &Issue", self._add_issue)
        self.plot, self.chart_grid, self.report, self.problem = (
            Plot(),
            ChartGrid(Style(self.theme, 12)),
            label(),
            label(role="warning"),
        )
        self.chart_grid.add_chart(self.plot)
        self.confirm = button("&Open as Scenario", self._open)
        self._lay_out()
        self.background = BackgroundRunner(self)
        self.background.finished.connect(self._show)
        for picker in (self.voters, self.parties):
            picker.opened.connect(self._offer_columns)
            picker.failed.connect(self.problem.setText)
        self._watch(self.weight, self.party_name, self.filter_column, self.count, self.filter_value)
        self._watch(self.spread, self.encoding, self.decimal)
        for _ in range(2):
            self._add_issue()

    def _lay_out(self) -> None:
        voters = form(
            ("Weight", self.weight),
            ("Voters", self.count),
            ("Encoding", self.encoding),
            ("Decimal mark", self.decimal),
        )
        parties = form(
            ("Party names", self.party_name),
            ("Only rows where", self.filter_column),
            ("equals", self.filter_value),
        )
        left = column(
            row(self.voters, self.parties),
            self.grid,
            row(self.more, None, self.spread),
            row(voters, parties),
        )
        self.chart_grid.setFixedHeight(310)
        ending = row(None, button("Cancel", self.reject), self.confirm)
        right = widget_with(column(self.chart_grid, self.report, self.problem, None, ending))
        right.setFixedWidth(350)
        layout = row(left, right)
        layout.setContentsMargins(14, 14, 14, 14)
        layout.setSpacing(16)
        self.setLayout(layout)
        self.resize(1120, 560)

    def _watch(self, *fields: Any) -> None:
        for field in fields:
            kind = (
                "textChanged"
                if isinstance(field, LineEdit)
                else "currentIndexChanged"
                if isinstance(field, ComboBox)
                else "toggled"
            )
            getattr(field, kind).connect(self._changed)

    def _changed(self, *_: Any) -> None:
        self.confirm.setEnabled(False)
        self.background.cancel()
        self._due.start()

    def _add_issue(self) -> None:
        issue = _Issue()
        self.issues.append(issue)
        for place, field in enumerate(issue.fields):
            self.grid.addWidget(field, len(self.issues), place)
        issue.column.currentIndexChanged.connect(lambda _: self._guess_scale(issue))
        self._watch(*issue.fields)
        self.more.setEnabled(len(self.issues) < MAX_DIMENSIONS)
        self._offer_columns()

    def _offer_columns(self) -> None:
        self.weight.offer(self.voters.offers("No weights"))
        self.party_name.offer(self.parties.offers("Choose…"))
        self.filter_column.offer(self.parties.offers("No filter"))
        for issue in self.issues:
            issue.column.offer(self.voters.offers("Not used"))
            issue.party_column.offer(self.parties.offers("Choose…"))
        for field in (
            self.party_name,
            self.filter_column,
            self.filter_value,
            *(field for issue in self.issues for field in issue.party_fields),
        ):
            field.setEnabled(self.parties.head is not None)
        self._changed()

    def _guess_scale(self, issue: _Issue) -> None:
        """A first suggestion, which leaves out the usual codes for a missing answer."""
        if self.voters.head is not None and issue.column.value in self.voters.head.columns:
            values = numbers_in(self.voters.head, issue.column.value, self.decimal.value or ".")[0]
            values = values[np.isfinite(values) & ~np.isin(values, _MISSING_CODES)]
            if values.size:
                issue.low.follow(float(np.floor(values.min())))
                issue.high.follow(float(np.ceil(values.max())))

    def _arguments(self) -> dict[str, Any]:
        """Return the fields as arguments for `import_survey`, or raise InputError."""
        issues = [issue for issue in self.issues if issue.column.value]
        columns = {
            i.column.value: (i.low.number, i.high.number)[:: -1 if i.reverse.isChecked() else 1]
            for i in issues
        }
        if len(columns) < len(issues):
            raise InputError("A column is chosen twice", mend="give each issue its own.")
        arguments = {
            "source": self.voters.path,
            "columns": columns,
            "weight": self.weight.value,
            "count": self.count.number if self.count.text().strip() else None,
            "spread": self.spread.isChecked(),
            "encoding": self.encoding.value,
            "decimal": self.decimal.value,
        }
        if self.party_name.value:
            positions, filtered = (
                [issue.party_column.value for issue in issues],
                self.filter_column.value,
            )
            if not all(positions):
                raise InputError(
                    "an issue has no party column", mend="choose a party column for each issue."
                )
            arguments |= {
                "parties": self.parties.path,
                "party_name": self.party_name.value,
                "party_columns": {i.party_column.value: i.party_scale for i in issues},
            }
            arguments["party_filter"] = {filtered: self.filter_value.text()} if filtered else None
        return arguments

    def _work_out(self) -> None:
        self.problem.clear()
        try:
            arguments = self._arguments()
        except InputError as error:
            self.problem.setText(window_message(error))
            return
        self.report.setText(
            "Reading…" if arguments["columns"] else "Choose a survey, then a column for each issue."
        )
        if arguments["columns"]:
            self.background.start(lambda task: import_survey(**arguments, progress=task.progress))

    def _show(self, task: BackgroundTask) -> None:
        if task.cancelled:
            return
        self.imported = task.value
        self.problem.setText(task.error)
        hint = (
            "\nFor parties, choose their column of names."
            if self.parties.path and not self.party_name.value
            else ""
        )
        self.report.setText(f"{task.value.report}{hint}" if task.value else "")
        self.confirm.setEnabled(bool(task.value))
        if task.value:
            plot_electorate(self.plot, task.value.scenario, self.theme)
            self.chart_grid.refresh()

    def _open(self) -> None:
        if self.imported and self.file_actions.open_unsaved(self.imported.scenario):
            self.file_actions.player.restart(playing=False)
            self.file_actions.notice.tell(
                "This is the electorate as the survey has it.",
                "Play",
                self.file_actions.player.play,
            )
            self.accept()

    def done(self, result: int) -> None:
        self._due.stop()
        for background in (self.background, self.voters.background, self.parties.background):
            background.shut_down()
        super().done(result)
