"""One parameter: its name in words and in symbols, an exact number, and a slider."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from hkviewer.gui.widgets.layouts import (
    LineEdit,
    column,
    label,
    parsed,
    rich_text,
    row,
    with_properties,
)
from hkviewer.scenario.parameters import Parameter
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, Theme

_HALF_HANDLE = 7


class Slider(QSlider):
    """Jumps to where it is pressed, and can carry a named mark."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMinimumHeight(18)
        self.mark: tuple[float, str, Theme] | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _move_to(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _HALF_HANDLE) / (self.width() - 2 * _HALF_HANDLE)
        self.setValue(round(share * self.maximum()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self._move_to(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self._move_to(event)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # Scrolling a panel must not change the run.

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if self.mark:
            share, text, theme = self.mark
            x = _HALF_HANDLE + min(share, 1) * (self.width() - 2 * _HALF_HANDLE)
            y, right = self.height() / 2, share > 0.6
            with QPainter(self) as qpainter:
                painter = Painter(qpainter, Style(theme, 11))
                painter.line([x, x], [y - 7, y + 14], theme.warning, 2)
                painter.text(
                    x + (-5 if right else 5), y + 11, text, theme.warning, align=right, symbols=True
                )


class ParameterRow(QWidget):
    def __init__(
        self, parameter: Parameter, change: Callable[[Any, object], None], optional: bool = False
    ) -> None:
        """`change` gets the value and the gesture. An `optional` value can be set back to None."""
        super().__init__()
        self.parameter, self._change, self._gesture = parameter, change, object()
        self._notch = 0.0005 if parameter.slider < 0.4 else 0.002 if parameter.slider < 1 else 0.01
        name = label(f"{parameter.label}, {parameter.symbol}", symbols=True)
        name.setWordWrap(False)
        self.entry = LineEdit(name=parameter.label)
        self.entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.entry.setFixedSize(
            self.fontMetrics().horizontalAdvance("0.00000") + 8, self.fontMetrics().height() + 7
        )
        self.entry.entered.connect(
            lambda text: change(None if optional and not text else parsed(text), None)
        )
        self.slider = Slider()
        self.slider.setAccessibleName(parameter.label)
        self.slider.setRange(0, round(parameter.slider / self._notch))
        self.slider.sliderPressed.connect(self._new_gesture)
        self.slider.valueChanged.connect(self._slide)
        self.reset = with_properties(
            QToolButton(), text="↺", autoRaise=True, toolTip="Use the model's value again"
        )
        self.reset.clicked.connect(lambda: change(None, None))
        lower = row(self.slider, self.reset)
        self.setLayout(column(row(name, None, self.entry), lower, spacing=0))
        self.reset.setVisible(optional)
        self.setToolTip(rich_text(parameter.help))

    def _new_gesture(self) -> None:
        self._gesture = object()

    def _slide(self, notches: int) -> None:
        value = round(notches * self._notch, 6)
        self.entry.follow(value)
        self._change(value, self._gesture)

    def follow(self, value: float, own: bool = True) -> None:
        self.entry.follow(value, 4)
        self.reset.setEnabled(own)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(min(value, self.parameter.slider) / self._notch))
            self.slider.blockSignals(False)
