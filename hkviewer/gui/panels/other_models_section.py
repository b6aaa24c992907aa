"""The Model tab's section for models other than the paper's: other ways of listening, and polls.

A voter hears the others within the distance R_vv. That distance is divided into rings, each with a
weight for the neighbours in it. A ring is a pair of its outer edge, as a share of R_vv, and its
weight. `EVEN` is the paper's single ring, in which all count alike.
"""

from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import Section, column, form
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberPairsEdit
from hkviewer.scenario.influence import EVEN, SHAPES, Rings
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Model
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, faded

_POLL_EVERY = PARAMETERS["run.poll_every"]

_DIVISOR_TIP = (
    "All voters, as in the paper: a big cluster pulls harder than a small one. Neighbours, as in "
    "Hegselmann and Krause's model: a voter heads for the mean of those it hears, however few."
)
_SHAPE_TIP = (
    "How much a neighbour counts, by its distance. Even: all alike. Heterophilous: the furthest "
    "count most. Backfire: distant opinions repel."
)
_RINGS_TIP = (
    "Up to four rings, with ; between them. Each is its outer edge, as a share of R_vv, and then "
    "its weight."
)
_POLL_TIP = f"{_POLL_EVERY.help} A change restarts the run."


class WeightPicture(QWidget):
    """A bar chart of a neighbour's weight against its distance, with a bar for each of `rings`."""

    def __init__(self, view_options: ViewOptions) -> None:
        super().__init__()
        self.view_options = view_options
        self.rings: Rings = EVEN
        self.setFixedHeight(78)
        self.setAccessibleName("A neighbour's weight against its distance")

    def paintEvent(self, _event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(6, 6, -14, -18)

        # The vertical range covers every weight, and always includes 0.
        weights = [weight for _, weight in self.rings]
        highest = max(0.0, *weights)
        lowest = min(0.0, *weights)
        weight_range = highest - lowest if highest > lowest else 1.0
        pixels_per_weight = area.height() / weight_range
        zero_y = area.top() + highest * pixels_per_weight

        with QPainter(self) as qpainter:
            painter = Painter(qpainter, Style(self.view_options.theme, em=11))
            left = area.left()
            for edge, weight in self.rings:
                right = area.left() + edge * area.width()
                bar = QRectF(left, zero_y, right - left, -weight * pixels_per_weight).normalized()
                _draw_bar(painter, bar, weight, zero_y)
                left = right
            _draw_distance_axis(painter, area, zero_y)


def _draw_bar(painter: Painter, bar: QRectF, weight: float, zero_y: float) -> None:
    colour = painter.theme.accent
    text = f"{weight:g}".replace("-", "−")
    if weight < 0:
        colour = painter.theme.warning
        text += " repels"
    painter.box(bar, fill=faded(colour, 0.3), line=colour)

    text_fits_inside = bar.height() > 14
    above_bar = min(bar.top(), zero_y) - 8
    y = bar.center().y() if text_fits_inside else above_bar
    y = max(y, 7)  # Any higher, and the widget's edge would cut the text.
    painter.text(bar.center().x(), y, text, align=0.5, limit=bar.width())


def _draw_distance_axis(painter: Painter, area: QRectF, zero_y: float) -> None:
    colour = painter.theme.muted
    painter.line([area.left(), area.right()], [zero_y, zero_y], colour)
    for share, text in ((0.0, "0"), (0.5, "distance"), (1.0, "R_vv")):
        x = area.left() + share * area.width()
        painter.text(x, area.bottom() + 10, text, colour, align=0.5, symbols=True)


class OtherModelsSection(Section):
    """Chooses the divisor and the rings of the voters' pull, and the time between polls.

    The rings can be chosen by name in `shape`, or typed as numbers in `rings`.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        layout = column()
        super().__init__("Other models", layout)
        self.editor = editor

        self.divisor = ComboBox([("All voters", "population"), ("Neighbours", "neighbours")])
        self.divisor.setToolTip(rich_text(_DIVISOR_TIP))
        self.divisor.activated.connect(lambda: self._set("normalise", self.divisor.value))

        self.shape = ComboBox()
        self.shape.setToolTip(rich_text(_SHAPE_TIP))
        self.shape.activated.connect(lambda: self._set("influence", self.shape.value))

        self.picture = WeightPicture(view_options)
        self.picture.setToolTip(rich_text(_SHAPE_TIP))

        self.rings = NumberPairsEdit("Rings")
        self.rings.setToolTip(rich_text(_RINGS_TIP))
        self.rings.entered.connect(self._on_rings_entered)

        self.poll_every = NumberEdit(name=_POLL_EVERY.label)
        self.poll_every.setToolTip(rich_text(_POLL_TIP))
        self.poll_every.entered.connect(self._on_poll_every_entered)

        fields = form(("Divide pull by", self.divisor), ("Influence", self.shape))
        fields.addRow(self.picture)
        fields.addRow("Rings", self.rings)
        fields.addRow("Poll every", self.poll_every)
        layout.addLayout(fields)

    def _set(self, field: str, value: Any) -> None:
        self.editor.set_value(Key(owner="model", name="", field=field), value)

    def _on_rings_entered(self) -> None:
        rings = self.rings.pairs
        if rings is None:
            self.editor.refused.emit("Give each ring an edge and a weight, like 0.5, 1; 1, -0.2.")
        else:
            self._set("influence", rings or EVEN)

    def _on_poll_every_entered(self) -> None:
        self.editor.set_up("change the polls", {_POLL_EVERY.key: self.poll_every.number})

    def refresh(self, scenario: Scenario, model: Model) -> None:
        """Show the polls of `scenario`, and the `model` that is in force at the current step."""
        rings = model.influence
        shapes = [(name.title(), shape) for name, shape in SHAPES.items()]
        if rings not in SHAPES.values():
            shapes.append(("Your own", rings))
        self.shape.set_items(shapes)
        self.shape.choose(rings)

        self.divisor.choose(model.normalise)
        self.rings.show_value(rings)
        self.poll_every.show_value(scenario.run.poll_every)
        if rings != self.picture.rings:
            self.picture.rings = rings
            self.picture.update()
