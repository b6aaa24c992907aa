"""A widget that lays items out in pixels, and can paint them onto any device."""

import sys
from typing import Any, TypeVar

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView, QWidget
from shiboken6 import delete

from hkviewer.views.core.painter import Painter
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style

_OVERHANG = 8
"""How far an item may draw beyond its area, in em, the height of ordinary text."""


class CanvasItem(pg.GraphicsWidget):  # type: ignore[misc]  # pyqtgraph has no types.
    """Something on a canvas, which draws itself in and around its area.

    Subclasses supply `draw`.

    Attributes:
        area: Where the item lies, in the canvas's pixels.
        failures: The exceptions that `draw` has raised, which the canvas has yet to report.
    """

    def __init__(self) -> None:
        super().__init__()
        self.area = QRectF()
        self.plot_style = Style()
        self.failures: list[BaseException] = []

    def place(self, area: QRectF, plot_style: Style) -> None:
        if area == self.area and plot_style == self.plot_style:
            return
        self.prepareGeometryChange()
        self.area = area
        self.plot_style = plot_style

    def boundingRect(self) -> QRectF:
        margin = _OVERHANG * self.plot_style.em
        return self.area.adjusted(-margin, -margin, margin, margin)

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        # An exception that leaves this method crashes PySide. So it is kept, and the canvas
        # reports it once painting has finished.
        try:
            if self.area.width() > 1 and self.area.height() > 1:
                self.draw(Painter(qpainter, self.plot_style))
        except BaseException as error:
            self.failures.append(error)

    def draw(self, painter: Painter) -> None:
        """Draw the item. This is called only if its area is more than a pixel wide and high."""
        raise NotImplementedError


ItemT = TypeVar("ItemT", bound=CanvasItem)


class Canvas(pg.GraphicsView):  # type: ignore[misc]  # pyqtgraph has no types.
    """A fixed layout of items, for the screen or a file. Subclasses supply `arrange`.

    Attributes:
        page: The size at which the canvas is laid out, in pixels. A canvas with a page need never
            be shown. With None, the layout follows the size of the widget.
        ready: False while pyqtgraph's constructor runs, which sends a resize event too early.
    """

    def __init__(self, plot_style: Style, page: QSizeF | None = None) -> None:
        self.plot_style = plot_style
        self.page = page
        self.ready = False
        self._failures: list[BaseException] = []
        super().__init__(background=plot_style.theme.paper)

        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)

        self.setInteractive(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.ready = True

    def add(self, item: ItemT) -> ItemT:
        """Put `item` on the canvas, and return it. It shows once it has been placed."""
        item.failures = self._failures
        self.scene().addItem(item)
        return item

    def dispose(self) -> None:
        """Free a canvas that has no parent, now and on this thread."""
        self.scene().clear()
        delete(self)

    def set_style(self, plot_style: Style) -> None:
        self.plot_style = plot_style
        self.setBackground(plot_style.theme.paper)
        self.refresh()

    def _page_rect(self) -> QRectF:
        size = self.page or QSizeF(self.size())
        return QRectF(QPointF(0, 0), size)

    def refresh(self) -> None:
        """Lay the items out again, and ask for a repaint."""
        self.arrange(self._page_rect())
        self.viewport().update()

    def arrange(self, page: QRectF) -> None:
        """Place every item within `page`, which is the whole canvas in its own pixels."""
        raise NotImplementedError

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready:
            self.refresh()

    def render_to(self, qpainter: QPainter, target: QRectF) -> None:
        """Paint the whole canvas, stretched over `target`, which is in the units of `qpainter`.

        If an item fails to draw, the first such exception is raised once painting has finished.
        """
        qpainter.fillRect(target, QColor(self.plot_style.theme.paper))
        stretch = Qt.AspectRatioMode.IgnoreAspectRatio
        self.scene().render(qpainter, target, self._page_rect(), stretch)

        failure = self._take_first_failure()
        if failure:
            raise failure

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        failure = self._take_first_failure()
        if failure:
            QTimer.singleShot(0, lambda: _report(failure))

    def _take_first_failure(self) -> BaseException | None:
        """Return the first exception that an item has raised, if any, and forget all of them."""
        if not self._failures:
            return None
        first = self._failures[0]
        self._failures.clear()
        return first

    # pyqtgraph's own panning, zooming and key handling have no place on a fixed layout.
    def wheelEvent(self, event: Any) -> None:
        event.ignore()

    def keyPressEvent(self, event: Any) -> None:
        QWidget.keyPressEvent(self, event)


def _report(failure: BaseException) -> None:
    sys.excepthook(type(failure), failure, failure.__traceback__)
