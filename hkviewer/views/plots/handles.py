"""The marks by which parties are seen and dragged: discs in 1D, and rings on the compass.

A media outlet is a diamond in both.
"""

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.scenario.types import Party
from hkviewer.views.core.painter import Painter

# Both are in em.
_DISC_RADIUS = 0.62
RING_RADIUS = 0.85

_SPIKE_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def _draw_outlet(
    painter: Painter, spot: QPointF, outlet: Party, *, selected: bool, radius: float
) -> None:
    theme = painter.theme
    x, y = spot.x(), spot.y()
    outer_scale = 1.9 if selected else 1.6
    painter.diamond(x, y, radius * outer_scale, fill=theme.ink)
    painter.diamond(x, y, radius * 1.3, fill=theme.paper)
    painter.diamond(x, y, radius * 1.1, fill=theme.party(outlet))
    if outlet.pinned:
        painter.diamond(x, y, radius * 0.35, fill=theme.paper)


def draw_handle(painter: Painter, spot: QPointF, party: Party, *, selected: bool) -> None:
    """Draw a party as a disc. It is larger if selected, and has a dot in its middle if pinned."""
    radius = _DISC_RADIUS * painter.em
    if not party.stands:
        _draw_outlet(painter, spot, party, selected=selected, radius=radius)
        return

    theme = painter.theme
    x, y = spot.x(), spot.y()
    outer_scale = 1.5 if selected else 1.24
    painter.disc(x, y, radius * outer_scale, fill=theme.ink)
    painter.disc(x, y, radius, fill=theme.party(party), line=theme.paper, width=1.5)
    if party.pinned:
        painter.disc(x, y, radius * 0.28, fill=theme.paper)


def draw_ring(
    painter: Painter, spot: QPointF, party: Party, *, selected: bool, scale: float
) -> None:
    """Draw a party as a hollow ring, so that its voters show through.

    It is bolder if selected, and has four spikes if pinned.
    """
    radius = RING_RADIUS * painter.em * scale
    if not party.stands:
        _draw_outlet(painter, spot, party, selected=selected, radius=radius)
        return

    theme = painter.theme
    x, y = spot.x(), spot.y()
    if party.pinned:
        spike_ends = np.array([1.0, 1.6]) * radius
        for dx, dy in _SPIKE_DIRECTIONS:
            painter.line(x + dx * spike_ends, y + dy * spike_ends, theme.ink, width=2 * scale)

    outline_width = 7.5 if selected else 5.6
    painter.disc(x, y, radius, line=theme.ink, width=outline_width * scale)
    painter.disc(x, y, radius, line=theme.party(party), width=3.4 * scale)
