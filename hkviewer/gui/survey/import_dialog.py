"""The survey import dialog: choose a file, pick questions, see the electorate, and open it.

The start page asks for a file. The work page then has three columns: the questions, the options
for importing them, and a preview of the voters that result.
"""

import tempfile
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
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
from hkviewer.gui.widgets.drops import dragged_files
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.gui.workspace import Workspace
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import Style
from hkviewer.views.plots.curves import Plot
from hkviewer.views.plots.starting_voters import plot_electorate

_ENCODINGS = [
    ("Automatic", None),
    ("Western", "cp1252"),
    ("Central European", "cp1250"),
    ("Cyrillic", "cp1251"),
    ("Mac", "mac_roman"),
]
_DECIMAL_MARKS = [("Automatic", None), ("Point", "."), ("Comma", ",")]

_FILE_TYPES_HINT = (
    "It needs a row for each person. Downloads from Google Forms, Qualtrics and SurveyMonkey work "
    "as they are, and so do CSV, Excel, ods and Stata files, also zipped. SPSS, R and Parquet "
    'files need the extra "surveys".'
)
_OPENED_MESSAGE = (
    "These are the survey's voters. Double-click to add a party, or choose Run → Play Against "
    "Strategies."
)

_IMPORT_DELAY_MS = 120
"""An import starts once nothing has changed for this long."""


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(widget)
    return area


class ImportDialog(QDialog):
    """Imports the survey again after every change, in the background, and previews the result.

    Attributes:
        survey: The table of answers that is open.
        editors: The scale editor of each question that has been chosen, by its column's name. An
            editor is kept if its question is dropped, in case that is chosen again.
        imported: The result of the latest import, or None if that failed or there has been none.
    """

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
        self._paste_folder: tempfile.TemporaryDirectory[str] | None = None
        self._import_timer = QTimer(self, singleShot=True, interval=_IMPORT_DELAY_MS)
        self.survey = TableSource(self, encoding=self._chosen_encoding)
        self.background = BackgroundRunner(self)

        self.start_page = self._build_start_page()
        self.work_page = self._build_work_page()
        layout = column(self.start_page, self.work_page)
        layout.setContentsMargins(14, 14, 14, 14)
        self.setLayout(layout)
        self.work_page.hide()

        screen_width = self.screen().availableSize().width()
        self.resize(min(1180, screen_width - 20), 600)
        self._connect()

    # Building

    def _build_start_page(self) -> QWidget:
        title = label("Drop a survey here")
        title.setStyleSheet("font-size: 24px; font-weight: bold;")
        hint = label(_FILE_TYPES_HINT, role="note")
        self.unreadable = label(role="warning")
        for text in (title, hint, self.unreadable):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)

        self.choose = button("&Choose a File…", self.survey.ask_for_file)
        self.choose.setDefault(True)
        self.paste = button("&Paste Cells", self._paste, tip="Copy them with their headings first.")
        buttons = row(None, self.choose, self.paste, None)

        layout = column(None, title, buttons, hint, self.unreadable, None, spacing=16)
        layout.setContentsMargins(40, 10, 40, 10)
        page = QFrame()
        page.setObjectName("drop")
        border = f"2px dashed {self.theme.rule}"
        page.setStyleSheet(f"#drop {{ border: {border}; border-radius: 12px; }}")
        page.setLayout(layout)
        return page

    def _build_work_page(self) -> QWidget:
        questions = self._build_question_column()
        options = self._build_options_column()
        preview = self._build_preview_column()
        return widget_with(row(questions, options, preview))

    def _build_question_column(self) -> QWidget:
        heading = label("Click one question for a line, or two for a compass", role="heading")
        self.search = QLineEdit(placeholderText="Search the questions", clearButtonEnabled=True)
        self.questions = QuestionList(self.theme)
        self.file_name = label(role="note")
        foot = row(self.file_name, button("Another File…", self.survey.ask_for_file))
        foot.setStretchFactor(self.file_name, 1)
        return widget_with(column(heading, self.search, self.questions, foot))

    def _build_options_column(self) -> QWidget:
        self._editors_layout = column()
        self.filter_and_weights = self._build_filter_and_weights()
        self.parties = PartySection(encoding=self._chosen_encoding)
        file_format = self._build_file_format()

        layout = column(
            self._editors_layout, self.filter_and_weights, self.parties, file_format, None
        )
        layout.setContentsMargins(10, 0, 10, 0)
        self.options = widget_with(layout)
        area = _scrolling(widget_with(column(self.options)))
        area.setFixedWidth(385)
        return area

    def _build_filter_and_weights(self) -> Section:
        self.filter = FilterRow(self.survey)
        self.weight = ComboBox()
        self.count = NumberEdit(name="Voters", whole=True)
        self.count.setPlaceholderText("one for each row")
        self.spread = QCheckBox("Scatter equal answers a little")
        self.spread.setChecked(True)
        fields = form(("Only where", self.filter), ("Weight", self.weight), ("Voters", self.count))
        return Section("Filter and weights", column(fields, self.spread))

    def _build_file_format(self) -> Section:
        self.encoding = ComboBox(_ENCODINGS)
        self.decimal = ComboBox(_DECIMAL_MARKS)
        fields = form(("Encoding", self.encoding), ("Decimal mark", self.decimal))
        return Section("If the file reads wrongly", fields)

    def _build_preview_column(self) -> QWidget:
        self.plot = Plot()
        self.chart_grid = ChartGrid(Style(self.theme, em=12))
        self.chart_grid.add_chart(self.plot)
        self.chart_grid.setFixedHeight(320)

        self.report = label()
        self.problem = label(role="warning")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        messages = _scrolling(widget_with(column(self.problem, self.report, None)))

        self.confirm = button("&Open as Scenario", self._open_scenario)
        buttons = row(None, button("Cancel", self.reject), self.confirm)

        preview = widget_with(column(self.chart_grid, messages, buttons))
        preview.setFixedWidth(350)
        return preview

    def _connect(self) -> None:
        self._import_timer.timeout.connect(self._start_import)
        self.background.finished.connect(self._show_import)

        self.survey.opened.connect(self._on_survey_opened)
        self.survey.column_counted.connect(self._on_column_counted)
        self.survey.failed.connect(self.problem.setText)
        self.survey.failed.connect(self.unreadable.setText)
        self.parties.source.failed.connect(self.problem.setText)

        self.search.textChanged.connect(self.questions.search)
        self.questions.changed.connect(self._show_chosen_questions)
        self.encoding.currentIndexChanged.connect(self._read_files_again)
        paste_shortcut = QShortcut(QKeySequence.StandardKey.Paste, self)
        paste_shortcut.activated.connect(self._paste)

        self.filter.changed.connect(self._import_soon)
        self.parties.changed.connect(self._import_soon)
        self.weight.currentIndexChanged.connect(self._import_soon)
        self.decimal.currentIndexChanged.connect(self._import_soon)
        self.count.textChanged.connect(self._import_soon)
        self.spread.toggled.connect(self._import_soon)

    # Opening a survey

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dragged_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        files = dragged_files(event)
        self.survey.open(files[0])

    def _paste(self) -> None:
        """Open the cells on the clipboard, by way of a temporary file."""
        text = QApplication.clipboard().text()
        lines = text.strip().splitlines()
        if len(lines) < 2:  # A table needs its headings and at least one row.
            message = "Copy the cells in your spreadsheet first, with their headings."
            self.survey.failed.emit(message)
            return

        if self._paste_folder is None:
            self._paste_folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        path = Path(self._paste_folder.name, "Pasted answers.tsv")
        path.write_text(text, encoding="utf-8-sig", errors="replace", newline="")
        self.survey.open(path)

    def _chosen_encoding(self) -> str | None:
        encoding: str | None = self.encoding.value
        return encoding

    def _read_files_again(self) -> None:
        for source in (self.survey, self.parties.source):
            if source.path:
                source.open(source.path)

    def _on_survey_opened(self) -> None:
        assert self.survey.path
        for editor in self.editors.values():
            editor.hide()
            editor.deleteLater()
        self.editors = {}

        self.file_name.setText(f"{self.survey.path.name}: {len(self.survey.questions):,} columns")
        self.questions.list_questions(self.survey.questions)
        self.search.clear()
        self.weight.set_items(self.survey.column_choices(none_text="No weights"))

        self.start_page.hide()
        self.work_page.show()
        self.confirm.setDefault(True)
        self.questions.setFocus()
        self._show_chosen_questions()

    # Choosing questions

    def _show_chosen_questions(self) -> None:
        chosen = self.questions.chosen
        for name in chosen:
            if name not in self.editors:
                self._add_editor(name)
        for name, editor in self.editors.items():
            editor.setVisible(name == self.questions.current)

        self.parties.set_issues(chosen)
        self.options.setVisible(bool(chosen))
        self.chart_grid.setVisible(bool(chosen))
        self._import_soon()

    def _add_editor(self, name: str) -> None:
        editor = ScaleEditor()
        self.editors[name] = editor
        self._editors_layout.addWidget(editor)
        editor.show_question(self.survey.questions[name])
        editor.changed.connect(self._import_soon)
        self.survey.count_whole_column(name)

    def _on_column_counted(self, name: str) -> None:
        self.questions.viewport().update()
        if name in self.editors:
            self.editors[name].show_question(self.survey.questions[name])
            self._import_soon()

    # Importing

    def _import_soon(self) -> None:
        self.confirm.setEnabled(False)
        self.background.cancel()
        self._import_timer.start()

    def _start_import(self) -> None:
        self.problem.clear()
        if not self.questions.chosen:
            self.report.setText("The voters will appear here.")
            return

        self.report.setText("Reading…")
        try:
            arguments = self._import_arguments()
        except InputError as error:
            self.report.clear()
            self.problem.setText(window_message(error))
            return
        self.background.start(lambda task: import_survey(**arguments, progress=task.progress))

    def _import_arguments(self) -> dict[str, Any]:
        """Read the arguments of `import_survey` from the widgets. A bad one raises InputError."""
        chosen = self.questions.chosen
        party_arguments = self.parties.import_arguments(chosen)
        voter_arguments = {
            "source": self.survey.path,
            "columns": {name: self.editors[name].scale for name in chosen},
            "weight": self.weight.value,
            "voter_filter": self.filter.wanted,
            "count": None if self.count.blank else self.count.number,
            "spread": self.spread.isChecked(),
            "encoding": self.encoding.value,
            "decimal": self.decimal.value,
        }
        return party_arguments | voter_arguments

    def _show_import(self, task: BackgroundTask) -> None:
        if task.cancelled:
            return
        self.imported = task.value
        self.problem.setText(task.error)
        self.confirm.setEnabled(self.imported is not None)
        if self.imported:
            self.report.setText(str(self.imported.report))
            plot_electorate(self.plot, self.imported.scenario, self.theme)
        else:
            self.report.setText("")
            unit_range = (0.0, 1.0)
            self.plot.set_curves([], unit_range, unit_range)
        self.chart_grid.refresh()

    # Closing

    def _open_scenario(self) -> None:
        if not self.imported:
            return
        opened = self.file_actions.open_unsaved(self.imported.scenario)
        if not opened:
            return
        player = self.workspace.player
        player.restart(playing=False)
        self.workspace.notice.tell(_OPENED_MESSAGE, offer="Play", action=player.play)
        self.accept()

    def done(self, result: int) -> None:
        """Stop all background work. Qt calls this however the dialog is closed."""
        self._import_timer.stop()
        self.background.shut_down()
        self.survey.shut_down()
        self.parties.shut_down()
        if self._paste_folder:
            self._paste_folder.cleanup()
        super().done(result)
