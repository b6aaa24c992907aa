"""The foot of the screen during a talk: the pinned sliders, and the way on and back."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from hkviewer.errors import InputError
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.layouts import button, label, row
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.scenario.types import Key
from hkviewer.talk.scene import Scene, slider_parameter

_LARGE = """
* {{ font-size: {em}px; }}
QSlider {{ min-height: {handle}px; }}
QSlider::groove:horizontal {{ height: {groove}px; }}
QSlider::handle:horizontal {{ width: {inner}px; margin: -{margin}px 0; border-radius: {radius}px; }}
"""


class TalkBar(QWidget):
    """Has `rows` for the scene's sliders, and the buttons `back` and `forward`, yet unconnected."""

    def __init__(self, editor: Editor) -> None:
        """The sliders make their changes through `editor`. It starts hidden."""
        super().__init__()
        self.editor, self.rows = editor, dict[Key, ParameterRow]()
        self.back, self.forward = button("‹ Back", object), button("", object)
        self.place = label(role="note")
        self.place.setWordWrap(False)
        self.forward.setDefault(True)
        for each in (self.back, self.forward):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._sliders = row()
        self._line = row(self._sliders, None, self.place, self.back, self.forward)
        self._line.setStretch(0, 100)
        for part in (self.place, self.back, self.forward):  # They stay put as sliders come and go.
            self._line.setAlignment(part, Qt.AlignmentFlag.AlignBottom)
        self.setLayout(self._line)
        editor.player.shown.connect(self._refresh)
        self.hide()

    def show_scene(self, scene: Scene, place: str, screen_height: int) -> None:
        """Show the sliders of `scene` and its `place` in the talk, sized for `screen_height`."""
        em = max(14, screen_height // 40)
        radius = round(0.7 * em)
        groove = 2 * (em // 5)
        sizes = {"handle": 2 * radius, "inner": 2 * radius - 4, "margin": radius - groove // 2}
        self._line.setContentsMargins(em, em // 4, em, em // 4)
        self._sliders.setSpacing(2 * em)
        self._sliders.setContentsMargins(0, 0, 2 * em, 0)
        self.place.setText(place)
        for each in (self.place, self.back, self.forward):
            each.setStyleSheet(f"font-size: {round(0.85 * em)}px;")
            each.setFixedHeight(round(1.8 * em))
        self.forward.setFixedWidth(8 * em)
        for old in self.rows.values():
            old.hide()
            old.deleteLater()
        self.rows = {}
        for key in map(Key.parse, scene.sliders):
            parameter = slider_parameter(key)
            assert parameter
            made = self.rows[key] = ParameterRow(parameter, partial(self._set, key), whose=key.name)
            made.setStyleSheet(_LARGE.format(em=em, groove=groove, radius=radius, **sizes))
            made.entry.setFixedSize(round(4.8 * em), round(1.6 * em))
            made.setMaximumWidth(30 * em)
            for part in (made.slider, made.entry):  # A remote's arrows must stay with the talk.
                part.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._sliders.addWidget(made)
        self.show()

    def _set(self, key: Key, value: Any, gesture: object) -> None:
        self.editor.set_value(key, value, gesture)
        self.editor.player.play()

    def _refresh(self) -> None:
        player = self.editor.player
        if self.isVisible() and player.snapshot and player.settled:
            for key, each in self.rows.items():
                try:
                    each.show_value(player.snapshot.state.setup.value(key))
                    each.setEnabled(True)
                except InputError:  # Its party has not entered yet, or has left.
                    each.setEnabled(False)
