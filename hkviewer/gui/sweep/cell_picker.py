"""A sweep's picture in its window, where cells can be pointed at and picked."""

from typing import Any

from PySide6.QtCore import Qt, Signal

from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.plots.sweep_chart import SweepChart


class CellPicker(ChartGrid):
    """Takes the pointer, or the arrow keys and Enter.

    It emits `pointed` when `chart.hovered` changes, and `picked` on a left click or Enter, even if
    no cell is pointed at. Its owner sets `chart`.
    """

    pointed = Signal()
    picked = Signal()
    chart: SweepChart | None = None

    def _point(self, index: tuple[int, ...] | None) -> None:
        if self.chart and index != self.chart.hovered:
            self.chart.hovered = index
            self.viewport().setCursor(
                Qt.CursorShape.PointingHandCursor if index else Qt.CursorShape.ArrowCursor
            )
            self.viewport().update()
            self.pointed.emit()

    def mouseMoveEvent(self, event: Any) -> None:
        self._point(self.chart.index_at(event.position()) if self.chart else None)

    def mousePressEvent(self, event: Any) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit()

    def keyPressEvent(self, event: Any) -> None:
        key = Qt.Key
        move = {
            key.Key_Left: (-1, 0),
            key.Key_Right: (1, 0),
            key.Key_Down: (0, -1),
            key.Key_Up: (0, 1),
        }
        if self.chart and event.key() in move:
            places = zip(
                self.chart.hovered or (0, 0),
                move[event.key()],
                self.chart.sweep.shape,
                strict=False,
            )
            self._point(tuple(min(max(at + by, 0), size - 1) for at, by, size in places))
        elif event.key() in (key.Key_Return, key.Key_Enter):
            self.picked.emit()
        else:
            super().keyPressEvent(event)
