"""A chart that shows the opinion space: one issue upwards, or two."""

from itertools import product
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState


def _copies(centre: float, radius: float, size: float, periodic: bool) -> list[float]:
    """A centre, and those of its copies whose radius reaches into a periodic space."""
    copies = (centre - size, centre + size) if periodic else ()
    return [centre, *(c for c in copies if c + radius > 0 and c - radius < size)]


class OpinionChart(Chart):
    """What layers draw on."""

    view_state: ViewState

    def spot(self, position: Any) -> QPointF:
        """Return the pixel that stands for a `position` in the space, at the present moment."""
        raise NotImplementedError

    def shows(self, position: Any) -> bool:
        """Return whether `position` lies within the opinions that are in view."""
        return self.view_state.shows(position)

    def drawn_area(self) -> QRectF:
        """Return the pixels that the snapshot's images cover. They lag while a zoom changes."""
        view_state, area = self.view_state, QRectF(self.area)
        flat = view_state.snapshot.state.space.dimensions == 1
        across, up = view_state.snapshot.request.axes
        bottom, top = self.py(view_state.drawn_span(0 if flat else up))
        left, right = (
            (area.left(), area.right()) if flat else self.px(view_state.drawn_span(across))
        )
        return QRectF(left, top, right - left, bottom - top)

    def ball(
        self,
        painter: Painter,
        centre: Any,
        radius: float,
        line: str | None,
        fill: str | None = None,
        dashed: bool = False,
    ) -> None:
        """Draw all within `radius` of `centre`, also across a periodic edge.

        That is a band across the chart in 1D, and a circle beyond.

        Args:
            painter: Draws it.
            centre: A position in the space.
            radius: A distance in the space.
            line: The colour of its edge, or None.
            fill: The colour inside it, or None.
            dashed: Whether the edge is dashed.
        """
        space, area = self.view_state.snapshot.state.space, self.area
        radius = min(radius, 2 * max(space.size))
        axes = self.view_state.axes if space.dimensions > 1 else (0,)
        for copy in product(
            *(_copies(centre[a], radius, space.size[a], space.periodic) for a in axes)
        ):
            if len(copy) == 2:
                x, y = float(self.px(copy[0])), float(self.py(copy[1]))
                painter.disc(x, y, float(self.px(copy[0] + radius)) - x, fill, line, 1.3, dashed)
                continue
            edges = self.py([copy[0] + radius, copy[0] - radius])
            top, bottom = np.clip(edges, area.top() - 9, area.bottom() + 9)
            if fill:
                painter.box(QRectF(area.left(), top, area.width(), bottom - top), fill)
            for y in (top, bottom) if line else ():
                painter.line([area.left(), area.right()], [y, y], str(line), 1, dashed)

    def draw_ends(self, painter: Painter, axis: int, across: bool = False) -> None:
        """Write with `painter` the words for the ends of the issue `axis`, where they are in view.

        The issue runs upwards, unless `across`.
        """
        space, area, inset = self.view_state.snapshot.state.space, self.area, 0.9 * painter.em
        if not (space.ends and space.ends[axis]) or min(area.width(), area.height()) < 12 * inset:
            return
        low, high = self.x_range if across else self.y_range
        style: dict[str, Any] = {"colour": painter.theme.muted, "size": 0.9, "backed": True}
        for end, words in enumerate(space.ends[axis]):
            if not (high >= space.size[axis] if end else low <= 0):
                continue
            if across:
                x = area.right() - inset if end else area.left() + inset
                painter.upright_text(
                    x, area.center().y(), words, limit=0.7 * area.height(), **style
                )
            else:
                y = area.top() + inset if end else area.bottom() - inset
                painter.text(
                    area.center().x(), y, words, align=0.5, limit=0.7 * area.width(), **style
                )

    def draw_brush(self, painter: Painter) -> None:
        """Draw the brush with `painter`, if one is in hand."""
        if brush := self.view_state.brush:
            self.ball(painter, *brush, painter.theme.accent, faded(painter.theme.accent, 0.15))
