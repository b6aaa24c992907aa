"""Icons for the playback bar and the list of parties. They are drawn large, to stay sharp.

Coordinates are on a grid of 16 by 16, with y running down.
"""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

_GRID = 16
_PIXELS_PER_UNIT = 6
_DEGREE = 16
"""Qt measures arcs in sixteenths of a degree."""

_Polygon = list[tuple[float, float]]


def _upright_bar(left: float) -> _Polygon:
    right = left + 2.6
    return [(left, 3), (right, 3), (right, 13), (left, 13)]


_POLYGONS: dict[str, list[_Polygon]] = {
    "play": [[(4.5, 2.5), (13.5, 8), (4.5, 13.5)]],
    "pause": [_upright_bar(4), _upright_bar(9.4)],
    "forward": [[(3, 3), (10, 8), (3, 13)], _upright_bar(10.4)],
    "back": [[(13, 3), (6, 8), (13, 13)], _upright_bar(3)],
    "restart": [[(1.6, 1.8), (1.6, 7.2), (7, 7.2)]],  # The head of a circular arrow.
    "diamond": [[(8, 1), (15, 8), (8, 15), (1, 8)]],
}


def icon(name: str, colour: str) -> QIcon:
    """Return the shape `name` as an icon in `colour`, such as "#3366cc".

    The shapes are "play", "pause", "forward", "back", "restart", "seed" (a die) and "diamond". Any
    other name gives a disc. In the selected row of a list, the icon has a white rim.
    """
    normal = _pixmap(name, colour, rim=QPen(Qt.PenStyle.NoPen))
    selected = _pixmap(name, colour, rim=QPen(QColor("white"), 1.4))
    qicon = QIcon(normal)
    qicon.addPixmap(selected, QIcon.Mode.Selected)
    return qicon


def _pixmap(name: str, colour: str, rim: QPen) -> QPixmap:
    side = _GRID * _PIXELS_PER_UNIT
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as qpainter:
        qpainter.setRenderHint(QPainter.RenderHint.Antialiasing)
        qpainter.scale(_PIXELS_PER_UNIT, _PIXELS_PER_UNIT)

        qpainter.setPen(QPen(QColor(colour), 1.6))
        _draw_lines(qpainter, name)

        qpainter.setPen(rim)
        qpainter.setBrush(QColor(colour))
        _draw_filled_parts(qpainter, name)
    return pixmap


def _draw_lines(qpainter: QPainter, name: str) -> None:
    if name == "restart":
        qpainter.drawArc(QRectF(3, 2.8, 10.6, 10.6), 150 * _DEGREE, -300 * _DEGREE)
    elif name == "seed":
        qpainter.drawRoundedRect(QRectF(2.2, 2.2, 11.6, 11.6), 2.5, 2.5)


def _draw_filled_parts(qpainter: QPainter, name: str) -> None:
    if name == "seed":
        for pip in (5.4, 8, 10.6):  # The die's three pips lie along its diagonal.
            qpainter.drawEllipse(QPointF(pip, pip), 1.2, 1.2)
    elif name in _POLYGONS:
        for polygon in _POLYGONS[name]:
            qpainter.drawPolygon([QPointF(x, y) for x, y in polygon])
    else:
        qpainter.drawEllipse(QPointF(8, 8), 6, 6)
