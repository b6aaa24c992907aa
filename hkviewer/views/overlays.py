"""Theory and elections, drawn over the voters."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from hkviewer.analysis.state import State
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState, images

if TYPE_CHECKING:
    from hkviewer.views.plots.compass import Compass

_TERRITORY_ALPHA = 0.16


def _territory_colours(painter: Painter, state: State) -> np.ndarray:
    rgb = np.array([QColor(painter.theme.party(party)).getRgb() for party in state.setup.parties])
    r, g, b, a = (rgb * _TERRITORY_ALPHA).astype(np.uint32).T
    return np.append(a << 24 | r << 16 | g << 8 | b, 0).astype(np.uint32)


def territories(painter: Painter, chart: Chart, view_state: ViewState) -> None:
    if "territories" in view_state.panels and view_state.snapshot.territories is not None:
        colours = _territory_colours(painter, view_state.snapshot.state)
        painter.image(chart.area, colours[view_state.snapshot.territories])


def hull_over_time(painter: Painter, chart: Chart, view_state: ViewState) -> None:
    """In 1D, E is an interval: a bracket at the present moment, with ψ on it."""
    found = view_state.snapshot.consensus
    if "hull" not in view_state.panels or not found or view_state.snapshot.state.space.periodic:
        return
    now, tick = float(chart.px(view_state.snapshot.time)), 0.5 * painter.em
    side = 1 if now < chart.area.right() - 5 * painter.em else -1
    x = now + side * (tick + 0.5 * painter.em)
    low, high = chart.py(np.clip([found.hull[0][0], found.hull[-1][0]], -1, 11))
    tip = x - side * tick
    painter.line([tip, x, x, tip], [low, low, high, high], painter.theme.second, 2)
    top = max(high, chart.area.top() + painter.em)
    painter.text(
        x + side * tick,
        top,
        "E",
        painter.theme.second,
        bold=True,
        align=(1 - side) / 2,
        backed=True,
    )
    if found.psi:
        _psi(painter, x, float(chart.py(np.clip(found.psi[0], -1, 11))), side * 2.0)


def _psi(painter: Painter, x: float, y: float, offset: float) -> None:
    r = 0.45 * painter.em
    painter.polygon(
        [x - r, x, x + r, x], [y, y - r, y, y + r], painter.theme.second, painter.theme.paper
    )
    painter.text(
        x + offset * painter.em, y, "ψ", painter.theme.second, bold=True, align=0.5, backed=True
    )


def theory_on_line(painter: Painter, chart: Chart, view_state: ViewState) -> None:
    snapshot, area, space = view_state.snapshot, chart.area, view_state.snapshot.state.space
    if "clusters" in view_state.panels:
        for number, cluster in enumerate(snapshot.reading.clusters, 1):
            half = cluster.predicted_width / 2
            for centre in images(cluster.centre[0], half, space.size[0], space.periodic):
                if not cluster.covered:
                    continue
                top, bottom = chart.py(np.clip([centre + half, centre - half], -1, 11))
                painter.box(
                    QRectF(area.left(), top, area.width(), bottom - top),
                    faded(painter.theme.ink, 0.06),
                )
                for y in (top, bottom):
                    painter.line(
                        [area.left(), area.right()], [y, y], painter.theme.ink, 1, dashed=True
                    )
            y = np.clip(
                chart.py(cluster.centre[0]), area.top() + painter.em, area.bottom() - painter.em
            )
            painter.text(
                area.left() + 0.5 * painter.em, y, str(number), size=0.85, bold=True, backed=True
            )
    if "mean-field" in view_state.panels and snapshot.mean_field is not None:
        cells = len(snapshot.mean_field)
        ys = chart.py((np.arange(cells) + 0.5) / cells * space.size[0])
        painter.line(chart.px(snapshot.mean_field), ys, painter.theme.ink, 1.8)


def theory_on_plane(painter: Painter, chart: "Compass", view_state: ViewState) -> None:
    snapshot, area = view_state.snapshot, chart.area
    if "mean-field" in view_state.panels and snapshot.mean_field is not None:
        _contours(painter, chart, snapshot.mean_field)
    if "clusters" in view_state.panels:
        for number, cluster in enumerate(snapshot.reading.clusters, 1):
            centre, half = np.array(cluster.centre), cluster.predicted_width / 2
            if cluster.covered:
                chart.circle(painter, centre, half, painter.theme.ink, 0, dashed=True)
            spot, rise = chart.handle_at(centre), 2 * cluster.std * area.height() / chart.y_range[1]
            y = max(spot.y() - max(rise, 0.6 * painter.em) - painter.em, area.top() + painter.em)
            painter.text(spot.x(), y, str(number), size=0.85, bold=True, align=0.5, backed=True)
    found = snapshot.consensus
    if "hull" in view_state.panels and found and found.hull and not snapshot.state.space.periodic:
        xs, ys = np.clip(found.hull, -50, 50).T[list(view_state.axes)]
        painter.polygon(
            chart.px(xs), chart.py(ys), faded(painter.theme.second, 0.07), painter.theme.second
        )
        if found.psi:
            spot = chart.handle_at(np.clip(found.psi, -50, 50))
            _psi(painter, spot.x(), spot.y(), 1.2)


def _contours(painter: Painter, chart: "Compass", field: np.ndarray) -> None:
    """Lines at 2, 8 and 32 times the uniform density, by marching squares."""
    field = np.log(np.maximum(field if chart.view_state.axes == (0, 1) else field.T, 1e-9))
    i, j = np.indices(field.shape) + 0.5
    corners = [np.s_[:-1, :-1], np.s_[1:, :-1], np.s_[1:, 1:], np.s_[:-1, 1:]]
    values, xs, ys = (np.stack([a[c].ravel() for c in corners], axis=1) for a in (field, i, j))
    for level in np.log([2, 8, 32]):
        above = values > level
        cell, a = np.nonzero(above != np.roll(above, -1, axis=1))
        b = (a + 1) % 4
        share = (level - values[cell, a]) / (values[cell, b] - values[cell, a])
        x, y = (c[cell, a] + share * (c[cell, b] - c[cell, a]) for c in (xs, ys))
        x, y = (
            chart.px(x / field.shape[0] * chart.x_range[1]),
            chart.py(y / field.shape[1] * chart.y_range[1]),
        )
        gaps = np.arange(2, len(x), 2)
        painter.line(np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan), painter.theme.ink, 1.5)
