"""One parameter: its name in words and in symbols, an exact number, and a slider."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from hkviewer.gui.widgets.layouts import column, label, row, with_properties
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.gui.widgets.slider import Slider
from hkviewer.scenario.parameters import Parameter


class ParameterRow(QWidget):
    """A parameter's label, its number and its slider."""

    pointed = Signal(bool)
    """Whether the pointer is on it, or the keyboard has reached its slider."""

    def __init__(
        self,
        parameter: Parameter,
        change: Callable[[Any, object], None],
        optional: bool = False,
        whose: str = "",
    ) -> None:
        """Build the row. It shows no value until `show_value` is called.

        Args:
            parameter: Supplies the label, the symbol, the help and the slider's upper end.
            change: Gets the value and the gesture. The gesture is a new object for each press of
                the slider, and None for typing or resetting. Text that is no number comes as it is.
            optional: Whether the value can be set back to None, by a button or by an empty field.
            whose: The name of the party or group to put before the label, if any.
        """
        super().__init__()
        self.parameter, self._change, self._gesture = parameter, change, object()
        self._notch = 0.0005 if parameter.slider < 0.4 else 0.002 if parameter.slider < 1 else 0.01
        words = f"{parameter.label}, {parameter.symbol}".strip(", ")
        name = label(f"{whose}: {words}" if whose else words, symbols=True)
        name.setWordWrap(False)
        self.entry = NumberEdit(name=parameter.label)
        self.entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.entry.setFixedSize(
            self.fontMetrics().horizontalAdvance("0.00000") + 8, self.fontMetrics().height() + 7
        )
        self._optional = optional
        self.entry.entered.connect(self._enter)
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
        self.slider.installEventFilter(self)

    def enterEvent(self, _event: QEvent) -> None:
        self.pointed.emit(True)

    def leaveEvent(self, _event: QEvent) -> None:
        self.pointed.emit(False)

    def hideEvent(self, _event: QEvent) -> None:
        self.pointed.emit(False)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self.pointed.emit(event.type() == QEvent.Type.FocusIn or self.underMouse())
        return False

    def _enter(self) -> None:
        if self._optional and self.entry.blank:
            self._change(None, None)
        else:
            self._change(self.entry.number, None)

    def _new_gesture(self) -> None:
        self._gesture = object()

    def _slide(self, notches: int) -> None:
        value = round(notches * self._notch, 6)
        self.entry.show_value(value)
        self._change(value, self._gesture)

    def show_value(self, value: float, own: bool = True) -> None:
        """Show `value` without reporting a change, or disturbing typing or sliding.

        `own` says that it overrides the model's value, and so enables the reset button.
        """
        self.entry.show_value(value, 4)
        self.reset.setEnabled(own)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(min(value, self.parameter.slider) / self._notch))
            self.slider.blockSignals(False)
