"""The present values of the measures that are plotted as curves."""

from PySide6.QtCore import QSizeF

from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.measures.base import Measure
from hkviewer.playback.trace import Measurements
from hkviewer.views.annotations.base import Annotation
from hkviewer.views.core.painter import Painter

# Both are in em, the height of ordinary text.
_TALLEST_READOUT = 3
_TWO_LINE_HEIGHT = 2.3
"""A readout of at least this height has the measure's label under the value."""


def _value_text(measure: Measure, measurements: Measurements) -> str:
    """Return text such as "Q_vv = 0.25", or just the value for a measure without a symbol."""
    value = f"{measurements.values[measure.name]:.{measure.digits}f}"
    value = value.replace("-", "−").replace("nan", "–")
    if not measure.symbol:
        return value
    # With many voters, some measures are estimated from a sample of their pairs.
    sign = "≈" if measurements.estimated and measure.sampled else "="
    return f"{measure.symbol} {sign} {value}"


class Readouts(Annotation):
    """The plotted measures as numbers: stacked in a tall area, side by side in a wide one."""

    def draw(self, painter: Painter) -> None:
        area = self.area
        names = self.view_state.spec.curves
        tallest = _TALLEST_READOUT * painter.em
        stacked = area.height() > tallest

        for index, name in enumerate(names):
            if stacked:
                size = QSizeF(area.width(), min(area.height() / len(names), tallest))
                x = area.left()
                y = area.top() + size.height() * (index + 0.5)
            else:
                size = QSizeF(area.width() / len(names), area.height())
                x = area.left() + index * size.width()
                y = area.center().y()
            colour = painter.theme.curve(index)
            self._draw_readout(painter, MEASURES[name], x, y, room=size, colour=colour)

    def _draw_readout(
        self, painter: Painter, measure: Measure, x: float, y: float, *, room: QSizeF, colour: str
    ) -> None:
        """Write one measure from the column `x` onwards, centred on the row `y`."""
        em = painter.em
        text = _value_text(measure, self.view_state.snapshot.measurements)

        if room.height() >= _TWO_LINE_HEIGHT * em:
            painter.text(x, y - 0.55 * em, text, colour, size=1.1, bold=True, symbols=True)
            muted = painter.theme.muted
            painter.text(x, y + 0.68 * em, measure.label, muted, size=0.85, limit=room.width())
            return

        if not measure.symbol:
            text = f"{text} {measure.label}"
        painter.text(x, y, text, colour, size=0.9, bold=True, limit=room.width() + em, symbols=True)
