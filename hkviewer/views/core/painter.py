"""Drawing in a view's own pixels, alike on screen, in movies and in vector files.

The functions before `Painter` measure, cut and wrap text. In all of them, `pixels` is the size of
the font, and widths are in pixels too.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
)

from hkviewer.views.core.bidirectional import Run, place_pieces
from hkviewer.views.core.line_breaks import break_lines, whole_graphemes
from hkviewer.views.core.plain_text import (
    SUBSCRIPT,
    has_right_to_left,
    isolated,
    one_line,
    runs_right_to_left,
)
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style, faded

_SUBSCRIPT_SCALE = 0.75
_LONG_LINE_POINTS = 40
"""A line with this many points, or more, is slow for Qt to stroke."""
_THICKEST_OF_HAIRLINES = 9
"""The thickest line that is built up from hairlines, in the device's pixels."""


@lru_cache(maxsize=64)
def font_of(pixels: float, bold: bool = False) -> QFont:
    """Return the application's font, at a size that is rounded to whole pixels.

    It is not hinted, so text keeps its width at any zoom. The font is cached: do not change it.
    """
    font = QFont()
    font.setPixelSize(max(1, round(pixels)))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=2048)
def width_of(text: str, pixels: float, bold: bool = False) -> float:
    metrics = QFontMetricsF(font_of(pixels, bold=bold))
    return metrics.horizontalAdvance(one_line(text))


class _SizedText(NamedTuple):
    text: str
    pixels: float


def _split_at_subscripts(text: str, pixels: float) -> list[_SizedText]:
    parts = []
    for index, part in enumerate(SUBSCRIPT.split(text)):
        is_subscript = index % 2 == 1  # `split` puts each match between two stretches of text.
        part_pixels = pixels * _SUBSCRIPT_SCALE if is_subscript else pixels
        parts.append(_SizedText(part, part_pixels))
    return parts


def width_with_symbols(text: str, pixels: float) -> float:
    """Return the width of `text` when its symbols, such as R_vv, are set with subscripts."""
    return sum(width_of(part.text, part.pixels) for part in _split_at_subscripts(text, pixels))


@lru_cache(maxsize=2048)
def _shortened(text: str, pixels: float, limit: float, bold: bool) -> str:
    """Return `text`, cut and ended with an ellipsis if it is wider than `limit`."""
    if width_of(text, pixels, bold=bold) <= limit:
        return text

    line = one_line(text)
    metrics = QFontMetricsF(font_of(pixels, bold=bold))
    elided = metrics.elidedText(line, Qt.TextElideMode.ElideRight, limit)
    if elided == line or not elided.endswith("…"):
        return elided
    kept = elided.removesuffix("…")
    if not line.startswith(kept):
        return elided  # Qt has added marks, as it does to keep an Arabic letter's joined form.
    return whole_graphemes(kept, line) + "…"


@lru_cache(maxsize=1024)
def name_with_suffix(
    name: str, suffix: str, pixels: float, limit: float, bold: bool = False
) -> str:
    """Return `name` followed by `suffix`, such as a number. Only the name is cut to fit `limit`."""
    if width_of(name + suffix, pixels, bold=bold) > limit:
        room = limit - width_of(suffix, pixels, bold=bold) - 1  # A pixel is left for kerning.
        name = _shortened(name, pixels, room, bold=bold)
    return isolated(name) + suffix


@lru_cache(maxsize=1024)
def _cached_lines(text: str, pixels: float, width: float, most: int, bold: bool) -> tuple[str, ...]:
    metrics = QFontMetricsF(font_of(pixels, bold=bold))

    def fits(line: str) -> bool:
        return metrics.horizontalAdvance(line) <= width

    return tuple(break_lines(one_line(text), fits, most))


def wrapped(text: str, pixels: float, width: float, most: int = 3, bold: bool = False) -> list[str]:
    """Break `text` into no more than `most` lines that fit `width`, as `break_lines` describes.

    The last line may be too long. It is left for `Painter.text` to cut.
    """
    return list(_cached_lines(text, pixels, width, most, bold=bold))


class _PlacedPiece(NamedTuple):
    """A part of a line that is drawn by itself. `left` is in pixels from the start of the line."""

    text: str
    pixels: float
    left: float


@lru_cache(maxsize=2048)
def _typeset(
    text: str, pixels: float, bold: bool, symbols: bool
) -> tuple[tuple[_PlacedPiece, ...], float]:
    """Return the pieces of one line, and the line's width."""
    line = one_line(text)
    parts = _split_at_subscripts(line, pixels) if symbols else [_SizedText(line, pixels)]

    placed = []
    if has_right_to_left(line):
        runs = [Run(part.text, font_of(part.pixels, bold=bold)) for part in parts]
        pieces, width = place_pieces(line, runs)
        for piece in pieces:
            placed.append(_PlacedPiece(piece.text, parts[piece.run_index].pixels, piece.left))
    else:
        width = 0.0
        for part in parts:
            placed.append(_PlacedPiece(part.text, part.pixels, left=width))
            width += width_of(part.text, part.pixels, bold=bold)
    return tuple(placed), width


class Painter:
    """Draws shapes and text through an active QPainter.

    Positions and radii are in the canvas's pixels, with y running down. The `width` of a line is
    in multiples of `unit`. Colours are #rrggbb or #aarrggbb. For a shape, `fill` is the colour of
    its inside and `line` that of its edge, and a part whose colour is None is left out.

    Attributes:
        theme: The colours of the style.
        em: The height of ordinary text, in pixels.
        unit: The width of an ordinary line, in pixels.
        vector: Whether the device is not a raster, as with a PDF or an SVG.
        zoom: The device's pixels for each of the canvas's.
    """

    def __init__(self, qpainter: QPainter, plot_style: Style) -> None:
        self.qpainter = qpainter
        self.theme = plot_style.theme
        self.em = plot_style.em
        self.unit = plot_style.line_unit
        self.vector = qpainter.paintEngine().type() != QPaintEngine.Type.Raster
        self.zoom = abs(qpainter.deviceTransform().m11())

        qpainter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        self._repeat_clip()

    def _repeat_clip(self) -> None:
        """Set the present clip again, because Qt's SVG writer misses a clip that is restored."""
        if self.vector and self.qpainter.hasClipping():
            self.qpainter.setClipRect(self.qpainter.clipBoundingRect())

    @contextmanager
    def clipped(self, rect: QRectF) -> Iterator[None]:
        """Keep what is drawn in the `with` block inside `rect`, and inside any earlier clip."""
        self.qpainter.save()
        self.qpainter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
        try:
            yield
        finally:
            self.qpainter.restore()
            self._repeat_clip()

    def _set_pen_and_brush(
        self, *, line: str | None, fill: str | None, width: float, dashed: bool = False
    ) -> None:
        if line is None:
            self.qpainter.setPen(Qt.PenStyle.NoPen)
        else:
            pen = QPen(QColor(line), width * self.unit)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            if dashed:
                pen.setDashPattern([2.5, 2.5])
            self.qpainter.setPen(pen)

        if fill is None:
            self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
        else:
            self.qpainter.setBrush(QColor(fill))

    def line(self, xs: Any, ys: Any, colour: str, width: float = 1.0, dashed: bool = False) -> None:
        """Draw a line through (xs[0], ys[0]), (xs[1], ys[1]) and so on. It breaks at NaN."""
        xs = np.asarray(xs, float)
        ys = np.asarray(ys, float)
        if len(xs) < 2:
            return
        path = pg.arrayToQPath(xs, ys, connect="finite")
        thickness = width * self.unit * self.zoom

        needs_true_stroke = (
            self.vector
            or dashed
            or len(xs) < _LONG_LINE_POINTS
            or thickness > _THICKEST_OF_HAIRLINES
            or QColor(colour).alpha() < 255
        )
        if needs_true_stroke:
            self._set_pen_and_brush(line=colour, fill=None, width=width, dashed=dashed)
            self.qpainter.drawPath(path)
        else:
            self._stroke_with_hairlines(path, colour, thickness)

    def _stroke_with_hairlines(self, path: QPainterPath, colour: str, thickness: float) -> None:
        """Imitate a stroke that is `thickness` of the device's pixels wide.

        Qt strokes a long wide path very slowly, and a hairline very fast. So the path is drawn as
        a hairline, and then again shifted to each of several points on a small ring.
        """
        hairline_width = 0  # Qt draws that one pixel wide, at any zoom.
        self.qpainter.setPen(QPen(QColor(colour), hairline_width))
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
        self.qpainter.drawPath(path)

        ring_radius = (thickness - 1.3) / 2 / self.zoom
        if ring_radius <= 0:
            return
        copies = 4 if thickness < 3.4 else 2 * int(thickness)
        for copy in range(copies):
            angle = 2 * math.pi * (copy + 0.5) / copies
            shifted = path.translated(ring_radius * math.cos(angle), ring_radius * math.sin(angle))
            self.qpainter.drawPath(shifted)

    def polygon(self, xs: Any, ys: Any, fill: str | None, line: str | None = None) -> None:
        """Draw a closed shape with the corners (`xs`, `ys`)."""
        self._set_pen_and_brush(line=line, fill=fill, width=1.4)
        path = pg.arrayToQPath(np.asarray(xs, float), np.asarray(ys, float))
        path.closeSubpath()
        self.qpainter.drawPath(path)

    def band(self, xs: np.ndarray, lower_ys: np.ndarray, upper_ys: np.ndarray, fill: str) -> None:
        """Fill the area between two curves."""
        there_and_back_xs = np.concatenate([xs, np.flip(xs)])
        there_and_back_ys = np.concatenate([lower_ys, np.flip(upper_ys)])
        self.polygon(there_and_back_xs, there_and_back_ys, fill=fill)

    def diamond(
        self, x: float, y: float, radius: float, fill: str, line: str | None = None
    ) -> None:
        """Draw a square that stands on a corner. `radius` runs from its centre to a corner."""
        xs = [x - radius, x, x + radius, x]
        ys = [y, y - radius, y, y + radius]
        self.polygon(xs, ys, fill=fill, line=line)

    def box(
        self, rect: QRectF, fill: str | None = None, line: str | None = None, radius: float = 0
    ) -> None:
        """Draw a rectangle, whose corners are rounded with `radius`."""
        if fill is not None and line is None and not radius:
            self.qpainter.fillRect(rect, QColor(fill))
            return
        self._set_pen_and_brush(line=line, fill=fill, width=1.0)
        self.qpainter.drawRoundedRect(rect, radius, radius)

    def disc(
        self,
        x: float,
        y: float,
        radius: float,
        fill: str | None = None,
        line: str | None = None,
        width: float = 1.5,
        dashed: bool = False,
    ) -> None:
        """Draw a circle around (`x`, `y`). `width` and `dashed` describe its edge."""
        self._set_pen_and_brush(line=line, fill=fill, width=width, dashed=dashed)
        self.qpainter.drawEllipse(QPointF(x, y), radius, radius)

    def dots(self, xs: Any, ys: Any, colour: str, radius: float) -> None:
        """Draw many dots alike. Up to a radius of 2 they are squares, except in a vector file."""
        if len(xs) == 0:
            return
        pen = QPen(QColor(colour), 2 * radius)
        if self.vector or radius > 2:
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        else:
            pen.setCapStyle(Qt.PenCapStyle.SquareCap)
        self.qpainter.setPen(pen)
        self.qpainter.drawPoints(pg.functions.arrayToQPolygonF(np.asarray(xs), np.asarray(ys)))

    def image(self, rect: QRectF, pixels: np.ndarray) -> None:
        """Stretch `pixels` over `rect`: uint32 premultiplied ARGB, top row first."""
        pixels = np.ascontiguousarray(pixels)
        image = pg.functions.ndarray_to_qimage(pixels, QImage.Format.Format_ARGB32_Premultiplied)
        if self.vector:
            self.qpainter.drawImage(rect, image.copy())
            return

        height, width = pixels.shape
        device_rect = self.qpainter.deviceTransform().mapRect(rect)
        size_mismatch = max(abs(device_rect.width() - width), abs(device_rect.height() - height))
        if size_mismatch <= 1:
            # The image was made for this size, so a plain copy is sharper and several times faster.
            self._copy_unscaled(image, device_rect.topLeft())
        else:
            self.qpainter.drawImage(rect, image)

    def _copy_unscaled(self, image: QImage, device_corner: QPointF) -> None:
        """Draw `image` pixel for pixel, from the device's pixel nearest to `device_corner`."""
        to_device = self.qpainter.deviceTransform()
        from_device, _invertible = to_device.inverted()
        whole_pixel = QPointF(device_corner.toPoint())

        self.qpainter.save()
        self.qpainter.translate(from_device.map(whole_pixel))
        self.qpainter.scale(1 / to_device.m11(), 1 / to_device.m22())
        self.qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, on=False)
        self.qpainter.drawImage(0, 0, image)
        self.qpainter.restore()

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str | None = None,
        size: float = 1.0,
        bold: bool = False,
        align: float = 0.0,
        limit: float = math.inf,
        backed: bool = False,
        symbols: bool = False,
    ) -> float:
        """Draw one line of plain text, centred on the row `y`, and return its width in pixels.

        Args:
            colour: None stands for the theme's `ink`.
            size: The size of the font, in em.
            align: Which part of the text lies at `x`: 0 its left, 0.5 its middle and 1 its right.
            limit: The greatest width, in pixels. Longer text is cut, and ends in an ellipsis.
            backed: Whether a translucent plate lies behind it.
            symbols: Whether a symbol such as R_vv gets its subscript.
        """
        pixels = self.em * size
        text = _shortened(text, pixels, limit, bold=bold)
        pieces, width = _typeset(text, pixels, bold=bold, symbols=symbols)
        left = x - align * width

        if backed:
            padding = 0.3 * pixels
            plate = QRectF(left - padding, y - 0.7 * pixels, width + 2 * padding, 1.4 * pixels)
            self.box(plate, fill=faded(self.theme.paper, 0.82), radius=padding)

        baseline = y + 0.36 * pixels
        self.qpainter.setPen(QColor(colour or self.theme.ink))
        for piece in pieces:
            subscript_drop = 0.8 * (pixels - piece.pixels)
            origin = QPointF(left + piece.left, baseline + subscript_drop)
            self.qpainter.setFont(font_of(piece.pixels, bold=bold))
            self.qpainter.drawText(origin, piece.text)
        return width

    def paragraph(
        self, left: float, rows: list[tuple[float, str]], colour: str, size: float, limit: float
    ) -> None:
        """Draw lines with their symbols set. Lines that run from right to left align on the right.

        `rows` has, for each line from `wrapped`, the pixel row on which it is centred and its text.
        `size` and `limit` are as for `text`.
        """
        for y, line in rows:
            if runs_right_to_left(line):
                longest = max(width_with_symbols(other, self.em * size) for _, other in rows)
                right = left + min(longest, limit)
                self.text(right, y, line, colour, size=size, align=1, limit=limit, symbols=True)
            else:
                self.text(left, y, line, colour, size=size, limit=limit, symbols=True)

    def upright_text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        colour: str,
        size: float = 1.0,
        limit: float = math.inf,
        backed: bool = False,
        symbols: bool = False,
    ) -> None:
        """Draw text as `text` does, but to be read upwards, and centred on (`x`, `y`)."""
        self.qpainter.save()
        self.qpainter.translate(x, y)
        self.qpainter.rotate(-90)
        self.text(
            0, 0, text, colour, size=size, align=0.5, limit=limit, backed=backed, symbols=symbols
        )
        self.qpainter.restore()
