"""The sweep window: start a sweep, watch it fill in, and click a cell to see that run.

A sweep runs a scenario for every combination of the values of some keys, and a cell is one such
combination. The chart draws the first two keys. Any further key is held at a value that the person
chooses.
"""

import math
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QProgressBar

from hkviewer.errors import InputError, Name
from hkviewer.export.options import FIGURE_SUFFIXES, SWEEP_SIZE, PictureOptions, check_suffix
from hkviewer.export.sweep_figure import write_sweep_figure
from hkviewer.files.privacy import answers_sentence, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.document_files import KEEP
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.error_messages import window_message, window_name
from hkviewer.gui.sweep.cell_picker import CellPicker
from hkviewer.gui.sweep.range_form import SweepForm
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.gui.workspace import Workspace
from hkviewer.progress import Estimate
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import check_writable, make_folder
from hkviewer.sweep import runner
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.prediction import predictions
from hkviewer.sweep.slices import Slice
from hkviewer.sweep.store import SweepStore, scenario_path
from hkviewer.views.core.theme import Style
from hkviewer.views.plots.sweep_chart import SweepChart

_DRAWN_KEY_COUNT = 2
_MOST_PREDICTIONS_WHILE_RUNNING = 200
"""Once runs have started, theory stops at so many cells, because it would slow them."""
_DRAWING_INTERVAL_FACTOR = 10
"""While runs arrive, drawing takes at most a tenth of the time: a huge map is slow to draw."""
_HINT = "Each cell is a whole run, averaged over its last fifth. Click one to watch it."


def _setting_text(key: str, value: float) -> str:
    return f"{window_name(Name(key))} = {value:g}"


def _cell_text(chart: SweepChart, cell: tuple[int, ...]) -> str:
    changes = chart.sweep.cell(cell).changes
    if changes:
        settings = ", ".join(_setting_text(key, value) for key, value in changes)
    else:
        settings = f"Repeat {cell[0]}"
    mean = chart.summary.mean[cell]
    result = "no result" if math.isnan(mean) else f"{mean:.4f}"
    prediction = chart.predicted[cell]
    if not math.isnan(prediction):
        result += f" (theory {prediction:.4f})"
    return f"{settings}: {result}. Click to watch this run."


class SweepWindow(QDialog):
    """Plans a sweep of a scenario, runs it in the background, and draws its results.

    It is empty until `take_up` or `show_stored` is called. Until a sweep is saved elsewhere, its
    table is kept in the state folder, so that it can resume. If its scenario holds respondents'
    answers, the person is asked first.

    Attributes:
        base: The scenario that is swept.
        results: The runs that have finished. The thread of `background` adds to this list.
        predicted: What theory expects, where the parties stand still. `predictor` adds to it.
        slice_choosers: For each varied key beyond the two that are drawn, the choice of its value.
        shown: The part of the sweep that those choices select.
    """

    def __init__(self, workspace: Workspace, file_actions: FileActions) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Sweep")
        self._workspace = workspace
        self._file_actions = file_actions
        self.base = workspace.document.scenario
        self.sweep: Sweep | None = None
        self.results: list[Result] = []
        self.predicted: list[Result] = []
        self.slice_choosers: dict[str, ComboBox] = {}
        self._path: Path | None = None
        """Where the person keeps this sweep, once they have said."""
        self._may_keep_answers: bool | None = None
        """Whether the answers in `base` may be kept in the state folder; None until asked."""
        self._opened_cell: Scenario | None = None
        """The scenario of the cell that was last opened in the main window."""
        self._drawn_count = 0
        self._next_draw_time = 0.0
        self._estimate = Estimate()

        self._make_widgets()
        self._lay_out()

        self.background = BackgroundRunner(self, interval=150)
        self.background.ticked.connect(self._refresh)
        self.background.finished.connect(self._finish)
        self.predictor = BackgroundRunner(self, interval=250)
        self.predictor.ticked.connect(self._draw)
        self.predictor.finished.connect(self._describe_cell)
        self.measure.activated.connect(self._draw)
        self.chart_grid.pointed.connect(self._describe_cell)
        self.chart_grid.picked.connect(self._open_cell)
        workspace.view_options.changed.connect(self._draw_if_theme_changed)

    def _make_widgets(self) -> None:
        self.heading = label(role="heading")
        self.form = SweepForm()
        self.start = button("&Start", self._start_or_stop)
        self.bar = QProgressBar()
        self.hint = label(_HINT, role="note")
        self.problem = label(role="warning")
        self.measure = ComboBox()
        self.measure.setMinimumContentsLength(22)
        self.chart_grid = CellPicker(Style(self._workspace.view_options.theme))
        self.chart_grid.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.save = button("Save &Results…", self._save_results)
        self.export = button("&Export Figure…", self._export_figure)

    def _lay_out(self) -> None:
        self._held_row = row()
        close = button("Close", self.reject)
        foot = row(label("Show"), self.measure, self._held_row, None, self.save, self.export, close)
        layout = column(
            self.heading,
            self.form,
            row(self.start, self.bar),
            self.problem,
            self.chart_grid,
            self.hint,
            foot,
        )
        layout.setStretchFactor(self.chart_grid, 1)
        layout.setContentsMargins(14, 8, 14, 12)
        self.setLayout(layout)
        self.resize(800, 660)

    # Planning

    def take_up(self, scenario: Scenario) -> None:
        """Sweep `scenario` from now on, unless a sweep is running or it is one of our own cells.

        If it is the scenario that is being swept already, the results stay.
        """
        if self.background.task or scenario is self._opened_cell:
            return
        if self.sweep and scenario == self.base:
            return
        self.base = scenario
        self._path = None
        self._may_keep_answers = None
        self.heading.setText(f"Many runs of “{scenario.title}”")
        self.form.fill_in(scenario)
        self._show_planned_sweep()

    def show_stored(self, sweep: Sweep, results: list[Result], path: Path) -> None:
        """Stop any running sweep, and show one that has been read from the table at `path`."""
        self.background.shut_down()
        self.background.task = None
        self.take_up(sweep.scenario)
        self._show_sweep(sweep, results)
        self._path = path
        self._refresh()

    def _show_problem(self, text: str) -> None:
        """Show `text` as a warning. An empty text hides the warning."""
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _is_another(self, sweep: Sweep) -> bool:
        return self.sweep is None or sweep.identity != self.sweep.identity

    def _show_planned_sweep(self) -> Sweep | None:
        """Show the form's sweep with no results yet, and return it, or None if it is not valid."""
        try:
            sweep = self.form.sweep_of(self.base)
        except InputError as error:
            self._show_problem(window_message(error))
            return None
        if self._is_another(sweep):
            self._path = None
        self._show_sweep(sweep, results=[])
        return sweep

    def _show_sweep(self, sweep: Sweep, results: list[Result]) -> None:
        if self._is_another(sweep):
            self._start_predicting(sweep)
        is_first = self.sweep is None
        self.sweep = sweep
        self.results = results
        self._show_problem("")
        self.hint.setText(_HINT)

        # A combo box has no subscripts.
        measures = [(text.replace("Q_vv", "Q"), name) for name, text in sweep.measures.items()]
        self.measure.set_items(measures)
        if is_first:
            self.measure.choose("d_hat")  # The measure of consensus.
        self._offer_held_values(sweep)
        self._make_chart()
        self._refresh()

    def _offer_held_values(self, sweep: Sweep) -> None:
        held_keys = sweep.keys[_DRAWN_KEY_COUNT:]
        if list(self.slice_choosers) != held_keys:
            for choice in self.slice_choosers.values():
                choice.deleteLater()
            self.slice_choosers = {key: ComboBox() for key in held_keys}
            for choice in self.slice_choosers.values():
                choice.setMinimumContentsLength(22)
                choice.activated.connect(self._make_chart)
                self._held_row.addWidget(choice)
        for key, values in zip(held_keys, sweep.axes[_DRAWN_KEY_COUNT:], strict=True):
            self.slice_choosers[key].set_items(
                [(_setting_text(key, value), value) for value in values]
            )

    def _held_values(self) -> dict[str, float]:
        return {key: choice.value for key, choice in self.slice_choosers.items()}

    def _start_predicting(self, sweep: Sweep) -> None:
        predicted: list[Result] = []
        self.predicted = predicted

        def work(task: BackgroundTask) -> None:
            for result in predictions(sweep):
                task.progress(len(predicted), sweep.runs)
                predicted.append(result)
                if self.background.task and len(predicted) >= _MOST_PREDICTIONS_WHILE_RUNNING:
                    return

        self.predictor.start(work)

    # Running

    def _start_or_stop(self) -> None:
        if self.background.task:
            self.background.cancel()
        elif sweep := self._show_planned_sweep():
            self._start(sweep)

    def _start(self, sweep: Sweep) -> None:
        results = self.results
        path = self._path
        if not path or kept_work.is_kept(path):
            path = self._prepare_kept_table(sweep)

        def work(task: BackgroundTask) -> None:
            runner.run(sweep, path, progress=task.progress, on_result=results.append)

        self._estimate = Estimate()
        self._workspace.player.pause()  # Drawing the live run would slow the sweep.
        self.background.start(work)
        self._refresh()

    def _prepare_kept_table(self, sweep: Sweep) -> Path | None:
        """Return where to keep the sweep in the state folder, or None if it must run in memory."""
        if not self._ask_to_keep():
            return None
        folder = kept_work.Kind.SWEEP.folder
        path = self._path or folder / f"{sweep.identity}-{sweep.plan.repeats}.csv"
        try:
            make_folder(folder)
            check_writable(path)
        except InputError:
            return None
        kept_work.start_term(path, sweep.scenario)
        return path

    def _ask_to_keep(self) -> bool:
        """Return whether the sweep may be kept. Only survey answers raise a question, once."""
        warning = answers_sentence("The scenario", [self.base])
        if not warning:
            return True
        if self._may_keep_answers is None:
            question = (
                f"{warning} A stopped sweep can resume only if hkviewer keeps a copy of it, under "
                "File → Kept Work. Keep one?"
            )
            self._may_keep_answers = dialogs.ask(self, question, KEEP, "Do &not keep") == KEEP
        return self._may_keep_answers

    def _finish(self, task: BackgroundTask) -> None:
        self._refresh()
        if task.error:
            self._show_problem(task.error)

    # Showing the results

    def _refresh(self) -> None:
        done = len(self.results)
        total = self.sweep.runs if self.sweep else 1
        is_running = self.background.task is not None
        self._show_progress(done, total)
        self.start.setText(self._start_button_text(done, total))
        self.form.setEnabled(not is_running)
        self.save.setEnabled(done > 0 and not is_running)
        self.export.setEnabled(done > 0)

        is_due = not is_running or time.monotonic() > self._next_draw_time
        if done != self._drawn_count and is_due:
            start_time = time.monotonic()
            self._draw()
            seconds_taken = time.monotonic() - start_time
            self._next_draw_time = start_time + _DRAWING_INTERVAL_FACTOR * seconds_taken
            self._report_problems(self.results[:done])

    def _show_progress(self, done: int, total: int) -> None:
        text = f"{done:,} of {total:,} runs"
        if task := self.background.task:
            task_done, task_total = task.count
            time_left = self._estimate.time_left(task_done, task_total) if task_total else ""
            if time_left:
                text += f", {time_left}"
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        self.bar.setFormat(text)

    def _start_button_text(self, done: int, total: int) -> str:
        if self.background.task:
            return "&Stop"
        is_only_in_memory = self._path is None and self._may_keep_answers is False
        if 0 < done < total and not is_only_in_memory:
            return "&Resume"
        return "&Start"

    def _report_problems(self, results: list[Result]) -> None:
        failures = [result for result in results if result.error]
        if failures:
            self._show_problem(
                f"{len(failures)} run(s) failed, marked ×. The first: {failures[0].error} "
                "Help → Log has the details."
            )
        else:
            self._show_problem(runner.warning_in(results))

    def _make_chart(self) -> None:
        assert self.sweep
        self.shown = Slice(self.sweep, self._held_values())
        self.chart_grid.clear()
        self.chart_grid.chart = SweepChart(self.shown)
        self.chart_grid.add_chart(self.chart_grid.chart)
        self._draw()

    def _draw_if_theme_changed(self) -> None:
        if self.chart_grid.plot_style.theme is not self._workspace.view_options.theme:
            self._draw()

    def _draw(self) -> None:
        """Draw the results so far. While the window is hidden, that waits for `showEvent`."""
        results = list(self.results)  # A copy, because another thread adds to the list.
        self._drawn_count = len(results)
        if not (self.chart_grid.chart and self.isVisible()):
            return
        theme = self._workspace.view_options.theme
        self.chart_grid.chart.show_results(
            self.shown.select(results),
            self.measure.value,
            theme,
            self.shown.select(list(self.predicted)),
        )
        self.chart_grid.set_style(Style(theme))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()
        if self.chart_grid.chart and self.chart_grid.chart.hovered_cell:
            self._describe_cell()

    def _describe_cell(self) -> None:
        chart = self.chart_grid.chart
        if chart and chart.hovered_cell:
            self.hint.setText(_cell_text(chart, chart.hovered_cell))
        elif self.predicted:
            caveat = "Theory is for a very long run. At low noise, clusters are slow to merge."
            self.hint.setText(f"{_HINT} {caveat}")
        else:
            self.hint.setText(_HINT)

    # Opening a cell, saving and exporting

    def _open_cell(self) -> None:
        chart = self.chart_grid.chart
        if not (chart and chart.hovered_cell):
            return
        try:
            scenario = chart.sweep.cell(chart.hovered_cell).scenario(chart.sweep.scenario)
        except InputError as error:
            self._show_problem(window_message(error))
            return
        if self._file_actions.open_unsaved(scenario, saved=True):
            self._opened_cell = scenario
            self.hide()  # It would cover the run. The sweep goes on.
            self._workspace.notice.tell(
                "This is one run of the sweep.", "Back to the sweep", self.show
            )

    def _save_results(self) -> None:
        if not self.sweep:
            return
        suggestion = dialogs.file_name(f"{self.base.title} sweep", ".csv")
        path = dialogs.ask_path(self, "Save results", ["CSV table (*.csv)"], suggestion)
        if not path:
            return
        try:
            kept_work.check_lasting(path)
            store = SweepStore(self.sweep, path)
            with store.locked():
                if path == self._path:
                    store.read()  # Columns that were added to it are kept.
                store.write(self.results)
        except InputError as error:
            self._show_problem(window_message(error))
            return
        self._path = path
        message = f"Saved {path}"
        if warning := answers_sentence(scenario_path(path).name, [self.base]):
            message += f". Beside it, {warning}"
        self.hint.setText(message)

    def _export_figure(self) -> None:
        if not self.sweep:
            return
        suggestion = dialogs.file_name(f"{self.base.title} sweep", ".pdf")
        path = dialogs.ask_path(self, "Export figure", ["Figures (*.pdf *.svg *.png)"], suggestion)
        if not path:
            return
        options = PictureOptions(size=SWEEP_SIZE, theme=self._workspace.view_options.theme.name)
        if warning := sharing_warning(self.base):
            answer = dialogs.ask(self, warning, "&Include it", "&Leave it out")
            options = replace(options, embed=answer == "&Include it")
        try:
            check_suffix(path, FIGURE_SUFFIXES)
            write_sweep_figure(
                self.sweep,
                list(self.results),
                self.measure.value,
                path,
                options,
                self._held_values(),
            )
        except InputError as error:
            self._show_problem(window_message(error))
            return
        self.hint.setText(f"Exported {path}")

    def done(self, result: int) -> None:
        """Qt calls this when the dialog is closed."""
        self.background.shut_down()
        self.predictor.shut_down()
        super().done(result)
