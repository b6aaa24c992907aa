"""The words and numbers around the plots: title, clock, legend, readouts, shares, caption."""

import math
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
from hkviewer.views.core.painter import Painter, width_of, width_with_symbols, wrapped
from hkviewer.views.core.theme import Theme
from hkviewer.views.layers import shown_layers
from hkviewer.views.plots.handles import draw_diamond
from hkviewer.views.view_state import ViewState

Key = tuple[str, tuple[str, ...]]
"""Words in a legend, with the colours of their swatch; none for a plain note."""


class Annotation(CanvasItem):
    """An item that puts part of a view state into words."""

    view_state: ViewState

    def follow(self, view_state: ViewState) -> None:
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
        """(whose, name and value), the last to have changed first."""
        snapshot = self.view_state.snapshot
        sets = [(e.time, e.action) for e in snapshot.scenario.events if isinstance(e.action, Set)]
        begun = [pair for pair in sets if pair[0] <= snapshot.time]
        keys = (key for _, action in (*begun[::-1], *sets) for key, _ in action.values)
        setup = snapshot.state.setup
        present = {"", *(p.name for p in setup.parties), *(g.name for g in setup.groups)}
        return [
            (f"{key.name}: " * bool(key.name), f"{p.label} {p.symbol} = {setup.value(key):.3f}")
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
        for whose, value in self._parameters() if "parameters" in layers else ():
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
        for row, line in enumerate(self.lines(self.view_state, painter.em, area.width())):
            y = area.top() + (row + 0.5) * 1.35 * painter.em
            painter.text(
                area.left(), y, line, painter.theme.muted, limit=area.width(), symbols=True
            )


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


def _introduce(party: Party, share: float | None = None, brief: bool = False) -> str:
    """Its name, with what it is unless the name says so, and any `share` of the vote.

    A `brief` introduction leaves out its strategy.
    """
    kind = party.strategy if party.stands else "outlet"
    said = kind == FORCES or (party.pinned and party.stands) or kind.lower() in party.name.lower()
    name = party.name if said or (brief and party.stands) else f"{party.name} ({kind})"
    return f"{name} {share:.0%}" if share is not None and party.stands else name


class Legend(Annotation):
    """The key to the voters' colours and the parties', and notes on how to read the picture."""

    def _voters(self, theme: Theme) -> list[Key]:
        view_state, snapshot = self.view_state, self.view_state.snapshot
        colouring, groups = snapshot.request.colouring, snapshot.state.setup.groups
        colours = theme.classes(colouring, len(groups))
        if colouring == "start":
            space = snapshot.state.space
            issue = f" on {space.axis_name(view_state.axes[0])}" if space.dimensions > 1 else ""
            return [(f"Starting opinion{issue}, low to high", colours)]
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
        if snapshot.request.colouring == "vote":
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

    def draw(self, painter: Painter) -> None:
        view_state, theme, em, area, size = (
            self.view_state,
            painter.theme,
            painter.em,
            self.area,
            0.92,
        )
        shares = view_state.snapshot.measurements.shares
        layers = view_state.layers
        voting = "votes" in layers and "scoreboard" not in layers and len(view_state.halves()) == 1
        named = [party for party, _ in view_state.parties if party.name in view_state.named]
        outlets = {_introduce(party) for party, _ in view_state.parties if not party.stands}
        voters, notes = self._voters(theme), self._notes()

        def limit(colours: tuple[str, ...]) -> float:
            return (14 if len(colours) == 1 else 30) * em

        def fits(keys: list[Key]) -> bool:
            widths = (
                min(width_of(t, em * size), limit(c)) + (_swatch_room(c) + 1) * em for t, c in keys
            )
            return sum(widths) <= area.width() + em

        def introduced(with_share: bool, brief: bool) -> list[Key]:
            return [
                (
                    _introduce(p, shares.get(p.id, 0) if with_share else None, brief),
                    (theme.party(p),),
                )
                for p in named
            ]

        def listed(parties: list[Key]) -> list[Key]:
            rest = len(view_state.parties) - len(parties)
            return [*parties, *[(f"+{rest} more", ())] * (rest > 0), *voters]

        # Where room is short, the strategies go first, then the shares, and only then parties.
        short = introduced(voting, brief=True)
        forms = [introduced(voting, brief=False), short, introduced(False, brief=True)]
        forms += [short[:count] for count in range(len(short) - 1, 0, -1)]
        keys = next((k for form in forms if form and fits(k := listed(form))), voters)
        for note in notes:
            keys = [*keys, note] if fits([*keys, note]) else keys
        x, y = area.left(), area.center().y()
        for text, colours in keys:
            if text in outlets:
                draw_diamond(painter, x + 0.38 * em, y, 0.5 * em, colours[0])
                x += _swatch_room(colours) * em
            else:
                x += _swatch(painter, x, y, colours)
            x += em + painter.text(
                x, y, text, theme.ink if colours else theme.muted, size, limit=limit(colours)
            )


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
        return wrapped(text, em * cls.SIZE, width - 1.4 * em, 3)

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
            for row, line in enumerate(lines):
                y = plate.top() + (0.95 + 1.5 * row) * em
                x, colour = area.left() + 0.7 * em, painter.theme.paper
                painter.text(x, y, line, colour, self.SIZE, limit=room, symbols=True)
