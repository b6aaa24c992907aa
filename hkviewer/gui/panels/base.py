"""What every tab shares."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLayout, QScrollArea

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import widget_with
from hkviewer.playback.snapshot import Snapshot


class Panel(QScrollArea):
    """A scrolling tab that follows the run while it is visible, some ten times a second.

    A subclass builds its widgets, passes their layout to `fill`, and implements `show_snapshot`.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Refresh after each snapshot or refused edit of `editor`, and change of `view_options`."""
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
        """Make `layout` the tab's contents, with the usual margins."""
        layout.setContentsMargins(10, 4, 10, 8)
        self.setWidget(widget_with(layout))

    def _refresh_soon(self) -> None:
        if not self._due.isActive():
            self._due.start()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        """Pass the newest snapshot to `show_snapshot`, if the tab is visible.

        A snapshot from before the latest edit is skipped, unless a party is being held.
        """
        if self.isVisible() and self.player.snapshot and (self.player.settled or self.editor.held):
            self.show_snapshot(self.player.snapshot)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        """Bring the widgets up to date with `snapshot`. Every subclass must implement this."""
        raise NotImplementedError
