"""The run's view in the window: it draws what the player has, and takes the mouse and the keys.

With one issue, the run is drawn against time, with the voters' present profile beside it. With
more, it is drawn on the compass, which is a plot of two issues. The band is the same scenario run
with other seeds, and is drawn behind the curves.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication

from hkviewer.gui.navigation import Navigator
from hkviewer.gui.paintbrush import Paintbrush
from hkviewer.gui.picking import next_voter, party_at, position_at, voter_at
from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.editor import Editor, PlacedParty
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.state.worker import SLOW_STEP
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.types import Point
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style
from hkviewer.views.plots.series import SeriesChart
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.requests import request_for
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import ViewState


class _Arrow(NamedTuple):
    horizontal: bool
    sign: int


_ARROWS: dict[int, _Arrow] = {
    Qt.Key.Key_Left: _Arrow(horizontal=True, sign=-1),
    Qt.Key.Key_Right: _Arrow(horizontal=True, sign=1),
    Qt.Key.Key_Down: _Arrow(horizontal=False, sign=-1),
    Qt.Key.Key_Up: _Arrow(horizontal=False, sign=1),
}
_COMPILING_MESSAGE = "Compiling the engine. This takes some seconds, and is kept for next time."
_ZOOM_PER_NOTCH = 1.25
_ANGLE_PER_NOTCH = 120
"""Qt gives a wheel's turn in eighths of a degree, and a notch is 15°."""
_PIXELS_TO_START_DRAG = 2
_PIXELS_TO_START_PAN = 4
_MOST_NOTCHES_AT_ONCE = 20
_ARROW_KEY_SKIP = 0.05
"""The share of the time axis that ← and → skip."""


@dataclass
class _Press:
    """The left button is down, on a party or on a chart's background.

    Attributes:
        point: Where it went down; while panning, where the pointer was last.
    """

    point: QPointF
    party: str | None
    chart: Chart | None
    dragging: bool = False


class LiveView(RunView):
    """A run view in which a person can drag a party, pan, zoom, paint, and click to follow or seek.

    Attributes:
        menu_wanted: Emitted on a right click, with the party and the position under the pointer.
            Either may be None.
    """

    menu_wanted = Signal(object, object)

    def __init__(self, editor: Editor, view_options: ViewOptions, band_runner: BandRunner) -> None:
        # These come first, because Qt sends events while the base class is being set up.
        self.editor = editor
        self.player = editor.player
        self.view_options = view_options
        self._band_runner = band_runner
        self._hovered_party: str | None = None
        self._press: _Press | None = None
        self._pointer: QPointF | None = None
        self._clicked_step = 0
        super().__init__(Style(view_options.theme))

        self.paintbrush = Paintbrush(editor, view_options)
        self.navigator = Navigator(self, view_options)
        self.setMouseTracking(True)
        self.viewport().installEventFilter(self)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Opinion space")
        self.setMinimumSize(420, 340)

        self._long_press = QTimer(self, singleShot=True, interval=250)
        self._long_press.timeout.connect(self._hold_still)
        # A click on a time plot seeks only once it is clear that no second click adds a party.
        self._delayed_seek = QTimer(
            self, singleShot=True, interval=QApplication.doubleClickInterval()
        )
        self._delayed_seek.timeout.connect(lambda: self.player.seek(self._clicked_step))
        self._delayed_redraw = QTimer(self, singleShot=True, interval=45)
        self._delayed_redraw.timeout.connect(self.redraw)

        self.player.shown.connect(self._keep_present_in_view)
        self.player.shown.connect(self.redraw)
        self.player.changed.connect(self.redraw)
        view_options.changed.connect(self.redraw)
        band_runner.changed.connect(self.redraw)
        editor.hold_changed.connect(self._redraw_held_party)
        editor.document.opened.connect(self._forget_press)
        editor.document.opened.connect(self._delayed_seek.stop)

    # Drawing

    def _keep_present_in_view(self) -> None:
        if self.player.playing and self.player.snapshot and self._shows_current_space:
            self.navigator.keep_up(self.player.snapshot.time)

    def _redraw_held_party(self) -> None:
        """Draw a drag at once, unless a slow run needs the processor: then with the next frame."""
        run_is_slow = self.player.playing and self.player.seconds_per_step > SLOW_STEP
        if not run_is_slow:
            self.redraw()
        elif not self._delayed_redraw.isActive():
            self._delayed_redraw.start()

    def reserve(self, pixels: float) -> None:
        """Keep so many pixels free at the foot of the view, where the notice covers it."""
        self.reserved_height = pixels
        self.redraw()

    def redraw(self) -> None:
        """Draw the player's newest snapshot, and tell it what the next one must hold."""
        self._delayed_redraw.stop()
        style = Style(self.view_options.theme, self._em_that_fits())
        if style != self.plot_style:
            self.set_style(style)
        if not self.player.worker.wanted.scenario:  # Nothing has been opened yet.
            return
        if self.player.snapshot:
            self.show_state(self._view_state_of(self.player.snapshot))
        self.viewport().update()
        self._request_next_snapshot()

    def _em_that_fits(self) -> int:
        """Return the height of text in pixels. Presenting makes it larger, with no upper limit."""
        if self.view_options.presenting:
            em = min(self.width() / 60, self.height() / 39)
        else:
            em = min(self.width() / 60, self.height() / 46, 18)
        return round(max(em, 12))

    def _view_state_of(self, snapshot: Snapshot) -> ViewState:
        options = self.view_options
        marked_party = self._hovered_party
        if held := self.editor.held:
            marked_party, _position = held

        # The band is of the document's scenario, and not of a drag under way.
        band_fits = snapshot.scenario is self.editor.document.scenario or self.player.recording
        return ViewState(
            snapshot,
            options.spec_for(snapshot.scenario),
            self.player.comparison,
            marked=marked_party,
            selected=options.selected,
            held=held,
            brush=self._brush_outline(),
            shows_future=True,
            band=self._band_runner.band if band_fits else None,
            pointed_radius=options.radius,
            pointer=self._crosshair_pixel(),
        )

    def _brush_outline(self) -> tuple[Point, float] | None:
        """Return the centre and the radius of the brush, while that is over a plot."""
        if self._pointer is None or not self.view_options.brush:
            return None
        centre = self.position_at(self._pointer)
        if not centre:
            return None
        return centre, self.view_options.brush_radius

    def _crosshair_pixel(self) -> tuple[float, float] | None:
        pointer_is_busy = self.view_options.brush or self._press or self._hovered_party
        if self._pointer is None or pointer_is_busy:
            return None
        return self._pointer.x(), self._pointer.y()

    def _request_next_snapshot(self) -> None:
        options = self.view_options
        scenario = self.player.scenario
        pixels = self.compass_size(self.devicePixelRatioF())
        request = request_for(scenario, options.theme, options.spec_for(scenario), pixels)
        self.player.set_request(replace(request, tasks=request.tasks | options.tasks))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.ready:
            self.redraw()

    def drawForeground(self, qpainter: QPainter, _rect: QRectF) -> None:
        if not self.player.compiling:
            return
        middle = self.rect().center()
        painter = Painter(qpainter, self.plot_style)
        painter.text(
            middle.x(),
            middle.y(),
            _COMPILING_MESSAGE,
            colour=painter.theme.muted,
            align=0.5,
            limit=self.width(),
            backed=True,
        )

    # What is where

    @property
    def _shows_current_space(self) -> bool:
        """False just after the space has changed, until a snapshot of the new one is drawn."""
        if not self.view_state:
            return False
        return self.view_state.snapshot.state.space == self.player.scenario.space

    def spot_of(self, name: str) -> QPointF:
        """Return the pixel of a party's handle."""
        assert self.view_state
        positions = {party.name: position for party, position in self.view_state.parties}
        position = positions[name]
        is_1d = len(position) == 1
        chart = self.pane.profile if is_1d else self.pane.compass
        return chart.spot(position)

    def party_at(self, point: QPointF) -> str | None:
        return party_at(self, point) if self._shows_current_space else None

    def position_at(self, point: QPointF, base: Point | None = None) -> Point | None:
        """Return the position in the opinion space under `point`.

        Issues that are not shown come from `base`. Without one, the result is None off the plots.
        """
        return position_at(self, point, base) if self._shows_current_space else None

    def _outlier_at(self, point: QPointF) -> int | None:
        """Return the seed of the band's outlying run whose line is under `point`, if any."""
        chart = self.navigator.chart_at(point)
        return chart.outlier_at(point) if isinstance(chart, SeriesChart) else None

    def _outlier_seeds(self) -> list[int]:
        seeds: set[int] = set()
        for chart in self.pane.charts:
            if isinstance(chart, SeriesChart):
                for _measure, spread in chart.spreads():
                    seeds.update(seed for seed, _values in spread.outliers)
        return sorted(seeds)

    # Commands

    def watch_next_outlier(self) -> None:
        """Play the next of the band's outlying runs, in the order of their seeds."""
        seeds = self._outlier_seeds()
        later_seeds = [seed for seed in seeds if seed > self.player.scenario.run.seed]
        if later_seeds:
            self.editor.watch_seed(later_seeds[0])
        elif seeds:
            self.editor.watch_seed(seeds[0])

    def follow_next_voter(self, direction: int) -> None:
        """Follow the next voter in view if `direction` is 1, or the previous if it is −1."""
        voter = next_voter(self, self.view_options.follow, direction)
        self.view_options.set(follow=voter, selected=None)

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.view_options.brush:
            self._paint(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._press = _Press(point, self.party_at(point), self.navigator.chart_at(point))
            self.view_options.set(selected=self._press.party)
            self._long_press.start()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        press = self._press
        self._pointer = point
        if self.view_options.brush:
            self._paint(event)
        elif press and press.party:
            if press.dragging or (point - press.point).manhattanLength() > _PIXELS_TO_START_DRAG:
                self._drag_party(press, point)
        elif press and press.chart:
            movement = point - press.point
            if press.dragging or movement.manhattanLength() > _PIXELS_TO_START_PAN:
                press.point = point
                press.dragging = True
                self.navigator.pan(press.chart, movement)
        else:
            self._hovered_party = self.party_at(point)
        if not press:
            self.redraw()
        self.viewport().setCursor(self._cursor_at(point, press))

    def _cursor_at(self, point: QPointF, press: _Press | None) -> Qt.CursorShape:
        if press and press.dragging:
            return Qt.CursorShape.ClosedHandCursor
        if self._hovered_party:
            return Qt.CursorShape.OpenHandCursor
        if self._outlier_at(point) is not None:
            return Qt.CursorShape.PointingHandCursor
        if self.view_options.brush:
            return Qt.CursorShape.CrossCursor
        return Qt.CursorShape.ArrowCursor

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        self._forget_press()
        self.editor.let_go()
        self.paintbrush.lift()
        if press and not press.dragging:
            self._click(press)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._delayed_seek.stop()
        position = self.position_at(event.position())
        if self.view_options.brush or self.party_at(event.position()):
            self.mousePressEvent(event)
        elif position and event.button() == Qt.MouseButton.LeftButton:
            name = self.editor.add_party(position)
            self.view_options.set(selected=name, follow=None)

    def _forget_press(self) -> None:
        self._press = None
        self._hovered_party = None

    def _drag_party(self, press: _Press, point: QPointF | None) -> None:
        """Hold the pressed party under `point`. If that is None, hold it where it is now."""
        if press.dragging and not self.editor.held:  # Something else has ended the drag.
            self._forget_press()
            return
        placed = self.editor.party_now(press.party)
        if not placed:
            return
        position = self.position_at(point, base=placed.position) if point else placed.position
        if position:
            press.dragging = True
            self.editor.hold(placed.party.name, position)

    def _hold_still(self) -> None:
        """A press that lasts holds the party even if the pointer has not moved."""
        if self._press and self.player.playing and not self._press.dragging:
            self._drag_party(self._press, point=None)

    def _paint(self, event: QMouseEvent) -> None:
        """The left button paints or erases, as the brush is set. The right one always erases."""
        left_is_down = bool(event.buttons() & Qt.MouseButton.LeftButton)
        right_is_down = bool(event.buttons() & Qt.MouseButton.RightButton)
        if not (left_is_down or right_is_down):
            return
        if position := self.position_at(event.position()):
            self.paintbrush.dab(position, erase=right_is_down or self.view_options.brush == "erase")

    def _click(self, press: _Press) -> None:
        """Act on a press that did not become a drag."""
        if press.party:
            was_followed = self.view_options.follow == press.party
            self.view_options.set(follow=None if was_followed else press.party)
            return
        outlier_seed = self._outlier_at(press.point)
        if outlier_seed is not None:
            self.editor.watch_seed(outlier_seed)
        elif isinstance(press.chart, TimeChart) and self.player.snapshot:
            time, _value = press.chart.value_at(press.point)
            step = self.player.scenario.step_at(time)
            end_of_time_axis = self.player.snapshot.horizon
            self._clicked_step = min(step, end_of_time_axis)
            self._delayed_seek.start()
        elif self._shows_current_space:
            self.view_options.set(follow=voter_at(press.chart, press.point))

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / _ANGLE_PER_NOTCH
        notches = float(np.clip(notches, -_MOST_NOTCHES_AT_ONCE, _MOST_NOTCHES_AT_ONCE))
        zoomed = self.navigator.zoom_at(event.position(), _ZOOM_PER_NOTCH**notches)
        event.setAccepted(zoomed)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Zoom when a touchpad is pinched."""
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            factor = max(1 + event.value(), 0.1)  # Qt gives the change in scale: 0 for none.
            return self.navigator.zoom_at(event.position(), factor)
        return bool(super().eventFilter(watched, event))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not (self.view_options.brush or self._press):
            point = QPointF(event.pos())
            self.menu_wanted.emit(self.party_at(point), self.position_at(point))

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered_party = None
        self._pointer = None
        self.redraw()

    # The keys

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """With Shift, the arrows move the selected party. Otherwise ← and → skip through time."""
        arrow = _ARROWS.get(event.key())
        with_shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        selected = self.editor.party_now(self.view_options.selected)
        if arrow and with_shift and selected and self.view_state:
            self._nudge_party(selected, arrow, self.view_state)
        elif arrow and arrow.horizontal:
            self.editor.let_go()
            self.player.skip(_ARROW_KEY_SKIP * arrow.sign)
        else:
            super().keyPressEvent(event)

    def _nudge_party(self, placed: PlacedParty, arrow: _Arrow, view_state: ViewState) -> None:
        """Move the party by 0.01, or by less in proportion as its issue is magnified."""
        size = view_state.snapshot.state.space.size
        axis = 0
        if len(size) > 1:
            across, up = view_state.axes
            axis = across if arrow.horizontal else up
        low, high = view_state.span(axis)
        stride = 0.01 * (high - low) / size[axis]

        position = list(placed.position)
        position[axis] = float(np.clip(position[axis] + stride * arrow.sign, 0, size[axis]))
        name = placed.party.name
        self.editor.place_party(name, tuple(position), gesture=("keys", name))
