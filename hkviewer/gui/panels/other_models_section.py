"""The folded section for the models beside the paper's: other ways of listening, and polls."""

from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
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

_DIVIDE = (
    "All voters, as in the paper: a big cluster pulls harder than a small one. Neighbours, as in "
    "Hegselmann and Krause's model: a voter heads for the mean of those it hears, however few."
)
_SHAPES = (
    "How much a neighbour counts, by its distance. Even: all alike. Heterophilous: the furthest "
    "count most. Backfire: distant opinions repel."
)
_RINGS = (
    "Up to four rings, with ; between them. Each is its outer edge, as a share of R_vv, and then "
    "its weight."
)


class WeightPicture(QWidget):
    """A neighbour's weight against its distance, as bars."""

    def __init__(self, view_options: ViewOptions) -> None:
        """It is drawn in the theme of `view_options`."""
        super().__init__()
        self.view_options, self.rings = view_options, EVEN
        self.setFixedHeight(78)
        self.setAccessibleName("A neighbour's weight against its distance")

    def paintEvent(self, _event: Any) -> None:
        with QPainter(self) as qpainter:
            painter = Painter(qpainter, Style(theme := self.view_options.theme, 11))
            area = QRectF(self.rect()).adjusted(6, 6, -14, -18)
            weights = [0.0, *(weight for _, weight in self.rings)]
            scale = area.height() / ((max(weights) - min(weights)) or 1.0)
            zero, left = area.top() + max(weights) * scale, area.left()
            for edge, weight in self.rings:
                right, colour = area.left() + edge * area.width(), theme.accent
                colour = theme.warning if weight < 0 else colour
                bar = QRectF(left, zero, right - left, -weight * scale).normalized()
                painter.box(bar, faded(colour, 0.3), colour)
                y = bar.center().y() if bar.height() > 14 else min(bar.top(), zero) - 8
                words = f"{weight:g}".replace("-", "−") + " repels" * (weight < 0)
                painter.text(bar.center().x(), max(y, 7), words, align=0.5, limit=bar.width())
                left = right
            painter.line([area.left(), area.right()], [zero] * 2, theme.muted)
            for share, words in enumerate(("0", "distance", "R_vv")):
                x, y = area.left() + share / 2 * area.width(), area.bottom() + 10
                painter.text(x, y, words, theme.muted, align=0.5, symbols=True)


class OtherModelsSection(Section):
    """Chooses the divisor and the rings of the voters' pull, and the time between polls."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Make changes through `editor`, and draw in the theme of `view_options`."""
        self.divisor = ComboBox([("All voters", "population"), ("Neighbours", "neighbours")])
        self.shape = ComboBox()
        self.rings = NumberPairsEdit("Rings")
        self.picture, poll = WeightPicture(view_options), PARAMETERS["run.poll_every"]
        self.poll_every = NumberEdit(name=poll.label)
        listening = form(("Divide pull by", self.divisor), ("Influence", self.shape))
        listening.addRow(self.picture)
        listening.addRow("Rings", self.rings)
        listening.addRow("Poll every", self.poll_every)
        super().__init__("Other models", column(listening))
        self.editor = editor
        for widget, tip in (
            (self.divisor, _DIVIDE),
            (self.shape, _SHAPES),
            (self.picture, _SHAPES),
            (self.rings, _RINGS),
            (self.poll_every, f"{poll.help} A change restarts the run."),
        ):
            widget.setToolTip(rich_text(tip))
        self.divisor.activated.connect(lambda: self._set("normalise", self.divisor.value))
        self.shape.activated.connect(lambda: self._set("influence", self.shape.value))
        self.rings.entered.connect(self._type_rings)
        self.poll_every.entered.connect(
            lambda: editor.set_up("change the polls", {poll.key: self.poll_every.number})
        )

    def _set(self, field: str, value: Any) -> None:
        self.editor.set_value(Key("model", "", field), value)

    def _type_rings(self) -> None:
        rings = self.rings.pairs
        if rings is not None:
            self._set("influence", rings or EVEN)
        else:
            self.editor.refused.emit("Give each ring an edge and a weight, like 0.5, 1; 1, -0.2.")

    def refresh(self, scenario: Scenario, model: Model) -> None:
        """Show the polls of `scenario`, and the `model` that is in force."""
        rings: Rings = model.influence
        own = [] if rings in SHAPES.values() else [("Your own", rings)]
        self.shape.offer([*((name.title(), shape) for name, shape in SHAPES.items()), *own])
        self.shape.choose(rings)
        self.divisor.choose(model.normalise)
        self.rings.show_value(rings)
        self.poll_every.show_value(scenario.run.poll_every)
        if rings != self.picture.rings:
            self.picture.rings = rings
            self.picture.update()
