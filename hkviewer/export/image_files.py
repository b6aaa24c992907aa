"""Writing a canvas as a PNG, or as a PDF or SVG with vector text and axes.

A `stamp` here is the text from `files.embedding.stamp`, which goes into the file's metadata so that
the scenario can be loaded from it.
"""

import html
import re
from pathlib import Path
from typing import Any

import imageio.v3 as iio
import numpy as np
from PIL import PngImagePlugin
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from hkviewer.export.offscreen import PAGE_DPI, pixels_of, render_image
from hkviewer.storage import PathLike, replacing
from hkviewer.views.core.canvas import Canvas

_POINTS_A_PIXEL = 72 / PAGE_DPI
_SVG_TAG = re.compile(rb"<[^<>]*>")
_FONT_FAMILY = re.compile(rb'font-family="[^"]*"')
_PDF_METADATA = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/" dc:source="{stamp}"/></rdf:RDF></x:xmpmeta>'
)


def write_canvas(
    canvas: Canvas, path: PathLike, size: tuple[int, int], stamp: str = "", dpi: float | None = None
) -> None:
    """Lay a canvas out and write it. An existing file is replaced only on success.

    Args:
        canvas: What to draw.
        path: A .png, .pdf or .svg.
        size: The width and height of a PNG or an SVG, in pixels. With no `dpi`, a PDF has the size
            of the canvas's page instead, at 96 pixels an inch.
        stamp: Text for the file's metadata.
        dpi: If given, every format measures `size` / `dpi` inches on paper.
    """
    suffix = Path(path).suffix.lower()
    page = canvas.page or QSizeF(canvas.size())
    paper_size = QSizeF(*size)
    if dpi:
        paper_size *= PAGE_DPI / dpi

    canvas.refresh()
    with replacing(path) as temporary:
        if suffix == ".png":
            write_png(render_image(canvas, size), temporary, stamp, dpi)
        elif suffix == ".pdf":
            pdf_size = paper_size if dpi else page
            temporary.write_bytes(_as_pdf(canvas, pdf_size, stamp))
        else:
            temporary.write_bytes(_as_svg(canvas, page, paper_size, stamp))


def write_png(image: QImage, path: Path, stamp: str = "", dpi: float | None = None) -> None:
    """Write an RGB32 image. Qt's own writer is not used, because it would compress the stamp."""
    metadata = PngImagePlugin.PngInfo()
    if stamp:
        metadata.add_text("Comment", stamp)
    settings: dict[str, Any] = {"pnginfo": metadata, "compress_level": 3}
    if dpi:
        settings["dpi"] = (dpi, dpi)

    bgr = pixels_of(image)[..., :3]
    rgb = np.flip(bgr, axis=-1)
    with path.open("wb") as file:  # Opened here, not by imageio, so that an error keeps its reason.
        content = iio.imwrite("<bytes>", rgb, extension=".png", **settings)
        file.write(content)


def _as_pdf(canvas: Canvas, paper_size: QSizeF, stamp: str) -> bytes:
    """Return a PDF of one page, whose size is in pixels at `PAGE_DPI`."""
    page_size = QPageSize(
        paper_size * _POINTS_A_PIXEL,
        QPageSize.Unit.Point,
        matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch,
    )
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(PAGE_DPI)
    writer.setPageSize(page_size)
    writer.setPageMargins(QMarginsF())
    writer.setCreator("hkviewer")
    writer.setDocumentXmpMetadata(_PDF_METADATA.format(stamp=stamp).encode())

    _paint(canvas, writer, paper_size)
    return bytes(buffer.data().data())


def _as_svg(canvas: Canvas, page: QSizeF, paper_size: QSizeF, stamp: str) -> bytes:
    """Return an SVG that is drawn in the coordinates of `page`, and shown at `paper_size`."""
    buffer = _open_buffer()
    writer = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
    writer.setOutputDevice(buffer)
    writer.setResolution(PAGE_DPI)  # Qt writes the size in millimetres.
    writer.setSize(paper_size.toSize())
    writer.setViewBox(QRectF(0, 0, page.width(), page.height()))
    writer.setTitle("hkviewer")
    writer.setDescription(stamp)

    _paint(canvas, writer, page)
    return _with_real_fonts(bytes(buffer.data().data()))


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def _paint(canvas: Canvas, device: QPaintDevice, size: QSizeF) -> None:
    with QPainter(device) as qpainter:
        qpainter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        canvas.render_to(qpainter, QRectF(0, 0, size.width(), size.height()))


def _with_real_fonts(svg: bytes) -> bytes:
    """Replace Qt's name for the font, which is an alias that only Qt knows.

    In its place go the font that the text was laid out in, and others of about its width for
    machines that lack it. Only tags are changed, since a title may hold the same words.
    """
    real_family = QFontInfo(QFont()).family()
    escaped = html.escape(real_family.replace("'", ""))
    attribute = f"font-family=\"'{escaped}', Verdana, sans-serif\"".encode()

    def with_attribute(tag: re.Match[bytes]) -> bytes:
        # The replacement is a function so that a backslash in it is not read as an escape.
        return _FONT_FAMILY.sub(lambda _: attribute, tag[0])

    return _SVG_TAG.sub(with_attribute, svg)
