"""The chart in the sweep window, whose cells can be pointed at and picked."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.plots.sweep_chart import SweepChart

_ARROW_KEY_MOVES: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}
"""How many cells each key moves, across and up."""


class CellPicker(ChartGrid):
    """Lets a person point at a cell with the mouse or the arrow keys, and pick it.

    Attributes:
        pointed: A signal that `chart.hovered_cell`, the index of the cell pointed at, has changed.
        picked: A signal for a left click or Enter. It comes even if no cell is pointed at.
        chart: The chart that is shown. The picker's owner sets it.
    """

    pointed = Signal()
    picked = Signal()
    chart: SweepChart | None = None

    def _point_at(self, cell: tuple[int, ...] | None) -> None:
        if not self.chart or cell == self.chart.hovered_cell:
            return
        self.chart.hovered_cell = cell
        cursor = Qt.CursorShape.PointingHandCursor if cell else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(cursor)
        self.viewport().update()
        self.pointed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.chart:
            self._point_at(self.chart.index_at(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.chart and event.key() in _ARROW_KEY_MOVES:
            self._point_at(_cell_after_move(self.chart, _ARROW_KEY_MOVES[event.key()]))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.picked.emit()
        else:
            super().keyPressEvent(event)


def _cell_after_move(chart: SweepChart, move: tuple[int, int]) -> tuple[int, ...]:
    """Return the cell that `move` leads to from the one pointed at. It stops at the grid's edge."""
    start = chart.hovered_cell or (0, 0)
    cell = []
    # A sweep of one key has only one axis, so the lengths may differ.
    for index, change, count in zip(start, move, chart.sweep.shape, strict=False):
        cell.append(min(max(index + change, 0), count - 1))
    return tuple(cell)
