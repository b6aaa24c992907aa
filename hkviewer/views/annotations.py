"""The words and numbers around the plots: title, clock, legend, readouts, shares, caption."""

from PySide6.QtCore import QRectF

from hkviewer.analysis.measures import MEASURES
from hkviewer.views.core.canvas import CanvasItem
from hkviewer.views.core.painter import Painter, width_of, wrapped
from hkviewer.views.view_state import ViewState


class Annotation(CanvasItem):
    view_state: ViewState

    def follow(self, view_state: ViewState) -> None:
        self.view_state = view_state


class Heading(Annotation):
    def draw(self, painter: Painter) -> None:
        snapshot, area, y, used = self.view_state.snapshot, self.area, self.area.center().y(), 0.0
        if "clock" in self.view_state.layers:
            decimals = 2 if self.view_state.time_range[1] <= 20 else 1
            used = painter.text(
                area.right(), y, f"t = {snapshot.time:,.{decimals}f}", size=1.4, align=1
            )
        if "title" in self.view_state.layers:
            title, room = (
                " ".join(snapshot.scenario.title.split()),
                area.width() - used - painter.em,
            )
            size = min(1.4, max(1.0, 0.96 * room / max(width_of(title, painter.em, True), 1)))
            painter.text(area.left(), y, title, size=size, bold=True, limit=room)


class Description(Annotation):
    @staticmethod
    def lines(view_state: ViewState, em: float, width: float) -> list[str]:
        return wrapped(view_state.snapshot.scenario.description, em, width, 2)

    def draw(self, painter: Painter) -> None:
        area = self.area
        for row, line in enumerate(self.lines(self.view_state, painter.em, area.width())):
            y = area.top() + (row + 0.5) * 1.35 * painter.em
            painter.text(area.left(), y, line, painter.theme.muted, limit=area.width())


class Legend(Annotation):
    def draw(self, painter: Painter) -> None:
        view_state, theme, em = self.view_state, painter.theme, painter.em
        snapshot, area, y = view_state.snapshot, self.area, self.area.center().y()
        flat, voting = snapshot.state.space.dimensions == 1, "votes" in view_state.layers
        notes: list[tuple[str, str | None]] = (
            [("dashed: before the change", None)] if view_state.has_comparison else []
        )
        if flat:
            notes.insert(0, ("Voters", theme.voters))
        if snapshot.state.space.periodic:
            notes.append(("top and bottom join" if flat else "opposite edges join", None))
        if snapshot.scenario.method == "mesh":
            notes.append(("mesh forces", None))
        entries: list[tuple[str, str | None]] = [
            (
                f"{p.name} {snapshot.measurements.shares.get(p.id, 0):.0%}" if voting else p.name,
                theme.party(p),
            )
            for p, _ in view_state.parties
            if p.name in view_state.named
        ]
        x, size = area.left(), 0.92

        def needs(items: list[tuple[str, str | None]]) -> float:
            return sum(min(width_of(text, em * size), 14 * em) + 2.1 * em for text, _ in items)

        shown = len(entries)
        while (
            shown
            and needs([*entries[:shown], *notes])
            > area.width() - (shown < len(view_state.parties)) * 5 * em + em
        ):
            shown -= 1
        rest = (
            [(f"+{len(view_state.parties) - shown} more", None)]
            if shown < len(view_state.parties)
            else []
        )
        for text, colour in (*entries[:shown], *rest, *notes):
            if colour:
                painter.disc(x + 0.38 * em, y, 0.38 * em, colour)
                x += 1.1 * em
            x += em + painter.text(
                x, y, text, theme.ink if colour else theme.muted, size, limit=14 * em
            )


class Readouts(Annotation):
    """The plotted measures in large type: stacked in a tall area, side by side in a wide one."""

    def draw(self, painter: Painter) -> None:
        found, names = self.view_state.snapshot.measurements, self.view_state.curves
        area, em = self.area, painter.em
        for i, name in enumerate(names):
            measure, stacked = MEASURES[name], area.height() > 4 * em
            sign = "≈" if found.estimated and measure.sampled else "="
            value = f"{found.values[name]:.3f}".replace("-", "−").replace("nan", "–")
            text = f"{measure.symbol} {sign} {value}" if measure.symbol else value
            x = area.left() + (0 if stacked else i * area.width() / len(names))
            y = area.top() + area.height() * ((i + 0.5) / len(names) if stacked else 0.5)
            painter.text(x, y - 0.55 * em, text, painter.theme.curve(i), 1.1, True, symbols=True)
            painter.text(x, y + 0.68 * em, measure.label.lower(), painter.theme.muted, 0.85)


class Shares(Annotation):
    """Base, swing and disaffected voters as one bar, with a key."""

    def draw(self, painter: Painter) -> None:
        found, area, em, theme = (
            self.view_state.snapshot.measurements.values,
            self.area,
            painter.em,
            painter.theme,
        )
        colours = [theme.party(party) for party, _ in self.view_state.parties]
        bases = self.view_state.snapshot.measurements.bases
        parts = [*zip(bases, colours, strict=False), (found["swing"], theme.swing)]
        x = area.left()
        for share, colour in (*parts, (found["disaffected"], theme.disaffected)):
            painter.box(QRectF(x, area.top(), share * area.width(), 0.7 * em), colour)
            x += share * area.width()
        keys = (
            (f"Party base {found['base']:.0%}", colours[:3] or [theme.ink]),
            (f"Swing {found['swing']:.0%}", [theme.swing]),
            (f"Disaffected {found['disaffected']:.0%}", [theme.disaffected]),
        )
        stacked = area.height() > 4 * em
        for i, (text, swatches) in enumerate(keys):
            x = area.left() + (0 if stacked else (0, 11, 19.4)[i] * em)
            y = area.top() + (1.7 + (1.35 * i if stacked else 0)) * em
            for j, colour in enumerate(swatches):
                slice_ = 0.8 * em / len(swatches)
                painter.box(QRectF(x + j * slice_, y - 0.4 * em, slice_, 0.8 * em), colour)
            painter.text(x + 1.2 * em, y, text, size=0.95)


class Caption(Annotation):
    """The text of the latest event."""

    SIZE = 1.1

    @classmethod
    def lines(cls, text: str, em: float, width: float) -> list[str]:
        return wrapped(text, em * cls.SIZE, width - 1.4 * em, 3)

    @classmethod
    def rows(cls, view_state: ViewState, em: float, width: float) -> int:
        """Enough for the longest caption of the run, so that the plots stay where they are."""
        captions = (event.caption for event in view_state.snapshot.scenario.events if event.caption)
        return max((len(cls.lines(text, em, width)) for text in captions), default=0)

    def draw(self, painter: Painter) -> None:
        snapshot, area, em = self.view_state.snapshot, self.area, painter.em
        if lines := self.lines(snapshot.scenario.caption_at(snapshot.time), em, area.width()):
            room = area.width() - 1.4 * em
            width = min(max(width_of(line, em * self.SIZE) for line in lines), room) + 1.4 * em
            plate = QRectF(area.left(), area.top(), width, (1.5 * len(lines) + 0.4) * em)
            painter.box(plate, painter.theme.ink, radius=0.4 * em)
            for row, line in enumerate(lines):
                y = plate.top() + (0.95 + 1.5 * row) * em
                painter.text(
                    area.left() + 0.7 * em, y, line, painter.theme.paper, self.SIZE, limit=room
                )
