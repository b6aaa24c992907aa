"""The run's view in the window: it follows the player, and takes the mouse and the keys."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication

from hkviewer.gui.navigation import Navigator
from hkviewer.gui.paintbrush import Paintbrush
from hkviewer.gui.picking import party_at, position_at, voter_at
from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.state.worker import SLOW_STEP
from hkviewer.scenario.types import Point
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style
from hkviewer.views.plots.series import SeriesChart
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.requests import request_for
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import ViewState

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Down: (1, -1),
    Qt.Key.Key_Up: (1, 1),
}
_WAITING = "Compiling the engine. This takes some seconds, and is kept for next time."
_NOTCH = 1.25
"""One notch of the wheel magnifies by this."""


@dataclass
class _Press:
    """The left button is down, on a party or on a chart's background."""

    point: QPointF
    party: str | None
    chart: Chart | None
    dragging: bool = False


class LiveView(RunView):
    """Drag a party or the background, click a voter, a party or a time, and turn the wheel."""

    menu_wanted = Signal(object, object)
    """The party under the pointer, or None; the position there, or None."""

    def __init__(self, editor: Editor, view_options: ViewOptions, band_runner: BandRunner) -> None:
        self._band_runner = band_runner
        self.editor, self.player, self.view_options = editor, editor.player, view_options
        self._hovered: str | None = None
        self._press: _Press | None = None
        self._pointer: QPointF | None = None
        self._clicked_step = 0
        super().__init__(Style(view_options.theme))
        self.paintbrush, self.navigator = (
            Paintbrush(editor, view_options),
            Navigator(self, view_options),
        )
        self.setMouseTracking(True)
        self.viewport().installEventFilter(self)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Opinion space")
        self.setMinimumSize(420, 340)
        self._grip = QTimer(self, singleShot=True, interval=250)
        self._grip.timeout.connect(self._hold_still)
        # A click on a time plot seeks only once it is clear that no second click adds a party.
        self._seek = QTimer(self, singleShot=True, interval=QApplication.doubleClickInterval())
        self._seek.timeout.connect(lambda: self.player.seek(self._clicked_step))
        self.player.shown.connect(self._keep_up)
        for signal in (
            self.player.shown,
            self.player.changed,
            view_options.changed,
            band_runner.changed,
        ):
            signal.connect(self.redraw)
        self._overdue = QTimer(self, singleShot=True, interval=45)
        self._overdue.timeout.connect(self.redraw)
        editor.hold_changed.connect(self._refresh_hand)
        editor.document.opened.connect(self._drop)
        editor.document.opened.connect(self._seek.stop)

    def _keep_up(self) -> None:
        if self.player.playing and self.player.snapshot and self._current:
            self.navigator.keep_up(self.player.snapshot.time)

    def _refresh_hand(self) -> None:
        """A big crowd needs the processor, so there the hand is drawn with the next frame."""
        if not (self.player.playing and self.player.seconds_a_step > SLOW_STEP):
            self.redraw()
        elif not self._overdue.isActive():
            self._overdue.start()

    def reserve(self, pixels: float) -> None:
        """Keep so many `pixels` free at the foot."""
        self.reserved = pixels
        self.redraw()

    def redraw(self) -> None:
        """Draw the player's newest snapshot, and tell it what the next one must hold."""
        self._overdue.stop()
        options, snapshot = self.view_options, self.player.snapshot
        fit = min(self.width() / 60, self.height() / (39 if options.presenting else 46))
        plot_style = Style(
            options.theme, round(max(fit, 12) if options.presenting else np.clip(fit, 12, 18))
        )
        if plot_style != self.plot_style:
            self.set_style(plot_style)
        if not self.player.worker.wanted.scenario:
            return
        if snapshot:
            held, at = self.editor.held, self._pointer
            painting = self.position_at(at) if at is not None and options.brush else None
            reading = at is not None and not (options.brush or self._press or self._hovered)
            view_state = ViewState(
                snapshot,
                options.spec_for(snapshot.scenario),
                self.player.comparison,
                marked=held[0] if held else self._hovered,
                selected=options.selected,
                held=held,
                brush=(painting, options.brush_radius) if painting else None,
                future=True,
                band=self._band_runner.band
                if snapshot.scenario is self.editor.document.scenario or self.player.recording
                else None,
                radius=options.radius,
                pointer=(at.x(), at.y()) if at is not None and reading else None,
            )
            self.show_state(view_state)
        self.viewport().update()
        scenario, pixels = self.player.scenario, self.compass_size(self.devicePixelRatioF())
        request = request_for(scenario, options.theme, options.spec_for(scenario), pixels)
        self.player.set_request(replace(request, tasks=request.tasks | options.tasks))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready:
            self.redraw()

    def drawForeground(self, qpainter: QPainter, _rect: Any) -> None:
        if self.player.compiling:
            middle, painter = self.rect().center(), Painter(qpainter, self.plot_style)
            style: dict[str, Any] = {"align": 0.5, "limit": self.width(), "backed": True}
            painter.text(middle.x(), middle.y(), _WAITING, painter.theme.muted, **style)

    @property
    def _current(self) -> bool:
        """Whether what is drawn has the space of the scenario that is being edited."""
        return bool(
            self.view_state and self.view_state.snapshot.state.space == self.player.scenario.space
        )

    def spot_of(self, name: str) -> QPointF:
        """Return where the handle of the party `name` is."""
        assert self.view_state
        position = next(at for party, at in self.view_state.parties if party.name == name)
        return (self.pane.profile if len(position) == 1 else self.pane.compass).spot(position)

    def party_at(self, point: QPointF) -> str | None:
        """Return the name of the party under `point`, if there is one."""
        return party_at(self, point) if self._current else None

    def position_at(self, point: QPointF, base: Point | None = None) -> Point | None:
        """Return the position under `point`. Without a `base` to move from, None off the plots."""
        return position_at(self, point, base) if self._current else None

    def _outlier_at(self, point: QPointF) -> int | None:
        chart = self.navigator.chart_at(point)
        return chart.outlier_at(point) if isinstance(chart, SeriesChart) else None

    def watch_next_outlier(self) -> None:
        """Play the next of the outliers that are drawn."""
        charts = (chart for chart in self.pane.charts if isinstance(chart, SeriesChart))
        spreads = (spread for chart in charts for _, spread in chart.spreads())
        seeds = sorted({seed for spread in spreads for seed, _ in spread.outliers})
        if seeds:
            now = self.player.scenario.run.seed
            self.editor.watch_seed(next((seed for seed in seeds if seed > now), seeds[0]))

    def _drop(self) -> None:
        self._press = self._hovered = None

    def _drag_party_to(self, press: _Press, point: QPointF | None) -> None:
        found = self.editor.party_now(press.party)
        if press.dragging and not self.editor.held:  # Something else has ended the drag.
            self._drop()
        elif found and (position := self.position_at(point, found[1]) if point else found[1]):
            press.dragging = True
            self.editor.hold(found[0].name, position)

    def _hold_still(self) -> None:
        """A press that lasts holds the party even if the pointer has not moved."""
        if self._press and self.player.playing and not self._press.dragging:
            self._drag_party_to(self._press, None)

    def _paint(self, event: QMouseEvent) -> None:
        left, right = (
            event.buttons() & b for b in (Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton)
        )
        if (left or right) and (position := self.position_at(event.position())):
            self.paintbrush.dab(position, self.view_options.brush == "erase" or bool(right))

    def _click(self, press: _Press) -> None:
        """A press that did not become a drag."""
        if press.party:
            again = self.view_options.follow == press.party
            self.view_options.set(follow=None if again else press.party)
        elif (seed := self._outlier_at(press.point)) is not None:
            self.editor.watch_seed(seed)
        elif isinstance(press.chart, TimeChart) and self.player.snapshot:
            step = self.player.scenario.step_at(press.chart.value_at(press.point)[0])
            self._clicked_step = min(step, self.player.snapshot.horizon)
            self._seek.start()
        elif self._current:
            self.view_options.set(follow=voter_at(press.chart, press.point))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.view_options.brush:
            self._paint(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._press = _Press(point, self.party_at(point), self.navigator.chart_at(point))
            self.view_options.set(selected=self._press.party)
            self._grip.start()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, press, shapes = event.position(), self._press, Qt.CursorShape
        self._pointer = point
        if self.view_options.brush:
            self._paint(event)
        elif press and press.party:
            if press.dragging or (point - press.point).manhattanLength() > 2:
                self._drag_party_to(press, point)
        elif press and press.chart:
            if press.dragging or (point - press.point).manhattanLength() > 4:
                moved, press.point, press.dragging = point - press.point, point, True
                self.navigator.pan(press.chart, moved)
        else:
            self._hovered = self.party_at(point)
        if not press:
            self.redraw()
        usual = shapes.CrossCursor if self.view_options.brush else shapes.ArrowCursor
        usual = usual if self._outlier_at(point) is None else shapes.PointingHandCursor
        usual = shapes.OpenHandCursor if self._hovered else usual
        self.viewport().setCursor(shapes.ClosedHandCursor if press and press.dragging else usual)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        self._drop()
        self.editor.let_go()
        self.paintbrush.lift()
        if press and not press.dragging:
            self._click(press)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._seek.stop()
        position = self.position_at(event.position())
        if self.view_options.brush or self.party_at(event.position()):
            self.mousePressEvent(event)
        elif position and event.button() == Qt.MouseButton.LeftButton:
            self.view_options.set(selected=self.editor.add_party(position), follow=None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / 120
        event.setAccepted(
            self.navigator.zoom_at(event.position(), _NOTCH ** float(np.clip(notches, -20, 20)))
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            return self.navigator.zoom_at(event.position(), max(1 + event.value(), 0.1))
        return bool(super().eventFilter(watched, event))

    def contextMenuEvent(self, event: Any) -> None:
        if not (self.view_options.brush or self._press):
            point = QPointF(event.pos())
            self.menu_wanted.emit(self.party_at(point), self.position_at(point))

    def leaveEvent(self, event: Any) -> None:
        self._hovered = self._pointer = None
        self.redraw()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        arrow, found = _ARROWS.get(event.key()), self.editor.party_now(self.view_options.selected)
        state, shift = self.view_state, event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if arrow and found and state and shift:
            position, size = list(found[1]), state.snapshot.state.space.size
            axis = state.axes[arrow[0]] if len(size) > 1 else 0
            low, high = state.span(axis)
            stride = 0.01 * (high - low) / size[axis]
            position[axis] = float(np.clip(position[axis] + stride * arrow[1], 0, size[axis]))
            self.editor.place_party(found[0].name, tuple(position), ("keys", found[0].name))
        elif arrow and arrow[0] == 0:
            self.editor.let_go()
            self.player.skip(0.05 * arrow[1])
        else:
            super().keyPressEvent(event)
