"""An item with axes: the base of every plot."""

from collections.abc import Callable
from typing import Any
from weakref import WeakMethod

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from hkviewer.playback.zoom import Range
from hkviewer.views.core.axis import TICK_TEXT_SIZE, Axis, Tick, round_ticks
from hkviewer.views.core.canvas import CanvasItem
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style

OUT_OF_SIGHT = 9
"""A line that lies this many pixels outside a frame is clipped away entirely."""
FURTHEST_PIXEL = 1e4
"""The limit on the pixel rows of a line, whose values may lie very far outside the frame."""

_SHARP_IMAGE_SIDE = 1000
"""An image with sharp cells is enlarged to about this many pixels along its longer side."""
_MOST_TICK_INTERVALS = 6
# The least distances between ticks, in em, the height of ordinary text.
_X_TICK_SPACING = 3.6
_Y_TICK_SPACING = 2.1


class Image(pg.ImageItem):  # type: ignore[misc]  # pyqtgraph has no types.
    """A picture in a chart's data coordinates. Unless it is `smooth`, it shows as sharp cells."""

    def __init__(self, *, smooth: bool) -> None:
        super().__init__(axisOrder="row-major")
        self._smooth = smooth

    def show_pixels(self, rgba: np.ndarray, x_range: Range, y_range: Range) -> None:
        """Stretch `rgba`, uint8 (rows, columns, 4) with its lowest row first, over the ranges."""
        if not self._smooth:
            # Viewers of a PDF or an SVG smooth an image as they please, so each cell is given
            # many pixels.
            repeats = max(1, _SHARP_IMAGE_SIDE // max(rgba.shape))
            rgba = rgba.repeat(repeats, axis=0).repeat(repeats, axis=1)
        self.setImage(rgba, autoLevels=False)

        left, right = x_range
        bottom, top = y_range
        self.setRect(QRectF(left, bottom, right - left, top - bottom))
        self.show()

    def paint(self, qpainter: QPainter, *rest: Any) -> None:
        qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, on=self._smooth)
        super().paint(qpainter, *rest)


class _Foreground(CanvasItem):
    """An item above a chart's ViewBox, through which the chart draws on top of its images."""

    def __init__(self, draw: Callable[[Painter], None]) -> None:
        super().__init__()
        self._weak_draw = WeakMethod(draw)  # The chart holds this item, so this avoids a cycle.

    def draw(self, painter: Painter) -> None:
        draw = self._weak_draw()
        if draw is not None:
            draw(painter)


def step_corners(edges: np.ndarray) -> np.ndarray:
    """Return both edges of each bin of a histogram in turn: [0, 1, 2] gives [0, 1, 1, 2]."""
    return np.column_stack([edges[:-1], edges[1:]]).ravel()


def _non_empty(data_range: Range) -> Range:
    low, high = data_range
    if high > low:
        return float(low), float(high)
    return float(low), float(low + 1)


def _tick_label(number: float) -> str:
    return f"{number:.3g}" if number < 1000 else f"{number:.0f}"


def _axis_label_size(label: str, limit: float, em: float) -> float:
    """Return the size in em for an axis's label, which shrinks a little before it is cut."""
    for size in (0.95, 0.88, 0.81):
        if width_of(label, size * em) <= limit:
            return size
    return 0.75


class Chart(CanvasItem):
    """A pyqtgraph ViewBox with axes. The ViewBox owns the ranges, and holds the images.

    The chart's area is its frame. Axes and labels lie outside it. Subclasses draw their lines and
    words in `draw_data`, which is clipped to the frame, and in `draw_over`, which is not.

    Attributes:
        letter: Its mark among several panels, such as "(a)".
        symbols: Whether the axes' labels are ours, with subscripts, rather than a user's text.
        ticks: For axis 0, across, or 1, up, the ticks to use in place of round ones. Each maps its
            coordinate on the axis to the number that is written there.
        room_right: The extra room that the chart needs to the right of its frame, in em.
    """

    def __init__(self, *, axes_shown: bool = True) -> None:
        super().__init__()
        self.x_label = ""
        self.y_label = ""
        self.letter = ""
        self.symbols = False
        self.ticks: dict[int, dict[float, float]] = {}
        self.room_right = 0.0

        self.view_box = pg.ViewBox(self, enableMouse=False, enableMenu=False, defaultPadding=0)
        self.view_box.setZValue(0)
        self.view_box.disableAutoRange()
        self._foreground = _Foreground(self._draw_foreground)
        self._foreground.setParentItem(self)

        self.left_axis = Axis("left", parent=self)
        self.bottom_axis = Axis("bottom", parent=self)
        for axis in (self.left_axis, self.bottom_axis):
            axis.linkToView(self.view_box)
            axis.setVisible(axes_shown)
        self._axes_arranged_for: tuple[QRectF, Style, Range, Range] | None = None
        self._y_label_distance = 0.0
        """The pixels from the frame to the y label, which must clear the numbers on the axis."""

    @property
    def x_range(self) -> Range:
        """The data values at the left and right edges."""
        low, high = self.view_box.viewRange()[0]
        return low, high

    @property
    def y_range(self) -> Range:
        """The data values at the lower and upper edges."""
        low, high = self.view_box.viewRange()[1]
        return low, high

    @property
    def has_key(self) -> bool:
        """Whether the chart draws a key above its frame, and so needs room there."""
        return False

    def add_image(self, *, smooth: bool = True) -> Image:
        """Return a new image, which lies over earlier ones and under all that is drawn."""
        image = Image(smooth=smooth)
        self.view_box.addItem(image, ignoreBounds=True)
        return image

    def place(self, area: QRectF, plot_style: Style) -> None:
        super().place(area, plot_style)
        self._foreground.failures = self.failures
        self._foreground.place(area, plot_style)
        self.view_box.setGeometry(area)
        self._arrange_axes()

    def set_ranges(self, x_range: Range, y_range: Range) -> None:
        """Choose the data in view. An empty range is given a length of 1."""
        x_range = _non_empty(x_range)
        y_range = _non_empty(y_range)
        if x_range != self.x_range or y_range != self.y_range:
            self.view_box.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._arrange_axes()

    def _arrange_axes(self) -> None:
        layout = (self.area, self.plot_style, self.x_range, self.y_range)
        if layout == self._axes_arranged_for or self.area.isEmpty():
            return
        self._axes_arranged_for = layout
        self._arrange_left_axis()
        self._arrange_bottom_axis()

    def _arrange_left_axis(self) -> None:
        area = self.area
        em = self.plot_style.em
        intervals = area.height() / (_Y_TICK_SPACING * em)
        ticks = self._ticks_for(axis=1, data_range=self.y_range, intervals_that_fit=intervals)

        label_widths = [width_of(tick.label, em * TICK_TEXT_SIZE) for tick in ticks]
        self._y_label_distance = max(label_widths, default=0) + 1.5 * em

        width = 4 * em
        rect = QRectF(area.left() - width + 1, area.top(), width, area.height())
        self.left_axis.arrange(rect, ticks, self.plot_style)

    def _arrange_bottom_axis(self) -> None:
        area = self.area
        em = self.plot_style.em
        intervals = area.width() / (_X_TICK_SPACING * em)
        ticks = self._ticks_for(axis=0, data_range=self.x_range, intervals_that_fit=intervals)

        rect = QRectF(area.left(), area.bottom() - 1, area.width(), 2 * em)
        self.bottom_axis.arrange(rect, ticks, self.plot_style)

    def _ticks_for(self, axis: int, data_range: Range, intervals_that_fit: float) -> list[Tick]:
        if axis in self.ticks:
            return [Tick(place, _tick_label(number)) for place, number in self.ticks[axis].items()]
        low, high = data_range
        return round_ticks(low, high, min(intervals_that_fit, _MOST_TICK_INTERVALS))

    def px(self, x: Any) -> Any:
        """Return the canvas's pixel columns for the data values `x`, a number or an array."""
        low, high = self.x_range
        pixels_per_unit = self.area.width() / (high - low)
        return self.area.left() + (np.asarray(x) - low) * pixels_per_unit

    def py(self, y: Any) -> Any:
        """Return the canvas's pixel rows for the data values `y`, a number or an array."""
        low, high = self.y_range
        pixels_per_unit = self.area.height() / (high - low)
        return self.area.bottom() - (np.asarray(y) - low) * pixels_per_unit

    def py_clipped(self, y: Any) -> Any:
        """Return `py(y)`, limited to ±`FURTHEST_PIXEL`."""
        return np.clip(self.py(y), -FURTHEST_PIXEL, FURTHEST_PIXEL)

    def value_at(self, point: QPointF) -> tuple[float, float]:
        """Return the data coordinates under the canvas's `point`, kept within the ranges."""
        data_point = self.view_box.mapSceneToView(QPointF(point))
        x = np.clip(data_point.x(), *self.x_range)
        y = np.clip(data_point.y(), *self.y_range)
        return float(x), float(y)

    def draw(self, painter: Painter) -> None:
        """Fill the frame. The ViewBox's items come next, then `draw_data` and `draw_over`."""
        painter.box(self.area, fill=painter.theme.plot)

    def draw_data(self, painter: Painter) -> None:
        """Draw what lies within the frame."""
        raise NotImplementedError

    def draw_over(self, painter: Painter) -> None:
        """Draw what may reach beyond the frame."""

    def _draw_foreground(self, painter: Painter) -> None:
        with painter.clipped(self.area):
            self.draw_data(painter)
        painter.box(self.area, line=painter.theme.rule)
        if self.x_label:
            self._draw_x_label(painter)
        if self.y_label:
            self._draw_y_label(painter)
        self.draw_over(painter)
        if self.letter:
            x, y = self._letter_position(painter.em)
            painter.text(x, y, self.letter, bold=True, backed=True)

    def _draw_x_label(self, painter: Painter) -> None:
        limit = self.area.width() + 2 * painter.em
        painter.text(
            x=self.area.center().x(),
            y=self.area.bottom() + 2.3 * painter.em,
            text=self.x_label,
            colour=painter.theme.muted,
            size=_axis_label_size(self.x_label, limit, painter.em),
            align=0.5,
            limit=limit,
            symbols=self.symbols,
        )

    def _draw_y_label(self, painter: Painter) -> None:
        limit = self.area.height() + 2 * painter.em
        painter.upright_text(
            x=self.area.left() - self._y_label_distance,
            y=self.area.center().y(),
            text=self.y_label,
            colour=painter.theme.muted,
            size=_axis_label_size(self.y_label, limit, painter.em),
            limit=limit,
            symbols=self.symbols,
        )

    def _letter_position(self, em: float) -> tuple[float, float]:
        area = self.area
        if area.height() >= 8 * em:
            return area.left() + 0.5 * em, area.top() + 0.9 * em

        # Inside a low chart, the letter would hide data. It goes where the y label would be, or
        # above the right-hand corner if there is such a label.
        if self.y_label:
            return area.right() - 1.6 * em, area.top() - 0.8 * em
        return area.left() - 4.5 * em, area.center().y()
