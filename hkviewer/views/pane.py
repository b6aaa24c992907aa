"""The charts of one run, and how they share a rectangle. A view has one pane, or two.

In 1D the voters are on the space-time plot, with a histogram (the profile) beside it. Otherwise
they are on the compass, the chart of two issues. Readouts are the curves' present values.

Rectangles are in pixels. Lengths that are written as plain numbers are in em, the height of
ordinary text. `free` is the room that is left, and each `places.cut_…` shrinks it in place.
"""

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.views.annotations.base import Annotation
from hkviewer.views.annotations.headings import PaneTitle
from hkviewer.views.annotations.readouts import Readouts
from hkviewer.views.annotations.scoreboard import ENTRY_HEIGHT, Scoreboard, scored_parties
from hkviewer.views.annotations.shares import Shares, shares_height
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import width_of
from hkviewer.views.layers import shown_layers
from hkviewer.views.places import Places
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.profile import PARTY_NAME_SIZE, Profile, Strip
from hkviewer.views.plots.series import DiagnosticsChart, SeriesChart, VotesChart
from hkviewer.views.plots.space_time import SpaceTime
from hkviewer.views.view_state import ViewState

_AXIS_BELOW = 2.9
"""The room that the lower axis and its label take."""
_READOUT_WIDTH = 8.5
_READOUTS_ROOM = 9.5
"""The room that is kept for the readouts to the right of the curves."""
_SHARES_GAP = 0.2
"""The gap above a bar of shares that spans the pane."""

# In one dimension:
_LEAST_CURVE_HEIGHT = 3.6
_CURVE_GAP_1D = 0.8
_HISTOGRAM_GAP = 0.4
_VOTERS_SHARE = 0.58
"""The share of the page's height that the voters keep, unless the curves would be too flat."""

# In two or more dimensions:
_LEAST_COLUMN_WIDTH = 17
_MOST_COLUMN_WIDTH = 34
_CURVE_GAP_2D = 1.0

PaneItem = SpaceTime | Strip | Profile | Compass | SeriesChart | Annotation


def _scoreboard_entry_count(view_state: ViewState) -> int:
    if "scoreboard" not in view_state.layers:
        return 0
    return len(scored_parties(view_state))


def _shows_shares(view_state: ViewState) -> bool:
    return "shares" in view_state.layers and bool(view_state.snapshot.scenario.all_parties)


def _wide_shares_height(free: QRectF, em: float) -> float:
    """Return the height of a bar of shares that spans the pane. Its key is never a column."""
    too_wide_for_a_column = 30
    return shares_height(max(free.width() / em, too_wide_for_a_column))


def _party_names_width(view_state: ViewState, free: QRectF, em: float) -> float:
    """Return the pixels to keep for the parties' handles and names, beside the histogram."""
    parties = view_state.snapshot.scenario.all_parties
    widths = [width_of(party.name, PARTY_NAME_SIZE * em, bold=True) for party in parties]
    widest = max([em, *widths])
    return min(widest, 8 * em, free.width() / 6) + 1.2 * em


def _strip_width(view_state: ViewState, free: QRectF) -> float:
    """Return the pixels to keep for the layers that draw beside the histogram."""
    layers = shown_layers(view_state.layers, view_state.space)
    if any(layer.beside_histogram for layer in layers):
        return 0.11 * free.width()
    return 0


def _curve_height_1d(
    view_state: ViewState, chart_count: int, free: QRectF, page: QRectF, em: float
) -> float:
    """Return the height in em of each chart of curves, which share `free` with the voters."""
    spare_pixels = free.height() - _VOTERS_SHARE * page.height()
    spare_for_each = spare_pixels / em / chart_count - _CURVE_GAP_1D
    tallest = 0.22 * free.height() / em
    height = min(max(spare_for_each, _LEAST_CURVE_HEIGHT), tallest)
    if view_state.band:  # With other seeds behind them, the curves are what is being looked at.
        height = max(height, 0.4 * free.height() / em / chart_count)
    return height


def _fitting_scale(opinions: QSizeF, width: float, height: float) -> float:
    """Return the pixels for a unit of opinion at which `opinions` just fit a width and height."""
    return min(width / opinions.width(), height / opinions.height())


class Pane:
    """The space-time plot and histogram, or the compass, with their curves and numbers."""

    def __init__(self, canvas: Canvas) -> None:
        self.space_time = SpaceTime()
        self.strip = Strip()
        self.profile = Profile()
        self.compass = Compass()
        self.diagnostics = DiagnosticsChart()
        self.votes = VotesChart()
        self.readouts = Readouts()
        self.shares = Shares()
        self.title = PaneTitle()
        self.scoreboard = Scoreboard()

        self.items: list[PaneItem] = [
            self.space_time,
            self.strip,
            self.profile,
            self.compass,
            self.diagnostics,
            self.votes,
            self.readouts,
            self.shares,
            self.title,
            self.scoreboard,
        ]
        for item in self.items:
            canvas.add(item)

    @property
    def charts(self) -> list[Chart]:
        """The charts that are showing."""
        return [item for item in self.items if isinstance(item, Chart) and item.isVisible()]

    def arrange(self, view_state: ViewState, area: QRectF, page: QRectF, places: Places) -> None:
        """Add to `places` the items that `view_state` needs, within `area`, a part of `page`."""
        # A zoom gives the left axis longer numbers.
        left_axis_room = 5 if view_state.snapshot.request.zoom else 3.6
        free = area.adjusted(left_axis_room * places.em, 0, 0, 0)
        if self.title.text:
            places.cut_top(free, self.title, height=1.5, gap=0.3)

        curve_charts = self._curve_charts(view_state)
        self._put_time_axis_under_lowest([*curve_charts, self.space_time])
        if view_state.space.dimensions == 1:
            self._arrange_1d(view_state, curve_charts, free, page, places)
        else:
            self._arrange_2d(view_state, curve_charts, free, places)

    def _curve_charts(self, view_state: ViewState) -> list[SeriesChart]:
        """Return the charts of curves that are wanted, lowest first."""
        charts: list[SeriesChart] = []
        if "diagnostics" in view_state.layers and view_state.spec.curves:
            charts.append(self.diagnostics)
        if "votes" in view_state.layers and view_state.snapshot.scenario.all_parties:
            charts.append(self.votes)
        return charts

    @staticmethod
    def _put_time_axis_under_lowest(charts_from_below: list[Chart]) -> None:
        for chart in charts_from_below:
            is_lowest = chart is charts_from_below[0]
            chart.bottom_axis.setVisible(is_lowest)
            chart.x_label = "Time" if is_lowest else ""

    def _place_readouts_beside_curves(self, places: Places, width: float) -> None:
        """Put the readouts, `width` pixels wide, to the right of their chart and its time axis."""
        em = places.em
        chart = places[self.diagnostics]
        height = chart.height() + (_AXIS_BELOW - 0.4) * em
        places[self.readouts] = QRectF(chart.right() + 1.4 * em, chart.top(), width, height)

    def _arrange_1d(
        self,
        view_state: ViewState,
        curve_charts: list[SeriesChart],
        free: QRectF,
        page: QRectF,
        places: Places,
    ) -> None:
        """Put the space-time plot over the curves, with a sidebar to the right of them all.

        Beside the space-time plot, the sidebar holds any strip, the histogram and the parties'
        names. Beside the curves, it holds the readouts.
        """
        em = places.em
        names_width = _party_names_width(view_state, free, em)
        strip_width = _strip_width(view_state, free)
        sidebar_width = max(free.width() * 0.14 + names_width + strip_width, _READOUTS_ROOM * em)

        if _scoreboard_entry_count(view_state):
            places.cut_top(free, self.scoreboard, height=ENTRY_HEIGHT, gap=0.3)
        if _shows_shares(view_state):
            places.cut_bottom(free, self.shares, _wide_shares_height(free, em), gap=_SHARES_GAP)
        free.adjust(0, 0, -sidebar_width, -_AXIS_BELOW * em)

        if curve_charts:
            curve_height = _curve_height_1d(view_state, len(curve_charts), free, page, em)
            for chart in curve_charts:
                places.cut_bottom(free, chart, curve_height, gap=_CURVE_GAP_1D)
        if self.diagnostics in curve_charts:
            self._place_readouts_beside_curves(places, width=sidebar_width - em)
        places[self.space_time] = free

        gap = _HISTOGRAM_GAP * em
        left = free.right() + gap
        if strip_width:
            places[self.strip] = QRectF(left, free.top(), strip_width - gap, free.height())
        profile_width = sidebar_width - strip_width - names_width - gap
        places[self.profile] = QRectF(left + strip_width, free.top(), profile_width, free.height())
        self.profile.label_room = names_width + em

    def _arrange_2d(
        self, view_state: ViewState, curve_charts: list[SeriesChart], free: QRectF, places: Places
    ) -> None:
        """Put the other items beside the compass or under it, whichever leaves it larger."""
        em = places.em
        across, up = view_state.axes
        left, right = view_state.span(across)
        bottom, top = view_state.span(up)
        opinions = QSizeF(right - left, top - bottom)

        room = free.adjusted(0, 0, 0, -_AXIS_BELOW * em)
        has_others = (
            curve_charts or _shows_shares(view_state) or _scoreboard_entry_count(view_state)
        )
        width_beside = _LEAST_COLUMN_WIDTH * em if has_others else 0
        height_under = self._least_height_under_compass(view_state, len(curve_charts), free, em)
        scale_if_beside = _fitting_scale(opinions, room.width() - width_beside, room.height())
        scale_if_under = _fitting_scale(opinions, room.width(), room.height() - height_under)

        size = opinions * max(scale_if_beside, scale_if_under, 0.0)
        compass = QRectF(room.topLeft(), size)
        if scale_if_beside > scale_if_under:
            # On a very wide page, the compass and its column are centred together.
            spare_width = room.width() - size.width() - (_MOST_COLUMN_WIDTH + 2) * em
            compass.moveLeft(room.left() + max(0.0, spare_width / 2))
            column_height = compass.height() + _AXIS_BELOW * em
            column = QRectF(compass.right() + 1.6 * em, compass.top(), 0, column_height)
            column.setRight(min(free.right(), column.left() + _MOST_COLUMN_WIDTH * em))
            self._arrange_beside_compass(view_state, curve_charts, column, places)
        else:
            compass.moveLeft(room.center().x() - size.width() / 2)
            below = free.adjusted(0, compass.height() + (_AXIS_BELOW + 0.4) * em, 0, 0)
            self._arrange_under_compass(view_state, curve_charts, below, places)
        places[self.compass] = compass

    @staticmethod
    def _least_height_under_compass(
        view_state: ViewState, chart_count: int, free: QRectF, em: float
    ) -> float:
        """Return the pixels that the other items would need under the compass."""
        height = 0.0
        if chart_count:
            height += (_LEAST_CURVE_HEIGHT + _CURVE_GAP_2D) * chart_count + _AXIS_BELOW
        if _shows_shares(view_state):
            height += _wide_shares_height(free, em) + _SHARES_GAP

        pixels = height * em
        if _scoreboard_entry_count(view_state):
            pixels += ENTRY_HEIGHT * em
        return pixels

    def _arrange_beside_compass(
        self, view_state: ViewState, curve_charts: list[SeriesChart], free: QRectF, places: Places
    ) -> None:
        """Fill a column with, from the top: the scoreboard, readouts, curves and shares."""
        em = places.em
        entry_count = _scoreboard_entry_count(view_state)
        if entry_count:
            largest_share = 0.55 if curve_charts else 0.8
            height = min(ENTRY_HEIGHT * entry_count, free.height() / em * largest_share)
            places.cut_top(free, self.scoreboard, height, gap=0.5)
        if _shows_shares(view_state):
            places.cut_bottom(free, self.shares, shares_height(free.width() / em), gap=0.5)
        if self.diagnostics in curve_charts:
            readout_count = len(view_state.spec.curves)
            fit_in_a_row = free.width() >= _READOUT_WIDTH * em * readout_count
            height = 2.6 if fit_in_a_row else max(1.3 * readout_count, 3.1)
            places.cut_top(free, self.readouts, height, gap=0.7)

        # Of the curves, only the votes have a label on their left axis.
        left_axis_room = 3.4 if self.votes in curve_charts else 2.4
        free.adjust(left_axis_room * em, 0, 0, -_AXIS_BELOW * em)
        self._stack_curves(curve_charts, free, places)

    def _arrange_under_compass(
        self, view_state: ViewState, curve_charts: list[SeriesChart], free: QRectF, places: Places
    ) -> None:
        """Fill the pane's foot with, from the top: the scoreboard, curves and shares."""
        em = places.em
        if _scoreboard_entry_count(view_state):
            places.cut_top(free, self.scoreboard, height=ENTRY_HEIGHT)
        if _shows_shares(view_state):
            places.cut_bottom(free, self.shares, _wide_shares_height(free, em), gap=_SHARES_GAP)

        has_readouts = self.diagnostics in curve_charts
        readouts_room = _READOUTS_ROOM * em if has_readouts else 0
        free.adjust(0, 0, -readouts_room, -_AXIS_BELOW * em)
        self._stack_curves(curve_charts, free, places)
        if has_readouts:
            self._place_readouts_beside_curves(places, width=_READOUT_WIDTH * em)

    @staticmethod
    def _stack_curves(curve_charts: list[SeriesChart], free: QRectF, places: Places) -> None:
        """Divide the height of `free` equally among the charts."""
        if not curve_charts:
            return
        height_with_gap = (free.height() / places.em + _CURVE_GAP_2D) / len(curve_charts)
        for chart in curve_charts:
            places.cut_bottom(free, chart, height_with_gap - _CURVE_GAP_2D, gap=_CURVE_GAP_2D)
