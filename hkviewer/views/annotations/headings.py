"""The line at the top of a run's picture, and the one above each of two panes."""

import math

from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.events import keys_set_by
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.types import Key
from hkviewer.views.annotations.base import Annotation
from hkviewer.views.annotations.key_entries import NAME_ROOM
from hkviewer.views.core.painter import Painter, name_with_suffix, width_of

# All these are in em, the height of ordinary text.
_HEADING_SIZE = 1.4
_PARAMETER_SIZE = 1.05
_TITLE_ROOM = 16
"""The parameters leave the title at least this width, if it needs that much."""

_MOST_PARAMETERS = 3
_MOST_CLOCK_DECIMALS = 6


def _keys_that_events_set(snapshot: Snapshot) -> list[Key]:
    """Return the keys of up to three settings that events change.

    Those that have been changed come first, the latest leading, and then those still to change.
    """
    events = snapshot.scenario.events
    past_events = [event for event in events if event.time <= snapshot.time]

    keys: list[Key] = []
    for event in [*reversed(past_events), *events]:
        for key in keys_set_by(event):
            if key not in keys:
                keys.append(key)
            if len(keys) == _MOST_PARAMETERS:
                return keys
    return keys


def _changing_parameters(snapshot: Snapshot) -> list[tuple[str, str]]:
    """Return (owner, text) for the parameters that events change, with their present values.

    The owner is the name of a party or a group, or is empty for a parameter of the whole model.
    """
    setup = snapshot.state.setup
    present_owners = {party.name for party in setup.parties}
    present_owners |= {group.name for group in setup.groups}

    parameters = []
    for key in _keys_that_events_set(snapshot):
        owner_is_absent = key.name and key.name not in present_owners
        if key.field not in MODEL or owner_is_absent:
            continue
        parameter = MODEL[key.field]
        text = f"{parameter.label} {parameter.symbol} = {setup.value(key):.3f}"
        parameters.append((key.name, text))
    return parameters


def _clock_decimals(time_in_view: float) -> int:
    """Return the decimals that resolve about a thousandth of the time in view; at least one."""
    # Up to 20 in view gives 2 decimals, up to 2 gives 3, and so on. With 2.01 rather than 2, those
    # round lengths lie safely on the side with more decimals.
    magnitude = math.floor(math.log10(time_in_view / 2.01))
    return min(max(1, 2 - magnitude), _MOST_CLOCK_DECIMALS)


class Heading(Annotation):
    """The title, the parameters that events change, and the clock.

    They are drawn from right to left, and the title takes the room that the others leave.
    """

    def draw(self, painter: Painter) -> None:
        layers = self.view_state.layers
        right = self.area.right()
        if "clock" in layers:
            right -= self._draw_clock(painter)
        if "parameters" in layers:
            right = self._draw_parameters(painter, right)
        if "title" in layers:
            self._draw_title(painter, room=right - self.area.left())

    def _title_on_one_line(self) -> str:
        return " ".join(self.view_state.snapshot.scenario.title.split())

    def _draw_clock(self, painter: Painter) -> float:
        """Draw the clock, and return the width to keep free for it."""
        time = self.view_state.snapshot.time
        start, end = self.view_state.time_range
        decimals = _clock_decimals(end - start)
        text = f"t = {time:,.{decimals}f}"
        painter.text(self.area.right(), self.area.center().y(), text, size=_HEADING_SIZE, align=1)

        # Room is kept for the latest time on the axis, so that the rest of the line holds still.
        longest_text = f"t = {max(end, time):,.{decimals}f}"
        return width_of(longest_text, _HEADING_SIZE * painter.em) + 1.5 * painter.em

    def _draw_parameters(self, painter: Painter, right: float) -> float:
        """Draw the parameters that fit to the left of `right`. Return where the free room ends."""
        em = painter.em
        pixels = _PARAMETER_SIZE * em
        colour = painter.theme.accent
        y = self.area.center().y()

        leftmost = self.area.left()
        if "title" in self.view_state.layers:
            title_width = width_of(self._title_on_one_line(), em, bold=True)
            leftmost += min(title_width, _TITLE_ROOM * em)

        for owner, text in _changing_parameters(self.view_state.snapshot):
            prefix = ""
            if owner:
                prefix = name_with_suffix(owner, ": ", pixels, limit=NAME_ROOM * em, bold=True)
            width = width_of(prefix + text, pixels, bold=True)
            x = right - width
            if x <= leftmost:
                continue
            x += painter.text(x, y, prefix, colour, size=_PARAMETER_SIZE, bold=True)
            painter.text(x, y, text, colour, size=_PARAMETER_SIZE, bold=True, symbols=True)
            right -= width + em
        return right

    def _draw_title(self, painter: Painter, room: float) -> None:
        """Draw the title. It shrinks to 1 em to fit the `room`, and is then cut."""
        title = self._title_on_one_line()
        width_at_one_em = max(width_of(title, painter.em, bold=True), 1)
        fitting_size = 0.96 * room / width_at_one_em
        size = min(_HEADING_SIZE, max(1.0, fitting_size))
        y = self.area.center().y()
        painter.text(self.area.left(), y, title, size=size, bold=True, limit=room)


class PaneTitle(Annotation):
    """Says which of two runs a pane shows, with a note on how it differs if there is room."""

    text = ""
    note = ""

    def draw(self, painter: Painter) -> None:
        area = self.area
        em = painter.em
        y = area.center().y()
        text_width = painter.text(area.left(), y, self.text, bold=True, limit=area.width())

        text_end = area.left() + text_width
        room = area.right() - text_end - em
        if self.note and room > 3 * em:
            painter.text(text_end + em, y, self.note, painter.theme.muted, limit=room, symbols=True)
