"""The bar under the run view: restart, step, play, the time bar and the speed."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton, QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import SPEEDS
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.icons import icon
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import row
from hkviewer.gui.widgets.scrubber import Scrubber
from hkviewer.views.core.theme import Theme

_BUTTON_NAMES = ("restart", "seed", "back", "play", "forward")
"""Each is the name of one of the window's actions, and also of its icon."""


def _button_for(action: QAction, icon_pixels: int) -> QToolButton:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    button = QToolButton(autoRaise=True)
    button.setIconSize(QSize(icon_pixels, icon_pixels))
    button.setToolTip(f"{action.iconText()} ({keys})")
    button.setAccessibleName(action.iconText())
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(action.trigger)
    return button


class PlaybackBar(QWidget):
    """The playback controls. Its buttons trigger the same actions as the Run menu."""

    def __init__(
        self, editor: Editor, view_options: ViewOptions, actions: dict[str, QAction]
    ) -> None:
        super().__init__()
        self.player = editor.player
        self.view_options = view_options
        self._icons_drawn_for: tuple[Theme, bool] | None = None
        """The theme when the icons were last drawn, and whether the run was playing then."""

        self.buttons: dict[str, QToolButton] = {}
        for name in _BUTTON_NAMES:
            icon_pixels = 26 if name == "play" else 18
            self.buttons[name] = _button_for(actions[name], icon_pixels)
        self.scrubber = Scrubber(editor, view_options)
        self.speed = self._build_speed_choice()

        layout = row(*self.buttons.values(), self.scrubber, self.speed)
        layout.setStretchFactor(self.scrubber, 1)
        layout.setContentsMargins(8, 3, 8, 3)
        layout.setSpacing(3)
        self.setLayout(layout)

        self.player.changed.connect(self._refresh)
        view_options.changed.connect(self._refresh)

    def _build_speed_choice(self) -> ComboBox:
        speed = ComboBox((name, name) for name in SPEEDS)
        speed.setToolTip("Speed")
        speed.setAccessibleName("Speed")
        speed.activated.connect(lambda: self.player.set_speed(speed.value))
        return speed

    def _refresh(self) -> None:
        self.speed.choose(self.player.speed)
        self._refresh_icons()

    def _refresh_icons(self) -> None:
        theme = self.view_options.theme
        playing = self.player.playing
        if self._icons_drawn_for == (theme, playing):
            return
        self._icons_drawn_for = (theme, playing)

        for name, button in self.buttons.items():
            if name == "play":
                button.setIcon(icon("pause" if playing else "play", theme.accent))
            else:
                button.setIcon(icon(name, theme.ink))
