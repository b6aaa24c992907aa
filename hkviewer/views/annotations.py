"""The words and numbers around the plots: title, clock, legend, readouts, shares, caption."""

import math
from collections.abc import Iterator
from itertools import compress

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.analysis.measures import MEASURES
from hkviewer.scenario.events import Set
from hkviewer.scenario.influence import EVEN, shape_name
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.types import Party
from hkviewer.strategies.registry import FORCES
from hkviewer.views.core.canvas import CanvasItem
from hkviewer.views.core.line_breaks import is_written_without_spaces
from hkviewer.views.core.painter import (
    Painter,
    name_with_suffix,
    width_of,
    width_with_symbols,
    wrapped,
)
from hkviewer.views.core.theme import Theme
from hkviewer.views.layers import shown_layers
from hkviewer.views.plots.handles import draw_diamond
from hkviewer.views.view_state import ViewState

Key = tuple[str, tuple[str, ...]]
"""Words in a legend, with the colours of their swatch; none for a plain note."""
_LEGEND_SIZE = 0.92
_NAME_ROOM = 14
"""The greatest width of a name with what follows it, in em."""
_STRIP_ROOM = 30
"""The same for a note, and for the words beside a strip of colours."""


class Annotation(CanvasItem):
    """An item that puts part of a view state into words."""

    view_state: ViewState

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state = view_state


def _swatch(painter: Painter, x: float, y: float, colours: tuple[str, ...]) -> float:
    """A dot, or for several colours a strip of them. Returns the room that it takes."""
    em = painter.em
    if len(colours) == 1:
        painter.disc(x + 0.38 * em, y, 0.38 * em, colours[0])
    for index, colour in enumerate(colours if len(colours) > 1 else ()):
        painter.box(QRectF(x + 0.3 * index * em, y - 0.38 * em, 0.31 * em, 0.76 * em), colour)
    return _swatch_room(colours) * em


def _swatch_room(colours: tuple[str, ...]) -> float:
    return max(1.1, 0.3 * len(colours) + 0.35) if colours else 0.0


class Heading(Annotation):
    """The title, the parameters that events change, and the clock."""

    def _parameters(self) -> list[tuple[str, str]]:
        """(party or group, name and value), the last to have changed first."""
        snapshot = self.view_state.snapshot
        sets = [(e.time, e.action) for e in snapshot.scenario.events if isinstance(e.action, Set)]
        begun = [pair for pair in sets if pair[0] <= snapshot.time]
        keys = (key for _, action in (*begun[::-1], *sets) for key, _ in action.values)
        setup = snapshot.state.setup
        present = {"", *(p.name for p in setup.parties), *(g.name for g in setup.groups)}
        return [
            (key.name, f"{p.label} {p.symbol} = {setup.value(key):.3f}")
            for key in list(dict.fromkeys(keys))[:3]
            if (p := MODEL.get(key.field)) and key.name in present
        ]

    def draw(self, painter: Painter) -> None:
        snapshot, layers, area, em = (
            self.view_state.snapshot,
            self.view_state.layers,
            self.area,
            painter.em,
        )
        y, right, title = area.center().y(), area.right(), " ".join(snapshot.scenario.title.split())
        if "clock" in layers:
            low, high = self.view_state.time_range
            decimals = min(max(1, 2 - math.floor(math.log10((high - low) / 2.01))), 6)
            painter.text(right, y, f"t = {snapshot.time:,.{decimals}f}", size=1.4, align=1)
            right -= width_of(f"t = {max(high, snapshot.time):,.{decimals}f}", 1.4 * em) + 1.5 * em
        least = area.left() + (min(width_of(title, em, True), 16 * em) if "title" in layers else 0)
        for name, value in self._parameters() if "parameters" in layers else ():
            whose = ""
            if name:
                whose = name_with_suffix(name, ": ", 1.05 * em, _NAME_ROOM * em, bold=True)
            width = width_of(whose + value, 1.05 * em, True)
            if right - width > least:
                colour, x = painter.theme.accent, right - width
                x += painter.text(x, y, whose, colour, 1.05, True)
                painter.text(x, y, value, colour, 1.05, True, symbols=True)
                right -= width + em
        if "title" in layers:
            room = right - area.left()
            size = min(1.4, max(1.0, 0.96 * room / max(width_of(title, em, True), 1)))
            painter.text(area.left(), y, title, size=size, bold=True, limit=room)


class Description(Annotation):
    """The scenario's sentence on what to watch for."""

    @staticmethod
    def lines(view_state: ViewState, em: float, width: float) -> list[str]:
        """Return the description in `view_state`, wrapped to `width` pixels at the size `em`."""
        return wrapped(view_state.snapshot.scenario.description, em, width, 2)

    def draw(self, painter: Painter) -> None:
        area = self.area
        lines = self.lines(self.view_state, painter.em, area.width())
        spacing = 1.35 * painter.em
        rows = [(area.top() + (row + 0.5) * spacing, line) for row, line in enumerate(lines)]
        painter.paragraph(area.left(), rows, painter.theme.muted, size=1.0, limit=area.width())


class PaneTitle(Annotation):
    """Says which of two runs a pane shows."""

    words = note = ""

    def draw(self, painter: Painter) -> None:
        area, y = self.area, self.area.center().y()
        x = area.left() + painter.text(area.left(), y, self.words, bold=True, limit=area.width())
        if self.note and (room := area.right() - x - painter.em) > 3 * painter.em:
            painter.text(
                x + painter.em, y, self.note, painter.theme.muted, limit=room, symbols=True
            )


def _ever(view_state: ViewState, measure: str) -> bool:
    """Whether a share of voters has been worth a mention at any time so far."""
    snapshot = view_state.snapshot
    values = np.append(snapshot.trace.column(measure), snapshot.measurements.values[measure])
    return bool(np.nanmax(values) >= 0.005)


def _introduce(
    party: Party,
    em: float,
    share: float | None = None,
    brief: bool = False,
    room: float = _NAME_ROOM,
) -> str:
    """Its name, with what it is unless the name says so, and any `share` of the vote.

    A `brief` introduction leaves out its strategy. The name is cut to fit in `room`, which is in
    em, and the share never is. An outlet is always introduced in the same way.
    """
    name = party.name
    pixels = _LEGEND_SIZE * em
    if not party.stands:
        suffix = "" if "outlet" in name.lower() else " (outlet)"
        return name_with_suffix(name, suffix, pixels, _NAME_ROOM * em)
    strategy = party.strategy
    is_plain = strategy == FORCES or party.pinned or strategy.lower() in name.lower()
    if not (is_plain or brief):
        name += f" ({strategy})"
    suffix = "" if share is None else f" {share:.0%}"
    return name_with_suffix(name, suffix, pixels, room * em)


def _text_room(colours: tuple[str, ...]) -> float:
    """The greatest width, in em, of the words beside a swatch of these colours."""
    return _NAME_ROOM if len(colours) == 1 else _STRIP_ROOM


class Legend(Annotation):
    """The key to the voters' colours and the parties', and notes on how to read the picture."""

    def _voters(self, theme: Theme) -> list[Key]:
        view_state, snapshot = self.view_state, self.view_state.snapshot
        colouring, groups = snapshot.request.colour, snapshot.state.setup.groups
        colours = theme.classes(colouring, len(groups))
        if colouring == "start":
            space = snapshot.state.space
            issue = f" on {space.axis_name(view_state.axes[0])}" if space.dimensions > 1 else ""
            em = self.plot_style.em
            words = name_with_suffix(
                f"Starting opinion{issue}", ", low to high", _LEGEND_SIZE * em, _STRIP_ROOM * em
            )
            return [(words, colours)]
        if colouring == "group" and len(groups) > 1:
            return [(group.name, (colour,)) for group, colour in zip(groups, colours, strict=True)]
        if colouring == "vote":
            at_home = snapshot.measurements.values["turnout"] < 1
            return [("Stay at home", (theme.disaffected,))] * at_home
        if colouring != "allegiance":
            return [("Voters", colours)]
        kinds = {"swing": theme.swing, "disaffected": theme.disaffected}
        listed = () if "shares" in view_state.layers else kinds.items()
        return [(name.title(), (colour,)) for name, colour in listed if _ever(view_state, name)]

    def _notes(self) -> list[Key]:
        view_state, snapshot = self.view_state, self.view_state.snapshot
        space, layers = snapshot.state.space, shown_layers(view_state.layers, snapshot.state.space)
        notes = [layer.key(snapshot) for layer in layers if layer.key]
        if band := view_state.band:
            notes.insert(0, f"band: median and 10–90% of {len(band.courses)} other seeds")
        if view_state.overlay and len(view_state.halves()) == 1:
            notes.append("dashed: the comparison")
        if (followed := self.view_state.snapshot.influence) and not self.view_state.shows(
            followed.position
        ):
            notes.insert(0, "the one you follow is out of view")
        if snapshot.request.colour == "vote":
            notes.append("voters in the colour of their vote")
        if space.periodic and not view_state.spec.zoom.issues:
            notes.append("top and bottom join" if space.dimensions == 1 else "opposite edges join")
        model, alone = snapshot.state.setup.model, len(view_state.halves()) == 1
        if model.influence != EVEN and alone:
            notes.append(f"influence: {shape_name(model.influence)}")
        if model.by_neighbours and alone:
            notes.append("pull divided by neighbours")
        if snapshot.scenario.method == "mesh":
            notes.append("mesh forces")
        if band:
            notes.append("thin lines: outliers")
        return [(note, ()) for note in notes]

    def _party_forms(self, theme: Theme, em: float) -> Iterator[list[Key]]:
        """Yield ways of listing the parties, from the fullest to the shortest.

        The strategies go first, then the ends of long names, then the shares, and last parties.
        """
        view_state = self.view_state
        shares = view_state.snapshot.measurements.shares
        layers = view_state.layers
        voting = "votes" in layers and "scoreboard" not in layers and len(view_state.halves()) == 1
        named = [party for party, _ in view_state.parties if party.name in view_state.named]

        def introduced(with_share: bool, brief: bool, room: float = _NAME_ROOM) -> list[Key]:
            keys: list[Key] = []
            for party in named:
                share = shares.get(party.id, 0) if with_share else None
                keys.append((_introduce(party, em, share, brief, room), (theme.party(party),)))
            return keys

        if not named:
            return
        yield introduced(voting, brief=False)
        short = introduced(voting, brief=True)
        yield short
        if voting:
            for room in (12, 10, 8, 7):
                yield introduced(with_share=True, brief=True, room=room)
            yield introduced(with_share=False, brief=True)
        for count in range(len(short) - 1, 0, -1):
            yield short[:count]

    def _fits(self, keys: list[Key], em: float) -> bool:
        width = 0.0
        for text, colours in keys:
            width += min(width_of(text, em * _LEGEND_SIZE), _text_room(colours) * em)
            width += (_swatch_room(colours) + 1) * em
        return width <= self.area.width() + em

    def _keys(self, theme: Theme, em: float) -> list[Key]:
        """Return as much of the parties, the voters and the notes as there is room for."""
        voters = self._voters(theme)
        keys = voters
        for parties in self._party_forms(theme, em):
            left_out = len(self.view_state.parties) - len(parties)
            more: list[Key] = [(f"+{left_out} more", ())] if left_out > 0 else []
            if self._fits(parties + more + voters, em):
                keys = parties + more + voters
                break
        for note in self._notes():
            if self._fits([*keys, note], em):
                keys = [*keys, note]
        return keys

    def draw(self, painter: Painter) -> None:
        theme = painter.theme
        em = painter.em
        outlets = {
            (_introduce(party, em), (theme.party(party),))
            for party, _ in self.view_state.parties
            if not party.stands
        }
        x, y = self.area.left(), self.area.center().y()
        for text, colours in self._keys(theme, em):
            if (text, colours) in outlets:
                draw_diamond(painter, x + 0.38 * em, y, 0.5 * em, colours[0])
                x += _swatch_room(colours) * em
            else:
                x += _swatch(painter, x, y, colours)
            colour = theme.ink if colours else theme.muted
            x += em + painter.text(x, y, text, colour, _LEGEND_SIZE, limit=_text_room(colours) * em)


class Readouts(Annotation):
    """The plotted measures as numbers: stacked in a tall area, side by side in a wide one."""

    def draw(self, painter: Painter) -> None:
        found, names = self.view_state.snapshot.measurements, self.view_state.spec.curves
        area, em, stacked = self.area, painter.em, self.area.height() > 3 * painter.em
        width = area.width() if stacked else area.width() / max(len(names), 1)
        height = min(area.height() / max(len(names), 1), 3 * em) if stacked else area.height()
        for i, name in enumerate(names):
            measure, colour = MEASURES[name], painter.theme.curve(i)
            sign = "≈" if found.estimated and measure.sampled else "="
            value = f"{found.values[name]:.{measure.digits}f}".replace("-", "−").replace("nan", "–")
            text = f"{measure.symbol} {sign} {value}" if measure.symbol else value
            x = area.left() + (0 if stacked else i * width)
            y = area.top() + height * (i * stacked + 0.5)
            if height < 2.3 * em:
                text = text if measure.symbol else f"{value} {measure.label}"
                painter.text(x, y, text, colour, 0.9, True, limit=width + em, symbols=True)
            else:
                painter.text(x, y - 0.55 * em, text, colour, 1.1, True, symbols=True)
                painter.text(
                    x, y + 0.68 * em, measure.label, painter.theme.muted, 0.85, limit=width
                )


class Shares(Annotation):
    """Base, swing and disaffected voters as one bar, with a key to those that there have been."""

    @staticmethod
    def height(width: float) -> float:
        """Return the em that it needs at a `width` in em."""
        return 1.2 if width > 46 else 2.3 if width > 29 else 5.0

    def draw(self, painter: Painter) -> None:
        view_state, area, em, theme = self.view_state, self.area, painter.em, painter.theme
        found, parties = view_state.snapshot.measurements, view_state.parties
        colours = tuple(theme.party(party) for party, _ in parties)
        kinds = {
            "base": (
                "Party base",
                tuple(compress(colours, view_state.snapshot.state.stands))[:3] or (theme.ink,),
            ),
            "swing": ("Swing", (theme.swing,)),
            "disaffected": ("Disaffected", (theme.disaffected,)),
        }
        keys = {name: key for name, key in kinds.items() if _ever(view_state, name)}
        widths = [width_of(f"{words} 100%", 0.92 * em) + 2 * em for words, _ in keys.values()]
        bar, x, y = (
            QRectF(area.left(), area.top(), area.width(), 0.65 * em),
            area.left(),
            area.top() + 1.6 * em,
        )
        size = 0.92
        if area.height() < 4 * em and sum(widths) > area.width():
            size, widths = size * (fit := area.width() / sum(widths)), [w * fit for w in widths]
        if area.height() < 2 * em:
            x, y = area.right() - sum(widths) + 0.8 * em, area.center().y()
            bar = QRectF(area.left(), y - 0.32 * em, x - em - area.left(), 0.65 * em)
        left, others = (
            bar.left(),
            [(found.values[name], kinds[name][1][0]) for name in ("swing", "disaffected")],
        )
        for share, colour in (*zip(found.bases, colours, strict=False), *others):
            painter.box(QRectF(left, bar.top(), share * bar.width(), bar.height()), colour)
            left += share * bar.width()
        for (name, (words, swatch)), width in zip(keys.items(), widths, strict=True):
            text = f"{words} {found.values[name]:.0%}"
            painter.text(x + _swatch(painter, x, y, swatch), y, text, size=size)
            x, y = (x, y + 1.35 * em) if area.height() > 4 * em else (x + width, y)


class Caption(Annotation):
    """The text of the latest event."""

    SIZE = 1.1

    @classmethod
    def lines(cls, text: str, em: float, width: float) -> list[str]:
        """Return `text`, wrapped to `width` pixels in a view whose ordinary type has size `em`."""
        # The longest caption allowed fills three lines. Chinese characters are twice as wide.
        most = 6 if is_written_without_spaces(text) else 3
        return wrapped(text, em * cls.SIZE, width - 1.4 * em, most)

    @classmethod
    def rows(cls, view_state: ViewState, em: float, width: float) -> int:
        """Return the lines of the longest caption in `view_state`, for that `em` and `width`.

        Room is kept for them throughout, so that the plots stay where they are.
        """
        captions = {event.caption for event in view_state.snapshot.scenario.events if event.caption}
        return max((len(cls.lines(text, em, width)) for text in captions), default=0)

    def draw(self, painter: Painter) -> None:
        area, em = self.area, painter.em
        if lines := self.lines(self.view_state.caption, em, area.width()):
            room = area.width() - 1.4 * em
            longest = max(width_with_symbols(line, em * self.SIZE) for line in lines)
            width = min(longest, room) + 1.4 * em
            plate = QRectF(area.left(), area.top(), width, (1.5 * len(lines) + 0.4) * em)
            painter.box(plate, painter.theme.ink, radius=0.4 * em)
            rows = [(plate.top() + (0.95 + 1.5 * row) * em, line) for row, line in enumerate(lines)]
            painter.paragraph(area.left() + 0.7 * em, rows, painter.theme.paper, self.SIZE, room)
