"""The bar that divides the voters into party bases, swing voters and the disaffected.

A party's base are the voters whom it alone reaches. Several parties reach a swing voter, and none
reaches the disaffected.
"""

from PySide6.QtCore import QRectF

from hkviewer.views.annotations.base import Annotation
from hkviewer.views.annotations.key_entries import (
    KEY_TEXT_SIZE,
    KeyEntry,
    draw_swatch,
    is_worth_mentioning,
    swatch_room,
)
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import Theme

_BAR_HEIGHT = 0.65
"""In em, the height of ordinary text."""
_MOST_BASE_COLOURS = 3
"""The swatch for the party bases has the colours of up to this many parties."""


def shares_height(width: float) -> float:
    """Return the height that the bar and its key need at a given width. Both are in em."""
    if width > 46:
        return 1.2  # The key is beside the bar.
    if width > 29:
        return 2.3  # The key is in a row under the bar.
    return 5.0  # The key is in a column under the bar.


class Shares(Annotation):
    """One bar for all voters, with a key to the kinds of voters that there have been so far.

    The height of its area, as `shares_height` gave it, decides where the key goes.
    """

    def draw(self, painter: Painter) -> None:
        area = self.area
        em = painter.em
        entries = self._key_entries(painter.theme)

        # Each entry has room for its longest value, so that the key holds still.
        size = KEY_TEXT_SIZE
        widths = [width_of(f"{entry.text} 100%", size * em) + 2 * em for entry in entries.values()]
        key_in_row = area.height() < 4 * em
        if key_in_row and sum(widths) > area.width():
            shrinkage = area.width() / sum(widths)
            size *= shrinkage
            widths = [width * shrinkage for width in widths]

        key_beside_bar = area.height() < 2 * em
        if key_beside_bar:
            x = area.right() - sum(widths) + 0.8 * em
            y = area.center().y()
            bar = QRectF(area.left(), y - 0.32 * em, x - em - area.left(), _BAR_HEIGHT * em)
        else:
            x = area.left()
            y = area.top() + 1.6 * em
            bar = QRectF(area.left(), area.top(), area.width(), _BAR_HEIGHT * em)
        self._draw_bar(painter, bar)

        key_in_column = area.height() > 4 * em
        values = self.view_state.snapshot.measurements.values
        for (measure, entry), width in zip(entries.items(), widths, strict=True):
            draw_swatch(painter, x, y, entry.colours)
            text = f"{entry.text} {values[measure]:.0%}"
            painter.text(x + swatch_room(entry.colours) * em, y, text, size=size)
            if key_in_column:
                y += 1.35 * em
            else:
                x += width

    def _key_entries(self, theme: Theme) -> dict[str, KeyEntry]:
        """Return the entries that are worth showing, by the names of their measures."""
        # Media outlets do not stand for election, and have no base.
        standing = [party for party, _ in self.view_state.parties if party.stands]
        base_colours = tuple(theme.party(party) for party in standing[:_MOST_BASE_COLOURS])
        entries = {
            "base": KeyEntry("Party base", base_colours or (theme.ink,)),
            "swing": KeyEntry("Swing", (theme.swing,)),
            "disaffected": KeyEntry("Disaffected", (theme.disaffected,)),
        }
        return {
            measure: entry
            for measure, entry in entries.items()
            if is_worth_mentioning(self.view_state.snapshot, measure)
        }

    def _draw_bar(self, painter: Painter, bar: QRectF) -> None:
        theme = painter.theme
        measurements = self.view_state.snapshot.measurements
        party_colours = [theme.party(party) for party, _ in self.view_state.parties]

        # The measurements may be a few steps old, and so be of another number of parties.
        segments = list(zip(measurements.bases, party_colours, strict=False))
        segments.append((measurements.values["swing"], theme.swing))
        segments.append((measurements.values["disaffected"], theme.disaffected))

        left = bar.left()
        for share, colour in segments:
            width = share * bar.width()
            painter.box(QRectF(left, bar.top(), width, bar.height()), fill=colour)
            left += width
