"""The vote in figures that the back of a room can read."""

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.trace import SHARE
from hkviewer.scenario.types import Party
from hkviewer.views.annotations.base import Annotation
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState

_MOST_PARTIES = 6

# All these are in em, the height of ordinary text.
# An entry with less room than it needs is scaled down as a whole.
ENTRY_HEIGHT = 3.3
_ENTRY_WIDTH = 11
_ENTRY_GAP = 3
_SCORE_SIZE = 2.3


def scored_parties(view_state: ViewState) -> list[Party]:
    """Return the six largest of the parties that stand for election, in the scenario's order."""
    standing = [party for party, _ in view_state.parties if party.stands]
    largest = view_state.largest_first(standing)[:_MOST_PARTIES]
    return [party for party in standing if party in largest]


class Scoreboard(Annotation):
    """An entry for each party: stacked in a tall area, side by side in a flat one."""

    def draw(self, painter: Painter) -> None:
        parties = scored_parties(self.view_state)
        for index, party in enumerate(parties):
            self._draw_entry(painter, party, self._entry_area(index, count=len(parties)))

    def _entry_area(self, index: int, count: int) -> QRectF:
        area = self.area
        em = self.plot_style.em
        stacked = area.height() > 1.2 * ENTRY_HEIGHT * em
        if stacked:
            height = min(area.height() / count, ENTRY_HEIGHT * em)
            return QRectF(area.left(), area.top() + index * height, area.width(), height)

        gap = _ENTRY_GAP * em
        width = (area.width() + gap) / count - gap
        return QRectF(area.left() + index * (width + gap), area.top(), width, area.height())

    def _draw_entry(self, painter: Painter, party: Party, area: QRectF) -> None:
        """Draw the party's name over its average, with its score to their right and a bar below."""
        theme = painter.theme
        colour = theme.party(party)
        share = self.view_state.snapshot.measurements.shares.get(party.id, 0.0)
        scale = min(
            area.height() / (ENTRY_HEIGHT * painter.em),
            area.width() / (_ENTRY_WIDTH * painter.em),
        )
        em = scale * painter.em

        score_width = painter.text(
            x=area.right(),
            y=area.top() + 1.2 * em,
            text=f"{share:.0%}",
            colour=colour,
            size=_SCORE_SIZE * scale,
            bold=True,
            align=1,
        )
        two_digit_width = width_of("88%", _SCORE_SIZE * em, bold=True)
        room = area.width() - max(score_width, two_digit_width) - 0.4 * em

        name_y = area.top() + 0.6 * em
        painter.text(
            area.left(), name_y, party.name, colour, size=1.1 * scale, bold=True, limit=room
        )

        average = self._average_share(party)
        if average is not None:
            average_y = area.top() + 1.75 * em
            text = f"average {average:.0%}"
            painter.text(area.left(), average_y, text, theme.muted, size=0.85 * scale, limit=room)

        bar = QRectF(area.left(), area.top() + 2.45 * em, area.width(), 0.4 * em)
        painter.box(bar, fill=faded(theme.rule, 0.6))
        bar.setWidth(bar.width() * share)
        painter.box(bar, fill=colour)

    def _average_share(self, party: Party) -> float | None:
        """Return the party's mean share of the vote so far, or None if none has been measured."""
        snapshot = self.view_state.snapshot
        samples_so_far = snapshot.trace.until(snapshot.step)
        track = samples_so_far.parties.get(party.id)
        if track is None:
            return None
        shares = track[:, SHARE]
        if not np.isfinite(shares).any():
            return None
        return float(np.nanmean(shares))
