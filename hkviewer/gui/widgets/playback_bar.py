"""The bar under the run view: restart, step, play, the time bar and the speed."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import SPEEDS
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.icons import icon
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import row
from hkviewer.gui.widgets.scrubber import Scrubber


class PlaybackBar(QWidget):
    """The playback controls. Its buttons trigger the same actions as the Run menu."""

    def __init__(
        self, editor: Editor, view_options: ViewOptions, actions: dict[str, QAction]
    ) -> None:
        """Control the player of `editor`, in the theme of `view_options`.

        `actions` are the window's, by name: "restart", "seed", "back", "play" and "forward" get
        buttons.
        """
        super().__init__()
        self.player, self.view_options = editor.player, view_options
        self.buttons: dict[str, QToolButton] = {}
        for name in ("restart", "seed", "back", "play", "forward"):
            action, made = actions[name], QToolButton(autoRaise=True)
            made.setIconSize(QSize(26, 26) if name == "play" else QSize(18, 18))
            keys = action.shortcut().toString(action.shortcut().SequenceFormat.NativeText)
            made.setToolTip(f"{action.iconText()} ({keys})")
            made.setAccessibleName(action.iconText())
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            made.clicked.connect(action.trigger)
            self.buttons[name] = made
        self.scrubber = Scrubber(editor, view_options)
        self.speed = ComboBox((name, name) for name in SPEEDS)
        self.speed.setToolTip("Speed")
        self.speed.setAccessibleName("Speed")
        self.speed.activated.connect(lambda: self.player.set_speed(self.speed.value))
        layout = row(*self.buttons.values(), self.scrubber, self.speed)
        layout.setStretch(len(self.buttons), 1)
        layout.setContentsMargins(8, 3, 8, 3)
        layout.setSpacing(3)
        self.setLayout(layout)
        self._drawn: object = None
        self.player.changed.connect(self._refresh)
        view_options.changed.connect(self._refresh)

    def _refresh(self) -> None:
        theme, playing = self.view_options.theme, self.player.playing
        self.speed.choose(self.player.speed)
        if self._drawn != (theme, playing):
            self._drawn = theme, playing
            for name, made in self.buttons.items():
                shape = "pause" if name == "play" and playing else name
                made.setIcon(icon(shape, theme.accent if name == "play" else theme.ink))
