"""The controls for one parameter: its name, a field for an exact number, and a slider."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLabel, QToolButton, QWidget

from hkviewer.gui.widgets.layouts import column, label, row
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.gui.widgets.slider import Slider
from hkviewer.scenario.parameters import Parameter

_NO_GESTURE = None
"""A change without a gesture is undone on its own."""


def _notch_size(slider_end: float) -> float:
    """Return how much one notch changes the value. A shorter range gets finer notches."""
    if slider_end < 0.4:
        return 0.0005
    if slider_end < 1:
        return 0.002
    return 0.01


def _name_label(parameter: Parameter, owner_name: str) -> QLabel:
    text = parameter.label
    if parameter.symbol:
        text = f"{text}, {parameter.symbol}"
    if owner_name:
        text = f"{owner_name}: {text}"
    name = label(text, symbols=True)
    name.setWordWrap(False)
    return name


class ParameterRow(QWidget):
    """A parameter's name and number, above its slider. It is blank until `show_value` is called.

    Attributes:
        pointed: A signal with True when the pointer or the keyboard's focus reaches the row, and
            with False when it leaves.
    """

    pointed = Signal(bool)

    def __init__(
        self,
        parameter: Parameter,
        change: Callable[[Any, object], None],
        optional: bool = False,
        owner_name: str = "",
    ) -> None:
        """Build the row.

        Args:
            parameter: Supplies the label, the symbol, the help and the slider's upper end.
            change: Is called with the new value and a gesture. The gesture is a new object for
                each press of the slider, so that a whole drag can be undone as one. It is None for
                typing or resetting. Text that is not a number is passed on as text.
            optional: Whether the value can be set back to None, by a button or by an empty field.
            owner_name: The name of a party or group, to put before the label.
        """
        super().__init__()
        self.parameter = parameter
        self._change = change
        self._optional = optional
        self._gesture = object()
        self._notch_size = _notch_size(slider_end=parameter.slider)

        name = _name_label(parameter, owner_name)
        self.entry = self._build_entry()
        self.slider = self._build_slider()
        self.reset = self._build_reset_button()

        upper = row(name, None, self.entry)
        lower = row(self.slider, self.reset)
        self.setLayout(column(upper, lower, spacing=0))
        self.reset.setVisible(optional)
        self.setToolTip(rich_text(parameter.help))
        self.slider.installEventFilter(self)

    def _build_entry(self) -> NumberEdit:
        entry = NumberEdit(name=self.parameter.label)
        entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        metrics = self.fontMetrics()
        entry.setFixedSize(metrics.horizontalAdvance("0.00000") + 8, metrics.height() + 7)
        entry.entered.connect(self._on_entered)
        return entry

    def _build_slider(self) -> Slider:
        slider = Slider()
        slider.setAccessibleName(self.parameter.label)
        slider.setRange(0, round(self.parameter.slider / self._notch_size))
        slider.sliderPressed.connect(self._begin_gesture)
        slider.valueChanged.connect(self._on_slid)
        return slider

    def _build_reset_button(self) -> QToolButton:
        reset = QToolButton(autoRaise=True)
        reset.setText("↺")
        reset.setToolTip("Use the model's value again")
        reset.clicked.connect(self._reset_value)
        return reset

    def show_value(self, value: float, overridden: bool = True) -> None:
        """Show `value` without reporting a change, and without disturbing typing or sliding.

        The reset button is enabled only if the model's value is `overridden` by this one.
        """
        self.entry.show_value(value, digits=4)
        self.reset.setEnabled(overridden)
        if not self.slider.isSliderDown():
            within_range = min(value, self.parameter.slider)
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(within_range / self._notch_size))

    def _on_entered(self) -> None:
        if self._optional and self.entry.blank:
            self._reset_value()
        else:
            self._change(self.entry.number, _NO_GESTURE)

    def _reset_value(self) -> None:
        self._change(None, _NO_GESTURE)

    def _begin_gesture(self) -> None:
        self._gesture = object()

    def _on_slid(self, notches: int) -> None:
        value = round(notches * self._notch_size, 6)
        self.entry.show_value(value)
        self._change(value, self._gesture)

    def _announce(self, *, pointed: bool) -> None:
        self.pointed.emit(pointed)

    def enterEvent(self, _event: QEvent) -> None:
        self._announce(pointed=True)

    def leaveEvent(self, _event: QEvent) -> None:
        self._announce(pointed=False)

    def hideEvent(self, _event: QEvent) -> None:
        self._announce(pointed=False)

    def eventFilter(self, _slider: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._announce(pointed=True)
        elif event.type() == QEvent.Type.FocusOut:
            self._announce(pointed=self.underMouse())
        return False
