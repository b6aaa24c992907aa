"""What all charts with time along the bottom share."""

from PySide6.QtCore import QRectF

from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState


class TimeChart(Chart):
    """A chart over the view state's time range."""

    view_state: ViewState

    def veil_future(self, painter: Painter) -> None:
        """After a rewind, fade what is still to come, and mark the present, with `painter`."""
        snapshot, area = self.view_state.snapshot, self.area
        if self.view_state.future and snapshot.furthest > snapshot.step:
            now = min(max(float(self.px(snapshot.time)), area.left() - 9), area.right() + 9)
            veil = QRectF(now, area.top(), area.right() + 9 - now, area.height())
            painter.box(veil, faded(painter.theme.plot, 0.72))
            painter.line([now, now], [area.top(), area.bottom()], painter.theme.accent, 1.5)
