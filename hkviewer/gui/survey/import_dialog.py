"""The survey import dialog: choose a file, pick questions, see the electorate, and open it."""

import tempfile
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QFrame,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from hkviewer.errors import InputError
from hkviewer.files.survey.importer import Imported, import_survey
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.survey.filter_row import FilterRow
from hkviewer.gui.survey.party_section import PartySection
from hkviewer.gui.survey.question_list import QuestionList
from hkviewer.gui.survey.scale_editor import ScaleEditor
from hkviewer.gui.survey.table_source import TableSource
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import (
    Section,
    button,
    column,
    form,
    label,
    row,
    widget_with,
    with_properties,
)
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.gui.workspace import Workspace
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
_KINDS = (
    "It needs a row for each person. Downloads from Google Forms, Qualtrics and SurveyMonkey work "
    "as they are, and so do CSV, Excel, ods and Stata files, also zipped. SPSS, R and Parquet "
    'files need the extra "surveys".'
)


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(widget)
    return area


class ImportDialog(QDialog):
    """Shows each step once the one before is done, and imports again after every change."""

    def __init__(self, workspace: Workspace, file_actions: FileActions) -> None:
        super().__init__(workspace.window)
        self.setAcceptDrops(True)
        self.setWindowTitle("Import a survey")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.workspace = workspace
        self.file_actions = file_actions
        self.theme = workspace.view_options.theme
        self.imported: Imported | None = None
        self.editors: dict[str, ScaleEditor] = {}
        self._pasted: tempfile.TemporaryDirectory[str] | None = None
        self._due = QTimer(self, singleShot=True, interval=120)
        self.encoding = ComboBox(_ENCODINGS.items())
        self.survey = TableSource(self, lambda: self.encoding.value)
        self.background = BackgroundRunner(self)
        self.start_page, self.work_page = (
            self._start_page(),
            widget_with(row(self._question_column(), self._scale_column(), self._result_column())),
        )
        layout = column(self.start_page, self.work_page)
        layout.setContentsMargins(14, 14, 14, 14)
        self.setLayout(layout)
        self.work_page.hide()
        self.resize(min(1180, self.screen().availableSize().width() - 20), 600)
        self._connect()

    def _start_page(self) -> QWidget:
        title, kinds = label("Drop a survey here"), label(_KINDS, "note")
        title.setStyleSheet("font-size: 24px; font-weight: bold;")
        self.choose = button("&Choose a File…", self.survey.choose)
        self.choose.setDefault(True)
        self.paste = button("&Paste Cells", self._paste, "Copy them with their headings first.")
        self.unreadable = label(role="warning")
        for each in (title, kinds, self.unreadable):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(None, self.choose, self.paste, None)
        layout = column(None, title, buttons, kinds, self.unreadable, None, spacing=16)
        layout.setContentsMargins(40, 10, 40, 10)
        page = with_properties(QFrame(), objectName="drop")
        page.setStyleSheet(
            f"#drop {{ border: 2px dashed {self.theme.rule}; border-radius: 12px; }}"
        )
        page.setLayout(layout)
        return page

    def _question_column(self) -> QWidget:
        self.questions, self.file_name = QuestionList(self.theme), label(role="note")
        self.search = QLineEdit(placeholderText="Search the questions", clearButtonEnabled=True)
        foot = row(self.file_name, button("Another File…", self.survey.choose))
        foot.setStretch(0, 1)
        heading = label("Click one question for a line, or two for a compass", "heading")
        return widget_with(column(heading, self.search, self.questions, foot))

    def _scale_column(self) -> QWidget:
        self.filter, self.weight = FilterRow(self.survey), ComboBox()
        self.count = NumberEdit(name="Voters", whole=True)
        self.count.setPlaceholderText("one for each row")
        self.spread = with_properties(QCheckBox("Scatter equal answers a little"), checked=True)
        self.decimal = ComboBox({"Automatic": None, "Point": ".", "Comma": ","}.items())
        who = form(("Only where", self.filter), ("Weight", self.weight), ("Voters", self.count))
        self.rows = Section("Filter and weights", column(who, self.spread))
        self.parties = PartySection(lambda: self.encoding.value)
        reading = form(("Encoding", self.encoding), ("Decimal mark", self.decimal))
        self._editors = column()
        optional = (self.rows, self.parties, Section("If the file reads wrongly", reading))
        layout = column(self._editors, *optional, None)
        layout.setContentsMargins(10, 0, 10, 0)
        self.scales = widget_with(layout)
        area = _scrolling(widget_with(column(self.scales)))
        area.setFixedWidth(385)
        return area

    def _result_column(self) -> QWidget:
        self.plot, self.chart_grid = Plot(), ChartGrid(Style(self.theme, 12))
        self.chart_grid.add_chart(self.plot)
        self.chart_grid.setFixedHeight(320)
        self.report = label()
        self.problem = label(role="warning")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.confirm = button("&Open as Scenario", self._open)
        words = _scrolling(widget_with(column(self.problem, self.report, None)))
        ending = row(None, button("Cancel", self.reject), self.confirm)
        made = widget_with(column(self.chart_grid, words, ending))
        made.setFixedWidth(350)
        return made

    def _connect(self) -> None:
        self._due.timeout.connect(self._work_out)
        self.background.finished.connect(self._show)
        self.survey.opened.connect(self._list_questions)
        self.survey.completed.connect(self._recount)
        for signal in (self.survey.failed, self.parties.source.failed):
            signal.connect(self.problem.setText)
        self.survey.failed.connect(self.unreadable.setText)
        self.search.textChanged.connect(self.questions.search)
        self.questions.changed.connect(self._refresh_questions)
        self.encoding.currentIndexChanged.connect(self._read_again)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self._paste)
        for changed in (
            self.filter.changed,
            self.parties.changed,
            self.weight.currentIndexChanged,
            self.decimal.currentIndexChanged,
            self.count.textChanged,
            self.spread.toggled,
        ):
            changed.connect(self._changed)

    def dragEnterEvent(self, event: Any) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        event.acceptProposedAction()
        self.survey.open(
            next(Path(u.toLocalFile()) for u in event.mimeData().urls() if u.isLocalFile())
        )

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        if len(text.strip().splitlines()) < 2:
            self.survey.failed.emit(
                "Copy the cells in your spreadsheet first, with their headings."
            )
            return
        self._pasted = self._pasted or tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        path = Path(self._pasted.name, "Pasted answers.tsv")
        path.write_text(text, encoding="utf-8-sig", errors="replace", newline="")
        self.survey.open(path)

    def _read_again(self) -> None:
        for source in (self.survey, self.parties.source):
            if source.path:
                source.open(source.path)

    def _list_questions(self) -> None:
        assert self.survey.path
        for editor in self.editors.values():
            editor.hide()
            editor.deleteLater()
        self.editors = {}
        self.file_name.setText(f"{self.survey.path.name}: {len(self.survey.questions):,} columns")
        self.questions.list_questions(self.survey.questions)
        self.search.clear()
        self.weight.offer(self.survey.offers("No weights"))
        self.start_page.hide()
        self.work_page.show()
        self.confirm.setDefault(True)
        self.questions.setFocus()
        self._refresh_questions()

    def _refresh_questions(self) -> None:
        chosen = self.questions.chosen
        for name in chosen:
            if name not in self.editors:
                editor = self.editors[name] = ScaleEditor()
                self._editors.addWidget(editor)
                editor.take_up(self.survey.questions[name])
                editor.changed.connect(self._changed)
                self.survey.complete(name)
        for name, editor in self.editors.items():
            editor.setVisible(name == self.questions.current)
        self.parties.set_issues(chosen)
        for part in (self.scales, self.chart_grid):
            part.setVisible(bool(chosen))
        self._changed()

    def _recount(self, name: str) -> None:
        self.questions.viewport().update()
        if name in self.editors:
            self.editors[name].take_up(self.survey.questions[name])
            self._changed()

    def _changed(self, *_: Any) -> None:
        self.confirm.setEnabled(False)
        self.background.cancel()
        self._due.start()

    def _work_out(self) -> None:
        self.problem.clear()
        chosen = list(self.questions.chosen)
        self.report.setText("Reading…" if chosen else "The voters will appear here.")
        if not chosen:
            return
        try:
            arguments: dict[str, Any] = self.parties.arguments(chosen) | {
                "source": self.survey.path,
                "columns": {name: self.editors[name].scale for name in chosen},
                "weight": self.weight.value,
                "voter_filter": self.filter.wanted,
                "count": None if self.count.blank else self.count.number,
                "spread": self.spread.isChecked(),
                "encoding": self.encoding.value,
                "decimal": self.decimal.value,
            }
        except InputError as error:
            self.report.clear()
            self.problem.setText(window_message(error))
            return
        self.background.start(lambda task: import_survey(**arguments, progress=task.progress))

    def _show(self, task: BackgroundTask) -> None:
        if task.cancelled:
            return
        self.imported = task.value
        self.problem.setText(task.error)
        self.report.setText(str(task.value.report) if task.value else "")
        self.confirm.setEnabled(bool(task.value))
        if task.value:
            plot_electorate(self.plot, task.value.scenario, self.theme)
        else:
            self.plot.set_curves([], (0.0, 1.0), (0.0, 1.0))
        self.chart_grid.refresh()

    def _open(self) -> None:
        if self.imported and self.file_actions.open_unsaved(self.imported.scenario):
            self.workspace.player.restart(playing=False)
            self.workspace.notice.tell(
                "These are the survey's voters. Double-click to add a party, or choose Run → Play "
                "Against Strategies.",
                "Play",
                self.workspace.player.play,
            )
            self.accept()

    def done(self, result: int) -> None:
        self._due.stop()
        for part in (self.background, self.survey, self.parties):
            part.shut_down()
        if self._pasted:
            self._pasted.cleanup()
        super().done(result)
