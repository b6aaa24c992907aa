"""Placing labels on a chart so that they cover neither each other nor what they name.

Several functions here take `taken`: the rectangles that a label must not cover. They add the place
of each label that they write to that list.
"""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.views.core.painter import Painter, width_of

_PADDING = 0.3
"""The margin on each side of a label's text, in em, the height of ordinary text."""
_NOTE_SIZE = 0.9
"""In em."""


def square_around(centre: QPointF, radius: float) -> QRectF:
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)


def _pool_adjacent_violators(values: list[float]) -> list[float]:
    """Return the sequence that never falls and is nearest to `values`, by least squares."""
    pools: list[list[float]] = []
    for value in values:
        pools.append([value])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            last_pool = pools.pop()
            pools[-1] += last_pool

    fitted = []
    for pool in pools:
        mean = sum(pool) / len(pool)
        fitted += [mean] * len(pool)
    return fitted


def spread_out(wanted: list[float], *, gap: float, low: float, high: float) -> list[float] | None:
    """Return a place near each of the `wanted` ones, at least `gap` apart, from `low` to `high`.

    The result is None if they cannot all fit.
    """
    if len(wanted) * gap > high - low + gap:
        return None

    # With the gaps taken out, the places need only keep their order.
    order = np.argsort(wanted, kind="stable")
    without_gaps = [wanted[index] - rank * gap for rank, index in enumerate(order)]
    fitted = _pool_adjacent_violators(without_gaps)
    highest_without_gaps = high - (len(wanted) - 1) * gap

    places = list(wanted)
    for rank, index in enumerate(order):
        within_range = min(max(fitted[rank], low), highest_without_gaps)
        places[index] = within_range + rank * gap
    return places


def _rows_nearest_first(furthest: int) -> Iterator[int]:
    """Yield 0, −1, 1, −2, 2 and so on."""
    yield 0
    for distance in range(1, furthest + 1):
        yield -distance
        yield distance


def _inset(rect: QRectF) -> QRectF:
    """Return `rect` without its outermost pixel, so that neighbours may just touch."""
    return rect.adjusted(1, 1, -1, -1)


def _covers_any(rect: QRectF, taken: list[QRectF]) -> bool:
    inner = _inset(rect)
    return any(inner.intersects(other) for other in taken)


def _free_place(
    spot: QPointF, *, width: float, pixels: float, taken: list[QRectF], within: QRectF
) -> QRectF | None:
    """Return the nearest free place to the right or left of `spot`, for a font of size `pixels`."""
    height = 1.4 * pixels
    clearance = 1.15 * pixels
    for row in _rows_nearest_first(furthest=3):
        top = spot.y() + (row - 0.5) * height
        for left in (spot.x() + clearance, spot.x() - clearance - width):
            rect = QRectF(left, top, width, height)
            if within.contains(_inset(rect)) and not _covers_any(rect, taken):
                return rect
    return None


def label_near(
    painter: Painter,
    spot: QPointF,
    text: str,
    colour: str,
    *,
    taken: list[QRectF],
    within: QRectF,
    size: float,
) -> None:
    """Write a name, at `size` em, in the first free place on either side of `spot`.

    It is shortened if that makes room, and otherwise left out.
    """
    pixels = painter.em * size
    padding = _PADDING * pixels
    for limit in (10 * pixels, 6 * pixels, 4 * pixels):
        width = min(width_of(text, pixels, bold=True), limit) + 2 * padding
        rect = _free_place(spot, width=width, pixels=pixels, taken=taken, within=within)
        if rect is not None:
            taken.append(rect)
            x = rect.left() + padding
            y = rect.center().y()
            painter.text(x, y, text, colour, size=size, bold=True, limit=limit, backed=True)
            return


def note_beside(
    painter: Painter,
    point: QPointF,
    text: str,
    colour: str,
    *,
    on_right: bool,
    taken: list[QRectF],
    within: QRectF,
) -> None:
    """Write a note on one side of `point`, in the nearest row that is free.

    Unlike a name, it is never shortened, and it slides sideways to stay `within` the rectangle.
    """
    em = painter.em
    padding = _PADDING * em
    width = width_of(text, _NOTE_SIZE * em, bold=True) + 2 * padding
    height = 1.35 * em

    clearance = 0.4 * em
    wanted_left = point.x() + clearance if on_right else point.x() - clearance - width
    left = max(min(wanted_left, within.right() - width - 2), within.left() + 2)

    for row in _rows_nearest_first(furthest=8):
        rect = QRectF(left, point.y() + (row - 0.5) * height, width, height)
        if within.contains(rect) and not _covers_any(rect, taken):
            taken.append(rect)
            y = rect.center().y()
            painter.text(left + padding, y, text, colour, size=_NOTE_SIZE, bold=True, backed=True)
            return
