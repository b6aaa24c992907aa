"""Party handles, and keeping their labels apart."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.scenario.types import Party
from hkviewer.views.core.painter import Painter, width_of

HANDLE = 0.62
"""A handle's radius, in em."""
RING = 0.85
"""That of a party's ring on the compass."""


def draw_diamond(painter: Painter, x: float, y: float, radius: float, fill: str) -> None:
    """Draw the mark of a media outlet, which is a diamond.

    Args:
        painter: Draws it.
        x: The pixel column of its centre.
        y: The pixel row of its centre.
        radius: From its centre to a corner, in pixels.
        fill: Its colour.
    """
    painter.polygon([x - radius, x, x + radius, x], [y, y - radius, y, y + radius], fill)


def _draw_outlet(
    painter: Painter, spot: QPointF, party: Party, selected: bool, radius: float
) -> None:
    theme = painter.theme
    shades = ((1.9 if selected else 1.6, theme.ink), (1.3, theme.paper), (1.1, theme.party(party)))
    for scale, colour in (*shades, *[(0.35, theme.paper)] * party.pinned):
        draw_diamond(painter, spot.x(), spot.y(), radius * scale, colour)


def draw_handle(painter: Painter, spot: QPointF, party: Party, selected: bool) -> None:
    """Draw the disc of `party` at `spot` with `painter`, larger if it is `selected`."""
    x, y, radius = spot.x(), spot.y(), HANDLE * painter.em
    if not party.stands:
        _draw_outlet(painter, spot, party, selected, radius)
        return
    painter.disc(x, y, radius * (1.5 if selected else 1.24), painter.theme.ink)
    painter.disc(x, y, radius, painter.theme.party(party), painter.theme.paper, 1.5)
    if party.pinned:
        painter.disc(x, y, radius * 0.28, painter.theme.paper)


def draw_ring(painter: Painter, spot: QPointF, party: Party, selected: bool, size: float) -> None:
    """Draw a hollow marker for `party` at `spot` with `painter`, so that its voters show through.

    It is bolder if `selected`, and scaled by `size`. A pinned party has four spikes.
    """
    x, y, radius = spot.x(), spot.y(), RING * painter.em * size
    if not party.stands:
        _draw_outlet(painter, spot, party, selected, radius)
        return
    for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1)) if party.pinned else ():
        lengths = np.array([1.0, 1.6]) * radius
        painter.line(x + dx * lengths, y + dy * lengths, painter.theme.ink, 2 * size)
    painter.disc(x, y, radius, None, painter.theme.ink, (7.5 if selected else 5.6) * size)
    painter.disc(x, y, radius, None, painter.theme.party(party), 3.4 * size)


def spread_out(wanted: list[float], gap: float, low: float, high: float) -> list[float | None]:
    """Return places near the `wanted` ones, in the same order, `gap` apart, from `low` to `high`.

    All are None if they cannot fit.
    """
    if len(wanted) * gap > high - low + gap:
        return [None] * len(wanted)
    order = np.argsort(wanted, kind="stable")
    pools: list[list[float]] = []  # Pool adjacent violators: the least-squares answer.
    for rank, index in enumerate(order):
        pools.append([wanted[index] - rank * gap])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            last = pools.pop()
            pools[-1] += last
    bases = [sum(pool) / len(pool) for pool in pools for _ in pool]
    places: list[float | None] = [None] * len(wanted)
    for rank, index in enumerate(order):
        places[index] = min(max(bases[rank], low), high - (len(wanted) - 1) * gap) + rank * gap
    return places


def _free_place(
    spot: QPointF, width: float, em: float, taken: list[QRectF], within: QRectF
) -> QRectF | None:
    height = 1.4 * em
    for row in (0, -1, 1, -2, 2, -3, 3):
        for left in (spot.x() + 1.15 * em, spot.x() - 1.15 * em - width):
            rect = QRectF(left, spot.y() + (row - 0.5) * height, width, height)
            inner = rect.adjusted(1, 1, -1, -1)
            if within.contains(inner) and not any(inner.intersects(other) for other in taken):
                return rect
    return None


def label_near(
    painter: Painter,
    spot: QPointF,
    text: str,
    colour: str,
    taken: list[QRectF],
    within: QRectF,
    size: float,
) -> None:
    """Write a label in the first free place around a spot. It is shortened if that makes room.

    Args:
        painter: Writes it.
        spot: What it names.
        text: The label.
        colour: Of the text.
        taken: What it must not cover. Its own place is added.
        within: Where it must lie.
        size: Of the text, in em.
    """
    em = painter.em * size
    for limit in (10 * em, 6 * em, 4 * em):
        width = min(width_of(text, em, True), limit) + 0.6 * em
        rect = _free_place(spot, width, em, taken, within)
        if rect is not None:
            taken.append(rect)
            x = rect.left() + 0.3 * em
            painter.text(x, rect.center().y(), text, colour, size, True, limit=limit, backed=True)
            return
