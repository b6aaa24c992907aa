"""What all charts with time along the bottom share."""

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.trace import Trace
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState


class TimeChart(Chart):
    view_state: ViewState

    def veil_future(self, painter: Painter) -> None:
        now, area = float(self.px(self.view_state.snapshot.time)), self.area
        if (
            self.view_state.future
            and self.view_state.snapshot.furthest > self.view_state.snapshot.step
        ):
            veil = QRectF(now, area.top(), area.right() - now, area.height())
            painter.box(veil, faded(painter.theme.plot, 0.72))
            painter.line([now, now], [area.top(), area.bottom()], painter.theme.accent, 1.5)

    def curve(
        self, painter: Painter, trace: Trace, values: np.ndarray, colour: str, now: float | None
    ) -> None:
        """A measured series, joined to its value `now`; without one, it is the comparison's."""
        measured, snapshot = (
            np.flatnonzero(np.isfinite(trace.column("q_vv"))),
            self.view_state.snapshot,
        )
        steps, values = trace.steps[measured], values[measured]
        if now is not None and len(steps) and steps[-1] < snapshot.step:
            steps, values = np.append(steps, snapshot.step), np.append(values, now)
        xs, ys = self.px(steps * self.view_state.dt), self.py(values)
        painter.line(xs, ys, colour, 1.3 if now is None else 2.0, dashed=now is None)
