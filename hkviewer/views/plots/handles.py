"""Handles: the marks by which parties are seen and dragged.

A handle is a disc in 1D, and a ring on the compass, which is the chart of two issues. In both, a
media outlet is a diamond. An outlet is a `Party` that does not stand for election.

Each mark is painted in layers, from the back. A `spot` and a `radius` are in pixels, and a line's
`width` is a multiple of an ordinary line's. A pinned party is one that the run does not move.
"""

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.scenario.types import Party
from hkviewer.views.core.painter import Painter

# Both are in em, the height of ordinary text.
_DISC_RADIUS = 0.62
RING_RADIUS = 0.85

_SPIKE_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def _draw_diamond(
    painter: Painter, spot: QPointF, outlet: Party, *, selected: bool, radius: float
) -> None:
    """Draw an outlet in place of a disc or a ring of that `radius`.

    Its outline is bolder if it is selected, and it has a dot in its middle if it is pinned.
    """
    theme = painter.theme
    x, y = spot.x(), spot.y()
    outline_radius = radius * (1.9 if selected else 1.6)
    gap_radius = radius * 1.3
    fill_radius = radius * 1.1
    painter.diamond(x, y, outline_radius, fill=theme.ink)
    painter.diamond(x, y, gap_radius, fill=theme.paper)
    painter.diamond(x, y, fill_radius, fill=theme.party(outlet))
    if outlet.pinned:
        pin_radius = radius * 0.35
        painter.diamond(x, y, pin_radius, fill=theme.paper)


def draw_disc(painter: Painter, spot: QPointF, party: Party, *, selected: bool) -> None:
    """Draw the 1D handle: a disc for a party, or a diamond for an outlet.

    Its outline is bolder if it is selected, and it has a dot in its middle if it is pinned.
    """
    radius = _DISC_RADIUS * painter.em
    if not party.stands:
        _draw_diamond(painter, spot, party, selected=selected, radius=radius)
        return

    theme = painter.theme
    x, y = spot.x(), spot.y()
    outline_radius = radius * (1.5 if selected else 1.24)
    gap_width = 1.5
    painter.disc(x, y, outline_radius, fill=theme.ink)
    painter.disc(x, y, radius, fill=theme.party(party), line=theme.paper, width=gap_width)
    if party.pinned:
        pin_radius = radius * 0.28
        painter.disc(x, y, pin_radius, fill=theme.paper)


def draw_ring(
    painter: Painter, spot: QPointF, party: Party, *, selected: bool, scale: float
) -> None:
    """Draw the compass's handle: a ring for a party, or a diamond for an outlet.

    The ring is hollow, so that the party's voters show through. It is bolder if selected, and has
    four spikes if pinned. `scale` multiplies the size of the whole mark, to suit a small compass.
    """
    radius = RING_RADIUS * painter.em * scale
    if not party.stands:
        _draw_diamond(painter, spot, party, selected=selected, radius=radius)
        return

    theme = painter.theme
    x, y = spot.x(), spot.y()
    if party.pinned:
        inner_and_outer_radius = np.array([1.0, 1.6]) * radius
        for dx, dy in _SPIKE_DIRECTIONS:
            spike_xs = x + dx * inner_and_outer_radius
            spike_ys = y + dy * inner_and_outer_radius
            painter.line(spike_xs, spike_ys, theme.ink, width=2 * scale)

    # The party's colour runs along the middle of a wider ring of ink, which outlines it.
    outline_width = 7.5 if selected else 5.6
    colour_width = 3.4
    painter.disc(x, y, radius, line=theme.ink, width=outline_width * scale)
    painter.disc(x, y, radius, line=theme.party(party), width=colour_width * scale)
