"""The vote in figures that the back of a room can read."""

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.trace import SHARE
from hkviewer.scenario.types import Party
from hkviewer.views.annotations import Annotation
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState

_MOST = 6
ROW = 3.3
"""The height of one party's entry, in em."""


def scored_parties(view_state: ViewState) -> list[Party]:
    """Return the parties on the scoreboard of `view_state`: of many, the six largest, in order."""
    shares = view_state.snapshot.measurements.shares
    standing = [party for party, _ in view_state.parties if party.stands]
    largest = sorted(standing, key=lambda party: -shares.get(party.id, 0))[:_MOST]
    return [party for party in standing if party in largest]


class Scoreboard(Annotation):
    """An entry for each party: stacked in a tall area, side by side in a flat one."""

    def draw(self, painter: Painter) -> None:
        parties, area, em = scored_parties(self.view_state), self.area, painter.em
        stacked, count = area.height() > 1.2 * ROW * em, max(len(parties), 1)
        width = area.width() if stacked else (area.width() + 3 * em) / count - 3 * em
        height = min(area.height() / count, ROW * em) if stacked else area.height()
        for index, party in enumerate(parties):
            shift = (0, index * height) if stacked else (index * (width + 3 * em), 0)
            entry = QRectF(area.left(), area.top(), width, height).translated(*shift)
            self._entry(painter, party, entry)

    def _entry(self, painter: Painter, party: Party, area: QRectF) -> None:
        snapshot, theme = self.view_state.snapshot, painter.theme
        size = min(area.height() / (ROW * painter.em), area.width() / (11 * painter.em))
        shares, em, colour = snapshot.measurements.shares, size * painter.em, theme.party(party)
        share, left, top = shares.get(party.id, 0.0), area.left(), area.top()
        score = f"{share:.0%}"
        score_width = painter.text(area.right(), top + 1.2 * em, score, colour, 2.3 * size, True, 1)
        room = area.width() - max(score_width, width_of("88%", 2.3 * em, True)) - 0.4 * em
        painter.text(left, top + 0.6 * em, party.name, colour, 1.1 * size, True, limit=room)
        track = snapshot.trace.until(snapshot.step).parties.get(party.id)
        if track is not None and np.isfinite(track[:, SHARE]).any():
            average = f"average {np.nanmean(track[:, SHARE]):.0%}"
            painter.text(left, top + 1.75 * em, average, theme.muted, 0.85 * size, limit=room)
        bar = QRectF(left, top + 2.45 * em, area.width(), 0.4 * em)
        painter.box(bar, faded(theme.rule, 0.6))
        bar.setWidth(bar.width() * share)
        painter.box(bar, colour)
