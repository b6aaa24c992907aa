"""What every tab shares."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLayout, QScrollArea

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import widget_with
from hkviewer.playback.snapshot import Snapshot


class Panel(QScrollArea):
    """Follows the run while it is visible, some ten times a second."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(widgetResizable=True)
        self.editor, self.player, self.view_options = editor, editor.player, view_options
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._due = QTimer(self, singleShot=True, interval=90)
        self._due.timeout.connect(self.refresh)
        for signal in (self.player.shown, view_options.changed, editor.refused):
            signal.connect(self._refresh_soon)

    def fill(self, layout: QLayout) -> None:
        layout.setContentsMargins(10, 4, 10, 8)
        self.setWidget(widget_with(layout))

    def _refresh_soon(self) -> None:
        if not self._due.isActive():
            self._due.start()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible() and self.player.snapshot and (self.player.settled or self.editor.held):
            self.follow(self.player.snapshot)

    def follow(self, snapshot: Snapshot) -> None:
        raise NotImplementedError
