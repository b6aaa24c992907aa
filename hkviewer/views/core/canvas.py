"""A widget that lays items out in pixels, and can paint them onto any device."""

import sys
from typing import Any, TypeVar

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGraphicsView, QWidget
from shiboken6 import delete

from hkviewer.views.core.painter import Painter
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style


class CanvasItem(pg.GraphicsWidget):
    """Draws itself in the canvas's pixels, in and up to 8 em around `area`.

    Subclasses supply `draw`. What that raises is kept in `failures`, for the canvas to report.
    """

    def __init__(self) -> None:
        super().__init__()
        self.area, self.plot_style = QRectF(), Style()
        self.failures: list[BaseException] = []

    def place(self, area: QRectF, plot_style: Style) -> None:
        """Put the item at `area`, in the canvas's pixels, to be drawn in `plot_style`."""
        if (area, plot_style) != (self.area, self.plot_style):
            self.prepareGeometryChange()
            self.area, self.plot_style = area, plot_style

    def boundingRect(self) -> QRectF:
        margin = 8 * self.plot_style.em
        return self.area.adjusted(-margin, -margin, margin, margin)

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        # An exception that leaves here crashes PySide, so it waits for the canvas to finish.
        try:
            if self.area.width() > 1 and self.area.height() > 1:
                self.draw(Painter(qpainter, self.plot_style))
        except BaseException as error:
            self.failures.append(error)

    def draw(self, painter: Painter) -> None:
        """Draw the item with `painter`. It is called only if `area` is over a pixel each way."""
        raise NotImplementedError


P = TypeVar("P", bound=CanvasItem)


class Canvas(pg.GraphicsView):
    """A fixed layout of items, for the screen or a file. Subclasses supply `arrange`."""

    def __init__(self, plot_style: Style, page: QSizeF | None = None) -> None:
        """Make an empty canvas that is drawn in `plot_style`.

        With a `page`, in pixels, the canvas is laid out at that size and need never be shown.
        """
        self.plot_style, self.page, self.ready = plot_style, page, False
        self._failures: list[BaseException] = []
        super().__init__(background=plot_style.theme.paper)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.scene().setItemIndexMethod(self.scene().ItemIndexMethod.NoIndex)
        self.setInteractive(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.ready = True

    def add(self, item: P) -> P:
        """Put `item` on the canvas, and return it. It shows once it has been placed."""
        item.failures = self._failures
        self.scene().addItem(item)
        return item

    def dispose(self) -> None:
        """Free a canvas that has no parent, now and on this thread."""
        self.scene().clear()
        delete(self)

    def set_style(self, plot_style: Style) -> None:
        """Take up `plot_style`, and lay everything out again."""
        self.plot_style = plot_style
        self.setBackground(plot_style.theme.paper)
        self.refresh()

    def refresh(self) -> None:
        """Lay the items out again for the page, or the widget's size, and ask for a repaint."""
        size = self.page or QSizeF(self.size())
        self.arrange(QRectF(0, 0, size.width(), size.height()))
        self.viewport().update()

    def arrange(self, page: QRectF) -> None:
        """Place every item within `page`, which is the whole canvas in its own pixels."""
        raise NotImplementedError

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready:
            self.refresh()

    def render_to(self, qpainter: QPainter, target: QRectF) -> None:
        """Paint the whole canvas with `qpainter`, stretched over `target` in that one's units.

        If an item fails to draw, the first such exception is raised once painting has finished.
        """
        qpainter.fillRect(target, QColor(self.plot_style.theme.paper))
        page = QRectF(QPointF(), self.page or QSizeF(self.size()))
        self.scene().render(qpainter, target, page, Qt.AspectRatioMode.IgnoreAspectRatio)
        if failure := self._take_failure():
            raise failure

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if failure := self._take_failure():
            QTimer.singleShot(
                0, lambda: sys.excepthook(type(failure), failure, failure.__traceback__)
            )

    def _take_failure(self) -> BaseException | None:
        first = next(iter(self._failures), None)
        self._failures.clear()
        return first

    # pyqtgraph's own panning, zooming and key handling have no place on a fixed layout.
    def wheelEvent(self, event: Any) -> None:
        event.ignore()

    def keyPressEvent(self, event: Any) -> None:
        QWidget.keyPressEvent(self, event)
