"""One dialog for movies and stills, with a live preview."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, assert_never

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QWidget

from hkviewer.errors import InputError
from hkviewer.export.options import (
    GIF_SIZE,
    PRINT_SHAPE,
    SIZES,
    THEME_NAMES,
    FigureOptions,
    MovieOptions,
    RunOptions,
)
from hkviewer.export.paper import for_column, for_paper
from hkviewer.export.requests import FigureRequest, MovieRequest
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.export.preview import Preview
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import button, column, form, label, row, widget_with
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import ANY_COUNT, NumberEdit, NumberListEdit
from hkviewer.gui.widgets.slider import Slider
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.layers import LAYERS
from hkviewer.views.view_state import Comparison


class Format(NamedTuple):
    kind: Literal["movie", "figure"]
    suffix: str


MP4_MOVIE = Format("movie", ".mp4")
PNG_PICTURE = Format("figure", ".png")
_FORMATS = {
    "MP4 movie, for slides": MP4_MOVIE,
    "WebM movie, for the web": Format("movie", ".webm"),
    "Looping GIF": Format("movie", ".gif"),
    "PNG frames": Format("movie", ".png"),
    "PNG picture": PNG_PICTURE,
    "PDF figure": Format("figure", ".pdf"),
    "SVG figure": Format("figure", ".svg"),
}
_PAPER_WIDTHS_IN_MM = {
    "A screen": None,
    "Print, 85 mm wide": 85,
    "Print, 120 mm wide": 120,
    "Print, 170 mm wide": 170,
}
_REFRESH_MILLISECONDS = 40


class ExportDialog(QDialog):
    """Asks what to export and where, emits `requested` with the request, and closes.

    It deletes itself when it is closed.

    Args:
        parent: The main window.
        scenario: The run to export.
        on_screen: The window's theme, view and band of runs with other seeds. The dialog starts
            from these.
        comparison: Another course of the run that may be drawn too, or None.
        now: The simulated time that is first offered for a still.
    """

    requested = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        scenario: Scenario,
        on_screen: RunOptions,
        comparison: Comparison | None,
        now: float,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.scenario = scenario
        self.on_screen = on_screen
        self.comparison = comparison
        self._is_for_print = False
        """Whether the fields are set up for a figure for print."""

        self._make_picture_fields()
        self._make_movie_fields()
        self._make_figure_fields(now)
        self._make_check_boxes()
        self._make_preview()
        self._lay_out()

        self._refresh_timer = QTimer(self, singleShot=True, interval=_REFRESH_MILLISECONDS)
        self._refresh_timer.timeout.connect(self._refresh)
        self._connect_fields()
        self._adapt_to_format()

    # Building the dialog

    def _make_picture_fields(self) -> None:
        self.format = ComboBox(_FORMATS.items())
        sizes = {"Small": GIF_SIZE, **SIZES}
        self.picture_size = ComboBox((_size_text(name, size), size) for name, size in sizes.items())
        self.picture_size.choose(self.on_screen.size)
        self.theme = ComboBox((name.title(), name) for name in THEME_NAMES)
        self.theme.choose(self.on_screen.theme)

    def _make_movie_fields(self) -> None:
        start, end = self.on_screen.view.zoom.time or (0, self.scenario.run.duration)
        self.start = NumberEdit(round(start, 6), name="From")
        self.end = NumberEdit(round(end, 6), name="To")
        self.time_span = widget_with(row(self.start, label("to"), self.end))
        self.seconds = NumberEdit(MovieOptions.seconds, name="Seconds")
        self.fps = NumberEdit(MovieOptions.fps, name="Frames a second")

    def _make_figure_fields(self, now: float) -> None:
        self.times = NumberListEdit("At time", self._allowed_time_counts)
        self.times.show_value([now])
        if self._grid_is_possible:
            self.times.setToolTip("Several times, such as 0, 80, 160, give a grid.")
        self.paper = ComboBox(_PAPER_WIDTHS_IN_MM.items())
        self.dpi = NumberEdit(300, name="Dots an inch", whole=True)

    def _make_check_boxes(self) -> None:
        self.layers: dict[str, QCheckBox] = {}
        for name, layer in LAYERS.items():
            box = QCheckBox(layer.label)
            box.setChecked(name in self.on_screen.view.layers)
            box.setToolTip(rich_text(layer.help))
            self.layers[name] = box

        self.compare = QCheckBox("Comparison")
        self.compare.setChecked(self.comparison is not None)
        self.compare.setEnabled(self.comparison is not None)

        # An export embeds its scenario, and one made from a survey holds respondents' answers.
        self.leave_out = QCheckBox("Leave the scenario out of the file")
        self.leave_out.setChecked(holds_answers(self.scenario))
        self.warning = label(sharing_warning(self.scenario), role="warning")
        self.privacy = widget_with(column(self.warning, self.leave_out))

    def _make_preview(self) -> None:
        self.preview = Preview(self.scenario)
        self.problem = label(role="warning")
        self.preview.failed.connect(self.problem.setText)

        self.moment = Slider()
        """The moment of a movie that is previewed, as a percentage of its length."""
        self.moment.setRange(0, 100)
        self.moment.setValue(70)
        self.moment.setAccessibleName("Moment of the preview")
        self.moment_row = widget_with(row(label("Preview"), self.moment))

    def _lay_out(self) -> None:
        settings = self._settings_panel()
        picture = column(self.preview, self.moment_row)
        picture.setStretchFactor(self.preview, 1)

        layout = row(picture, settings)
        layout.setContentsMargins(14, 14, 14, 14)
        layout.setSpacing(16)
        self.setLayout(layout)
        self.privacy.setVisible(holds_answers(self.scenario))
        self.resize(1080, 500)

    def _settings_panel(self) -> QWidget:
        self.rows = form(
            ("&Format", self.format),
            ("Made f&or", self.paper),
            ("&Size", self.picture_size),
            ("&Dots an inch", self.dpi),
            ("&Theme", self.theme),
            ("Run time", self.time_span),
            ("&Length, seconds", self.seconds),
            ("F&rames a second", self.fps),
            ("&At time(s)" if self._grid_is_possible else "&At time", self.times),
        )
        heading = label("Show", role="heading")
        boxes = _in_two_columns([*self.layers.values(), self.compare])

        self.export = button("&Export…", self._export)
        self.export.setDefault(True)
        buttons = row(None, button("Close", self.reject), self.export)

        layout = column(self.rows, heading, boxes, None, self.privacy, self.problem, buttons)
        panel = widget_with(layout)
        panel.setFixedWidth(panel.sizeHint().width() + 10)
        return panel

    def _connect_fields(self) -> None:
        self.format.currentIndexChanged.connect(self._adapt_to_format)
        self.paper.currentIndexChanged.connect(self._adapt_to_paper)
        for choice in (self.picture_size, self.theme):
            choice.currentIndexChanged.connect(self._refresh_soon)
        for entry in (self.start, self.end, self.seconds, self.fps, self.times, self.dpi):
            entry.textChanged.connect(self._refresh_soon)
        for box in (*self.layers.values(), self.compare):
            box.toggled.connect(self._refresh_soon)
        self.moment.valueChanged.connect(self._refresh_soon)

    @property
    def _grid_is_possible(self) -> bool:
        """Whether a figure can show several times, as a grid of plots of two issues. Not in 1D."""
        return self.scenario.space.dimensions > 1

    def _allowed_time_counts(self) -> range:
        """Return how many times the field may list. `FigureOptions.check` sets a grid's limit."""
        return ANY_COUNT if self._grid_is_possible else range(1, 2)

    # Showing the fields that suit the format

    @property
    def _chosen_format(self) -> Format:
        chosen: Format = self.format.value
        return chosen

    def _adapt_to_format(self) -> None:
        kind, suffix = self._chosen_format
        for movie_field in (self.time_span, self.seconds, self.fps):
            self.rows.setRowVisible(movie_field, kind == "movie")
        for figure_field in (self.times, self.paper):
            self.rows.setRowVisible(figure_field, kind == "figure")
        self.moment_row.setVisible(kind == "movie")

        # A GIF starts smaller than the other formats. Any other size that was chosen stays.
        if self.picture_size.value in (GIF_SIZE, self.on_screen.size):
            self.picture_size.choose(GIF_SIZE if suffix == ".gif" else self.on_screen.size)
        self._adapt_to_paper()

    def _adapt_to_paper(self) -> None:
        is_for_print = self._chosen_format.kind == "figure" and self.paper.value is not None
        if is_for_print != self._is_for_print:
            # A figure for print starts without a title, and gets it back when made for a screen.
            title_on_screen = "title" in self.on_screen.view.layers
            self.layers["title"].setChecked(title_on_screen and not is_for_print)
        self._is_for_print = is_for_print

        self.rows.setRowVisible(self.picture_size, not is_for_print)
        self.rows.setRowVisible(self.dpi, is_for_print)
        self._refresh_soon()

    # Reading the fields

    def _options(self) -> MovieOptions | FigureOptions | None:
        """Return the options in the fields, or show what is wrong with them and return None."""
        kind = self._chosen_format.kind
        options: MovieOptions | FigureOptions
        try:
            match kind:
                case "movie":
                    options = self._checked_movie_options()
                case "figure":
                    options = self._checked_figure_options()
                case _:
                    assert_never(kind)
        except InputError as error:
            self.problem.setText(window_message(error))
            return None
        self.problem.clear()
        return options

    def _checked_movie_options(self) -> MovieOptions:
        options = MovieOptions(
            **self._shared_options(),
            start=self.start.number,
            end=self.end.number,
            fps=self.fps.number,
            seconds=self.seconds.number,
        )
        options.check(self.scenario, self._chosen_format.suffix)
        return options

    def _checked_figure_options(self) -> FigureOptions:
        options = FigureOptions(**self._shared_options(), times=tuple(self.times.numbers))
        if self._is_for_print:
            options = for_paper(options, width=self.paper.value, dpi=self.dpi.number, style="print")
            options = for_column(options, self.scenario)
        options.check(self.scenario)
        return options

    def _shared_options(self) -> dict[str, Any]:
        """Return the keywords that the options of a movie and of a figure both take."""
        layers = frozenset(name for name, box in self.layers.items() if box.isChecked())
        comparison = self._chosen_comparison()
        return {
            "size": PRINT_SHAPE if self._is_for_print else self.picture_size.value,
            "theme": self.theme.value,
            "embed": not self.leave_out.isChecked(),
            "view": replace(self.on_screen.view, layers=layers),
            "compare": comparison.scenario if comparison else None,
            "band": self.on_screen.band,
        }

    def _chosen_comparison(self) -> Comparison | None:
        return self.comparison if self.compare.isChecked() else None

    # Previewing and exporting

    def _refresh_soon(self, *_: Any) -> None:
        if not self._refresh_timer.isActive():
            self._refresh_timer.start()

    def _refresh(self) -> None:
        options = self._options()
        self.export.setEnabled(options is not None)
        match options:
            case None:
                return
            case MovieOptions():
                end = options.end_of(self.scenario)
                times = [options.start + (end - options.start) * self.moment.value() / 100]
            case FigureOptions():
                times = list(options.times or [self.scenario.run.duration])
                end = max(times)
            case _:
                assert_never(options)
        self.preview.show_moments(options, self._chosen_comparison(), times, end)

    def _export(self) -> None:
        options = self._options()
        if options is None:
            return
        path = self._ask_path()
        if not path:
            return

        request = self._request(path, options)
        try:
            request.check()
        except InputError as error:
            self.problem.setText(str(error))
            return
        self.requested.emit(request)
        self.accept()

    def _ask_path(self) -> Path | None:
        suffix = self._chosen_format.suffix
        name = dialogs.file_name(self.scenario.title, suffix)
        file_type = suffix.removeprefix(".").upper()
        return dialogs.ask_path(self, "Export", [f"{file_type} (*{suffix})"], save_as=name)

    def _request(
        self, path: Path, options: MovieOptions | FigureOptions
    ) -> MovieRequest | FigureRequest:
        match options:
            case MovieOptions():
                return MovieRequest(self.scenario, path, options)
            case FigureOptions():
                return FigureRequest(self.scenario, path, options)
            case _:
                assert_never(options)

    def resizeEvent(self, _event: Any) -> None:
        self._refresh_soon()

    def done(self, result: int) -> None:
        self._refresh_timer.stop()
        self.preview.shut_down()
        super().done(result)


def _size_text(name: str, size: tuple[int, int]) -> str:
    """Return text like "Square, 1080 × 1080"."""
    width, height = size
    capitalised = name[0].upper() + name[1:]  # `str.capitalize` would turn 4K into 4k.
    return f"{capitalised}, {width} × {height}"


def _in_two_columns(boxes: list[QCheckBox]) -> QGridLayout:
    """Return a grid that fills its left column first."""
    grid = QGridLayout()
    row_count = math.ceil(len(boxes) / 2)
    for index, box in enumerate(boxes):
        column_index, row_index = divmod(index, row_count)
        grid.addWidget(box, row_index, column_index)
    return grid
