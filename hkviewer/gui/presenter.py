"""Full screen for a room: large type, no panels, and the keys of a presenter's remote."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.talk.talk_show import TalkShow
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario.markers import markers

_RUN_HINT = "Space or Page Down plays and pauses. ← and → skip. Page Up goes back. Esc leaves."
_TALK_HINT = "→ or Page Down goes on, and ← or Page Up goes back. R restarts the scene. Esc leaves."


class Presenter(QObject):
    """Enters and leaves full screen, and carries out the commands of a presenter's remote.

    Attributes:
        show: Presents a talk. While it is not active, the present run is presented.
        surroundings: The widgets to hide while presenting. The window fills this in.
        curtain: Covers the window in black.
    """

    def __init__(
        self, workspace: Workspace, file_actions: FileActions, run_view: LiveView, show: TalkShow
    ) -> None:
        super().__init__(workspace.window)
        self.show = show
        self.surroundings: list[QWidget] = []
        self.curtain = QWidget(workspace.window, styleSheet="background: black;")
        self.curtain.hide()
        self._workspace = workspace
        self._window = workspace.window
        self._player = workspace.player
        self._view_options = workspace.view_options
        self._file_actions = file_actions
        self._run_view = run_view
        self._hidden_widgets: list[QWidget] = []
        self._geometry_before = self._window.saveGeometry()
        self._hints_given: set[str] = set()
        show.bar.forward.clicked.connect(self.forward)
        show.bar.back.clicked.connect(self.back)

    def toggle(self, scene_index: int | None = None) -> None:
        """Start presenting, or leave if already presenting.

        The talk is presented from `scene_index` on. With None, or with no talk, the present run is.
        """
        if self._view_options.presenting:
            self.leave()
        elif scene_index is not None and self.show.document.talk.scenes:
            self._present_talk(scene_index)
        else:
            self._present_run()

    def _present_run(self) -> None:
        self._hide_surroundings()
        self._window.showFullScreen()
        self._hand_over_to_presenter(_RUN_HINT)

    def _present_talk(self, scene_index: int) -> None:
        if not self._file_actions.may_discard():
            return
        self._hide_surroundings()
        self._workspace.document.history.setClean()  # Any changes were kept or declined.
        self.show.start(scene_index)
        self._hand_over_to_presenter(_TALK_HINT)

    def _hide_surroundings(self) -> None:
        self._file_actions.stop_reading()
        self._geometry_before = self._window.saveGeometry()
        self._hidden_widgets = [widget for widget in self.surroundings if widget.isVisible()]
        for widget in self._hidden_widgets:
            widget.hide()
        self._workspace.notice.hide()
        self._view_options.set(presenting=True)

    def _hand_over_to_presenter(self, hint: str) -> None:
        """Enable the remote's keys, and explain them the first time."""
        self._view_options.changed.emit()  # The window then checks which commands are enabled.
        self._run_view.setFocus()
        if hint not in self._hints_given:
            self._hints_given.add(hint)
            self._workspace.notice.tell(hint)

    def leave(self) -> None:
        """If presenting, restore the window and the widgets that were hidden."""
        if not self._view_options.presenting:
            return
        self.curtain.hide()
        self.show.stop()
        self._window.showNormal()
        self._window.restoreGeometry(self._geometry_before)
        for widget in self._hidden_widgets:
            widget.show()
        self._view_options.set(presenting=False)
        self._file_actions.ask_about_held_back()

    def restart(self) -> None:
        """Play the run again; in a talk, put the scene back as it was made."""
        if self.show.active:
            self.show.go_to(self.show.document.index)
        else:
            self._player.restart()

    def escape(self) -> None:
        """Close the notice, put the brush down, deselect and stop following.

        Presenting ends too, unless the key was needed to stop following.
        """
        was_following = self._follows_by_choice()
        self._workspace.notice.hide()
        self._view_options.set(brush="", selected=None, follow=None)
        if not was_following:
            self.leave()

    def _follows_by_choice(self) -> bool:
        """Whether a voter or a party is followed, other than the one that the talk follows."""
        followed = self._view_options.follow
        scene = self._view_options.scene
        if self.show.active and scene and followed == scene.follow:
            return False
        return followed is not None

    def blank(self) -> None:
        """If presenting, pause, and black out the screen or bring it back."""
        if self._view_options.presenting:
            self._player.pause()
            self.curtain.setGeometry(self._window.rect())
            self.curtain.setVisible(self.curtain.isHidden())
            self.curtain.raise_()

    def forward(self) -> None:
        """Play or pause; at the end of a preset, go on to the next. In a talk, go on."""
        was_blank = self.curtain.isVisible()
        self.curtain.hide()
        if self.show.active:
            if not was_blank:
                self.show.forward()
        elif self._player.at_end and self._workspace.document.preset:
            self._file_actions.open_next_preset(direction=1)
        else:
            self._player.toggle()

    def back(self) -> None:
        """Go to the previous event or the start; from there, to the previous preset."""
        self.curtain.hide()
        if self.show.active:
            self.show.back()
        elif self._player.step == 0 and self._workspace.document.preset:
            self._file_actions.open_next_preset(direction=-1)
        else:
            self._go_to_previous_event()

    def _go_to_previous_event(self) -> None:
        scenario = self._player.scenario
        event_steps = [scenario.step_at(marker.start) for marker in markers(scenario)]
        earlier_steps = [step for step in event_steps if step < self._player.step]
        self._player.pause()
        self._player.seek(max(earlier_steps, default=0))
