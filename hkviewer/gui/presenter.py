"""Full screen for a room: large type, no panels, and the keys of a presenter's remote."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow, QWidget

from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.talk.talk_show import TalkShow
from hkviewer.scenario.markers import markers

_KEYS = "Space or Page Down plays and pauses. ← and → skip. Page Up goes back. Esc leaves."
_TALK_KEYS = "→ or Page Down goes on, and ← or Page Up goes back. R restarts the scene. Esc leaves."


class Presenter(QObject):
    """Enters and leaves full screen, and carries out the commands of a presenter's remote."""

    def __init__(
        self,
        window: QMainWindow,
        run_view: LiveView,
        file_actions: FileActions,
        show: TalkShow,
        around: list[QWidget],
    ) -> None:
        """Get ready to present, leaving the window as it is.

        Args:
            window: The window to put in full screen.
            run_view: The view that stays, and that supplies the player and the view options.
            file_actions: Opens the next or the previous preset.
            show: Presents a talk.
            around: The widgets to hide while presenting. The list may be added to later.
        """
        super().__init__(window)
        self.window, self.run_view, self.file_actions = window, run_view, file_actions
        self.show, self.notice = show, file_actions.notice
        show.bar.forward.clicked.connect(self.forward)
        show.bar.back.clicked.connect(self.back)
        self.player, self.view_options, self.around = run_view.player, run_view.view_options, around
        self._hidden: list[QWidget] = []
        self._geometry, self._explained = window.saveGeometry(), set[str]()
        self.curtain = QWidget(window, styleSheet="background: black;")
        self.curtain.hide()

    def toggle(self, scene: int | None = None) -> None:
        """Go full screen without the surrounding widgets, or leave if already presenting.

        If there is a talk, it is presented from the `scene` at that place. With None, or with no
        talk, the present run is.
        """
        if self.view_options.presenting:
            self.leave()
            return
        talking = scene is not None and bool(self.show.document.talk.scenes)
        if talking and not self.file_actions.may_discard():
            return
        self.file_actions.stop_reading()
        self._hidden = [widget for widget in self.around if widget.isVisible()]
        self._geometry = self.window.saveGeometry()
        for widget in self._hidden:
            widget.hide()
        self.notice.hide()
        self.view_options.set(presenting=True)
        if talking:
            self.file_actions.document.history.setClean()  # Any changes were kept or declined.
            self.show.start(scene or 0)
        else:
            self.window.showFullScreen()
        self.view_options.changed.emit()
        self.run_view.setFocus()
        if (keys := _TALK_KEYS if talking else _KEYS) not in self._explained:
            self._explained.add(keys)
            self.notice.tell(keys)

    def leave(self) -> None:
        """If presenting, restore the window and the widgets that were hidden."""
        if self.view_options.presenting:
            self.curtain.hide()
            self.show.stop()
            self.window.showNormal()
            self.window.restoreGeometry(self._geometry)
            for widget in self._hidden:
                widget.show()
            self.view_options.set(presenting=False)
            self.file_actions.ask_about_held_back()

    def restart(self) -> None:
        """Play the run again; in a talk, put the scene back as it was made."""
        if self.show.active:
            self.show.go_to(self.show.document.index)
        else:
            self.player.restart()

    def escape(self) -> None:
        """Close the notice, put the brush down and deselect. Stop following, or else leave."""
        scripted = self.view_options.scene.follow if self.view_options.scene else None
        following = self.view_options.follow not in (None, scripted if self.show.active else None)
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
        """Play or pause; at the end of a preset, go on to the next. In a talk, go on."""
        blank = self.curtain.isVisible()
        self.curtain.hide()
        if self.show.active:
            if not blank:
                self.show.forward()
        elif self.player.at_end and self.file_actions.document.preset:
            self.file_actions.open_neighbour(1)
        else:
            self.player.toggle()

    def back(self) -> None:
        """Go to the previous event or the start; from there, to the previous preset."""
        scenario, now = self.player.scenario, self.player.step
        self.curtain.hide()
        if self.show.active:
            self.show.back()
            return
        if now == 0 and self.file_actions.document.preset:
            self.file_actions.open_neighbour(-1)
            return
        starts = (scenario.step_at(marker.start) for marker in markers(scenario))
        self.player.play(False)
        self.player.seek(max((step for step in starts if step < now), default=0))
