"""The foot of the screen during a talk: the scene's sliders, and the buttons to go on and back."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from hkviewer.errors import InputError
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.layouts import button, label, row
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.scenario.types import Key
from hkviewer.talk.scene import Scene, slider_parameter


def _large_slider_style(em: int) -> str:
    """Return a style sheet for a slider beside text that is `em` pixels high."""
    radius = round(0.7 * em)
    groove_height = 2 * (em // 5)
    overhang = radius - groove_height // 2
    return f"""
        * {{ font-size: {em}px; }}
        QSlider {{ min-height: {2 * radius}px; }}
        QSlider::groove:horizontal {{ height: {groove_height}px; }}
        QSlider::handle:horizontal {{
            width: {2 * radius - 4}px; margin: -{overhang}px 0; border-radius: {radius}px;
        }}
    """


def _remote_button(text: str) -> QPushButton:
    """Return a button that is not connected yet, and that leaves the keys to the talk."""
    push_button = button(text, lambda: None)
    push_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return push_button


class TalkBar(QWidget):
    """A scene's sliders, and the buttons `back` and `forward`, which the bar's owner connects.

    The bar is hidden until it shows a scene.

    Attributes:
        rows: The scene's sliders, by the key that each sets.
        place: Says which scene this is, such as "2 / 5".
    """

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.rows: dict[Key, ParameterRow] = {}
        self.back = _remote_button("‹ Back")
        self.forward = _remote_button("")
        self.forward.setDefault(True)
        self.place = label(role="note")
        self.place.setWordWrap(False)

        self._sliders = row()
        self._line = row(self._sliders, None, self.place, self.back, self.forward)
        self._line.setStretchFactor(self._sliders, 100)
        for widget in (self.place, self.back, self.forward):
            # At the bottom, they stay put as sliders come and go.
            self._line.setAlignment(widget, Qt.AlignmentFlag.AlignBottom)
        self.setLayout(self._line)
        editor.player.shown.connect(self._refresh)
        self.hide()

    def show_scene(self, scene: Scene, place: str, screen_height: int) -> None:
        em = max(14, screen_height // 40)  # The height of the text in pixels. All sizes follow it.
        self._size_for(em)
        self.place.setText(place)

        for old_row in self.rows.values():
            old_row.hide()
            old_row.deleteLater()
        self.rows = {}
        for key in map(Key.parse, scene.sliders):
            self.rows[key] = self._large_slider(key, em)
            self._sliders.addWidget(self.rows[key])
        self.show()

    def _size_for(self, em: int) -> None:
        self._line.setContentsMargins(em, em // 4, em, em // 4)
        self._sliders.setSpacing(2 * em)
        self._sliders.setContentsMargins(0, 0, 2 * em, 0)
        for widget in (self.place, self.back, self.forward):
            widget.setStyleSheet(f"font-size: {round(0.85 * em)}px;")
            widget.setFixedHeight(round(1.8 * em))
        self.forward.setFixedWidth(8 * em)

    def _large_slider(self, key: Key, em: int) -> ParameterRow:
        parameter = slider_parameter(key)
        assert parameter
        slider_row = ParameterRow(parameter, partial(self._set_value, key), owner_name=key.name)
        slider_row.setStyleSheet(_large_slider_style(em))
        slider_row.entry.setFixedSize(round(4.8 * em), round(1.6 * em))
        slider_row.setMaximumWidth(30 * em)
        # A click must not give them the focus: a remote's arrows must stay with the talk.
        slider_row.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        slider_row.entry.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return slider_row

    def _set_value(self, key: Key, value: Any, gesture: object) -> None:
        self._editor.set_value(key, value, gesture)
        self._editor.player.play()

    def _refresh(self) -> None:
        player = self._editor.player
        if not (self.isVisible() and player.snapshot and player.settled):
            return
        for key, slider_row in self.rows.items():
            try:
                slider_row.show_value(player.snapshot.state.setup.value(key))
                slider_row.setEnabled(True)
            except InputError:  # Its party has not entered yet, or has left.
                slider_row.setEnabled(False)
