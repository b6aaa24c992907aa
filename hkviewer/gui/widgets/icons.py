"""Icons, which are drawn to stay sharp at any scale."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap


def _bar(left: float) -> list[tuple[float, float]]:
    return [(left, 3), (left + 2.6, 3), (left + 2.6, 13), (left, 13)]


_SHAPES: dict[str, list[list[tuple[float, float]]]] = {
    "play": [[(4.5, 2.5), (13.5, 8), (4.5, 13.5)]],
    "pause": [_bar(4), _bar(9.4)],
    "forward": [[(3, 3), (10, 8), (3, 13)], _bar(10.4)],
    "back": [[(13, 3), (6, 8), (13, 13)], _bar(3)],
    "restart": [[(1.6, 1.8), (1.6, 7.2), (7, 7.2)]],
    "seed": [],
    "diamond": [[(8, 1), (15, 8), (8, 15), (1, 8)]],
}


def icon(name: str, colour: str) -> QIcon:
    """Return the playback bar's shape `name` as an icon in `colour`, such as "#3366cc".

    The shapes are "play", "pause", "forward", "back", "restart", "seed" and "diamond". Any other
    name gives a disc. In the selected row of a list, it has a white rim.
    """
    made = QIcon(_picture(name, colour, QPen(Qt.PenStyle.NoPen)))
    made.addPixmap(_picture(name, colour, QPen(QColor("white"), 1.4)), QIcon.Mode.Selected)
    return made


def _picture(name: str, colour: str, rim: QPen) -> QPixmap:
    pixmap = QPixmap(96, 96)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as qpainter:
        qpainter.setRenderHint(QPainter.RenderHint.Antialiasing)
        qpainter.scale(6, 6)
        qpainter.setPen(QPen(QColor(colour), 1.6))
        if name == "restart":
            qpainter.drawArc(QRectF(3, 2.8, 10.6, 10.6), 150 * 16, -300 * 16)
        elif name == "seed":
            qpainter.drawRoundedRect(QRectF(2.2, 2.2, 11.6, 11.6), 2.5, 2.5)
        qpainter.setPen(rim)
        qpainter.setBrush(QColor(colour))
        for pip in (5.4, 8, 10.6) if name == "seed" else ():
            qpainter.drawEllipse(QPointF(pip, pip), 1.2, 1.2)
        for shape in _SHAPES.get(name, []):
            qpainter.drawPolygon([QPointF(*point) for point in shape])
        if name not in _SHAPES:
            qpainter.drawEllipse(QPointF(8, 8), 6, 6)
    return pixmap
