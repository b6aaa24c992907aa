"""The whole picture of a run. The window, movies and stills are all this one view."""

from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor

from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.annotations import Caption, Description, Heading, Legend, Readouts, Shares
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.painter import width_of
from hkviewer.views.core.theme import Style, Theme
from hkviewer.views.layers import shown_layers
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.profile import Profile
from hkviewer.views.plots.series import DiagnosticsChart, VotesChart
from hkviewer.views.plots.space_time import SpaceTime
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState

_AXIS_LEFT, _AXIS_BELOW = 3.6, 3.1
"""The room that an axis and its label take, in em."""
_COLUMN = 19
"""The least width of the column beside the compass, in em."""


def request_for(
    scenario: Scenario, theme: Theme, layers: frozenset[str], axes: tuple[int, int], pixels: QSizeF
) -> SnapshotRequest:
    colours = tuple(
        (side, QColor(c).rgb()) for side, c in theme.sides(scenario.all_parties).items()
    )
    shown = list(shown_layers(layers, scenario.space))
    return SnapshotRequest(
        axes,
        (round(pixels.width()), round(pixels.height())),
        colours,
        frozenset(layer.task for layer in shown if layer.task),
        any(layer.needs_mean_field for layer in shown),
    )


class RunView(Canvas):
    def __init__(self, plot_style: Style, page: QSizeF | None = None) -> None:
        self.view_state: ViewState | None = None
        super().__init__(plot_style, page)
        self.space_time, self.profile = self.add(SpaceTime()), self.add(Profile())
        self.compass = self.add(Compass())
        self.diagnostics, self.votes = self.add(DiagnosticsChart()), self.add(VotesChart())
        self.heading, self.description = self.add(Heading()), self.add(Description())
        self.legend, self.readouts = self.add(Legend()), self.add(Readouts())
        self.shares, self.caption = self.add(Shares()), self.add(Caption())
        self._items = [item for item in self.scene().items() if item.parentItem() is None]
        self._places: dict[Any, QRectF] = {}
        self.refresh()

    def show_state(self, view_state: ViewState) -> None:
        self.view_state = view_state
        self.refresh()

    def compass_size(self) -> QSizeF:
        return self.compass.area.size() if self.compass in self._places else QSizeF(0, 0)

    def arrange(self, page: QRectF) -> None:
        view_state, em, self._places = self.view_state, self.plot_style.em, {}
        if view_state:
            free = self._arrange_top(view_state, page.adjusted(em, 0.6 * em, -1.2 * em, -0.6 * em))
            if view_state.snapshot.state.space.dimensions == 1:
                self._arrange_line(view_state, free)
            else:
                self._arrange_plane(view_state, free)
        for item in self._items:
            area = self._places.get(item)
            fits = area is not None and min(area.width(), area.height()) > 2
            item.setVisible(fits)
            if fits:
                item.place(area, self.plot_style)
                item.follow(view_state)

    def _cut(
        self, free: QRectF, item: Any, ems: float, top: bool = False, gap: float = 0
    ) -> QRectF:
        """Give a piece a strip from the top or the bottom of `free`, which shrinks."""
        height, taken = ems * self.plot_style.em, (ems + gap) * self.plot_style.em
        y = free.top() if top else free.bottom() - height
        self._places[item] = QRectF(free.left(), y, free.width(), height)
        free.adjust(0, taken if top else 0, 0, 0 if top else -taken)
        return self._places[item]

    def _arrange_top(self, view_state: ViewState, free: QRectF) -> QRectF:
        if view_state.layers & {"title", "clock"}:
            self._cut(free, self.heading, 2.1, top=True)
        # A caption takes the description's strip, so that it never hides a party.
        rows = (
            Caption.rows(view_state, self.plot_style.em, free.width())
            if "captions" in view_state.layers
            else 0
        )
        described = "description" in view_state.layers
        lines = (
            len(Description.lines(view_state, self.plot_style.em, free.width())) if described else 0
        )
        height = max(1.35 * lines, 1.5 * rows + 0.4 if rows else 0)
        speaking = rows and view_state.snapshot.scenario.caption_at(view_state.snapshot.time)
        if height:
            item = self.caption if speaking or not described else self.description
            self._cut(free, item, height, top=True, gap=0.2)
        if "legend" in view_state.layers:
            self._cut(free, self.legend, 1.6, top=True)
        return free.adjusted(0, 0.7 * self.plot_style.em, 0, 0)

    def _timed(self, view_state: ViewState) -> list[TimeChart]:
        """The charts over time that are wanted, lowest first. Only the lowest has the axis."""
        named = (("diagnostics", self.diagnostics), ("votes", self.votes))
        charts = [chart for name, chart in named if name in view_state.layers]
        for chart in (*charts, self.space_time):
            lowest = chart is (*charts, self.space_time)[0]
            chart.bottom.setVisible(lowest)
            chart.x_label = "Time" if lowest else ""
        return charts

    def _arrange_line(self, view_state: ViewState, free: QRectF) -> None:
        em, charts = self.plot_style.em, self._timed(view_state)
        names = [
            width_of(p.name, 0.95 * em, True) for p in view_state.snapshot.scenario.all_parties
        ]
        labels = min(max([3 * em, *names]), 8 * em, free.width() / 6) + 1.2 * em
        side = max(free.width() * 0.14 + labels, 9.5 * em)
        free.adjust(_AXIS_LEFT * em, 0, 0, 0)
        if "shares" in view_state.layers:
            self._cut(free, self.shares, 2.4, gap=0.2)
        free.adjust(0, 0, -side, -_AXIS_BELOW * em)
        height = max(free.height() / em * (0.22 - 0.025 * len(charts)), 4.4)
        for chart in charts:
            area = self._cut(free, chart, height, gap=1.0)
            if chart is self.diagnostics:
                self._places[self.readouts] = QRectF(
                    area.right() + 1.2 * em, area.top(), side, max(area.height(), 5.4 * em)
                )
        self._places[self.space_time] = free
        left = free.right() + 0.4 * em
        self._places[self.profile] = QRectF(
            left, free.top(), side - labels - 0.4 * em, free.height()
        )
        self.profile.label_room = labels + em

    def _arrange_plane(self, view_state: ViewState, free: QRectF) -> None:
        em, charts, size = (
            self.plot_style.em,
            self._timed(view_state),
            view_state.snapshot.state.space.size,
        )
        shape = QSizeF(size[view_state.axes[0]], size[view_state.axes[1]])
        shares, readouts = "shares" in view_state.layers, self.diagnostics in charts
        room = free.adjusted(_AXIS_LEFT * em, 0, 0, -_AXIS_BELOW * em)

        def scale(width: float, height: float) -> float:
            return min(width / shape.width(), height / shape.height())

        below = (5.4 * len(charts) + 3.1 * bool(charts) + 2.8 * shares) * em
        beside = scale(room.width() - _COLUMN * em, room.height())
        under = scale(room.width(), room.height() - below)
        shape *= max(beside, under, 0.0)
        if beside > under:
            left = room.left() + max(0.0, (room.width() - shape.width() - 36 * em) / 2)
            area = QRectF(left, room.top(), shape.width(), shape.height())
            area.moveTop(room.center().y() - area.height() / 2)
            column = QRectF(area.right() + 1.6 * em, free.top(), 0, free.height())
            column.setRight(min(free.right(), column.left() + 34 * em))
            if shares:
                self._cut(column, self.shares, 2.4 if column.width() > 29 * em else 5.2, gap=0.5)
            if readouts:
                self._cut(column, self.readouts, 2.6, top=True, gap=0.7)
            column.adjust((3.2 if self.votes in charts else 2.2) * em, 0, 0, -_AXIS_BELOW * em)
            height = (column.height() / em + 1) / max(len(charts), 1) - 1
        else:
            left = room.center().x() - shape.width() / 2
            area = QRectF(left, room.top(), shape.width(), shape.height())
            column = free.adjusted(_AXIS_LEFT * em, area.height() + (_AXIS_BELOW + 0.4) * em, 0, 0)
            if shares:
                self._cut(column, self.shares, 2.4, gap=0.2)
            column.adjust(0, 0, -9.5 * em if readouts else 0, -_AXIS_BELOW * em)
            height = (column.height() / em + 1) / max(len(charts), 1) - 1
            if readouts:
                tall = max(height, 5.4) * em
                top = column.bottom() - height * em
                self._places[self.readouts] = QRectF(column.right() + 1.2 * em, top, 9 * em, tall)
        for chart in charts:
            self._cut(column, chart, height, gap=1.0)
        self._places[self.compass] = area
