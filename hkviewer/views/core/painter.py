"""Drawing in a view's own pixels, alike on screen, in movies and in vector files."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPaintEngine, QPainter, QPen

from hkviewer.views.core.bidirectional import place_pieces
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


@lru_cache(maxsize=64)
def font_of(pixels: float, bold: bool = False) -> QFont:
    """Return the application's font at a size of `pixels`, rounded, and `bold` if asked.

    It is not hinted, so text keeps its width at any zoom. The font is cached: do not change it.
    """
    font = QFont()
    font.setPixelSize(max(1, round(pixels)))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=2048)
def width_of(text: str, pixels: float, bold: bool = False) -> float:
    """Return the width in pixels of `text`, in a font of size `pixels` that may be `bold`."""
    return QFontMetricsF(font_of(pixels, bold)).horizontalAdvance(one_line(text))


def _runs(text: str, pixels: float) -> list[tuple[str, float]]:
    """The pieces of `text`, each with its size: a subscript is smaller."""
    pieces = SUBSCRIPT.split(text)
    return [(piece, pixels * (0.75 if i % 2 else 1)) for i, piece in enumerate(pieces)]


def width_with_symbols(text: str, pixels: float) -> float:
    """Return the width of `text` in a font of size `pixels`, with its symbols' subscripts set."""
    return sum(width_of(*run) for run in _runs(text, pixels))


@lru_cache(maxsize=2048)
def shortened(text: str, pixels: float, limit: float, bold: bool = False) -> str:
    """Return `text`, cut and ended with an ellipsis if it is wider than `limit` pixels.

    Its font has a size of `pixels`, and may be `bold`.
    """
    if width_of(text, pixels, bold) <= limit:
        return text
    metrics = QFontMetricsF(font_of(pixels, bold))
    text = one_line(text)
    cut = metrics.elidedText(text, Qt.TextElideMode.ElideRight, limit)
    if cut == text or not cut.endswith("…") or not text.startswith(cut[:-1]):
        return cut  # Qt has added marks, as it does to keep an Arabic letter's joined form.
    return whole_graphemes(cut[:-1], text) + "…"


@lru_cache(maxsize=1024)
def name_with_suffix(
    name: str, suffix: str, pixels: float, limit: float, bold: bool = False
) -> str:
    """Return `name` followed by `suffix`, such as a number. Only the name is cut to fit `limit`.

    The font has a size of `pixels`, and may be `bold`.
    """
    if width_of(name + suffix, pixels, bold) > limit:
        room = limit - width_of(suffix, pixels, bold) - 1  # A pixel is left for kerning.
        name = shortened(name, pixels, room, bold)
    return isolated(name) + suffix


@lru_cache(maxsize=2048)
def _placed(
    text: str, pixels: float, bold: bool, symbols: bool
) -> tuple[tuple[tuple[float, str, float], ...], float]:
    """Return the pieces of one line, each as (left edge, text, size), and the line's width."""
    text = one_line(text)
    runs = _runs(text, pixels) if symbols else [(text, pixels)]
    if has_right_to_left(text):
        pieces, width = place_pieces(text, [(run, font_of(size, bold)) for run, size in runs])
        placed = [(piece.left, piece.text, runs[piece.run][1]) for piece in pieces]
        return tuple(placed), width
    placed = []
    width = 0.0
    for run, size in runs:
        placed.append((width, run, size))
        width += width_of(run, size, bold)
    return tuple(placed), width


@lru_cache(maxsize=1024)
def _lines(text: str, pixels: float, width: float, most: int, bold: bool) -> tuple[str, ...]:
    metrics = QFontMetricsF(font_of(pixels, bold))

    def fits(line: str) -> bool:
        return metrics.horizontalAdvance(line) <= width

    return tuple(break_lines(one_line(text), fits, most))


def wrapped(text: str, pixels: float, width: float, most: int = 3, bold: bool = False) -> list[str]:
    """Break text into lines, as `break_lines` describes.

    Args:
        text: The words to break.
        pixels: The size of the font.
        width: The room for a line, in pixels.
        most: The greatest number of lines.
        bold: Whether the font is bold.

    Returns:
        The lines. The last may be too long, for `Painter.text` to cut.
    """
    return list(_lines(text, pixels, width, most, bold))


class Painter:
    """Draws shapes and text for a canvas item.

    Positions are in the canvas's pixels, with y running down. Colours are #rrggbb or #aarrggbb.

    Attributes:
        theme: The colours of the style.
        em: The height of ordinary text, in pixels.
        vector: Whether the device is not a raster, as with a PDF or an SVG.
        zoom: The device's pixels for each of the canvas's.
    """

    def __init__(self, qpainter: QPainter, plot_style: Style) -> None:
        """Draw through the active `qpainter`, in the colours and text size of `plot_style`."""
        self.qpainter, self.theme, self.em = qpainter, plot_style.theme, plot_style.em
        self.unit = plot_style.em / 13
        """Line widths are given in these."""
        self.vector = qpainter.paintEngine().type() != QPaintEngine.Type.Raster
        self.zoom = abs(qpainter.deviceTransform().m11())
        qpainter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )

        self._state_clip()

    def _state_clip(self) -> None:
        """Qt's SVG writer misses a clip that is restored, so it is set again."""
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
            self._state_clip()

    def _style(self, line: str | None, fill: str | None, width: float, dashed: bool) -> None:
        if line is None:
            self.qpainter.setPen(Qt.PenStyle.NoPen)
        else:
            pen = QPen(QColor(line), width * self.unit)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            if dashed:
                pen.setDashPattern([2.5, 2.5])
            self.qpainter.setPen(pen)
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))

    def line(self, xs: Any, ys: Any, colour: str, width: float = 1.0, dashed: bool = False) -> None:
        """Draw a polyline that breaks at NaN.

        Args:
            xs: The pixel columns of its points.
            ys: Their pixel rows.
            colour: Its colour.
            width: Its thickness, in multiples of `unit`.
            dashed: Whether it is dashed.
        """
        xs, ys = np.asarray(xs, float), np.asarray(ys, float)
        if len(xs) < 2:
            return
        path = pg.arrayToQPath(xs, ys, connect="finite")
        thickness = width * self.unit * self.zoom
        if self.vector or dashed or len(xs) < 40 or thickness > 9 or QColor(colour).alpha() < 255:
            self._style(colour, None, width, dashed)
            self.qpainter.drawPath(path)
            return
        # Qt strokes a long wide path very slowly, and a hairline very fast: draw a ring of those.
        self.qpainter.setPen(QPen(QColor(colour), 0))
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
        self.qpainter.drawPath(path)
        ring, copies = (
            (thickness - 1.3) / 2 / self.zoom,
            4 if thickness < 3.4 else 2 * int(thickness),
        )
        for turn in range(copies if ring > 0 else 0):
            angle = 2 * math.pi * (turn + 0.5) / copies
            self.qpainter.drawPath(path.translated(ring * math.cos(angle), ring * math.sin(angle)))

    def polygon(self, xs: Any, ys: Any, fill: str | None, line: str | None = None) -> None:
        """Draw a closed shape.

        Args:
            xs: The pixel columns of its corners.
            ys: Their pixel rows.
            fill: The colour inside it, or None.
            line: The colour of its edge, or None.
        """
        self._style(line, fill, 1.4, False)
        path = pg.arrayToQPath(np.asarray(xs, float), np.asarray(ys, float))
        path.closeSubpath()
        self.qpainter.drawPath(path)

    def box(
        self, rect: QRectF, fill: str | None, line: str | None = None, radius: float = 0
    ) -> None:
        """Draw a rectangle.

        Args:
            rect: Where it lies, in pixels.
            fill: The colour inside it, or None.
            line: The colour of its edge, or None.
            radius: The radius of its corners, in pixels.
        """
        if line is None and not radius and fill is not None:
            self.qpainter.fillRect(rect, QColor(fill))
            return
        self._style(line, fill, 1.0, False)
        self.qpainter.drawRoundedRect(rect, radius, radius)

    def disc(
        self,
        x: float,
        y: float,
        radius: float,
        fill: str | None,
        line: str | None = None,
        width: float = 1.5,
        dashed: bool = False,
    ) -> None:
        """Draw a circle.

        Args:
            x: The pixel column of its centre.
            y: The pixel row of its centre.
            radius: Its radius, in pixels.
            fill: The colour inside it, or None.
            line: The colour of its edge, or None.
            width: The thickness of the edge, in multiples of `unit`.
            dashed: Whether the edge is dashed.
        """
        self._style(line, fill, width, dashed)
        self.qpainter.drawEllipse(QPointF(x, y), radius, radius)

    def dots(self, xs: Any, ys: Any, colour: str, radius: float) -> None:
        """Draw many dots of one colour and size.

        Args:
            xs: Their pixel columns.
            ys: Their pixel rows.
            colour: Their colour.
            radius: In pixels. Up to 2, they are squares, except in a vector file.
        """
        if not len(xs):
            return
        pen = QPen(QColor(colour), 2 * radius)
        pen.setCapStyle(
            Qt.PenCapStyle.RoundCap if self.vector or radius > 2 else Qt.PenCapStyle.SquareCap
        )
        self.qpainter.setPen(pen)
        self.qpainter.drawPoints(pg.functions.arrayToQPolygonF(np.asarray(xs), np.asarray(ys)))

    def image(self, rect: QRectF, pixels: np.ndarray) -> None:
        """Stretch `pixels` over `rect`: uint32 premultiplied ARGB, top row first."""
        pixels = np.ascontiguousarray(pixels)
        image = pg.functions.ndarray_to_qimage(pixels, QImage.Format.Format_ARGB32_Premultiplied)
        to_device = self.qpainter.deviceTransform()
        area, (height, width) = to_device.mapRect(rect), pixels.shape
        if not self.vector and max(abs(area.width() - width), abs(area.height() - height)) <= 1:
            # Made for this size, so a plain copy is sharper, and several times faster.
            corner = to_device.inverted()[0].map(QPointF(area.topLeft().toPoint()))
            self.qpainter.save()
            self.qpainter.translate(corner)
            self.qpainter.scale(1 / to_device.m11(), 1 / to_device.m22())
            self.qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
            self.qpainter.drawImage(0, 0, image)
            self.qpainter.restore()
        else:
            self.qpainter.drawImage(rect, image.copy() if self.vector else image)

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
        """Draw one line of plain text, and return its width in pixels.

        Args:
            x: The pixel column to which it is aligned.
            y: The pixel row on which it is centred.
            text: The words.
            colour: Their colour, or None for the theme's `ink`.
            size: The size of the font, in em.
            bold: Whether the font is bold.
            align: Which part of the text lies at `x`, from 0, left, to 1, right.
            limit: The greatest width, in pixels. Longer text is cut, and ends in an ellipsis.
            backed: Whether a translucent plate lies behind it.
            symbols: Whether a symbol such as R_vv gets its subscript.
        """
        pixels = self.em * size
        text = shortened(text, pixels, limit, bold)
        pieces, width = _placed(text, pixels, bold, symbols)
        x -= align * width
        if backed:
            plate = QRectF(x - 0.3 * pixels, y - 0.7 * pixels, width + 0.6 * pixels, 1.4 * pixels)
            self.box(plate, faded(self.theme.paper, 0.82), radius=0.3 * pixels)
        self.qpainter.setPen(QColor(colour or self.theme.ink))
        for left, piece, height in pieces:
            baseline = y + 0.36 * pixels + 0.8 * (pixels - height)
            self.qpainter.setFont(font_of(height, bold))
            self.qpainter.drawText(QPointF(x + left, baseline), piece)
        return width

    def paragraph(
        self,
        left: float,
        rows: list[tuple[float, str]],
        colour: str,
        size: float,
        limit: float,
    ) -> None:
        """Draw lines with their symbols set. Lines that run from right to left align on the right.

        Args:
            left: The pixel column of the paragraph's left edge.
            rows: For each line from `wrapped`, the pixel row on which it is centred, and its text.
            colour: The colour of the text.
            size: The size of the font, in em.
            limit: The greatest width of a line, in pixels.
        """
        for y, line in rows:
            x, align = left, 0.0
            if runs_right_to_left(line):
                longest = max(width_with_symbols(text, self.em * size) for _, text in rows)
                x, align = left + min(longest, limit), 1.0
            self.text(x, y, line, colour, size, align=align, limit=limit, symbols=True)

    def upright_text(self, x: float, y: float, text: str, **style: Any) -> None:
        """Draw `text` to be read upwards, centred on the pixel (`x`, `y`).

        `style` holds further arguments for `Painter.text`, other than `align`.
        """
        self.qpainter.save()
        self.qpainter.translate(x, y)
        self.qpainter.rotate(-90)
        self.text(0, 0, text, align=0.5, **style)
        self.qpainter.restore()
