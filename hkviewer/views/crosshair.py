"""The time, the position and each curve's value under the pointer."""

import math

from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.zoom import Range
from hkviewer.views.annotations.base import Annotation
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.line_breaks import graphemes
from hkviewer.views.core.painter import Painter, name_with_suffix, width_of
from hkviewer.views.core.plain_text import one_line
from hkviewer.views.core.theme import faded
from hkviewer.views.pane import Pane
from hkviewer.views.plots.series import Reading, SeriesChart
from hkviewer.views.plots.time_axis import TimeChart

_MOST_LINES = 12
_MOST_NAME_CHARACTERS = 24
# All these are in em, the height of ordinary text.
_TEXT_SIZE = 0.9
_TEXT_ROOM = 18
_LINE_HEIGHT = 1.25


def _coordinate(value: float, axis_range: Range) -> str:
    """Write `value` with as many decimals as the pointer can tell apart on its axis."""
    low, high = axis_range
    # That is about a thousandth of the range. The 1e-9 keeps a rounding error from costing a digit.
    magnitude = math.ceil(math.log10(high - low) - 1e-9)
    decimals = max(0, 3 - magnitude)
    return f"{value:,.{decimals}f}"


def _short_axis_name(name: str) -> str:
    """Cut a long `name`, such as a survey's whole question, to leave room for the value."""
    characters = graphemes(one_line(name))
    if len(characters) <= _MOST_NAME_CHARACTERS:
        return name
    start = "".join(characters[: _MOST_NAME_CHARACTERS - 1])
    return start.rstrip() + "…"


def _fitted(line: str, em: float) -> str:
    """Cut the name in a line so that the value, which is its last word, stays in the box."""
    name, space, value = line.rpartition(" ")
    return name_with_suffix(name, space + value, _TEXT_SIZE * em, limit=_TEXT_ROOM * em)


class Crosshair(Annotation):
    """Covers the whole page, and reads from whichever chart of the panes the pointer is on."""

    def __init__(self, panes: list[Pane]) -> None:
        super().__init__()
        self._panes = panes

    def lines(self) -> list[Reading]:
        """Return the values under the pointer. There are none if it is on no chart."""
        if not self.view_state.pointer:
            return []
        point = QPointF(*self.view_state.pointer)

        readings = []
        for pane in self._panes:
            for chart in pane.charts:
                if chart.area.contains(point):
                    readings += self._read_chart(pane, chart, point)
        return readings[:_MOST_LINES]

    def _read_chart(self, pane: Pane, chart: Chart, point: QPointF) -> list[Reading]:
        """Return the coordinates of `point`, and on a time axis the value of each of the curves."""
        ink = self.plot_style.theme.ink
        x, y = chart.value_at(point)
        readings = []

        if isinstance(chart, TimeChart):
            readings.append(Reading(f"t = {_coordinate(x, chart.x_range)}", ink))
        if chart is pane.compass:
            x_name = _short_axis_name(chart.x_label)
            readings.append(Reading(f"{x_name} {_coordinate(x, chart.x_range)}", ink))
        if not isinstance(chart, SeriesChart):
            y_name = _short_axis_name(chart.y_label or self.view_state.space.axis_name(0))
            readings.append(Reading(f"{y_name} {_coordinate(y, chart.y_range)}", ink))

        if isinstance(chart, TimeChart):
            for other_chart in pane.charts:
                if isinstance(other_chart, SeriesChart):
                    readings += other_chart.values_at(x)
        return readings

    def draw(self, painter: Painter) -> None:
        readings = self.lines()
        if not self.view_state.pointer or not readings:
            return
        point = QPointF(*self.view_state.pointer)
        self._draw_time_rules(painter, point)
        self._draw_box(painter, point, readings)

    def _draw_time_rules(self, painter: Painter, point: QPointF) -> None:
        """If the pointer is on a time axis, mark its time on every chart that has one."""
        time_charts = []
        for pane in self._panes:
            time_charts += [chart for chart in pane.charts if isinstance(chart, TimeChart)]

        colour = faded(painter.theme.muted, 0.6)
        for pointed_chart in time_charts:
            if not pointed_chart.area.contains(point):
                continue
            time, _ = pointed_chart.value_at(point)
            for chart in time_charts:
                x = float(chart.px(time))
                painter.line([x, x], [chart.area.top(), chart.area.bottom()], colour)

    def _draw_box(self, painter: Painter, point: QPointF, readings: list[Reading]) -> None:
        """Write the readings below and to the right of the pointer, or wherever they fit."""
        em = painter.em
        theme = painter.theme
        text_room = _TEXT_ROOM * em
        texts = [_fitted(reading.text, em) for reading in readings]

        widest = max(width_of(text, _TEXT_SIZE * em) for text in texts)
        width = min(widest, text_room) + em
        height = (_LINE_HEIGHT * len(texts) + 0.5) * em
        box = QRectF(point.x() + em, point.y() + em, width, height)
        if box.right() > self.area.right():
            box.moveRight(point.x() - em)
        if box.bottom() > self.area.bottom():
            box.moveBottom(point.y() - em)
        painter.box(box, fill=faded(theme.paper, 0.94), line=theme.rule, radius=0.3 * em)

        for row, text in enumerate(texts):
            # Q_vv is the one measure with a subscript. Other lines may start with a user's text.
            has_symbol = text.startswith("Q_vv ")
            painter.text(
                x=box.left() + 0.5 * em,
                y=box.top() + (0.88 + _LINE_HEIGHT * row) * em,
                text=text,
                colour=readings[row].colour,
                size=_TEXT_SIZE,
                limit=text_room,
                symbols=has_symbol,
            )
