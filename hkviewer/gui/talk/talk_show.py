"""Presenting a talk: from caption to caption and from scene to scene, with the next one ready."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.talk.run_ahead import run_ahead
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_bar import TalkBar
from hkviewer.playback.timeline import Timeline
from hkviewer.talk.scene import Scene
from hkviewer.views.requests import request_for

if TYPE_CHECKING:
    from hkviewer.gui.talk.speaker_view import SpeakerView


def screens_for(window: QWidget) -> tuple[QScreen, QScreen | None]:
    """Return the screens for the audience and for the speaker, who has none if there is only one.

    The speaker gets the primary one, usually the laptop's. The audience gets that of `window`, or
    else the next.
    """
    primary = QGuiApplication.primaryScreen()
    others = [screen for screen in QGuiApplication.screens() if screen is not primary]
    if not others:
        return primary, None
    return window.screen() if window.screen() in others else others[0], primary


def fill(window: QWidget, screen: QScreen) -> None:
    """Show `window` in full screen on `screen`."""
    if window.screen() is not screen:
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.setScreen(screen)
        window.move(screen.geometry().topLeft())
    window.showFullScreen()


class TalkShow(QObject):
    """Plays copies of the talk's scenes in the window, so nothing done live alters the talk.

    Attributes:
        bar: The foot of the screen, for the window to lay out.
        speaker: The window on the second screen, while there is one.
        ready: The next scene, with its timeline, once that has been run to its start.
    """

    def __init__(self, talks: TalkActions) -> None:
        """Present the talk that `talks` has open."""
        super().__init__(talks)
        self.document, self.file_actions = talks.document, talks.file_actions
        self.player, self.editor = self.file_actions.player, self.file_actions.editor
        self.bar, self.active = TalkBar(self.editor), False
        self._screens = screens_for(self.file_actions.window)
        self.speaker: SpeakerView | None = None
        self.ready: tuple[Scene, Timeline] | None = None
        self._runner = BackgroundRunner(self)
        self._runner.finished.connect(self._prepared)
        self.editor.hold_changed.connect(self._play_while_dragging)
        self.player.shown.connect(self._announce_caption)
        self.player.shown.connect(self._name_forward)
        self.player.changed.connect(self._name_forward)

    @property
    def _scene(self) -> Scene:
        return self.document.talk.scenes[self.document.index]

    def start(self, index: int) -> None:
        """Go full screen, and wait at the start of the scene at `index`."""
        self.active, window = True, self.file_actions.window
        self._screens = screens_for(window)
        if self._screens[1]:
            from hkviewer.gui.talk.speaker_view import SpeakerView

            self.speaker = SpeakerView(window)
            self.speaker.swap.clicked.connect(self._swap_screens)
        self._place_windows()
        self.player.set_speed("1×")
        self.go_to(index)

    def _place_windows(self) -> None:
        audience, speaker = self._screens
        if self.speaker and speaker:
            fill(self.speaker, speaker)
        fill(self.file_actions.window, audience)
        self.file_actions.window.activateWindow()

    def _swap_screens(self) -> None:
        audience, speaker = self._screens
        self._screens = speaker or audience, audience
        self._place_windows()

    def stop(self) -> None:
        """End the show. The scene stays in the window."""
        if self.active:
            self.active, self.ready = False, None
            self._runner.shut_down()
            self.bar.hide()
            self.player.direct((), self._scene.pace)
        if speaker := self.speaker:
            self.speaker = None
            speaker.shut_down()
            speaker.close()
            speaker.deleteLater()

    def go_to(self, index: int, at_end: bool = False) -> None:
        """Show the scene at `index` afresh, waiting at its start, or if `at_end` at its end."""
        if not self.file_actions.may_discard():
            return
        self.document.choose(index)
        scene, talk, theme = self._scene, self.document.talk, self.file_actions.view_options.theme
        prepared = self.ready[1] if self.ready and self.ready[0] is scene else None
        self.ready = None
        self.file_actions.show(scene.played, scene=scene, prepared=prepared)
        if at_end:
            self.player.seek(scene.last_step)
        self.bar.show_scene(
            scene, f"{index + 1} / {len(talk.scenes)}", self._screens[0].size().height()
        )
        if self.speaker:
            self.speaker.show_scene(talk, index, theme.name)
        for upcoming in talk.scenes[index + 1 : index + 2]:
            self._runner.start(partial(self._prepare, upcoming))

    def _prepare(self, scene: Scene, task: BackgroundTask) -> tuple[Scene, Timeline]:
        request = request_for(scene.played, self.file_actions.view_options.theme, scene.view)
        return scene, run_ahead(scene, scene.first_step, request, self.player.budget, task)

    def _prepared(self, task: BackgroundTask) -> None:
        self.ready = None if task.cancelled else task.value

    def _play_while_dragging(self) -> None:
        if self.active and self.editor.held and not self.player.playing:
            self.player.play()

    def _announce_caption(self) -> None:
        if self.speaker:
            later = (text for step, text in self._scene.captions.items() if step > self.player.step)
            self.speaker.coming.setText(next((f"Next caption: {text}" for text in later), ""))

    @property
    def _next_stop(self) -> int | None:
        return next((step for step in self._scene.stops if step > self.player.step), None)

    def _name_forward(self) -> None:
        """Let the button say what `forward` would do now."""
        if not self.active:
            return
        if self._next_stop is not None:
            words = "Skip ›" if self.player.playing else "Play ›"
        else:
            last = self.document.index + 1 == len(self.document.talk.scenes)
            words = "The end" if last else "Next scene ›"
        self.bar.forward.setText(words)

    def forward(self) -> None:
        """Play to the next caption or the scene's end; if playing, skip there; or go a scene on."""
        player, index, stop = self.player, self.document.index, self._next_stop
        if stop is not None and player.playing:
            player.play(False)
            player.seek(stop)
        elif stop is not None:
            player.play()
        elif index + 1 < len(self.document.talk.scenes):
            self.go_to(index + 1)
        else:
            player.play(False)
            self.file_actions.notice.tell("This is the end of the talk. Esc leaves it.")

    def back(self) -> None:
        """Return to the last caption or the scene's start; from there, to the scene before."""
        earlier = [step for step in self._scene.stops if step < self.player.step]
        if earlier:
            self.player.play(False)
            self.player.seek(earlier[-1])
        elif self.document.index:
            self.go_to(self.document.index - 1, at_end=True)
