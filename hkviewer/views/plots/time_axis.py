"""What all charts with time along the bottom share."""

from PySide6.QtCore import QRectF

from hkviewer.views.core.chart import OUT_OF_SIGHT, Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState


class TimeChart(Chart):
    """A chart over the view state's time range."""

    view_state: ViewState

    def veil_future(self, painter: Painter) -> None:
        """After a rewind, fade what is still to come, and mark the present with a line."""
        snapshot = self.view_state.snapshot
        # `furthest` is the last step that has been worked out.
        if not self.view_state.shows_future or snapshot.furthest <= snapshot.step:
            return
        area = self.area
        left = area.left() - OUT_OF_SIGHT
        right = area.right() + OUT_OF_SIGHT
        now = min(max(float(self.px(snapshot.time)), left), right)

        veil = QRectF(now, area.top(), right - now, area.height())
        painter.box(veil, fill=faded(painter.theme.plot, 0.72))
        painter.line([now, now], [area.top(), area.bottom()], painter.theme.accent, width=1.5)
