"""The base class of the tabs, which decides when a tab is refreshed."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QScrollArea

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import widget_with
from hkviewer.playback.snapshot import Snapshot

_REFRESH_DELAY_MS = 90


class Panel(QScrollArea):
    """A scrolling tab that follows the run while it is visible, some ten times a second.

    A subclass builds its widgets, passes their layout to `fill`, and implements `show_snapshot`.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(widgetResizable=True)
        self.editor = editor
        self.player = editor.player
        self.view_options = view_options

        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

        self._refresh_timer = QTimer(self, singleShot=True, interval=_REFRESH_DELAY_MS)
        self._refresh_timer.timeout.connect(self.refresh)
        self.player.shown.connect(self._refresh_soon)
        view_options.changed.connect(self._refresh_soon)
        editor.refused.connect(self._refresh_soon)  # This puts a refused value back as it was.

    def fill(self, layout: QLayout) -> None:
        """Make `layout` the tab's contents, with the usual margins."""
        layout.setContentsMargins(10, 4, 10, 8)
        self.setWidget(widget_with(layout))

    def _refresh_soon(self) -> None:
        if not self._refresh_timer.isActive():
            self._refresh_timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        """Pass the newest snapshot to `show_snapshot`, if the tab is visible.

        A snapshot from before the latest edit is skipped, unless a party is being dragged.
        """
        snapshot = self.player.snapshot
        if not self.isVisible() or snapshot is None:
            return
        if self.player.settled or self.editor.held:
            self.show_snapshot(snapshot)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        """Bring the widgets up to date with `snapshot`."""
        raise NotImplementedError
