"""What the speaker sees on a second screen: the notes, the next scene and the clock."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from hkviewer.export.options import ExportOptions
from hkviewer.export.talk_files import scene_options
from hkviewer.gui.export.preview import Preview
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.playback.trace import Trace
from hkviewer.talk.talk import Talk
from hkviewer.views.view_state import Comparison


class SpeakerView(QWidget):
    """A window of its own. Its button `swap` is yet unconnected. Call `shut_down` at the end."""

    def __init__(self, parent: QWidget) -> None:
        """It belongs to `parent`, and answers to the same keys."""
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Speaker's notes – hkviewer")
        self.setStyleSheet("QLabel, QPlainTextEdit { font-size: 22px; }")
        self.addActions(parent.actions())
        self.title, self.next_title = label(role="heading"), label(role="note")
        self.clock, self.coming = label(role="note"), label(role="note")
        self.notes = QPlainTextEdit(readOnly=True, placeholderText="This scene has no notes.")
        self.swap = button("Swap screens", object)
        for each in (self.notes, self.swap):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.preview: Preview | None = None
        self._right = column(self.next_title, row(self.clock, None, self.swap))
        layout = row(column(self.title, self.notes, self.coming), self._right)
        layout.setContentsMargins(24, 16, 24, 16)
        layout.setSpacing(24)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._began, timer = time.monotonic(), QTimer(self, interval=500)
        timer.timeout.connect(self._tick)
        timer.start()
        self._tick()

    def _tick(self) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        self.clock.setText(f"{minutes}:{seconds:02}")

    def show_scene(self, talk: Talk, index: int, theme: str) -> None:
        """Show the notes of the scene of `talk` at `index`, and the next one in that `theme`."""
        scene, following = talk.scenes[index], talk.scenes[index + 1 : index + 2]
        self.title.setText(f"{index + 1} of {len(talk.scenes)}: {scene.title}")
        self.notes.setPlainText(scene.notes)
        self.next_title.setText(
            f"Next: {following[0].title}" if following else "This is the last scene."
        )
        self.shut_down()
        for upcoming in following:
            options = scene_options(upcoming, ExportOptions(theme=theme))
            self.preview = preview = Preview(upcoming.played)
            preview.resize(max(self.width() // 2, 560), max(self.height(), 380))
            self._right.insertWidget(1, preview, 1)
            other = Comparison(options.compare, Trace.empty()) if options.compare else None
            preview.show_moments(options, other, list(options.times), upcoming.end)

    def shut_down(self) -> None:
        """Stop the picture of the next scene."""
        if preview := self.preview:
            self.preview = None
            preview.shut_down()
            preview.hide()
            preview.deleteLater()
