"""Dividing a page among items, by cutting strips off the room that is still free."""

from PySide6.QtCore import QRectF

from hkviewer.views.core.canvas import CanvasItem


class Places(dict[CanvasItem, QRectF]):
    """The area of each item that is shown, in pixels.

    Heights and gaps are given in em, and the attribute `em` is that length in pixels.
    """

    def __init__(self, em: float) -> None:
        super().__init__()
        self.em = em

    def cut_top(self, free: QRectF, item: CanvasItem, height: float, gap: float = 0) -> None:
        """Give `item` a strip from the top of `free`, which shrinks by that and by the `gap`."""
        self[item] = QRectF(free.left(), free.top(), free.width(), height * self.em)
        free.adjust(0, (height + gap) * self.em, 0, 0)

    def cut_bottom(self, free: QRectF, item: CanvasItem, height: float, gap: float = 0) -> None:
        """Give `item` a strip from the bottom of `free`, which shrinks by that and by the `gap`."""
        pixels = height * self.em
        self[item] = QRectF(free.left(), free.bottom() - pixels, free.width(), pixels)
        free.adjust(0, 0, 0, -(height + gap) * self.em)
