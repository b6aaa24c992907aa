"""The time, the position and each curve's value under the pointer."""

import math

from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.zoom import Range
from hkviewer.views.annotations import Annotation
from hkviewer.views.core.line_breaks import graphemes
from hkviewer.views.core.painter import Painter, name_with_suffix, width_of
from hkviewer.views.core.plain_text import one_line
from hkviewer.views.core.theme import faded
from hkviewer.views.pane import Pane
from hkviewer.views.plots.series import SeriesChart
from hkviewer.views.plots.time_axis import TimeChart

_MOST_LINES = 12
_SIZE = 0.9


def _number(value: float, span: Range) -> str:
    """With as many decimals as the pointer can tell apart."""
    return f"{value:,.{max(0, 3 - math.ceil(math.log10(span[1] - span[0]) - 1e-9))}f}"


def _short(name: str) -> str:
    """An axis may be named by a whole question, which must leave room for the value."""
    characters = graphemes(one_line(name))
    if len(characters) <= 24:
        return name
    return "".join(characters[:23]).rstrip() + "…"


def _fitted(line: str, em: float) -> str:
    """Cut the name in a line so that the value, which is its last word, stays in the box."""
    name, space, value = line.rpartition(" ")
    return name_with_suffix(name, space + value, _SIZE * em, 18 * em)


class Crosshair(Annotation):
    """Covers the whole page, and reads from whichever chart the pointer is on."""

    def __init__(self, panes: list[Pane]) -> None:
        """The charts are those of `panes`."""
        super().__init__()
        self._panes = panes

    def lines(self) -> list[tuple[str, str]]:
        """Return (text, colour) for each value under the pointer; none if it is on no chart."""
        point, ink = QPointF(*(self.view_state.pointer or (-1, -1))), self.plot_style.theme.ink
        space, found = self.view_state.snapshot.state.space, []
        for pane in self._panes:
            for chart in (chart for chart in pane.charts if chart.area.contains(point)):
                x, y = chart.value_at(point)
                if isinstance(chart, TimeChart):
                    found.append((f"t = {_number(x, chart.x_range)}", ink))
                if chart is pane.compass:
                    found.append((f"{_short(chart.x_label)} {_number(x, chart.x_range)}", ink))
                if not isinstance(chart, SeriesChart):
                    name = chart.y_label or space.axis_name(0)
                    found.append((f"{_short(name)} {_number(y, chart.y_range)}", ink))
                for series in pane.charts if isinstance(chart, TimeChart) else ():
                    found += series.values_at(x) if isinstance(series, SeriesChart) else []
        return found[:_MOST_LINES]

    def draw(self, painter: Painter) -> None:
        if not (self.view_state.pointer and (lines := self.lines())):
            return
        (x, y), em, theme = self.view_state.pointer, painter.em, painter.theme
        timed = [c for pane in self._panes for c in pane.charts if isinstance(c, TimeChart)]
        for under in (chart for chart in timed if chart.area.contains(x, y)):
            time = under.value_at(QPointF(x, y))[0]
            for chart in timed:
                ends = [chart.area.top(), chart.area.bottom()]
                painter.line([float(chart.px(time))] * 2, ends, faded(theme.muted, 0.6))
        lines = [(_fitted(text, em), colour) for text, colour in lines]
        width = min(max(width_of(text, _SIZE * em) for text, _ in lines), 18 * em) + em
        box = QRectF(x + em, y + em, width, (1.25 * len(lines) + 0.5) * em)
        if box.right() > self.area.right():
            box.moveRight(x - em)
        if box.bottom() > self.area.bottom():
            box.moveBottom(y - em)
        painter.box(box, faded(theme.paper, 0.94), theme.rule, 0.3 * em)
        for row, (text, colour) in enumerate(lines):
            top, ours = box.top() + (0.88 + 1.25 * row) * em, text.startswith("Q_vv ")
            painter.text(
                box.left() + 0.5 * em, top, text, colour, _SIZE, limit=18 * em, symbols=ours
            )
