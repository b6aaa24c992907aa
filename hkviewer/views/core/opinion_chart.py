"""A chart that shows the opinion space: one issue upwards, or two.

An issue is an axis of that space. A ball is all the opinions within some radius of a centre.
"""

from itertools import product
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.zoom import Range
from hkviewer.scenario.types import Party, Space
from hkviewer.views.core.chart import OUT_OF_SIGHT, Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState

_END_INSET = 0.9
"""The distance from the frame to the words for the end of an issue, in em (heights of text)."""
_END_TEXT_SIZE = 0.9


def _periodic_copies(centre: float, radius: float, space: Space, axis: int) -> list[float]:
    """Return a ball's centre on one axis, and that of each copy that reaches into the space."""
    centres = [centre]
    if space.periodic:
        size = space.size[axis]
        for copy in (centre - size, centre + size):
            if copy + radius > 0 and copy - radius < size:
                centres.append(copy)
    return centres


class OpinionChart(Chart):
    """The base of the charts that layers draw on."""

    view_state: ViewState

    def spot(self, position: Any) -> QPointF:
        """Return the pixel that stands for a `position` in the space, at the present moment."""
        raise NotImplementedError

    def shows(self, position: Any) -> bool:
        """Return whether `position` lies within the opinions that are in view."""
        return self.view_state.shows(position)

    def party_spots(self) -> list[tuple[Party, QPointF]]:
        """Return each party that is in view, with its pixel."""
        return [
            (party, self.spot(position))
            for party, position in self.view_state.parties
            if self.shows(position)
        ]

    def drawn_area(self) -> QRectF:
        """Return the pixels that the snapshot's images cover. They lag while a zoom changes."""
        view_state = self.view_state
        if view_state.space.dimensions == 1:
            left, right = self.area.left(), self.area.right()
            bottom, top = self.py(view_state.drawn_span(0))
        else:
            across, up = view_state.snapshot.request.axes
            left, right = self.px(view_state.drawn_span(across))
            bottom, top = self.py(view_state.drawn_span(up))
        return QRectF(left, top, right - left, bottom - top)

    def ball(
        self,
        painter: Painter,
        centre: Any,
        radius: float,
        line: str | None = None,
        fill: str | None = None,
        dashed: bool = False,
    ) -> None:
        """Draw all opinions within `radius` of `centre`, also across a periodic edge.

        That is a band across the chart in 1D, and a circle beyond. The centre and the radius are
        in the units of the space. `line` is the colour of the edge.
        """
        space = self.view_state.space
        radius = min(radius, 2 * max(space.size))

        if space.dimensions == 1:
            for opinion in _periodic_copies(centre[0], radius, space, axis=0):
                band = (opinion - radius, opinion + radius)
                self._draw_band(painter, band, line=line, fill=fill, dashed=dashed)
            return

        across, up = self.view_state.axes
        centres_across = _periodic_copies(centre[across], radius, space, axis=across)
        centres_up = _periodic_copies(centre[up], radius, space, axis=up)
        for centre_across, centre_up in product(centres_across, centres_up):
            x = float(self.px(centre_across))
            y = float(self.py(centre_up))
            pixel_radius = float(self.px(centre_across + radius)) - x
            painter.disc(x, y, pixel_radius, fill=fill, line=line, width=1.3, dashed=dashed)

    def _draw_band(
        self, painter: Painter, opinions: Range, *, line: str | None, fill: str | None, dashed: bool
    ) -> None:
        area = self.area
        highest_row = area.top() - OUT_OF_SIGHT
        lowest_row = area.bottom() + OUT_OF_SIGHT
        bottom, top = np.clip(self.py(opinions), highest_row, lowest_row)
        if fill:
            painter.box(QRectF(area.left(), top, area.width(), bottom - top), fill=fill)
        if line:
            for y in (top, bottom):
                painter.line([area.left(), area.right()], [y, y], line, dashed=dashed)

    def _end_words(self, axis: int, opinions_in_view: Range, em: float) -> list[str | None]:
        """Return the words for the low and the high end of an issue, or None for one not to write.

        An end is written only if it is in view, and the chart is large enough.
        """
        space = self.view_state.space
        has_words = space.ends and space.ends[axis]
        too_small = min(self.area.width(), self.area.height()) < 12 * (_END_INSET * em)
        if too_small or not has_words:
            return [None, None]

        low_words, high_words = space.ends[axis]
        low, high = opinions_in_view
        return [
            low_words if low <= 0 else None,
            high_words if high >= space.size[axis] else None,
        ]

    def draw_ends_across(self, painter: Painter, axis: int) -> None:
        """Name the two ends of the issue that runs across, at the left and right edges."""
        area = self.area
        inset = _END_INSET * painter.em
        columns = (area.left() + inset, area.right() - inset)
        for x, words in zip(columns, self._end_words(axis, self.x_range, painter.em), strict=True):
            if words is not None:
                painter.upright_text(
                    x=x,
                    y=area.center().y(),
                    text=words,
                    colour=painter.theme.muted,
                    size=_END_TEXT_SIZE,
                    limit=0.7 * area.height(),
                    backed=True,
                )

    def draw_ends_up(self, painter: Painter, axis: int) -> None:
        """Name the two ends of the issue that runs upwards, at the lower and upper edges."""
        area = self.area
        inset = _END_INSET * painter.em
        rows = (area.bottom() - inset, area.top() + inset)
        for y, words in zip(rows, self._end_words(axis, self.y_range, painter.em), strict=True):
            if words is not None:
                painter.text(
                    x=area.center().x(),
                    y=y,
                    text=words,
                    colour=painter.theme.muted,
                    size=_END_TEXT_SIZE,
                    align=0.5,
                    limit=0.7 * area.width(),
                    backed=True,
                )

    def draw_brush(self, painter: Painter) -> None:
        """Outline the brush, if the person is painting voters."""
        if self.view_state.brush:
            centre, radius = self.view_state.brush
            accent = painter.theme.accent
            self.ball(painter, centre, radius, line=accent, fill=faded(accent, 0.15))
