"""The sweep window: start a sweep, watch it fill in, and click a cell to see that run."""

import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from hkviewer.errors import InputError, Name
from hkviewer.export.options import SWEEP_SIZE, ExportOptions, check
from hkviewer.export.sweep_figure import write_sweep_figure
from hkviewer.files.privacy import answers_sentence, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.file_actions import KEEP, FileActions
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.error_messages import window_message, window_name
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.sweep.cell_picker import CellPicker
from hkviewer.gui.sweep.range_form import SweepForm
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import button, column, label, row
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

_COARSE = 200
"""Once runs have started, theory stops at so many cells: it would slow them."""
_HINT = "Each cell is a whole run, averaged over its last fifth. Click one to watch it."


class SweepWindow(QDialog):
    """Plans a sweep of the scenario `base`, runs it in the background, and draws its results.

    Until it is saved elsewhere, its table is kept in the state folder, so that it can resume. If
    its scenario holds respondents' answers, the person is asked first.
    """

    def __init__(
        self, parent: QWidget, file_actions: FileActions, view_options: ViewOptions
    ) -> None:
        """Build the window over `parent`. Call `take_up` or `show_stored` before showing it.

        `file_actions` opens a cell's run in the main window, and `view_options` gives the theme.
        """
        super().__init__(parent)
        self.setWindowTitle("Sweep")
        self.file_actions, self.view_options, self.base = (
            file_actions,
            view_options,
            file_actions.document.scenario,
        )
        self.sweep: Sweep | None = None
        self.results: list[Result] = []
        self.predicted: list[Result] = []
        """What theory expects, where the parties stand still."""
        self._path: Path | None = None
        """Where the person keeps this sweep, once they have said."""
        self._may_keep: bool | None = None
        """Whether the answers in `base` may be kept in the state folder; None until asked."""
        self._opened: Scenario | None = None
        self._drawn, self._next_draw, self._estimate = 0, 0.0, Estimate()
        self.heading, self.form = label(role="heading"), SweepForm()
        self.start = button("&Start", self._start_or_stop)
        self.bar, self.words, self.problem = (
            QProgressBar(),
            label(_HINT, "note"),
            label(role="warning"),
        )
        self.measure, self.chart_grid = ComboBox(), CellPicker(Style(view_options.theme))
        self.measure.setMinimumContentsLength(22)
        self.save = button("Save &Results…", self._save_results)
        self.export = button("&Export Figure…", self._export_figure)
        self.chart_grid.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.held: dict[str, ComboBox] = {}
        """For each key beyond two, the value at which the picture holds it."""
        self._held_row = row()
        ending = row(
            label("Show"),
            self.measure,
            self._held_row,
            None,
            self.save,
            self.export,
            button("Close", self.reject),
        )
        layout = column(
            self.heading,
            self.form,
            row(self.start, self.bar),
            self.problem,
            self.chart_grid,
            self.words,
            ending,
        )
        layout.setStretch(4, 1)
        layout.setContentsMargins(14, 8, 14, 12)
        self.setLayout(layout)
        self.resize(800, 660)
        self.background = BackgroundRunner(self, 150)
        self.background.ticked.connect(self._refresh)
        self.background.finished.connect(self._finish)
        self.predictor = BackgroundRunner(self, 250)
        self.predictor.ticked.connect(self._draw)
        self.predictor.finished.connect(self._describe_cell)
        self.measure.activated.connect(self._draw)
        self.chart_grid.pointed.connect(self._describe_cell)
        self.chart_grid.picked.connect(self._open_cell)
        view_options.changed.connect(self._draw)

    def take_up(self, scenario: Scenario) -> None:
        """Sweep `scenario` from now on, unless a sweep is running or it is one of our own cells.

        If it is the scenario that is being swept already, the results stay.
        """
        if (
            self.background.task
            or scenario is self._opened
            or (self.sweep and scenario == self.base)
        ):
            return
        self.base, self._path = scenario, None
        self._may_keep = None
        self.heading.setText(f"Many runs of “{scenario.title}”")
        self.form.fill_in(scenario)
        self._plan()

    def show_stored(self, sweep: Sweep, results: list[Result], path: Path) -> None:
        """Stop any running sweep, and show `sweep` with its `results` from the table at `path`."""
        self.background.shut_down()
        self.background.task = None
        self.take_up(sweep.scenario)
        self._show(sweep, results)
        self._path = path
        self._refresh()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _plan(self) -> bool:
        """Show the form's sweep with no results yet, and return whether it is valid."""
        try:
            sweep = self.form.sweep_of(self.base)
        except InputError as error:
            self._complain(window_message(error))
            return False
        if not self.sweep or sweep.identity != self.sweep.identity:
            self._path = None
        self._show(sweep, [])
        return True

    def _show(self, sweep: Sweep, results: list[Result]) -> None:
        if not self.sweep or sweep.identity != self.sweep.identity:
            self._predict(sweep)
        first, self.sweep, self.results = self.sweep is None, sweep, results
        self._complain("")
        self.words.setText(_HINT)
        self.measure.offer(
            (text.replace("Q_vv", "Q"), name) for name, text in sweep.measures.items()
        )
        if first:
            self.measure.choose("d_hat")
        if list(self.held) != sweep.keys[2:]:
            for choice in self.held.values():
                choice.deleteLater()
            self.held = {key: ComboBox() for key in sweep.keys[2:]}
            for choice in self.held.values():
                choice.setMinimumContentsLength(22)
                self._held_row.addWidget(choice)
                choice.activated.connect(self._slice)
        for (key, choice), values in zip(self.held.items(), sweep.axes[2:], strict=True):
            choice.offer((f"{window_name(Name(key))} = {value:g}", value) for value in values)
        self._slice()
        self._refresh()

    def _held_values(self) -> dict[str, float]:
        return {key: choice.value for key, choice in self.held.items()}

    def _slice(self) -> None:
        assert self.sweep
        self.shown = Slice(self.sweep, self._held_values())
        self.chart_grid.clear()
        self.chart_grid.chart = SweepChart(self.shown)
        self.chart_grid.add_chart(self.chart_grid.chart)
        self._draw()

    def _predict(self, sweep: Sweep) -> None:
        self.predicted = found = list[Result]()

        def work(task: BackgroundTask) -> None:
            for result in predictions(sweep):
                task.progress(len(found), sweep.runs)
                found.append(result)
                if self.background.task and len(found) >= _COARSE:
                    return

        self.predictor.start(work)

    def _start_or_stop(self) -> None:
        if self.background.task:
            self.background.cancel()
        elif self._plan() and self.sweep:
            sweep, results = self.sweep, self.results
            path = self._path
            if not path or kept_work.is_kept(path):
                path = self._kept_table(sweep)
            self._estimate = Estimate()
            self.file_actions.player.play(False)  # Drawing it would slow the sweep.
            self.background.start(
                lambda task: runner.run(sweep, path, None, None, task.progress, results.append)
            )
            self._refresh()

    def _kept_table(self, sweep: Sweep) -> Path | None:
        """Return where to keep `sweep` in the state folder, or None if it must run in memory."""
        if not self._agrees_to_keep():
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

    def _agrees_to_keep(self) -> bool:
        warning = answers_sentence("The scenario", [self.base])
        if not warning:
            return True
        if self._may_keep is None:
            question = (
                f"{warning} A stopped sweep can resume only if hkviewer keeps a copy of it, under "
                "File → Kept Work. Keep one?"
            )
            self._may_keep = dialogs.ask(self, question, KEEP, "Do &not keep") == KEEP
        return self._may_keep

    def _refresh(self) -> None:
        task, done, total = (
            self.background.task,
            len(self.results),
            self.sweep.runs if self.sweep else 1,
        )
        left = self._estimate.left(*task.count) if task and task.count[1] else ""
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        self.bar.setFormat(f"{done:,} of {total:,} runs" + (f", {left}" if left else ""))
        stored = self._path is not None or self._may_keep is not False
        can_resume = stored and 0 < done < total
        self.start.setText("&Stop" if task else "&Resume" if can_resume else "&Start")
        self.form.setEnabled(not task)
        self.save.setEnabled(bool(done) and not task)
        self.export.setEnabled(bool(done))
        if done != self._drawn and (not task or time.monotonic() > self._next_draw):
            started = time.monotonic()
            self._draw()
            self._next_draw = started + 10 * (time.monotonic() - started)  # A huge map is slow.
            self._complain(runner.warning_in(self.results[:done]))
            if failed := [result for result in self.results[:done] if result.error]:
                self._complain(
                    f"{len(failed)} run(s) failed, marked ×. The first: {failed[0].error} "
                    "Help → Log has the details."
                )

    def _finish(self, task: BackgroundTask) -> None:
        self._refresh()
        if task.error:
            self._complain(task.error)

    def _draw(self) -> None:
        if self.chart_grid.chart:
            results = list(self.results)
            self._drawn = len(results)
            self.chart_grid.chart.show_results(
                self.shown.select(results),
                self.measure.value,
                self.view_options.theme,
                self.shown.select(list(self.predicted)),
            )
            self.chart_grid.set_style(Style(self.view_options.theme))

    def _describe_cell(self) -> None:
        chart, text = self.chart_grid.chart, _HINT
        if chart and chart.hovered:
            where = (
                ", ".join(
                    f"{window_name(Name(key))} = {value:g}"
                    for key, value in chart.sweep.cell(chart.hovered).changes
                )
                or f"Repeat {chart.hovered[0]}"
            )
            mean = chart.summary.mean[chart.hovered]
            theory = chart.predicted[chart.hovered]
            found = "no result" if mean != mean else f"{mean:.4f}"
            found += "" if theory != theory else f" (theory {theory:.4f})"
            text = f"{where}: {found}. Click to watch this run."
        elif self.predicted:
            text += " Theory is for a very long run. At low noise, clusters are slow to merge."
        self.words.setText(text)

    def _open_cell(self) -> None:
        chart = self.chart_grid.chart
        if chart and chart.hovered:
            try:
                scenario = chart.sweep.cell(chart.hovered).scenario(chart.sweep.scenario)
            except InputError as error:
                self._complain(window_message(error))
                return
            if self.file_actions.open_unsaved(scenario, saved=True):
                self._opened = scenario
                self.hide()  # It would cover the run. The sweep goes on.
                self.file_actions.notice.tell(
                    "This is one run of the sweep.", "Back to the sweep", self.show
                )

    def _save_results(self) -> None:
        name = dialogs.file_name(f"{self.base.title} sweep", ".csv")
        if self.sweep and (
            path := dialogs.ask_path(self, "Save results", ["CSV table (*.csv)"], name)
        ):
            try:
                kept_work.check_lasting(path)
                store = SweepStore(self.sweep, path)
                with store.locked():
                    if path == self._path:
                        store.read()  # Columns that were added to it are kept.
                    store.write(self.results)
                self._path = path
                message = f"Saved {path}"
                if warning := answers_sentence(scenario_path(path).name, [self.base]):
                    message += f". Beside it, {warning}"
                self.words.setText(message)
            except InputError as error:
                self._complain(window_message(error))

    def _export_figure(self) -> None:
        name, options = (
            dialogs.file_name(f"{self.base.title} sweep", ".pdf"),
            ExportOptions(SWEEP_SIZE, self.view_options.theme.name),
        )
        if self.sweep and (
            path := dialogs.ask_path(self, "Export figure", ["Figures (*.pdf *.svg *.png)"], name)
        ):
            if warning := sharing_warning(self.base):
                answer = dialogs.ask(self, warning, "&Include it", "&Leave it out")
                options = replace(options, embed=answer == "&Include it")
            try:
                check(options, self.base, path, movie=False)
                write_sweep_figure(
                    self.sweep,
                    list(self.results),
                    self.measure.value,
                    path,
                    options,
                    self._held_values(),
                )
                self.words.setText(f"Exported {path}")
            except InputError as error:
                self._complain(window_message(error))

    def done(self, result: int) -> None:
        self.background.shut_down()
        self.predictor.shut_down()
        super().done(result)
