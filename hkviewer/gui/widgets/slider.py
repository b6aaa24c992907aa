"""A slider that jumps to the pointer."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QSlider

from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, Theme

_HALF_HANDLE = 7


class Slider(QSlider):
    """Jumps to where it is pressed, and can carry a named mark.

    Attributes:
        mark: None, or (its place as a share of the track from 0 to 1, its text, the theme). Call
            `update` after setting it.
    """

    def __init__(self) -> None:
        """Make a horizontal slider with no mark."""
        super().__init__(Qt.Orientation.Horizontal)
        self.setMinimumHeight(18)
        self.mark: tuple[float, str, Theme] | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _move_to(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _HALF_HANDLE) / (self.width() - 2 * _HALF_HANDLE)
        self.setValue(round(self.minimum() + share * (self.maximum() - self.minimum())))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self._move_to(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self._move_to(event)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # Scrolling a panel must not change the run.

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if self.mark:
            share, text, theme = self.mark
            x = _HALF_HANDLE + min(share, 1) * (self.width() - 2 * _HALF_HANDLE)
            y, right = self.height() / 2, share > 0.6
            with QPainter(self) as qpainter:
                painter = Painter(qpainter, Style(theme, 11))
                painter.line([x, x], [y - 7, y + 14], theme.warning, 2)
                painter.text(
                    x + (-5 if right else 5), y + 11, text, theme.warning, align=right, symbols=True
                )
