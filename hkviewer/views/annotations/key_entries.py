"""What the legend and the bar of shares have in common: words beside a swatch of colour."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.snapshot import Snapshot
from hkviewer.views.core.painter import Painter

# All these are in em, the height of ordinary text.
KEY_TEXT_SIZE = 0.92
NAME_ROOM = 14
"""The greatest width of a name, together with what follows it."""
SWATCH_RADIUS = 0.38
_STRIPE_WIDTH = 0.3

_LEAST_SHARE_TO_MENTION = 0.005


class KeyEntry(NamedTuple):
    """Words in a key, with the colours of their swatch. A plain note has no colours."""

    text: str
    colours: tuple[str, ...] = ()


def swatch_room(colours: tuple[str, ...]) -> float:
    """Return the width in em of a swatch, including the gap before its words."""
    if not colours:
        return 0.0
    return max(1.1, _STRIPE_WIDTH * len(colours) + 0.35)


def draw_swatch(painter: Painter, left: float, y: float, colours: tuple[str, ...]) -> None:
    """Draw a dot for one colour, or a stripe for each of several, centred on the row `y`."""
    em = painter.em
    radius = SWATCH_RADIUS * em
    if len(colours) == 1:
        painter.disc(left + radius, y, radius, fill=colours[0])
        return

    for index, colour in enumerate(colours):
        stripe_left = left + _STRIPE_WIDTH * index * em
        overlapping_width = 0.31 * em
        painter.box(QRectF(stripe_left, y - radius, overlapping_width, 2 * radius), fill=colour)


def is_worth_mentioning(snapshot: Snapshot, measure: str) -> bool:
    """Return whether a kind of voter, such as "swing", has had a noticeable share at any time."""
    history = snapshot.trace.column(measure)
    values = np.append(history, snapshot.measurements.values[measure])
    return bool(np.nanmax(values) >= _LEAST_SHARE_TO_MENTION)
