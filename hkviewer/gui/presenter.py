"""Full screen for a room: large type, no panels, and the keys of a presenter's remote."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow, QWidget

from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.widgets.notice import Notice
from hkviewer.scenario.markers import markers

_KEYS = "Space or Page Down plays and pauses. ← and → skip. Page Up goes back. Esc leaves."


class Presenter(QObject):
    """Enters and leaves full screen, and carries out the commands of a presenter's remote."""

    def __init__(
        self,
        window: QMainWindow,
        run_view: LiveView,
        file_actions: FileActions,
        notice: Notice,
        around: list[QWidget],
    ) -> None:
        """Get ready to present, leaving the window as it is.

        Args:
            window: The window to put in full screen.
            run_view: The view that stays, and that supplies the player and the view options.
            file_actions: Opens the next or the previous preset.
            notice: Explains the keys, the first time.
            around: The widgets to hide while presenting. The list may be added to later.
        """
        super().__init__(window)
        self.window, self.run_view, self.file_actions, self.notice = (
            window,
            run_view,
            file_actions,
            notice,
        )
        self.player, self.view_options, self.around = run_view.player, run_view.view_options, around
        self._hidden: list[QWidget] = []
        self._state, self._explained = window.windowState(), False
        self.curtain = QWidget(window, styleSheet="background: black;")
        self.curtain.hide()

    def toggle(self) -> None:
        """Hide the surrounding widgets and go full screen, or leave if already presenting."""
        if self.view_options.presenting:
            self.leave()
            return
        self._hidden, self._state = (
            [w for w in self.around if w.isVisible()],
            self.window.windowState(),
        )
        for widget in self._hidden:
            widget.hide()
        self.notice.hide()
        self.view_options.set(presenting=True)
        self.window.showFullScreen()
        self.run_view.setFocus()
        if not self._explained:
            self._explained = True
            self.notice.tell(_KEYS)

    def leave(self) -> None:
        """If presenting, restore the window and the widgets that were hidden."""
        if self.view_options.presenting:
            self.curtain.hide()
            self.window.setWindowState(self._state)
            for widget in self._hidden:
                widget.show()
            self.view_options.set(presenting=False)

    def escape(self) -> None:
        """Close the notice, put the brush down and deselect. Stop following, or else leave."""
        following = self.view_options.follow is not None
        self.notice.hide()
        self.view_options.set(brush="", selected=None, follow=None)
        if not following:
            self.leave()

    def blank(self) -> None:
        """If presenting, pause, and black out the screen or bring it back."""
        if self.view_options.presenting:
            self.player.play(False)
            self.curtain.setGeometry(self.window.rect())
            self.curtain.setVisible(self.curtain.isHidden())
            self.curtain.raise_()

    def forward(self) -> None:
        """Play or pause; at the end of a preset, go on to the next."""
        self.curtain.hide()
        if self.player.at_end and self.file_actions.document.preset:
            self.file_actions.open_neighbour(1)
        else:
            self.player.toggle()

    def back(self) -> None:
        """Go to the previous event or the start; from there, to the previous preset."""
        scenario, now = self.player.scenario, self.player.step
        self.curtain.hide()
        if now == 0 and self.file_actions.document.preset:
            self.file_actions.open_neighbour(-1)
            return
        starts = (scenario.step_at(marker.start) for marker in markers(scenario))
        self.player.play(False)
        self.player.seek(max((step for step in starts if step < now), default=0))
