"""A canvas as a PNG, or as a PDF or SVG with vector text and axes."""

import html
import re
from pathlib import Path
from typing import Any

import imageio.v3 as iio
from PIL import PngImagePlugin
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from hkviewer.export.offscreen import pixels_of, render_image
from hkviewer.storage import PathLike, replacing
from hkviewer.views.core.canvas import Canvas

_FAMILY = re.compile(rb'font-family="[^"]*"')
_XMP = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/" dc:source="{}"/></rdf:RDF></x:xmpmeta>'
)


def write_png(image: QImage, path: Path, stamp: str = "", dpi: float | None = None) -> None:
    """Write `image` to `path` with its `dpi` and the comment `stamp`, which Qt would compress."""
    notes = PngImagePlugin.PngInfo()
    if stamp:
        notes.add_text("Comment", stamp)
    rgb = pixels_of(image)[..., 2::-1]
    more: dict[str, Any] = {"dpi": (dpi, dpi)} if dpi else {}
    with path.open("wb") as file:  # Opened here, so that a failure keeps its reason.
        file.write(
            iio.imwrite("<bytes>", rgb, extension=".png", pnginfo=notes, compress_level=3, **more)
        )


def _pdf(buffer: QBuffer, page: QSizeF, stamp: str) -> Any:
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(page * 0.75, QPageSize.Unit.Point, "", exact))
    writer.setPageMargins(QMarginsF())
    writer.setCreator("hkviewer")
    writer.setDocumentXmpMetadata(_XMP.format(stamp).encode())
    return writer


def _svg(buffer: QBuffer, page: QSizeF, size: QSizeF, stamp: str) -> Any:
    writer = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
    writer.setOutputDevice(buffer)
    writer.setResolution(96)  # Its size is written in millimetres, and a CSS inch has 96 pixels.
    writer.setSize(size.toSize())
    writer.setViewBox(QRectF(0, 0, page.width(), page.height()))
    writer.setTitle("hkviewer")
    writer.setDescription(stamp)
    return writer


def _with_real_fonts(svg: bytes) -> bytes:
    """Qt names the font by an alias that only it knows. Name the one that the text was laid out
    in, and others of about its width for machines that lack it.
    """
    used = html.escape(QFontInfo(QFont()).family().replace("'", ""))
    families = f"font-family=\"'{used}', Verdana, sans-serif\"".encode()
    return re.sub(rb"<[^<>]*>", lambda tag: _FAMILY.sub(lambda _: families, tag[0]), svg)


def write_canvas(
    canvas: Canvas, path: PathLike, size: tuple[int, int], stamp: str = "", dpi: float | None = None
) -> None:
    """Lay a canvas out and write it. An existing file is replaced only on success.

    Args:
        canvas: What to draw.
        path: A .png, .pdf or .svg.
        size: The width and height of a PNG or an SVG, in pixels. A PDF has the size of the canvas's
            page, at 96 pixels an inch.
        stamp: Text for the file's metadata, from `files.embedding.stamp`.
        dpi: If given, every format measures `size` / `dpi` inches on paper.
    """
    suffix, page = Path(path).suffix.lower(), canvas.page or QSizeF(canvas.size())
    canvas.refresh()
    with replacing(path) as temporary:
        if suffix == ".png":
            write_png(render_image(canvas, size), temporary, stamp, dpi)
            return
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        paper = QSizeF(*size) * (96 / (dpi or 96))
        if suffix == ".pdf":
            device = _pdf(buffer, page := paper if dpi else page, stamp)
        else:
            device = _svg(buffer, page, paper, stamp)
        with QPainter(device) as qpainter:
            qpainter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            canvas.render_to(qpainter, QRectF(0, 0, page.width(), page.height()))
        content = bytes(buffer.data().data())
        temporary.write_bytes(content if suffix == ".pdf" else _with_real_fonts(content))
