"""A slider that jumps to the pointer, and can carry a labelled mark."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSlider

from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, Theme, faded

# These are in pixels.
_HALF_HANDLE = 7
_LABEL_GAP = 5


class Mark(NamedTuple):
    """A labelled line across a slider, with a shaded band before it if `band_start` is given.

    `place` and `band_start` are shares of the track, from 0 to 1.
    """

    place: float
    text: str
    theme: Theme
    band_start: float | None = None


class Slider(QSlider):
    """A horizontal slider whose handle jumps to wherever the track is pressed.

    Attributes:
        mark: The mark on the track, or None. Call `update` after setting it.
    """

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.mark: Mark | None = None
        self.setMinimumHeight(18)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def _track_width(self) -> int:
        """How many pixels the handle's centre can travel."""
        return self.width() - 2 * _HALF_HANDLE

    def _move_to_pointer(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _HALF_HANDLE) / self._track_width
        span = self.maximum() - self.minimum()
        self.setValue(round(self.minimum() + share * span))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self._move_to_pointer(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self._move_to_pointer(event)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling a panel must not change the run.

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.mark:
            with QPainter(self) as qpainter:
                painter = Painter(qpainter, Style(self.mark.theme, em=11))
                self._draw_mark(painter, self.mark)

    def _x_of(self, place: float) -> float:
        return _HALF_HANDLE + min(place, 1) * self._track_width

    def _draw_mark(self, painter: Painter, mark: Mark) -> None:
        colour = mark.theme.warning
        middle = self.height() / 2
        top = middle - 7
        bottom = middle + 14

        right = self._x_of(mark.place)
        left = right
        if mark.band_start is not None:
            left = self._x_of(mark.band_start)
            band = QRectF(left, top, right - left, bottom - top)
            painter.box(band, fill=faded(colour, 0.35))
            painter.line([left, left], [top, bottom], colour, width=1)
        painter.line([right, right], [top, bottom], colour, width=2)

        # The label goes on whichever side has more room.
        room_before = left - _LABEL_GAP
        room_after = self.width() - right - _LABEL_GAP
        if room_after >= room_before:
            x = right + _LABEL_GAP
            align = 0  # The text starts at x.
        else:
            x = left - _LABEL_GAP
            align = 1  # The text ends at x.
        room = max(room_before, room_after)
        painter.text(x, middle + 11, mark.text, colour, align=align, limit=room, symbols=True)
