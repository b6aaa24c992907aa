"""One dialog for movies and stills, with a live preview."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QWidget

from hkviewer.errors import InputError
from hkviewer.export.child_process import ExportRequest
from hkviewer.export.options import (
    GIF_SIZE,
    SIZES,
    SWEEP_SIZE,
    THEME_NAMES,
    ExportOptions,
    check,
    for_column,
    for_paper,
)
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.export.preview import Preview
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import (
    button,
    column,
    form,
    label,
    row,
    widget_with,
    with_properties,
)
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import ANY_COUNT, NumberEdit, NumberListEdit
from hkviewer.gui.widgets.slider import Slider
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import check_writable
from hkviewer.views.layers import LAYERS
from hkviewer.views.view_state import Comparison

FORMATS = {
    "MP4 movie, for slides": ("movie", ".mp4"),
    "WebM movie, for the web": ("movie", ".webm"),
    "Looping GIF": ("movie", ".gif"),
    "PNG frames": ("movie", ".png"),
    "PNG picture": ("figure", ".png"),
    "PDF figure": ("figure", ".pdf"),
    "SVG figure": ("figure", ".svg"),
}
_PAPER = {
    "A screen": None,
    "Print, 85 mm wide": 85,
    "Print, 120 mm wide": 120,
    "Print, 170 mm wide": 170,
}


class ExportDialog(QDialog):
    """Asks what to export and where, then emits `requested` with an ExportRequest and closes."""

    requested = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        scenario: Scenario,
        seen: ExportOptions,
        comparison: Comparison | None,
        now: float,
    ) -> None:
        """Build the dialog, which deletes itself when it is closed.

        Args:
            parent: The window that it belongs to.
            scenario: The run to export.
            seen: The options seen in the window, from which it starts.
            comparison: Another course of the run that may be drawn too, or None.
            now: The simulated time that is first offered for a still.
        """
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.scenario, self.seen, self.comparison = scenario, seen, comparison
        self._printed = False
        self.format = ComboBox(FORMATS.items())
        sizes = {"Small": GIF_SIZE, **SIZES}
        self.picture_size = ComboBox(
            (f"{n[0].upper()}{n[1:]}, {w} × {h}", (w, h)) for n, (w, h) in sizes.items()
        )
        self.picture_size.choose(seen.size)
        self.theme = ComboBox((name.title(), name) for name in THEME_NAMES)
        self.theme.choose(seen.theme)
        start, end = (round(time, 6) for time in seen.view.zoom.time or (0, scenario.run.duration))
        self.start = NumberEdit(start, "From")
        self.end = NumberEdit(end, "To")
        self.seconds = NumberEdit(10, "Seconds")
        self.fps = NumberEdit(30, "Frames a second")
        self.times = NumberListEdit("At time", self._time_counts)
        self.times.show_value([now])
        if scenario.space.dimensions > 1:
            self.times.setToolTip("Several times, such as 0, 80, 160, give a grid.")
        self.paper = ComboBox(_PAPER.items())
        self.dpi = NumberEdit(300, "Dots an inch", whole=True)
        self.span = widget_with(row(self.start, label("to"), self.end))
        self.rows = form(
            ("&Format", self.format),
            ("Made f&or", self.paper),
            ("&Size", self.picture_size),
            ("&Dots an inch", self.dpi),
            ("&Theme", self.theme),
            ("Run time", self.span),
            ("&Length, seconds", self.seconds),
            ("F&rames a second", self.fps),
            ("&At time" if scenario.space.dimensions == 1 else "&At time(s)", self.times),
        )
        self.layers = {
            name: with_properties(
                QCheckBox(layer.label),
                checked=name in seen.view.layers,
                toolTip=rich_text(layer.help),
            )
            for name, layer in LAYERS.items()
        }
        self.compare = with_properties(
            QCheckBox("Comparison"), checked=bool(comparison), enabled=bool(comparison)
        )
        private = holds_answers(scenario)
        self.leave_out = with_properties(
            QCheckBox("Leave the scenario out of the file"), checked=private
        )
        self.warning = label(sharing_warning(scenario), "warning")
        self.privacy = widget_with(column(self.warning, self.leave_out))
        boxes = QGridLayout()
        for index, box in enumerate((*self.layers.values(), self.compare)):
            boxes.addWidget(box, *divmod(index, -(-(len(LAYERS) + 1) // 2))[::-1])
        self.preview, self.moment, self.problem = Preview(scenario), Slider(), label(role="warning")
        self.preview.failed.connect(self.problem.setText)
        self.moment.setRange(0, 100)
        self.moment.setValue(70)
        self.moment.setAccessibleName("Moment of the preview")
        self.export = button("&Export…", self._export)
        self.export.setDefault(True)
        ending = row(None, button("Close", self.reject), self.export)
        side = widget_with(
            column(
                self.rows, label("Show", "heading"), boxes, None, self.privacy, self.problem, ending
            )
        )
        side.setFixedWidth(side.sizeHint().width() + 10)
        self.scrub = widget_with(row(label("Preview"), self.moment))
        left = column(self.preview, self.scrub)
        left.setStretch(0, 1)
        layout = row(left, side)
        layout.setContentsMargins(14, 14, 14, 14)
        layout.setSpacing(16)
        self.setLayout(layout)
        self.privacy.setVisible(private)
        self.resize(1080, 500)
        self._due = QTimer(self, singleShot=True, interval=40)
        self._due.timeout.connect(self._refresh)
        self.format.currentIndexChanged.connect(self._change_format)
        self.paper.currentIndexChanged.connect(self._change_paper)
        for field in (self.picture_size, self.theme):
            field.currentIndexChanged.connect(self._soon)
        for entry in (self.start, self.end, self.seconds, self.fps, self.times, self.dpi):
            entry.textChanged.connect(self._soon)
        for box in (*self.layers.values(), self.compare):
            box.toggled.connect(self._soon)
        self.moment.valueChanged.connect(self._soon)
        self._change_format()

    def _time_counts(self) -> range:
        """Only compasses are drawn in a grid. `check` knows how many fit."""
        return range(1, 2) if self.scenario.space.dimensions == 1 else ANY_COUNT

    def _soon(self, *_: Any) -> None:
        if not self._due.isActive():
            self._due.start()

    def resizeEvent(self, _event: Any) -> None:
        self._soon()

    def _change_format(self) -> None:
        kind, suffix = self.format.value
        for field in (self.span, self.seconds, self.fps):
            self.rows.setRowVisible(field, kind == "movie")
        for chosen in (self.times, self.paper):
            self.rows.setRowVisible(chosen, kind == "figure")
        self.scrub.setVisible(kind == "movie")
        usual = (GIF_SIZE, self.seen.size)
        if self.picture_size.value in usual:
            self.picture_size.choose(usual[suffix != ".gif"])
        self._change_paper()

    def _change_paper(self) -> None:
        """A figure for print starts without a title, and gets it back when made for a screen."""
        printed = self.format.value[0] == "figure" and self.paper.value is not None
        if printed != self._printed:
            self.layers["title"].setChecked(not printed and "title" in self.seen.view.layers)
        self._printed = printed
        self.rows.setRowVisible(self.picture_size, not printed)
        self.rows.setRowVisible(self.dpi, printed)
        self._soon()

    def _options(self) -> ExportOptions | None:
        """Return the options in the fields, or show what is wrong with them and return None."""
        kind, suffix = self.format.value
        layers = frozenset(name for name, box in self.layers.items() if box.isChecked())
        try:
            options = replace(
                self.seen,
                size=SWEEP_SIZE if self._printed else self.picture_size.value,
                theme=self.theme.value,
                view=replace(self.seen.view, layers=layers),
                compare=self.comparison.scenario
                if self.comparison and self.compare.isChecked()
                else None,
                embed=not self.leave_out.isChecked(),
            )
            if kind == "movie":
                options = replace(
                    options,
                    start=self.start.number,
                    end=self.end.number,
                    fps=self.fps.number,
                    seconds=self.seconds.number,
                    times=(),
                )
            else:
                options = replace(options, times=tuple(self.times.numbers))
            if self._printed:
                on_paper = for_paper(options, self.paper.value, self.dpi.number, "print")
                options = for_column(on_paper, self.scenario)
            check(options, self.scenario, f"export{suffix}", kind == "movie")
        except InputError as error:
            self.problem.setText(window_message(error))
            return None
        self.problem.clear()
        return options

    def _refresh(self) -> None:
        options = self._options()
        self.export.setEnabled(options is not None)
        if options:
            times = list(options.times or [self.scenario.run.duration])
            end = max(times)
            if self.format.value[0] == "movie":
                end = options.end_of(self.scenario)
                times = [options.start + (end - options.start) * self.moment.value() / 100]
            self.preview.show_moments(
                options, self.comparison if options.compare else None, times, end
            )

    def _export(self) -> None:
        (kind, suffix), options = self.format.value, self._options()
        name, kinds = (
            dialogs.file_name(self.scenario.title, suffix),
            [f"{suffix[1:].upper()} (*{suffix})"],
        )
        if options and (path := dialogs.ask_path(self, "Export", kinds, name)):
            try:
                check(options, self.scenario, path, kind == "movie")
                check_writable(path)
            except InputError as error:
                self.problem.setText(str(error))
                return
            self.requested.emit(ExportRequest(kind, self.scenario, path, options))
            self.accept()

    def done(self, result: int) -> None:
        self._due.stop()
        self.preview.shut_down()
        super().done(result)
