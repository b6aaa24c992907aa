"""The charts of one run, and how they share a rectangle. A view has one pane, or two."""

from typing import Any

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.views.annotations import PaneTitle, Readouts, Shares
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import width_of
from hkviewer.views.layers import shown_layers
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.profile import Profile, Strip
from hkviewer.views.plots.series import DiagnosticsChart, SeriesChart, VotesChart
from hkviewer.views.plots.space_time import SpaceTime
from hkviewer.views.scoreboard import ROW, Scoreboard, scored_parties
from hkviewer.views.view_state import ViewState

_AXIS_BELOW = 2.9
"""The room that the lower axis and its label take, in em."""
_COLUMN = 17
"""The least width of the column beside the compass, in em."""
_VOTERS_SHARE = 0.58
"""The share of the page's height that the voters keep, unless the curves would be too flat."""


class Places(dict[Any, QRectF]):
    """Where each item goes, measured out in em."""

    def __init__(self, em: float) -> None:
        """`em` is in pixels."""
        super().__init__()
        self.em = em

    def cut(self, free: QRectF, item: Any, ems: float, top: bool = False, gap: float = 0) -> QRectF:
        """Give `item` a strip `ems` high from the `top` of `free`, or else from its bottom.

        `free` shrinks by that, and by `gap` em more. Returns the strip.
        """
        height, taken = ems * self.em, (ems + gap) * self.em
        y = free.top() if top else free.bottom() - height
        self[item] = QRectF(free.left(), y, free.width(), height)
        free.adjust(0, taken if top else 0, 0, 0 if top else -taken)
        return self[item]


class Pane:
    """The space-time plot and histogram, or the compass, with their curves and numbers."""

    def __init__(self, canvas: Canvas) -> None:
        """Add the items to `canvas`."""
        self.space_time, self.strip = canvas.add(SpaceTime()), canvas.add(Strip())
        self.profile, self.compass = canvas.add(Profile()), canvas.add(Compass())
        self.diagnostics, self.votes = canvas.add(DiagnosticsChart()), canvas.add(VotesChart())
        self.readouts, self.shares = canvas.add(Readouts()), canvas.add(Shares())
        self.title, self.scoreboard = canvas.add(PaneTitle()), canvas.add(Scoreboard())
        self.items: list[Any] = list(vars(self).values())

    @property
    def charts(self) -> list[Chart]:
        """Those that are showing."""
        return [item for item in self.items if isinstance(item, Chart) and item.isVisible()]

    def _series(self, view_state: ViewState) -> list[SeriesChart]:
        """The curves that are wanted, lowest first. Only the lowest chart has the time axis."""
        layers, voting = view_state.layers, bool(view_state.snapshot.scenario.all_parties)
        wanted = (
            (self.diagnostics, "diagnostics" in layers and view_state.spec.curves),
            (self.votes, "votes" in layers and voting),
        )
        charts = [chart for chart, shown in wanted if shown]
        for chart in (*charts, self.space_time):
            lowest = chart is (*charts, self.space_time)[0]
            chart.bottom.setVisible(lowest)
            chart.x_label = "Time" if lowest else ""
        return charts

    @staticmethod
    def _scores(view_state: ViewState) -> int:
        """The number of entries on the scoreboard."""
        return len(scored_parties(view_state)) if "scoreboard" in view_state.layers else 0

    def arrange(self, view_state: ViewState, free: QRectF, page: QRectF, places: Places) -> None:
        """Add to `places` the items that `view_state` needs, within `free`, a part of `page`."""
        em, state = places.em, view_state.snapshot.state
        free = free.adjusted((5 if view_state.snapshot.request.zoom else 3.6) * em, 0, 0, 0)
        if self.title.words:
            places.cut(free, self.title, 1.5, top=True, gap=0.3)
        shares = "shares" in view_state.layers and bool(view_state.snapshot.scenario.all_parties)
        arrange = self._arrange_line if state.space.dimensions == 1 else self._arrange_plane
        arrange(view_state, free, page, places, shares)

    def _arrange_line(
        self, view_state: ViewState, free: QRectF, page: QRectF, places: Places, shares: bool
    ) -> None:
        em, charts, snapshot = places.em, self._series(view_state), view_state.snapshot
        names = [width_of(p.name, 0.95 * em, True) for p in snapshot.scenario.all_parties]
        labels = min(max([em, *names]), 8 * em, free.width() / 6) + 1.2 * em
        layers = shown_layers(view_state.layers, snapshot.state.space)
        strip = 0.11 * free.width() if any(layer.beside_histogram for layer in layers) else 0
        side = max(free.width() * 0.14 + labels + strip, 9.5 * em)
        if self._scores(view_state):
            places.cut(free, self.scoreboard, ROW, top=True, gap=0.3)
        if shares:
            places.cut(free, self.shares, Shares.height(max(free.width() / em, 30)), gap=0.2)
        free.adjust(0, 0, -side, -_AXIS_BELOW * em)
        spare = (free.height() - _VOTERS_SHARE * page.height()) / em / max(len(charts), 1) - 0.8
        height = min(max(spare, 3.6), 0.22 * free.height() / em)
        if view_state.band:  # Then the curves are what is being looked at.
            height = max(height, 0.4 * free.height() / em / max(len(charts), 1))
        for chart in charts:
            area = places.cut(free, chart, height, gap=0.8)
            if chart is self.diagnostics:
                tall = area.height() + (_AXIS_BELOW - 0.4) * em
                places[self.readouts] = QRectF(area.right() + 1.4 * em, area.top(), side - em, tall)
        places[self.space_time], left = free, free.right() + 0.4 * em
        if strip:
            places[self.strip] = QRectF(left, free.top(), strip - 0.4 * em, free.height())
        width = side - strip - labels - 0.4 * em
        places[self.profile] = QRectF(left + strip, free.top(), width, free.height())
        self.profile.label_room = labels + em

    def _arrange_plane(
        self, view_state: ViewState, free: QRectF, page: QRectF, places: Places, shares: bool
    ) -> None:
        em, charts = places.em, self._series(view_state)
        shape = QSizeF(*(high - low for low, high in map(view_state.span, view_state.axes)))
        readouts, room = self.diagnostics in charts, free.adjusted(0, 0, 0, -_AXIS_BELOW * em)

        def scale(width: float, height: float) -> float:
            return min(width / shape.width(), height / shape.height())

        scores = self._scores(view_state)
        bar = Shares.height(max(free.width() / em, 30))
        below = (4.6 * len(charts) + _AXIS_BELOW * bool(charts) + (bar + 0.2) * shares) * em
        below += ROW * em * bool(scores)
        beside = scale(
            room.width() - _COLUMN * em * bool(charts or shares or scores), room.height()
        )
        under = scale(room.width(), room.height() - below)
        shape *= max(beside, under, 0.0)
        area = QRectF(
            room.center().x() - shape.width() / 2, room.top(), shape.width(), shape.height()
        )
        if beside > under:
            area.moveLeft(room.left() + max(0.0, (room.width() - shape.width() - 36 * em) / 2))
            column = QRectF(
                area.right() + 1.6 * em, area.top(), 0, area.height() + _AXIS_BELOW * em
            )
            column.setRight(min(free.right(), column.left() + 34 * em))
            if scores:
                most = column.height() / em * (0.55 if charts else 0.8)
                places.cut(column, self.scoreboard, min(ROW * scores, most), top=True, gap=0.5)
            if shares:
                places.cut(column, self.shares, Shares.height(column.width() / em), gap=0.5)
            if readouts:
                narrow = column.width() < 8.5 * em * len(view_state.spec.curves)
                tall = max(1.3 * len(view_state.spec.curves), 3.1) if narrow else 2.6
                places.cut(column, self.readouts, tall, top=True, gap=0.7)
            column.adjust((3.4 if self.votes in charts else 2.4) * em, 0, 0, -_AXIS_BELOW * em)
        else:
            column = free.adjusted(0, area.height() + (_AXIS_BELOW + 0.4) * em, 0, 0)
            if scores:
                places.cut(column, self.scoreboard, ROW, top=True)
            if shares:
                places.cut(column, self.shares, bar, gap=0.2)
            column.adjust(0, 0, -9.5 * em if readouts else 0, -_AXIS_BELOW * em)
        height = (column.height() / em + 1) / max(len(charts), 1) - 1
        for chart in charts:
            strip = places.cut(column, chart, height, gap=1.0)
            if chart is self.diagnostics and beside <= under:
                tall = strip.height() + (_AXIS_BELOW - 0.4) * em
                places[self.readouts] = QRectF(
                    strip.right() + 1.4 * em, strip.top(), 8.5 * em, tall
                )
        places[self.compass] = area
