"""The whole picture of a run. The window, movies and stills are all this one view."""

from dataclasses import asdict
from string import ascii_lowercase
from typing import Any

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.scenario.influence import shape_name
from hkviewer.scenario.parameters import MODEL
from hkviewer.views.annotations import Caption, Description, Heading, Legend
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.theme import Style
from hkviewer.views.crosshair import Crosshair
from hkviewer.views.pane import Pane, Places
from hkviewer.views.view_state import ViewState


class RunView(Canvas):
    """A heading and a legend over one pane, or over two for a comparison side by side."""

    reserved = 0.0
    """Pixels at the foot that are left empty, for a notice."""

    def __init__(self, plot_style: Style, page: QSizeF | None = None) -> None:
        """It is drawn in `plot_style`. With a `page`, it has that size and need not be shown."""
        self.view_state: ViewState | None = None
        super().__init__(plot_style, page)
        self.pane = Pane(self)
        """That of the run itself."""
        self.panes = [self.pane]
        """With the comparison's in front, once that has been wanted."""
        self.heading, self.description = self.add(Heading()), self.add(Description())
        self.legend, self.caption = self.add(Legend()), self.add(Caption())
        self.crosshair = self.add(Crosshair(self.panes))
        self.crosshair.setZValue(1)
        self.refresh()

    def show_state(self, view_state: ViewState) -> None:
        """Draw `view_state` from now on."""
        self.view_state = view_state
        self.refresh()

    def compass_size(self, scale: float = 1.0) -> tuple[float, float]:
        """Return the compass's width and height in pixels, times `scale`; zeros in 1D."""
        size = self.pane.compass.area.size() * (scale * self.pane.compass.isVisible())
        return size.width(), size.height()

    def arrange(self, page: QRectF) -> None:
        view_state, em = self.view_state, self.plot_style.em
        places, states = Places(em), dict[Any, ViewState]()
        if view_state:
            places[self.crosshair], halves = page, view_state.halves()
            free = page.adjusted(em, 0.5 * em, -1.2 * em, -0.5 * em - self.reserved)
            self._arrange_top(view_state, free, places)
            if len(halves) > len(self.panes):
                self.panes.insert(0, Pane(self))
            width = (free.width() + em) / len(halves)
            panes = zip(self.panes[-len(halves) :], halves, self._titles(halves), strict=True)
            for index, (pane, half, title) in enumerate(panes):
                pane.title.words, pane.title.note = title
                area = QRectF(free.left() + index * width, free.top(), width - em, free.height())
                pane.arrange(half, area, page, places)
                states |= dict.fromkeys(pane.items, half)
        charts = [c for p in self.panes for c in (p.space_time, p.compass, p.votes, p.diagnostics)]
        charts = [chart for chart in charts if chart in places]
        for chart, letter in zip(charts, ascii_lowercase, strict=False):
            chart.letter = f"({letter})" * (self.plot_style.lettered and len(charts) > 1)
        around = (self.heading, self.description, self.legend, self.caption, self.crosshair)
        for item in (*around, *(item for pane in self.panes for item in pane.items)):
            area = places.get(item, QRectF())
            item.setVisible(fits := min(area.width(), area.height()) > 2)
            if fits and view_state:
                item.place(area, self.plot_style)
                item.refresh(states.get(item, view_state))

    @staticmethod
    def _titles(halves: list[ViewState]) -> list[tuple[str, str]]:
        """For each pane, its name and the parameters in which it differs from the other."""
        if len(halves) == 1:
            return [("", "")]
        other, own = (half.snapshot for half in halves)
        names = [other.scenario.title, own.scenario.title]
        names = names if names[0] != names[1] else ["Comparison", "This run"]
        models = [asdict(each.state.setup.model) for each in (other, own)]
        unlike = [p for name, p in MODEL.items() if models[0][name] != models[1][name]][:2]
        notes = [", ".join(f"{p.symbol} = {m[p.name]:.3g}" for p in unlike) for m in models]
        for index, m in enumerate(models):
            words = {
                "normalise": f"divided by {m['normalise']}",
                "influence": f"influence: {shape_name(m['influence'])}",
            }
            differing = (text for key, text in words.items() if models[0][key] != models[1][key])
            notes[index] = ", ".join(filter(None, [notes[index], *differing]))
        if other.step != own.step:
            notes[0] = f"catching up from t = {other.time:g}"
        return list(zip(names, notes, strict=True))

    def _arrange_top(self, view_state: ViewState, free: QRectF, places: Places) -> None:
        em, layers, snapshot = places.em, view_state.layers, view_state.snapshot
        changing = "parameters" in layers and any(e.action for e in snapshot.scenario.events)
        if layers & {"title", "clock"} or changing:
            places.cut(free, self.heading, 2.1, top=True)
        # A caption takes the description's strip, so that it never hides a party.
        rows = Caption.rows(view_state, em, free.width()) if "captions" in layers else 0
        described = "description" in layers
        lines = len(Description.lines(view_state, em, free.width())) if described else 0
        height = max(1.35 * lines, 1.5 * rows + 0.4 if rows else 0)
        speaking = rows and view_state.caption
        if height:
            item = self.caption if speaking or not described else self.description
            places.cut(free, item, height, top=True, gap=0.2)
        if "legend" in layers:
            places.cut(free, self.legend, 1.5, top=True)
        free.adjust(0, 0.6 * em, 0, 0)
