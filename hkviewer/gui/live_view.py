"""The stage in the window: it follows the player, and takes the mouse and the keys."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from hkviewer.export.options import ELECTION_PANELS
from hkviewer.gui.paintbrush import Paintbrush
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import Display
from hkviewer.scenario.types import Point
from hkviewer.views.core.painter import Ink
from hkviewer.views.core.theme import Look
from hkviewer.views.run_view import Stage, lens_for
from hkviewer.views.view_state import Shot

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Down: (1, -1),
    Qt.Key.Key_Up: (1, 1),
}
_WAITING = "Compiling the engine. This takes some seconds, and is kept for next time."


class LiveStage(Stage):
    menu_wanted = Signal(object, object)
    """The party under the pointer, or None; the position there, or None."""

    def __init__(self, editor: Editor, display: Display) -> None:
        self.editor, self.player, self.display = editor, editor.player, display
        self._hovered: str | None = None
        self._pressed: tuple[str, QPointF] | None = None
        self._pointer: Point | None = None
        self._dragging = False
        super().__init__(Look(display.theme))
        self.paintbrush = Paintbrush(editor, display)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Opinion space")
        self.setMinimumSize(420, 340)
        self._grip = QTimer(self, singleShot=True, interval=250)
        self._grip.timeout.connect(self._hold_still)
        for signal in (
            self.player.shown,
            self.player.changed,
            display.changed,
            editor.hold_changed,
        ):
            signal.connect(self.follow)
        editor.document.opened.connect(self._drop)

    def panels(self) -> frozenset[str]:
        return self.display.panels | (ELECTION_PANELS if self.player.scenario.election else set())

    def follow(self) -> None:
        display, snapshot = self.display, self.player.snapshot
        fit = min(
            self.width() / 60, self.height() / 35 if display.presenting else self.height() / 46
        )
        look = Look(
            display.theme, round(max(fit, 12) if display.presenting else np.clip(fit, 12, 18))
        )
        if look != self.look:
            self.set_look(look)
        if not snapshot:
            self.viewport().update()
            return
        axes = display.axes if max(display.axes) < snapshot.state.space.dimensions else (0, 1)
        held, panels = self.editor.held, self.panels()
        pointer = self._pointer if display.brush else None
        pointing = pointer and len(pointer) == snapshot.state.space.dimensions
        brush = (pointer, display.brush_radius) if pointer and pointing else None
        marked = held[0] if held else self._hovered
        self.show_shot(
            Shot(
                snapshot,
                panels,
                self.player.ghost,
                axes,
                marked,
                display.selected,
                held,
                brush,
                True,
            )
        )
        pixels = self.compass_size() * self.devicePixelRatioF()
        lens = lens_for(self.player.scenario, display.theme, panels, axes, pixels)
        consensus = lens.consensus or display.checking_consensus
        self.player.set_lens(replace(lens, election=display.counting_votes, consensus=consensus))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready and self.player.worker.orders.scenario:
            self.follow()

    def drawForeground(self, painter: QPainter, _rect: Any) -> None:
        if self.player.compiling:
            middle, ink = self.rect().center(), Ink(painter, self.look)
            ink.text(
                middle.x(),
                middle.y(),
                _WAITING,
                ink.theme.muted,
                align=0.5,
                limit=self.width(),
                backed=True,
            )

    def spot_of(self, name: str) -> QPointF:
        """Where a party's handle is."""
        assert self.shot
        position = next(at for party, at in self.shot.parties if party.name == name)
        return (self.profile if len(position) == 1 else self.compass).handle_at(position)

    def party_at(self, point: QPointF) -> str | None:
        if not (self.shot and self.shot.snapshot.state.space == self.player.scenario.space):
            return None
        found, em = [], self.look.em
        for party, position in reversed(self.shot.parties):
            away = self.spot_of(party.name) - point
            if len(position) == 1:  # Anywhere from the head of its line to its label will do.
                head = float(self.space_time.px(self.shot.snapshot.time)) - point.x()
                away.setX(max(head, -away.x() - 3 * em, 0.0))
            found.append((float(np.hypot(away.x(), away.y())), party.name))
        distance, name = min(found, key=lambda pair: pair[0], default=(np.inf, None))
        return name if distance <= 0.95 * em else None

    def position_at(self, point: QPointF, base: Point | None = None) -> Point | None:
        """The position under a point. Without a `base` to move from, None outside the plots."""
        if not (self.shot and self.shot.snapshot.state.space == self.player.scenario.space):
            return None
        size = self.shot.snapshot.state.space.size
        area = (
            self.space_time.area.united(self.profile.area) if len(size) == 1 else self.compass.area
        )
        if base is None and not area.contains(point):
            return None
        position = list(base or (side / 2 for side in size))
        if len(size) == 1:
            position[0] = self.space_time.value_at(point)[1]
        else:
            position[self.shot.axes[0]], position[self.shot.axes[1]] = self.compass.value_at(point)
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
            erase = self.display.brush == "erase" or bool(
                event.buttons() & Qt.MouseButton.RightButton
            )
            self.paintbrush.dab(self._pointer, erase)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        name = self.party_at(event.position())
        if self.display.brush:
            self._pointer = self.position_at(event.position())
            self._paint(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragging = (name, event.position()) if name else None, False
            self.display.set(selected=name)
            self._grip.start()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.display.brush:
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
        usual = shapes.CrossCursor if self.display.brush else shapes.ArrowCursor
        self.viewport().setCursor(hand if self._dragging or self._hovered else usual)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drop()
        self.editor.let_go()
        self.paintbrush.lift()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        position = self.position_at(event.position())
        if self.display.brush or self.party_at(event.position()):
            self.mousePressEvent(event)
        elif position and event.button() == Qt.MouseButton.LeftButton:
            self.display.set(selected=self.editor.add_party(position))

    def contextMenuEvent(self, event: Any) -> None:
        if not (self.display.brush or self._pressed):
            point = QPointF(event.pos())
            self.menu_wanted.emit(self.party_at(point), self.position_at(point))

    def leaveEvent(self, event: Any) -> None:
        self._hovered = self._pointer = None
        self.follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        arrow, found = _ARROWS.get(event.key()), self.editor.party_now(self.display.selected)
        if arrow and found and self.shot and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            position, size = list(found[1]), self.shot.snapshot.state.space.size
            axis = self.shot.axes[arrow[0]] if len(size) > 1 else 0
            position[axis] = float(np.clip(position[axis] + 0.01 * arrow[1], 0, size[axis]))
            self.editor.place_party(found[0].name, tuple(position), ("keys", found[0].name))
        elif arrow and arrow[0] == 0:
            self.editor.let_go()
            self.player.skip(0.05 * arrow[1])
        else:
            super().keyPressEvent(event)
