"""The whole picture of a run. The window, movies and stills are all this one view.

A pane holds the charts of one run. Rectangles are in pixels, and the heights and gaps that are cut
off them are in em, the height of ordinary text.
"""

from string import ascii_lowercase

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.influence import shape_name
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.types import Model
from hkviewer.views.annotations.headings import Heading
from hkviewer.views.annotations.legend import Legend
from hkviewer.views.annotations.paragraphs import (
    Caption,
    Description,
    caption_height,
    description_height,
)
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.theme import Style
from hkviewer.views.crosshair import Crosshair
from hkviewer.views.pane import Pane, PaneItem
from hkviewer.views.places import Places
from hkviewer.views.view_state import ViewState

_MOST_DIFFERING_NUMBERS = 2
"""A pane's title lists up to this many of the numbers in which the two models differ."""


def _differences(model: Model, other: Model) -> str:
    """Return those settings of `model` that are not as in `other`, as a list with commas."""
    numbers = []
    for name, parameter in MODEL.items():
        value = getattr(model, name)
        if value != getattr(other, name):
            numbers.append(f"{parameter.symbol} = {value:.3g}")

    phrases = numbers[:_MOST_DIFFERING_NUMBERS]
    if model.normalise != other.normalise:
        phrases.append(f"divided by {model.normalise}")
    if model.influence != other.influence:
        phrases.append(f"influence: {shape_name(model.influence)}")
    return ", ".join(phrases)


class RunView(Canvas):
    """A heading and a legend over one pane, or over two for a comparison side by side.

    Attributes:
        pane: The pane of the run itself.
        panes: All panes. The comparison's is put in front when it is first needed.
        reserved_height: The pixels at the foot that are left empty, for a notice.
    """

    reserved_height = 0.0

    def __init__(self, plot_style: Style, page: QSizeF | None = None) -> None:
        self.view_state: ViewState | None = None
        super().__init__(plot_style, page)
        self.pane = Pane(self)
        self.panes = [self.pane]
        self.heading = self.add(Heading())
        self.description = self.add(Description())
        self.legend = self.add(Legend())
        self.caption = self.add(Caption())
        self.crosshair = self.add(Crosshair(self.panes))
        self.crosshair.setZValue(1)
        self.refresh()

    def show_state(self, view_state: ViewState) -> None:
        self.view_state = view_state
        self.refresh()

    def compass_size(self, scale: float = 1.0) -> tuple[float, float]:
        """Return the pixels across and up the chart of two issues, times `scale`; zeros in 1D."""
        compass = self.pane.compass
        if not compass.isVisible():
            return 0.0, 0.0
        return compass.area.width() * scale, compass.area.height() * scale

    def arrange(self, page: QRectF) -> None:
        view_state = self.view_state
        em = self.plot_style.em
        places = Places(em)
        pane_states: dict[Pane, ViewState] = {}
        if view_state:
            places[self.crosshair] = page
            free = page.adjusted(em, 0.5 * em, -1.2 * em, -0.5 * em - self.reserved_height)
            self._arrange_top(view_state, free, places)
            pane_states = self._assign_panes(view_state)
            self._arrange_panes(pane_states, free, page, places)
        self._letter_charts(places)

        for item in (self.heading, self.description, self.legend, self.caption, self.crosshair):
            self._show_or_hide(item, places, view_state)
        for pane in self.panes:
            for pane_item in pane.items:
                self._show_or_hide(pane_item, places, pane_states.get(pane))

    def _show_or_hide(self, item: PaneItem, places: Places, view_state: ViewState | None) -> None:
        """Show `view_state` in the item, or hide the item if it has been given no room."""
        area = places.get(item, QRectF())
        has_room = min(area.width(), area.height()) > 2
        item.setVisible(has_room)
        if has_room and view_state:
            item.place(area, self.plot_style)
            item.refresh(view_state)

    def _arrange_top(self, view_state: ViewState, free: QRectF, places: Places) -> None:
        """Cut the heading, the description or caption, and the legend off the top of `free`."""
        layers = view_state.layers
        events = view_state.snapshot.scenario.events
        shows_parameters = "parameters" in layers and any(event.action for event in events)
        if "title" in layers or "clock" in layers or shows_parameters:
            places.cut_top(free, self.heading, height=2.1)
        self._arrange_paragraph(view_state, free, places)
        if "legend" in layers:
            places.cut_top(free, self.legend, height=1.5)
        free.adjust(0, 0.6 * places.em, 0, 0)

    def _arrange_paragraph(self, view_state: ViewState, free: QRectF, places: Places) -> None:
        """Cut a strip for the description. A caption takes it over, so as never to hide a party."""
        height_for_captions = 0.0
        if "captions" in view_state.layers:
            height_for_captions = caption_height(view_state, places.em, free.width())

        shows_description = "description" in view_state.layers
        height_for_description = 0.0
        if shows_description:
            height_for_description = description_height(view_state, places.em, free.width())

        height = max(height_for_description, height_for_captions)
        if height == 0:
            return
        caption_is_showing = height_for_captions > 0 and view_state.caption
        if shows_description and not caption_is_showing:
            places.cut_top(free, self.description, height, gap=0.2)
        else:
            places.cut_top(free, self.caption, height, gap=0.2)

    def _assign_panes(self, view_state: ViewState) -> dict[Pane, ViewState]:
        """Return what each pane in use is to show, from left to right, and set their titles."""
        if not view_state.side_by_side:
            self.pane.title.text = ""
            self.pane.title.note = ""
            return {self.pane: view_state}

        if len(self.panes) == 1:
            self.panes.insert(0, Pane(self))
        comparison_state, run_state = view_state.split_side_by_side()
        self._title_both_panes(comparison_state.snapshot, run_state.snapshot)
        return {self.panes[0]: comparison_state, self.pane: run_state}

    def _title_both_panes(self, comparison: Snapshot, run: Snapshot) -> None:
        """Give each pane its name, and a note of the settings in which it differs."""
        comparison_title = self.panes[0].title
        run_title = self.pane.title
        if comparison.scenario.title == run.scenario.title:
            comparison_title.text = "Comparison"
            run_title.text = "This run"
        else:
            comparison_title.text = comparison.scenario.title
            run_title.text = run.scenario.title

        comparison_model = comparison.state.setup.model
        run_model = run.state.setup.model
        run_title.note = _differences(run_model, comparison_model)
        if comparison.step == run.step:
            comparison_title.note = _differences(comparison_model, run_model)
        else:
            comparison_title.note = f"catching up from t = {comparison.time:g}"

    @staticmethod
    def _arrange_panes(
        pane_states: dict[Pane, ViewState], free: QRectF, page: QRectF, places: Places
    ) -> None:
        gap = places.em
        width_with_gap = (free.width() + gap) / len(pane_states)
        for index, (pane, view_state) in enumerate(pane_states.items()):
            left = free.left() + index * width_with_gap
            area = QRectF(left, free.top(), width_with_gap - gap, free.height())
            pane.arrange(view_state, area, page, places)

    def _letter_charts(self, places: Places) -> None:
        """Mark the charts (a), (b), …, if the style asks for that and there are several."""
        charts: list[Chart] = []
        for pane in self.panes:
            in_reading_order = (pane.space_time, pane.compass, pane.votes, pane.diagnostics)
            charts += [chart for chart in in_reading_order if chart in places]

        lettered = self.plot_style.lettered and len(charts) > 1
        for chart, letter in zip(charts, ascii_lowercase, strict=False):
            chart.letter = f"({letter})" if lettered else ""
