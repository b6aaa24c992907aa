"""Opening and saving the window's scenario, and keeping or asking about unsaved changes to it.

Kept work is what hkviewer stores unasked, and deletes after some weeks. A scenario that was
imported from a survey holds respondents' answers, and is kept only if the person agrees.
"""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QApplication, QMenu

from hkviewer.errors import InputError
from hkviewer.files.embedding import is_export
from hkviewer.files.file_kinds import is_recording, is_table
from hkviewer.files.loading import read_scenario
from hkviewer.files.privacy import answers_sentence, holds_answers
from hkviewer.files.toml_files import is_talk
from hkviewer.gui import dialogs
from hkviewer.gui.document_files import DISCARD, KEEP, SAVE, DocumentFiles, Wording
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.contest import contest_among
from hkviewer.gui.workspace import Workspace
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.trace import Trace
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.talk.scene import Scene
from hkviewer.views.view_state import Comparison

_LARGE_FILE_BYTES = 500_000
"""A larger file is read in the background."""
_WORDING = Wording(
    save_dialog_title="Save scenario",
    file_filter="Scenarios (*.toml)",
    save_question="Save your changes to “{title}”?",
    saved_message="Saved {path}",
    saved_file="The file",
    autosave_button="Autosave it",
)


def _can_be_saved_to(path: Path) -> bool:
    """Whether Save may overwrite this file: it is no recording, export or kept work."""
    return not (is_recording(path) or is_export(path) or kept_work.is_kept(path))


class FileActions(DocumentFiles[Scenario]):
    """Opens and saves the window's scenario.

    Attributes:
        talk_wanted: Emitted, with the name or the path, when what was to be opened is a talk.
        table_wanted: Emitted, with the path, when it is a survey's or a sweep's table.
    """

    talk_wanted = Signal(object)
    table_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, workspace.document, _WORDING, kept_work.Kind.UNSAVED_SCENARIO.folder
        )
        self._held_back: list[Scenario] = []
        """Runs with respondents' answers that were changed during a talk, to ask about after it."""
        self._reader = BackgroundRunner(self)
        self._reader.finished.connect(self._finish_reading)
        self._awaited_reading: BackgroundTask | None = None
        """The reading of a large file, for as long as that is the last thing asked for."""
        self._reading_message = ""
        self.recent_menu = QMenu("Open &Recent", workspace.window)
        self.recent_menu.aboutToShow.connect(self._list_recent)

    def _read(self, source: str | Path) -> Scenario:
        return read_scenario(source)

    def _contents(self) -> Scenario:
        return self._workspace.editor.whole_run()

    def _unsaved_version(self) -> Scenario | None:
        document = self._workspace.document
        return document.scenario if document.modified else None

    def _autosave_offer_text(self) -> str:
        was_edited = self._document.history.count() > 0
        if not was_edited or self._workspace.view_options.presenting:
            return ""
        warning = answers_sentence("This scenario", [self._contents()])
        return f"{warning} So it is not autosaved unless you agree."

    def _save_to(self, path: Path) -> bool:
        self._workspace.editor.let_go()  # A drag is in the scenario only once it has ended.
        return super()._save_to(path)

    def may_discard(self) -> bool:
        """Return whether the scenario may be replaced, after keeping any changes.

        Changes to a person's own file are asked about, and so are respondents' answers; the answer
        may be no. Any other changes are put aside as kept work.
        """
        self._workspace.editor.let_go()
        if not self._document.modified:
            return True
        if self._document.path:
            return self._ask_to_save()
        scenario = self._contents()
        if not holds_answers(scenario):
            return self._keep(scenario)
        view_options = self._workspace.view_options
        if view_options.presenting and view_options.scene:
            self._held_back.append(scenario)  # A question would interrupt the talk.
            self._document.history.setClean()
            return True
        return self._ask_about_answers(scenario)

    def _ask_about_answers(self, scenario: Scenario) -> bool:
        warning = answers_sentence(f"“{scenario.title}”", [scenario])
        question = (
            f"{warning} It has not been saved. Save it, discard it, or let hkviewer keep a copy "
            "under File → Kept Work?"
        )
        answer = dialogs.ask(self._workspace.window, question, SAVE, DISCARD, KEEP, "Cancel")
        if answer == SAVE:
            return self.save()
        if answer == KEEP:
            return self._keep(scenario)
        return answer == DISCARD

    def _keep(self, scenario: Scenario) -> bool:
        """Put the scenario aside, or if that fails offer to save it. Return whether to go on."""
        try:
            recent_files.remember(kept_work.put_aside(scenario))
        except InputError as error:
            return self._ask_to_save(f"hkviewer could not keep a copy. {error}\n\n")
        self._document.history.setClean()
        return True

    def ask_about_held_back(self) -> None:
        """Ask whether to keep the runs with answers that were changed during a talk, if any."""
        scenarios = self._held_back
        if not scenarios:
            return
        self._held_back = []
        warning = answers_sentence("What you changed during the talk", scenarios)
        question = f"{warning} Keep a copy under File → Kept Work?"
        if dialogs.ask(self._workspace.window, question, KEEP, DISCARD) != KEEP:
            return
        try:
            for scenario in scenarios:
                recent_files.remember(kept_work.put_aside(scenario))
        except InputError as error:
            self._workspace.notice.complain(str(error))

    def take_up(self, work: Scenario, source: str | Path | None) -> None:
        self.show(work, source, saved=source is not None)

    def show(
        self,
        scenario: Scenario,
        source: str | Path | None = None,
        saved: bool = True,
        scene: Scene | None = None,
        prepared: Timeline | None = None,
    ) -> None:
        """Play a scenario in place of the current one, without asking about unsaved changes.

        Args:
            scenario: What to play. With a `source`, it must be just what `load` gives for that.
            source: The preset's name or the file that it came from. A file joins the recent ones,
                and a recording is played back.
            saved: False makes it count as modified from the start.
            scene: If it is a scene of a talk, that scene. The run then gets the scene's view, and
                waits at the scene's start.
            prepared: Its run, already worked out up to the start of the scene.
        """
        preset = None
        path = None
        if isinstance(source, str) and source in preset_names():
            preset = source
        elif source:
            path = expand_home(source).absolute()
        recording = path if path and is_recording(path) else None
        save_path = path if path and _can_be_saved_to(path) else None

        self.stop_reading()
        self._workspace.notice.hide()
        self._autosave_offer.start_afresh()

        # A comparison is another course of the run. The player holds it, not the document, and
        # gives it back when the scenario is saved.
        comparison = scenario.comparison
        if comparison:
            scenario = replace(scenario, comparison=None)
        self._workspace.view_options.start_on(scenario, scene)
        self._start_player(scenario, scene, recording, prepared)
        if comparison:
            comparison = replace(comparison, view=scenario.view)
            # A file does not store the comparison's curves, so the player must work them out.
            self._workspace.player.set_comparison(Comparison(comparison, Trace.empty()))

        self._workspace.document.open(scenario, path=save_path, preset=preset, saved=saved)
        if path:
            recent_files.remember(path)
            kept_work.renew(path)

    def _start_player(
        self,
        scenario: Scenario,
        scene: Scene | None,
        recording: Path | None,
        prepared: Timeline | None,
    ) -> None:
        player = self._workspace.player
        if scene is None:
            player.open(scenario, playing=True, recording=recording, prepared=prepared)
            return
        player.open(scenario, playing=False, step=scene.first_step, prepared=prepared)
        stops = scene.stops if self._workspace.view_options.presenting else ()
        player.play_as_scene(stops, scene.pace)

    def open(self, source: str | Path) -> None:
        """Open a preset or a file, asking first about any unsaved changes.

        A large file is read in the background, while the present run plays on. Talks and tables
        are passed on by signals.
        """
        self.stop_reading()
        is_file = source not in preset_names() and os.path.isfile(source)
        if is_talk(source):
            self.talk_wanted.emit(source)
        elif is_file and is_table(Path(source)):
            self.table_wanted.emit(Path(source))
        elif is_file and os.path.getsize(source) > _LARGE_FILE_BYTES:
            self._start_reading(source)
        else:
            self._ask_and_open(source)

    def _start_reading(self, source: str | Path) -> None:
        self._reading_message = f"Reading {Path(source).name}…"
        self._workspace.notice.tell(self._reading_message, "Stop", self.stop_reading, lasting=True)
        self._reader.start(lambda _task: (source, self._read(source)))
        self._awaited_reading = self._reader.task

    def stop_reading(self) -> None:
        """Give up any large file that is being read, because something else has been asked for."""
        if not self._awaited_reading:
            return
        self._awaited_reading = None
        notice = self._workspace.notice
        if notice.message_label.text() == self._reading_message:
            notice.hide()

    def _finish_reading(self, task: BackgroundTask) -> None:
        if task is not self._awaited_reading:
            return
        if QApplication.activeModalWidget():  # Let a dialog about the present scenario end.
            QTimer.singleShot(100, self, partial(self._finish_reading, task))
            return
        self.stop_reading()
        if task.error:
            self._workspace.notice.complain(task.error)
        else:
            source, scenario = task.value
            self._ask_and_open(source, already_read=scenario)

    def open_unsaved(self, scenario: Scenario, saved: bool = False) -> bool:
        """Play a scenario that has no file, if `may_discard` agrees, and return whether it did.

        It counts as modified unless `saved` is true.
        """
        if not self.may_discard():
            return False
        self.show(scenario, saved=saved)
        return True

    def open_contest(self) -> None:
        """Start a game against Laver's strategies, among the voters of the present scenario."""
        try:
            self.open_unsaved(contest_among(self._workspace.document.scenario))
        except InputError as error:
            self._workspace.notice.complain(str(error))

    def open_next_preset(self, direction: int) -> None:
        """Open the next preset if `direction` is 1, or the previous if -1, wrapping round.

        From a scenario that is no preset, the first opens.
        """
        names = preset_names()
        index = 0
        if preset := self._workspace.document.preset:
            index = (names.index(preset) + direction) % len(names)
        self.open(names[index])

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in map(Path, recent_files.recent_files()):
            name = path.name if kept_work.is_kept(path) else str(path)
            # In a menu, a single & marks a mnemonic.
            self.recent_menu.addAction(name.replace("&", "&&"), partial(self.open, path))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction("No files yet").setEnabled(False)
