"""An item with axes: the base of every plot."""

import math
from collections.abc import Callable
from typing import Any
from weakref import WeakMethod

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from hkviewer.views.core.canvas import CanvasItem
from hkviewer.views.core.painter import Painter, font_of, width_of
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style

Range = tuple[float, float]


def round_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    """Return (value, label) for each round number from `low` to `high`, which must be greater.

    There are at most `most` intervals, of 1, 2, 2.5 or 5 times a power of ten.
    """
    rough = (high - low) / max(most, 1)
    power = 10 ** math.floor(math.log10(rough))
    spacing = next(power * m for m in (1, 2, 2.5, 5, 10) if power * m >= rough * (1 - 1e-9))
    steps = range(math.ceil(low / spacing - 1e-9), math.floor(high / spacing + 1e-9) + 1)
    return [(min(max(i * spacing, low), high), f"{i * spacing:g}".replace("-", "−")) for i in steps]


class _Axis(pg.AxisItem):
    """Painted directly: pyqtgraph's cached picture scales text wrongly in a PDF."""

    _specs: Any = None
    _plot_style: Style | None = None

    def boundingRect(self) -> QRectF:
        rect: QRectF = self.mapRectFromParent(self.geometry())
        return rect.adjusted(-99, -99, 99, 99)

    def arrange(self, rect: QRectF, ticks: list[tuple[float, str]], plot_style: Style) -> None:
        """Put the axis at `rect`, with `ticks` as (value, label), drawn in `plot_style`."""
        if plot_style != self._plot_style:  # pyqtgraph lays its label out anew for every setting.
            self._set_style(plot_style)
        self.setTicks([ticks])
        self.setWidth(rect.width())
        self.setHeight(rect.height())
        self.setGeometry(rect)
        self._specs = None

    def _set_style(self, plot_style: Style) -> None:
        self._plot_style = plot_style
        pen = QPen(QColor(plot_style.theme.rule), plot_style.em / 13)
        self.setPen(pen)
        self.setTickPen(pen)
        self.setTextPen(plot_style.theme.muted)
        length = round(plot_style.em * 0.3)
        self.setStyle(
            tickFont=font_of(plot_style.em * 0.88),
            tickLength=length,
            tickTextOffset=length,
            tickAlpha=255,
        )

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        self._specs = self._specs or self.generateDrawSpecs(qpainter)
        if self._specs:
            with Painter(qpainter, Style()).clipped(self.boundingRect()):  # It leaves a clip set.
                self.drawPicture(qpainter, *self._specs)


class Image(pg.ImageItem):
    """A picture in a chart's data coordinates."""

    def __init__(self, smooth: bool = True) -> None:
        """Unless it is `smooth`, its pixels show as sharp cells."""
        super().__init__(axisOrder="row-major")
        self._smooth = smooth

    def show_pixels(self, rgba: np.ndarray, x: Range, y: Range) -> None:
        """Stretch `rgba`, uint8 (rows, columns, 4) with its lowest row first, over `x` and `y`."""
        if not self._smooth:  # Viewers of a PDF or an SVG smooth an image as they please.
            repeats = max(1, 1000 // max(rgba.shape))
            rgba = rgba.repeat(repeats, axis=0).repeat(repeats, axis=1)
        self.setImage(rgba, autoLevels=False)
        self.setRect(QRectF(x[0], y[0], x[1] - x[0], y[1] - y[0]))
        self.show()

    def paint(self, qpainter: QPainter, *rest: Any) -> None:
        qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._smooth)
        super().paint(qpainter, *rest)


class _Foreground(CanvasItem):
    """What a chart draws on top of its ViewBox's items."""

    def __init__(self, draw: Callable[[Painter], None]) -> None:
        super().__init__()
        self._draw = WeakMethod(draw)

    def draw(self, painter: Painter) -> None:
        if draw := self._draw():
            draw(painter)


class Chart(CanvasItem):
    """A pyqtgraph ViewBox with axes. The ViewBox owns the ranges, and holds the images.

    Subclasses draw their lines and words in `draw_data`, which is clipped, and in `draw_over`.
    """

    def __init__(self, left: bool = True, bottom: bool = True) -> None:
        """`left` and `bottom` say whether that axis is shown."""
        super().__init__()
        self.x_label = self.y_label = ""
        self.letter = ""
        """Its mark among several panels."""
        self.symbols = False
        """Whether the labels are ours, with subscripts, rather than a user's text."""
        self.view_box = pg.ViewBox(self, enableMouse=False, enableMenu=False, defaultPadding=0)
        self.view_box.setZValue(0)
        self.view_box.disableAutoRange()
        self._foreground = _Foreground(self._draw_foreground)
        self._foreground.setParentItem(self)
        self.left, self.bottom = _Axis("left", parent=self), _Axis("bottom", parent=self)
        for axis, shown in ((self.left, left), (self.bottom, bottom)):
            axis.linkToView(self.view_box)
            axis.setVisible(shown)
        self.ticks: dict[int, dict[float, float]] = {}
        """Places and their labels' values, in place of round ones, for axis 0, across, or 1, up."""
        self._arranged: Any = None
        self._label_gap = 0.0

    @property
    def x_range(self) -> Range:
        """The data values at the left and right edges."""
        return tuple(self.view_box.viewRange()[0])

    @property
    def y_range(self) -> Range:
        """The data values at the lower and upper edges."""
        return tuple(self.view_box.viewRange()[1])

    def add_image(self, smooth: bool = True) -> Image:
        """Return a new image, which lies over earlier ones and under all that is drawn.

        Unless it is `smooth`, its pixels show as sharp cells.
        """
        image = Image(smooth)
        self.view_box.addItem(image, ignoreBounds=True)
        return image

    def place(self, area: QRectF, plot_style: Style) -> None:
        """Put the frame at `area`. Axes and labels lie outside it."""
        super().place(area, plot_style)
        self._foreground.failures = self.failures
        self._foreground.place(area, plot_style)
        self.view_box.setGeometry(area)
        self._arrange_axes()

    def set_ranges(self, x: Range, y: Range) -> None:
        """Show the data from `x` and `y`, each (low, high)."""
        x, y = ((float(low), float(high if high > low else low + 1)) for low, high in (x, y))
        if (x, y) != (self.x_range, self.y_range):
            self.view_box.setRange(xRange=x, yRange=y, padding=0)
        self._arrange_axes()

    def _arrange_axes(self) -> None:
        area, plot_style, em = self.area, self.plot_style, self.plot_style.em
        wanted = (area, plot_style, self.x_range, self.y_range)
        if self._arranged == wanted or area.isEmpty():
            return
        self._arranged = wanted
        ticks = self._ticks(1, self.y_range, area.height() / (2.1 * em))
        self._label_gap = max((width_of(t, em * 0.88) for _, t in ticks), default=0) + 1.5 * em
        rect = QRectF(area.left() - 4 * em + 1, area.top(), 4 * em, area.height())
        self.left.arrange(rect, ticks, plot_style)
        ticks = self._ticks(0, self.x_range, area.width() / (3.6 * em))
        rect = QRectF(area.left(), area.bottom() - 1, area.width(), 2 * em)
        self.bottom.arrange(rect, ticks, plot_style)

    def _ticks(self, axis: int, span: Range, room: float) -> list[tuple[float, str]]:
        if axis in self.ticks:
            return [
                (place, f"{value:.3g}" if value < 1000 else f"{value:.0f}")
                for place, value in self.ticks[axis].items()
            ]
        return round_ticks(*span, min(room, 6))

    def px(self, x: Any) -> Any:
        """Return the canvas's pixel columns for the data values `x`, a number or an array."""
        low, high = self.x_range
        return self.area.left() + (np.asarray(x) - low) * (self.area.width() / (high - low))

    def py(self, y: Any) -> Any:
        """Return the canvas's pixel rows for the data values `y`, a number or an array."""
        low, high = self.y_range
        return self.area.bottom() - (np.asarray(y) - low) * (self.area.height() / (high - low))

    def value_at(self, point: QPointF) -> tuple[float, float]:
        """Return the data coordinates under the canvas's `point`, kept within the ranges."""
        at = self.view_box.mapSceneToView(QPointF(point))
        return float(np.clip(at.x(), *self.x_range)), float(np.clip(at.y(), *self.y_range))

    def draw(self, painter: Painter) -> None:
        """Fill the frame. The ViewBox's items come next, then `draw_data` and `draw_over`."""
        painter.box(self.area, painter.theme.plot)

    def _draw_foreground(self, painter: Painter) -> None:
        area = self.area
        with painter.clipped(area):
            self.draw_data(painter)
        painter.box(area, None, painter.theme.rule)
        if self.x_label:
            style = self._label_style(painter, self.x_label, area.width())
            y = area.bottom() + 2.3 * painter.em
            painter.text(area.center().x(), y, self.x_label, align=0.5, **style)
        if self.y_label:
            style = self._label_style(painter, self.y_label, area.height())
            x = area.left() - self._label_gap
            painter.upright_text(x, area.center().y(), self.y_label, **style)
        self.draw_over(painter)
        if self.letter:
            x, y = area.left() + 0.5 * painter.em, area.top() + 0.9 * painter.em
            if area.height() < 8 * painter.em:  # Inside, it would hide data.
                x, y = area.left() - 4.5 * painter.em, area.center().y()
                if self.y_label:
                    x, y = area.right() - 1.6 * painter.em, area.top() - 0.8 * painter.em
            painter.text(x, y, self.letter, bold=True, backed=True)

    def _label_style(self, painter: Painter, label: str, length: float) -> dict[str, Any]:
        """How to write `label` along an axis so long. It shrinks a little before it is cut."""
        limit = length + 2 * painter.em
        fitting = (s for s in (0.95, 0.88, 0.81) if width_of(label, s * painter.em) <= limit)
        size = next(fitting, 0.75)
        return {
            "colour": painter.theme.muted,
            "size": size,
            "symbols": self.symbols,
            "limit": limit,
        }

    def draw_data(self, painter: Painter) -> None:
        """Draw what lies within the frame with `painter`."""
        raise NotImplementedError

    def draw_over(self, painter: Painter) -> None:
        """Draw what may reach beyond the frame with `painter`."""
