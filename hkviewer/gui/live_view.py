"""The stage in the window: it follows the player, and takes the mouse and the keys."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from hkviewer.gui.paintbrush import Paintbrush
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.scenario.types import Point
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style
from hkviewer.views.run_view import RunView, request_for
from hkviewer.views.view_state import ViewState

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Down: (1, -1),
    Qt.Key.Key_Up: (1, 1),
}
_WAITING = "Compiling the engine. This takes some seconds, and is kept for next time."


class LiveView(RunView):
    menu_wanted = Signal(object, object)
    """The party under the pointer, or None; the position there, or None."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        self.editor, self.player, self.view_options = editor, editor.player, view_options
        self._hovered: str | None = None
        self._pressed: tuple[str, QPointF] | None = None
        self._pointer: Point | None = None
        self._dragging = False
        super().__init__(Style(view_options.theme))
        self.paintbrush = Paintbrush(editor, view_options)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Opinion space")
        self.setMinimumSize(420, 340)
        self._grip = QTimer(self, singleShot=True, interval=250)
        self._grip.timeout.connect(self._hold_still)
        for signal in (
            self.player.shown,
            self.player.changed,
            view_options.changed,
            editor.hold_changed,
        ):
            signal.connect(self.follow)
        editor.document.opened.connect(self._drop)

    def layers(self) -> frozenset[str]:
        return self.view_options.layers_for(self.player.scenario)

    def follow(self) -> None:
        view_options, snapshot = self.view_options, self.player.snapshot
        fit = min(
            self.width() / 60, self.height() / 35 if view_options.presenting else self.height() / 46
        )
        plot_style = Style(
            view_options.theme,
            round(max(fit, 12) if view_options.presenting else np.clip(fit, 12, 18)),
        )
        if plot_style != self.plot_style:
            self.set_style(plot_style)
        if not snapshot:
            self.viewport().update()
            return
        axes = (
            view_options.axes
            if max(view_options.axes) < snapshot.state.space.dimensions
            else (0, 1)
        )
        held, layers = self.editor.held, self.layers()
        pointer = self._pointer if view_options.brush else None
        pointing = pointer and len(pointer) == snapshot.state.space.dimensions
        brush = (pointer, view_options.brush_radius) if pointer and pointing else None
        marked = held[0] if held else self._hovered
        self.show_state(
            ViewState(
                snapshot,
                layers,
                self.player.comparison,
                axes,
                marked,
                view_options.selected,
                held,
                brush,
                True,
            )
        )
        pixels = self.compass_size() * self.devicePixelRatioF()
        request = request_for(self.player.scenario, view_options.theme, layers, axes, pixels)
        self.player.set_request(replace(request, tasks=request.tasks | view_options.tasks))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready and self.player.worker.orders.scenario:
            self.follow()

    def drawForeground(self, qpainter: QPainter, _rect: Any) -> None:
        if self.player.compiling:
            middle, painter = self.rect().center(), Painter(qpainter, self.plot_style)
            painter.text(
                middle.x(),
                middle.y(),
                _WAITING,
                painter.theme.muted,
                align=0.5,
                limit=self.width(),
                backed=True,
            )

    def spot_of(self, name: str) -> QPointF:
        """Where a party's handle is."""
        assert self.view_state
        position = next(at for party, at in self.view_state.parties if party.name == name)
        return (self.profile if len(position) == 1 else self.compass).spot(position)

    def party_at(self, point: QPointF) -> str | None:
        if not (
            self.view_state and self.view_state.snapshot.state.space == self.player.scenario.space
        ):
            return None
        found, em = [], self.plot_style.em
        for party, position in reversed(self.view_state.parties):
            away = self.spot_of(party.name) - point
            if len(position) == 1:  # Anywhere from the head of its line to its label will do.
                head = float(self.space_time.px(self.view_state.snapshot.time)) - point.x()
                away.setX(max(head, -away.x() - 3 * em, 0.0))
            found.append((float(np.hypot(away.x(), away.y())), party.name))
        distance, name = min(found, key=lambda pair: pair[0], default=(np.inf, None))
        return name if distance <= 0.95 * em else None

    def position_at(self, point: QPointF, base: Point | None = None) -> Point | None:
        """The position under a point. Without a `base` to move from, None outside the plots."""
        if not (
            self.view_state and self.view_state.snapshot.state.space == self.player.scenario.space
        ):
            return None
        size = self.view_state.snapshot.state.space.size
        area = (
            self.space_time.area.united(self.profile.area) if len(size) == 1 else self.compass.area
        )
        if base is None and not area.contains(point):
            return None
        position = list(base or (side / 2 for side in size))
        if len(size) == 1:
            position[0] = self.space_time.value_at(point)[1]
        else:
            position[self.view_state.axes[0]], position[self.view_state.axes[1]] = (
                self.compass.value_at(point)
            )
        return tuple(min(round(x, 5), side) for x, side in zip(position, size, strict=True))

    def _drop(self) -> None:
        self._pressed, self._dragging, self._hovered = None, False, None

    def _drag_to(self, point: QPointF | None) -> None:
        found = self.editor.party_now(self._pressed[0]) if self._pressed else None
        if self._dragging and not self.editor.held:  # Something else has ended the drag.
            self._drop()
        elif found and (position := self.position_at(point, found[1]) if point else found[1]):
            self._dragging = True
            self.editor.hold(found[0].name, position)

    def _hold_still(self) -> None:
        """A press that lasts holds the party even if the pointer has not moved."""
        if self.player.playing and not self._dragging:
            self._drag_to(None)

    def _paint(self, event: QMouseEvent) -> None:
        if self._pointer and event.buttons() & (
            Qt.MouseButton.LeftButton | Qt.MouseButton.RightButton
        ):
            erase = self.view_options.brush == "erase" or bool(
                event.buttons() & Qt.MouseButton.RightButton
            )
            self.paintbrush.dab(self._pointer, erase)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        name = self.party_at(event.position())
        if self.view_options.brush:
            self._pointer = self.position_at(event.position())
            self._paint(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragging = (name, event.position()) if name else None, False
            self.view_options.set(selected=name)
            self._grip.start()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.view_options.brush:
            self._pointer = self.position_at(point)
            self._paint(event)
            self.follow()
        elif self._pressed:
            if self._dragging or (point - self._pressed[1]).manhattanLength() > 2:
                self._drag_to(point)
        elif (name := self.party_at(point)) != self._hovered:
            self._hovered = name
            self.follow()
        shapes = Qt.CursorShape
        hand = shapes.ClosedHandCursor if self._dragging else shapes.OpenHandCursor
        usual = shapes.CrossCursor if self.view_options.brush else shapes.ArrowCursor
        self.viewport().setCursor(hand if self._dragging or self._hovered else usual)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drop()
        self.editor.let_go()
        self.paintbrush.lift()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        position = self.position_at(event.position())
        if self.view_options.brush or self.party_at(event.position()):
            self.mousePressEvent(event)
        elif position and event.button() == Qt.MouseButton.LeftButton:
            self.view_options.set(selected=self.editor.add_party(position))

    def contextMenuEvent(self, event: Any) -> None:
        if not (self.view_options.brush or self._pressed):
            point = QPointF(event.pos())
            self.menu_wanted.emit(self.party_at(point), self.position_at(point))

    def leaveEvent(self, event: Any) -> None:
        self._hovered = self._pointer = None
        self.follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        arrow, found = _ARROWS.get(event.key()), self.editor.party_now(self.view_options.selected)
        if (
            arrow
            and found
            and self.view_state
            and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            position, size = list(found[1]), self.view_state.snapshot.state.space.size
            axis = self.view_state.axes[arrow[0]] if len(size) > 1 else 0
            position[axis] = float(np.clip(position[axis] + 0.01 * arrow[1], 0, size[axis]))
            self.editor.place_party(found[0].name, tuple(position), ("keys", found[0].name))
        elif arrow and arrow[0] == 0:
            self.editor.let_go()
            self.player.skip(0.05 * arrow[1])
        else:
            super().keyPressEvent(event)
