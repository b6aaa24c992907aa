"""Presenting a talk: from caption to caption and from scene to scene, with the next one ready.

Playing waits for the presenter at each of a scene's stops: its start, its captions and its end.
"""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.talk.run_ahead import run_ahead
from hkviewer.gui.talk.talk_bar import TalkBar
from hkviewer.gui.talk.talk_document import TalkDocument
from hkviewer.gui.workspace import Workspace
from hkviewer.playback.timeline import Timeline
from hkviewer.talk.scene import Scene
from hkviewer.views.requests import request_for

if TYPE_CHECKING:
    from hkviewer.gui.talk.speaker_view import SpeakerView


class PreparedScene(NamedTuple):
    """A scene, and its timeline, which has been run to the scene's start."""

    scene: Scene
    timeline: Timeline


def screens_for(window: QWidget) -> tuple[QScreen, QScreen | None]:
    """Return the screens for the audience and for the speaker, who has none if there is only one.

    The speaker gets the primary screen, usually the laptop's. The audience gets the one that the
    window is on, or else the next.
    """
    primary = QGuiApplication.primaryScreen()
    others = [screen for screen in QGuiApplication.screens() if screen is not primary]
    if not others:
        return primary, None
    if window.screen() in others:
        return window.screen(), primary
    return others[0], primary


def _fill_screen(window: QWidget, screen: QScreen) -> None:
    if window.screen() is not screen:
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.setScreen(screen)
        window.move(screen.geometry().topLeft())
    window.showFullScreen()


class TalkShow(QObject):
    """Plays copies of the talk's scenes in the window, so nothing done live alters the talk.

    Attributes:
        active: Whether a talk is being presented.
        bar: The foot of the screen, for the window to lay out.
        speaker: The window on the second screen, while there is one.
        ready: The next scene, once it has been prepared in the background.
    """

    def __init__(
        self, workspace: Workspace, file_actions: FileActions, document: TalkDocument
    ) -> None:
        super().__init__(workspace.window)
        self.document = document
        self.active = False
        self.bar = TalkBar(workspace.editor)
        self.speaker: SpeakerView | None = None
        self.ready: PreparedScene | None = None
        self._workspace = workspace
        self._player = workspace.player
        self._file_actions = file_actions
        self._audience_screen, self._speaker_screen = screens_for(workspace.window)
        self._runner = BackgroundRunner(self)
        self._runner.finished.connect(self._on_prepared)
        workspace.editor.hold_changed.connect(self._play_while_dragging)
        self._player.shown.connect(self._show_next_caption)
        self._player.shown.connect(self._label_forward_button)
        self._player.changed.connect(self._label_forward_button)

    @property
    def _scene(self) -> Scene:
        return self.document.talk.scenes[self.document.index]

    @property
    def _has_next_scene(self) -> bool:
        return self.document.index + 1 < len(self.document.talk.scenes)

    def start(self, index: int) -> None:
        """Go full screen, and wait at the start of the scene at `index`."""
        self.active = True
        window = self._workspace.window
        self._audience_screen, self._speaker_screen = screens_for(window)
        if self._speaker_screen:
            from hkviewer.gui.talk.speaker_view import SpeakerView

            self.speaker = SpeakerView(window)
            self.speaker.swap.clicked.connect(self._swap_screens)
        self._place_windows()
        self._player.set_speed("1×")
        self.go_to(index)

    def _place_windows(self) -> None:
        if self.speaker and self._speaker_screen:
            _fill_screen(self.speaker, self._speaker_screen)
        _fill_screen(self._workspace.window, self._audience_screen)
        self._workspace.window.activateWindow()

    def _swap_screens(self) -> None:
        assert self._speaker_screen  # The button is in the speaker's window.
        self._audience_screen, self._speaker_screen = self._speaker_screen, self._audience_screen
        self._place_windows()

    def stop(self) -> None:
        """End the show. The scene stays in the window."""
        if self.active:
            self.active = False
            self.ready = None
            self._runner.shut_down()
            self.bar.hide()
            self._player.play_as_scene(stops=(), pace=self._scene.pace)
        if speaker := self.speaker:
            self.speaker = None
            speaker.shut_down()
            speaker.close()
            speaker.deleteLater()

    def go_to(self, index: int, at_end: bool = False) -> None:
        """Show the scene at `index` afresh, waiting at its start or at its end."""
        if not self._file_actions.may_discard():
            return
        self.document.choose(index)
        talk = self.document.talk
        scene = self._scene

        timeline = None
        if self.ready and self.ready.scene is scene:
            timeline = self.ready.timeline
        self.ready = None
        self._file_actions.show(scene.played, scene=scene, prepared=timeline)
        if at_end:
            self._player.seek(scene.last_step)

        place = f"{index + 1} / {len(talk.scenes)}"
        self.bar.show_scene(scene, place, self._audience_screen.size().height())
        if self.speaker:
            self.speaker.show_scene(talk, index, self._workspace.view_options.theme.name)
        if self._has_next_scene:
            self._runner.start(partial(self._prepare, talk.scenes[index + 1]))

    def _prepare(self, scene: Scene, task: BackgroundTask) -> PreparedScene:
        request = request_for(scene.played, self._workspace.view_options.theme, scene.view)
        timeline = run_ahead(scene, scene.first_step, request, self._player.budget, task)
        return PreparedScene(scene, timeline)

    def _on_prepared(self, task: BackgroundTask) -> None:
        self.ready = None if task.cancelled else task.value

    def _play_while_dragging(self) -> None:
        if self.active and self._workspace.editor.held and not self._player.playing:
            self._player.play()

    def _show_next_caption(self) -> None:
        if not self.speaker:
            return
        now = self._player.step
        later_captions = [text for step, text in self._scene.captions.items() if step > now]
        if later_captions:
            self.speaker.coming.setText(f"Next caption: {later_captions[0]}")
        else:
            self.speaker.coming.setText("")

    def _next_stop(self) -> int | None:
        """Return the step of the next caption or of the scene's end, or None from the end on."""
        later_stops = [step for step in self._scene.stops if step > self._player.step]
        return later_stops[0] if later_stops else None

    def _label_forward_button(self) -> None:
        """Let the button say what `forward` would do now."""
        if not self.active:
            return
        if self._next_stop() is not None:
            text = "Skip ›" if self._player.playing else "Play ›"
        elif self._has_next_scene:
            text = "Next scene ›"
        else:
            text = "The end"
        self.bar.forward.setText(text)

    def forward(self) -> None:
        """Play to the next stop, or skip there if already playing. At the end, go a scene on."""
        stop = self._next_stop()
        if stop is not None and self._player.playing:
            self._player.pause()
            self._player.seek(stop)
        elif stop is not None:
            self._player.play()
        elif self._has_next_scene:
            self.go_to(self.document.index + 1)
        else:
            self._player.pause()
            self._workspace.notice.tell("This is the end of the talk. Esc leaves it.")

    def back(self) -> None:
        """Return to the last caption or the scene's start; from there, to the scene before."""
        earlier_stops = [step for step in self._scene.stops if step < self._player.step]
        if earlier_stops:
            self._player.pause()
            self._player.seek(earlier_stops[-1])
        elif self.document.index > 0:
            self.go_to(self.document.index - 1, at_end=True)
