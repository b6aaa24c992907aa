"""What the Talk menu does: opening, saving and exporting a talk, and keeping scenes in it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from hkviewer.errors import InputError
from hkviewer.export.requests import TalkRequest
from hkviewer.files.privacy import answers_sentence
from hkviewer.gui import dialogs
from hkviewer.gui.document_files import DocumentFiles, Wording
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.state.autosave import scenarios_in
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.talk.scene_capture import retaken, scene_on_screen
from hkviewer.gui.talk.talk_document import TalkDocument
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario.presets import TALKS
from hkviewer.storage import expand_home
from hkviewer.talk.loading import load_talk
from hkviewer.talk.scene import Scene
from hkviewer.talk.talk import Talk

_WORDING = Wording(
    save_dialog_title="Save talk",
    file_filter="Talks (*.toml)",
    save_question="Save your changes to the talk “{title}”?",
    saved_message="Saved the talk as {path}",
    saved_file="The talk",
    autosave_button="Autosave them",
)
_FIELDS_ON_SCREEN = {"title", "start", "end", "seconds"}
"""A scene is shown afresh when one of these is edited."""


class TalkActions(DocumentFiles[Talk]):
    """Opens, edits, saves and exports the talk in `document`.

    Attributes:
        opened: Emitted when a talk has been opened.
        added: Emitted when a scene has been added.
    """

    opened = Signal()
    added = Signal()

    def __init__(self, workspace: Workspace, file_actions: FileActions, jobs: ExportQueue) -> None:
        document = TalkDocument(workspace.window)
        super().__init__(workspace, document, _WORDING, kept_work.Kind.UNSAVED_TALK.folder)
        self.document = document
        self._file_actions = file_actions
        self._jobs = jobs
        file_actions.talk_wanted.connect(self.open)

    def _read(self, source: str | Path) -> Talk:
        return load_talk(source)

    def _contents(self) -> Talk:
        return self.document.talk

    def _unsaved_version(self) -> Talk | None:
        return self.document.talk if self.document.modified else None

    def _autosave_offer_text(self) -> str:
        if self._workspace.view_options.presenting:
            return ""
        warning = answers_sentence("The talk", scenarios_in(self.document.talk))
        return f"{warning} The scenes with them are not autosaved unless you agree."

    def may_discard(self) -> bool:
        if self.document.modified and self.document.talk.scenes:
            return self._ask_to_save()
        return True

    def new(self) -> None:
        """Close the talk, after asking about any changes, and start an empty one."""
        if self.may_discard():
            self._autosave_offer.start_afresh()
            self.document.open(Talk(), path=None)

    def open(self, source: str | Path) -> None:
        """Open a shipped talk or a file, after asking about any changes to the present talk."""
        self._ask_and_open(source)

    def take_up(self, work: Talk, source: str | Path | None) -> None:
        path = None
        if source and source not in TALKS:
            path = expand_home(source).absolute()
        if path and kept_work.is_kept(path):  # Saving must ask for a place that lasts.
            path = None

        self._file_actions.stop_reading()
        self._autosave_offer.start_afresh()
        self.document.open(work, path, saved=source is not None)
        if path:
            recent_files.remember(path)
        self._put_scene_on_screen()
        self.opened.emit()

    def export_slides(self) -> None:
        self._export("PowerPoint slides", ".pptx")

    def export_movie(self) -> None:
        self._export("MP4 movie", ".mp4")

    def _export(self, kind: str, suffix: str) -> None:
        talk = self.document.talk
        suggestion = dialogs.file_name(talk.title, suffix)
        window = self._workspace.window
        path = dialogs.ask_path(window, "Export talk", [f"{kind} (*{suffix})"], save_as=suggestion)
        if not path:
            return
        request = TalkRequest(talk, path, theme=self._workspace.view_options.theme.name)
        try:
            request.check()
            self._jobs.submit(request)
        except InputError as error:
            self._workspace.notice.complain(str(error))

    def add_scene(self) -> None:
        """Keep what is on screen as the talk's last scene."""
        notice = self._workspace.notice
        try:
            self.document.add(scene_on_screen(self._workspace))
        except InputError as error:
            notice.complain(window_message(error))
            return
        self.added.emit()
        notice.tell(f"Added as scene {self.document.index + 1} of the talk.")

    def update_scene(self) -> None:
        """Put what is on screen into the chosen scene."""
        scene = self.document.scene
        if scene and self._replace_scene(retaken(scene, self._workspace)):
            number = self.document.index + 1
            self._workspace.notice.tell(f"Scene {number} now has what is on screen.")

    def edit_scene(self, gesture: object = None, **changes: Any) -> None:
        """Give fields of the chosen scene new values, and show them if that scene is on screen."""
        scene = self.document.scene
        if not scene:
            return
        view_options = self._workspace.view_options
        is_on_screen = scene is view_options.scene and not self._workspace.document.modified
        accepted = self._replace_scene(replace(scene, **changes), gesture)
        if not (accepted and is_on_screen):
            return
        if _FIELDS_ON_SCREEN.intersection(changes):
            self.show_scene(playing=False)
        else:
            # Nothing that is drawn has changed, so no signal is needed.
            view_options.scene = self.document.scene

    def _replace_scene(self, scene: Scene, gesture: object = None) -> bool:
        """Return whether the scene was valid, and has taken the chosen one's place."""
        try:
            self.document.replace_scene(scene, gesture)
        except InputError as error:
            self._workspace.notice.complain(window_message(error))
            self.document.changed.emit()  # Puts the old value back in its field.
            return False
        self._workspace.notice.clear_problem()
        return True

    def show_scene(self, playing: bool = True) -> None:
        """Put the chosen scene on screen: playing from its start, or paused as in its thumbnail."""
        scene = self._put_scene_on_screen()
        if not scene:
            return
        if playing:
            self._workspace.player.play()
        else:
            self._workspace.player.seek(scene.poster_step)

    def _put_scene_on_screen(self) -> Scene | None:
        """Show the chosen scene, paused at its start, and return it.

        Return None if there is no scene, or if the person would rather keep the present run.
        """
        scene = self.document.scene
        if not (scene and self._file_actions.may_discard()):
            return None
        self._file_actions.show(scene.played, scene=scene)
        return scene
