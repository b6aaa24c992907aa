"""A slider that jumps to the pointer."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QSlider

from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, Theme, faded

_HALF_HANDLE = 7


class Mark(NamedTuple):
    """A named line across a slider, or a band from `band_start` up to that line.

    Places are shares of the track, from 0 to 1.
    """

    place: float
    text: str
    theme: Theme
    band_start: float | None = None


class Slider(QSlider):
    """Jumps to where it is pressed, and can carry a named mark.

    Attributes:
        mark: The mark, or None. Call `update` after setting it.
    """

    def __init__(self) -> None:
        """Make a horizontal slider with no mark."""
        super().__init__(Qt.Orientation.Horizontal)
        self.setMinimumHeight(18)
        self.mark: Mark | None = None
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
            with QPainter(self) as qpainter:
                self._draw_mark(Painter(qpainter, Style(self.mark.theme, 11)), self.mark)

    def _pixel_at(self, place: float) -> float:
        return _HALF_HANDLE + min(place, 1) * (self.width() - 2 * _HALF_HANDLE)

    def _draw_mark(self, painter: Painter, mark: Mark) -> None:
        colour = mark.theme.warning
        middle = self.height() / 2
        top, bottom = middle - 7, middle + 14
        right = self._pixel_at(mark.place)
        left = right
        if mark.band_start is not None:
            left = self._pixel_at(mark.band_start)
            painter.box(QRectF(left, top, right - left, bottom - top), faded(colour, 0.35))
            painter.line([left, left], [top, bottom], colour, 1)
        painter.line([right, right], [top, bottom], colour, 2)
        room_before = left - 5
        room_after = self.width() - right - 5
        write = partial(painter.text, y=middle + 11, text=mark.text, colour=colour, symbols=True)
        if room_after >= room_before:
            write(right + 5, align=0, limit=room_after)
        else:
            write(left - 5, align=1, limit=room_before)
