"""What every tab shares."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QLayout, QScrollArea

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import Display
from hkviewer.gui.widgets.layouts import having, holder, rich
from hkviewer.playback.snapshot import Snapshot


class Panel(QScrollArea):
    """Follows the run while it is visible, some ten times a second."""

    def __init__(self, editor: Editor, display: Display) -> None:
        super().__init__(widgetResizable=True)
        self.editor, self.player, self.display = editor, editor.player, display
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._due = QTimer(self, singleShot=True, interval=90)
        self._due.timeout.connect(self.refresh)
        for signal in (self.player.shown, display.changed, editor.refused):
            signal.connect(self._refresh_soon)

    def fill(self, layout: QLayout) -> None:
        layout.setContentsMargins(10, 4, 10, 8)
        self.setWidget(holder(layout))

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

    def overlay_switch(self, text: str, panel: str, tip: str = "") -> QCheckBox:
        """A check box that draws one more thing on the stage."""
        box = having(QCheckBox(text), toolTip=rich(tip) if tip else "")
        box.toggled.connect(lambda shown: self.display.show_panel(panel, shown))
        return box
