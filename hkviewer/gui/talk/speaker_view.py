"""What the speaker sees on a second screen: the notes, the next scene and the clock."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from hkviewer.export.talk_files import poster_options
from hkviewer.gui.export.preview import Preview
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.playback.trace import Trace
from hkviewer.talk.scene import Scene
from hkviewer.talk.talk import Talk
from hkviewer.views.view_state import Comparison


class SpeakerView(QWidget):
    """A window of its own, with its parent's shortcuts. Call `shut_down` at the end.

    Attributes:
        coming: A label for the next caption, which the owner fills in.
        swap: A button to swap the screens, which the owner connects.
        preview: The picture of the next scene, if there is one.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Speaker's notes – hkviewer")
        self.setStyleSheet("QLabel, QPlainTextEdit { font-size: 22px; }")
        self.addActions(parent.actions())

        self.title = label(role="heading")
        self.next_title = label(role="note")
        self.clock = label(role="note")
        self.coming = label(role="note")
        self.notes = QPlainTextEdit(readOnly=True, placeholderText="This scene has no notes.")
        self.notes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.swap = button("Swap screens", lambda: None)
        self.swap.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.preview: Preview | None = None

        left_column = column(self.title, self.notes, self.coming)
        self._right_column = column(self.next_title, row(self.clock, None, self.swap))
        layout = row(left_column, self._right_column)
        layout.setContentsMargins(24, 16, 24, 16)
        layout.setSpacing(24)
        layout.setStretchFactor(left_column, 1)
        layout.setStretchFactor(self._right_column, 1)
        self.setLayout(layout)

        self._start_time = time.monotonic()
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self._refresh_clock)
        timer.start()
        self._refresh_clock()

    def _refresh_clock(self) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._start_time), 60)
        self.clock.setText(f"{minutes}:{seconds:02}")

    def show_scene(self, talk: Talk, index: int, theme: str) -> None:
        """Show the notes of the scene at `index`, and a picture of the next one."""
        scene = talk.scenes[index]
        self.title.setText(f"{index + 1} of {len(talk.scenes)}: {scene.title}")
        self.notes.setPlainText(scene.notes)
        self._remove_preview()
        if index + 1 < len(talk.scenes):
            next_scene = talk.scenes[index + 1]
            self.next_title.setText(f"Next: {next_scene.title}")
            self._show_preview(next_scene, theme)
        else:
            self.next_title.setText("This is the last scene.")

    def _show_preview(self, scene: Scene, theme: str) -> None:
        self.preview = Preview(scene.played)
        self.preview.resize(max(self.width() // 2, 560), max(self.height(), 380))
        self._right_column.insertWidget(1, self.preview, stretch=1)  # Below its title.

        options = poster_options(scene, theme)
        comparison = Comparison(options.compare, Trace.empty()) if options.compare else None
        self.preview.show_moments(options, comparison, list(options.times), scene.end)

    def _remove_preview(self) -> None:
        if preview := self.preview:
            self.preview = None
            preview.shut_down()
            preview.hide()
            preview.deleteLater()

    def shut_down(self) -> None:
        self._remove_preview()
