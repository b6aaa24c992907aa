"""What the Talk menu does: opening, saving and exporting a talk, and keeping scenes in it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.errors import InputError
from hkviewer.export.options import ExportOptions
from hkviewer.export.talk_saving import talk_request
from hkviewer.files.privacy import answers_sentence
from hkviewer.gui import dialogs
from hkviewer.gui.autosave_offer import AutosaveOffer
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.state.autosave import Autosave
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.talk.talk_document import TalkDocument
from hkviewer.scenario import naming
from hkviewer.scenario.presets import TALKS
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.talk.loading import load_talk
from hkviewer.talk.scene import Scene
from hkviewer.talk.talk import Talk
from hkviewer.views.layers import LAYERS


def _renamed_sliders(scene: Scene, scenario: Scenario) -> tuple[str, ...]:
    """Return the keys of the sliders of `scene`, mended for the names that `scenario` lacks."""
    parties = naming.renamed_parties(scene.scenario, scenario)
    for party in scenario.all_parties:
        parties.pop(party.name, None)
    groups = naming.renamed_groups(scene.scenario, scenario)
    for group in scenario.voters.groups:
        groups.pop(group.name, None)
    keys = [naming.renamed_key(key, "parties", parties) for key in scene.sliders]
    return tuple(naming.renamed_key(key, "voters.groups", groups) for key in keys)


class TalkActions(QObject):
    """Owns the talk's `document` and its `autosave`.

    Attributes:
        opened: The signal that a talk has been opened.
        added: The signal that a scene has been added.
    """

    opened = Signal()
    added = Signal()

    def __init__(self, file_actions: FileActions, jobs: ExportQueue) -> None:
        """Scenes are shown through `file_actions`, and exports are run by `jobs`."""
        super().__init__(file_actions)
        self.file_actions, self.jobs, self.notice = file_actions, jobs, file_actions.notice
        self.document = document = TalkDocument(self)
        self.autosave = Autosave(
            self,
            kept_work.Kind.UNSAVED_TALK.folder,
            lambda: document.talk if document.modified else None,
            lambda: document.talk,
        )
        self.autosave.failed.connect(self.notice.complain)
        self._offer = AutosaveOffer(self.autosave, self.notice, "Autosave them", self._offer_text)
        file_actions.talk_wanted.connect(self.open)

    def _offer_text(self) -> str:
        if self.file_actions.view_options.presenting:
            return ""
        scenarios = [scene.scenario for scene in self.document.talk.scenes]
        warning = answers_sentence("The talk", scenarios)
        return f"{warning} The scenes with them are not autosaved unless you agree."

    def _open_document(self, talk: Talk, path: Path | None, saved: bool = True) -> None:
        self._offer.start_afresh()
        self.document.open(talk, path, saved)

    def may_discard(self) -> bool:
        """Return whether the talk may be replaced, offering to save any changes first."""
        if not (self.document.modified and self.document.talk.scenes):
            return True
        question = f"Save your changes to the talk “{self.document.talk.title}”?"
        answer = dialogs.ask(self.file_actions.window, question, "&Save", "&Discard", "Cancel")
        return self.save() if answer == "&Save" else answer == "&Discard"

    def new(self) -> None:
        """Close the talk, after asking about any changes, and start an empty one."""
        if self.may_discard():
            self._open_document(Talk(), None)

    def open(self, source: str | Path) -> None:
        """Open the talk that `source` names, after asking about any changes to the present one."""
        try:
            talk, changed = load_talk(source), self.document.modified
            if self.may_discard():
                just_saved = changed and source == self.document.path
                self.take_up(load_talk(source) if just_saved else talk, source)
        except InputError as error:
            self.notice.complain(str(error))

    def take_up(self, talk: Talk, source: str | Path | None) -> None:
        """Open `talk` without asking. It came from `source`; with None, it counts as modified."""
        path = expand_home(source).absolute() if source and source not in TALKS else None
        self.file_actions.stop_reading()
        if path and kept_work.is_kept(path):  # Saving must ask for a place that lasts.
            path = None
        self._open_document(talk, path, saved=source is not None)
        if path:
            recent_files.remember(path)
        if (scene := self.document.scene) and self.file_actions.may_discard():
            self.file_actions.show(scene.played, scene=scene)
        self.opened.emit()

    def offer_recovery(self) -> None:
        """Offer to restore the talks that killed processes left unsaved."""
        self.autosave.offer_recovery(self.file_actions.window, load_talk, self._restore)

    def recover(self, orphan: Path) -> None:
        """Restore the talk that a killed process left in the file `orphan`."""
        try:
            talk = load_talk(orphan)
        except InputError as error:
            self.notice.complain(str(error))
            return
        if self._restore(talk):
            self.autosave.adopt(orphan)

    def _restore(self, talk: Talk) -> bool:
        if agreed := self.may_discard():
            self.take_up(talk, None)
        return agreed

    def save(self, ask: bool = False) -> bool:
        """Write the talk, and return whether it was saved. `ask` asks for a new path."""
        talk, path = self.document.talk, self.document.path
        if ask or not path:
            name = str(path or dialogs.file_name(talk.title, ".toml"))
            path = dialogs.ask_path(self.file_actions.window, "Save talk", ["Talks (*.toml)"], name)
        if not path:
            return False
        try:
            kept_work.check_lasting(path)
            talk.save(path)
        except InputError as error:
            self.notice.complain(str(error))
            return False
        self.document.path = path
        self.document.history.setClean()
        recent_files.remember(path)
        message = f"Saved the talk as {path}"
        if warning := answers_sentence("The talk", [scene.scenario for scene in talk.scenes]):
            message += f". {warning}"
        self.notice.tell(message)
        return True

    def export(self, suffix: str) -> None:
        """Ask for a file with that `suffix`, ".pptx" or ".mp4", and export the talk to it."""
        talk, kind = self.document.talk, "PowerPoint slides" if suffix == ".pptx" else "MP4 movie"
        name, window = dialogs.file_name(talk.title, suffix), self.file_actions.window
        if path := dialogs.ask_path(window, "Export talk", [f"{kind} (*{suffix})"], name):
            options = ExportOptions(theme=self.file_actions.view_options.theme.name)
            try:
                self.jobs.submit(talk_request(talk, path, options))
            except InputError as error:
                self.notice.complain(str(error))

    def _on_screen(self) -> Scene:
        actions = self.file_actions
        actions.editor.let_go()
        scenario = actions.editor.whole_run()
        spec = actions.view_options.spec_for(scenario)
        known = {
            key: tuple(name for name in getattr(scenario.view, key) if name in LAYERS)
            for key in ("show", "hide")
        }
        view = replace(scenario.view, show=known["show"], hide=known["hide"], curves=spec.curves)
        start, end = (float(f"{t:.6g}") for t in spec.zoom.time or (0.0, scenario.run.duration))
        now = scenario.time_at(actions.player.step)
        # At its start a space-time plot is empty, but a compass is not.
        worth_a_still = start < now < end or (now == start and scenario.space.dimensions > 1)
        return Scene(
            replace(scenario, view=view),
            scenario.title,
            start,
            end,
            poster=now if worth_a_still and not actions.player.playing else None,
            view=spec.without_absent_agent(scenario),
        )

    def add_scene(self) -> None:
        """Keep what is on screen as the talk's last scene."""
        try:
            self.document.add(self._on_screen())
        except InputError as error:
            self.notice.complain(window_message(error))
            return
        self.added.emit()
        self.notice.tell(f"Added as scene {self.document.index + 1} of the talk.")

    def update_scene(self) -> None:
        """Put what is on screen into the chosen scene, which keeps its words and its sliders."""
        if old := self.document.scene:
            new, shown = self._on_screen(), self.file_actions.view_options.scene
            start = min(shown.start, new.end) if shown and not new.zoom.time else new.start
            kept = {key: getattr(old, key) for key in ("title", "notes", "seconds")}
            sliders = _renamed_sliders(old, new.scenario)
            if self._replace(replace(new, start=start, sliders=sliders, **kept)):
                self.notice.tell(f"Scene {self.document.index + 1} now has what is on screen.")

    def edit_scene(self, gesture: object = None, **changes: Any) -> None:
        """Give the chosen scene the values in `changes`, as an edit with that `gesture`."""
        actions, old = self.file_actions, self.document.scene
        showing = old is actions.view_options.scene and not actions.document.modified
        if old and self._replace(replace(old, **changes), gesture) and showing:
            if changes.keys() & {"title", "start", "end", "seconds"}:
                self.show_scene(playing=False)
            else:
                actions.view_options.scene = self.document.scene

    def _replace(self, scene: Scene, gesture: object = None) -> bool:
        try:
            self.document.replace_scene(scene, gesture)
        except InputError as error:
            self.notice.complain(window_message(error))
            self.document.changed.emit()  # Puts the old value back in its field.
            return False
        self.notice.clear_problem()
        return True

    def show_scene(self, playing: bool = True) -> None:
        """Put the chosen scene on screen: `playing` from its start, or paused at its poster."""
        if (scene := self.document.scene) and self.file_actions.may_discard():
            self.file_actions.show(scene.played, scene=scene)
            if playing:
                self.file_actions.player.play()
            else:
                self.file_actions.player.seek(scene.poster_step)
