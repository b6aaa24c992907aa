"""Opening and saving, recent files, and asking before work is lost."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from hkviewer.errors import InputError
from hkviewer.files.embedding import is_export
from hkviewer.files.file_kinds import is_recording, is_table
from hkviewer.files.loading import read_scenario
from hkviewer.files.privacy import answers_sentence, holds_answers
from hkviewer.files.toml_files import is_talk
from hkviewer.gui import dialogs
from hkviewer.gui.autosave_offer import AutosaveOffer
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.state.autosave import Autosave
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.contest import contest_among
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.expiry import DAYS_KEPT
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.notice import Notice
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.trace import Trace
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.talk.scene import Scene
from hkviewer.views.view_state import Comparison

_LARGE = 500_000
"""The size in bytes above which a file is read in the background."""
KEEP = f"&Keep for {DAYS_KEPT} days"


class FileActions(QObject):
    """Opens and saves the window's scenario, and owns its autosave and its menu of recent files."""

    talk_wanted = Signal(object)
    """What was to be opened is a talk. It carries the name or the path."""
    table_wanted = Signal(object)
    """What was to be opened is a survey's or a sweep's table. It carries the path."""
    saved = Signal(object)
    """The scenario has been saved, to the path that it carries."""

    def __init__(
        self, window: QWidget, editor: Editor, view_options: ViewOptions, notice: Notice
    ) -> None:
        """Start autosaving, and make the menu of recent files.

        Args:
            window: The parent of the dialogs and the menu.
            editor: Supplies the document and the player.
            view_options: Are set to each scenario's own view.
            notice: Where progress and errors are shown.
        """
        super().__init__(window)
        self.view_options = view_options
        self.window, self.editor, self.notice = window, editor, notice
        self.document, self.player = editor.document, editor.player
        self.autosave = Autosave(
            self,
            kept_work.Kind.UNSAVED_SCENARIO.folder,
            lambda: self.document.scenario if self.document.modified else None,
            editor.whole_run,
        )
        self.autosave.failed.connect(notice.complain)
        self._offer = AutosaveOffer(self.autosave, notice, "Autosave it", self._offer_text)
        self._held_back: list[Scenario] = []
        """Runs with answers that were changed and left while presenting."""
        self._reader = BackgroundRunner(self)
        self._reader.finished.connect(self._finish_reading)
        self._awaited: BackgroundTask | None = None
        """The reading of a large file, for as long as that is the last thing asked for."""
        self._reading_message = ""
        self.recent_menu = QMenu("Open &Recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)

    def may_discard(self) -> bool:
        """Return whether the document may be replaced, after keeping any changes.

        Changes to a person's own file are asked about, and so are respondents' answers; the answer
        may be no. Any other changes are put aside as kept work.
        """
        self.editor.let_go()
        if not self.document.modified:
            return True
        if self.document.path:
            return self._ask_to_save()
        scenario = self.editor.whole_run()
        if not holds_answers(scenario):
            return self._keep(scenario)
        if self.view_options.presenting and self.view_options.scene:
            self._held_back.append(scenario)  # A question would interrupt the talk.
            self.document.history.setClean()
            return True
        warning = answers_sentence(f"“{scenario.title}”", [scenario])
        question = (
            f"{warning} It has not been saved. Save it, discard it, or let hkviewer keep a copy "
            "under File → Kept Work?"
        )
        answer = dialogs.ask(self.window, question, "&Save", "&Discard", KEEP, "Cancel")
        if answer == "&Save":
            return self.save()
        if answer == KEEP:
            return self._keep(scenario)
        return answer == "&Discard"

    def _keep(self, scenario: Scenario) -> bool:
        """Put `scenario` aside, or if that fails offer to save it. Return whether to go on."""
        try:
            recent_files.remember(kept_work.put_aside(scenario))
        except InputError as error:
            return self._ask_to_save(f"hkviewer could not keep a copy. {error}\n\n")
        self.document.history.setClean()
        return True

    def _ask_to_save(self, preamble: str = "") -> bool:
        question = f"{preamble}Save your changes to “{self.document.scenario.title}”?"
        answer = dialogs.ask(self.window, question, "&Save", "&Discard", "Cancel")
        return self.save() if answer == "&Save" else answer == "&Discard"

    def ask_about_held_back(self) -> None:
        """Ask whether to keep the runs with answers that were changed during a talk, if any."""
        scenarios = self._held_back
        if not scenarios:
            return
        self._held_back = []
        warning = answers_sentence("What you changed during the talk", scenarios)
        question = f"{warning} Keep a copy under File → Kept Work?"
        if dialogs.ask(self.window, question, KEEP, "&Discard") != KEEP:
            return
        try:
            for scenario in scenarios:
                recent_files.remember(kept_work.put_aside(scenario))
        except InputError as error:
            self.notice.complain(str(error))

    def _offer_text(self) -> str:
        edited = self.document.history.count() > 0
        if not edited or self.view_options.presenting:
            return ""
        warning = answers_sentence("This scenario", [self.editor.whole_run()])
        return f"{warning} So it is not autosaved unless you agree."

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
            source: The preset's name or the file that it came from. A file joins the recent ones. A
                recording is played back, and Save asks for a new path after it or an export.
            saved: False makes it count as modified from the start.
            scene: The scene of a talk that it is. It is then shown as such, and waits at its start.
            prepared: A timeline of it that has been run ahead.
        """
        preset = source if isinstance(source, str) and source in preset_names() else None
        path = expand_home(source).absolute() if source and not preset else None
        recording = path if path and is_recording(path) else None
        borrowed = path and (recording or is_export(path) or kept_work.is_kept(path))
        self.stop_reading()
        self.notice.hide()
        self._offer.start_afresh()
        if other := scenario.comparison:  # The player holds it, until the scenario is saved.
            scenario = replace(scenario, comparison=None)
        self.view_options.start_on(scenario, scene)
        self.player.open(scenario, not scene, recording, scene.first_step if scene else 0, prepared)
        if scene:
            self.player.direct(scene.stops if self.view_options.presenting else (), scene.pace)
        if other:
            self.player.set_comparison(
                Comparison(replace(other, view=scenario.view), Trace.empty())
            )
        self.document.open(scenario, None if borrowed else path, preset, saved)
        if path:
            recent_files.remember(path)
            kept_work.renew(path)

    def open(self, source: str | Path) -> None:
        """Open `source`, a preset's name or a file, asking first about any unsaved changes.

        A large file is read in the background, while the present run plays on. Talks and tables
        are passed on by signals. Errors are shown in the notice.
        """
        self.stop_reading()
        is_file = source not in preset_names() and os.path.isfile(source)
        if is_talk(source):
            self.talk_wanted.emit(source)
        elif is_file and is_table(Path(source)):
            self.table_wanted.emit(Path(source))
        elif is_file and os.path.getsize(source) > _LARGE:
            self._reading_message = f"Reading {Path(source).name}…"
            self.notice.tell(self._reading_message, "Stop", self.stop_reading, lasting=True)
            self._reader.start(lambda _: (source, read_scenario(source)))
            self._awaited = self._reader.task
        else:
            self._open_read(source, None)

    def stop_reading(self) -> None:
        """Give up any large file that is being read, because something else has been asked for."""
        if not self._awaited:
            return
        self._awaited = None
        if self.notice.words.text() == self._reading_message:
            self.notice.hide()

    def _finish_reading(self, task: BackgroundTask) -> None:
        if task is not self._awaited:
            return
        if QApplication.activeModalWidget():  # Its answer is about the present scenario.
            QTimer.singleShot(100, self, partial(self._finish_reading, task))
            return
        self.stop_reading()
        if task.error:
            self.notice.complain(task.error)
        else:
            self._open_read(*task.value)

    def _open_read(self, source: str | Path, scenario: Scenario | None) -> None:
        """Ask about unsaved changes, and show `scenario`, which is read from `source` if None.

        If the answer saved over that very file, it is read again.
        """
        try:
            scenario, changed = scenario or read_scenario(source), self.document.modified
            if self.may_discard():
                just_saved = changed and source == self.document.path
                self.show(read_scenario(source) if just_saved else scenario, source)
        except InputError as error:
            self.notice.complain(str(error))

    def open_unsaved(self, scenario: Scenario, saved: bool = False) -> bool:
        """Play a `scenario` that has no file, if `may_discard` agrees, and return whether it did.

        It counts as modified unless `saved` is true.
        """
        if agreed := self.may_discard():
            self.show(scenario, saved=saved)
        return agreed

    def open_contest(self) -> None:
        """Start a game against Laver's strategies, among the voters of the present scenario."""
        try:
            self.open_unsaved(contest_among(self.document.scenario))
        except InputError as error:
            self.notice.complain(str(error))

    def open_neighbour(self, direction: int) -> None:
        """Open the next preset if `direction` is 1, or the previous if -1, wrapping round.

        From a scenario that is no preset, the first opens.
        """
        names, preset = preset_names(), self.document.preset
        self.open(names[(names.index(preset) + direction) % len(names) if preset else 0])

    def save(self, ask: bool = False) -> bool:
        """Write the whole run's scenario to its file, and return whether it was saved.

        A path is asked for if `ask` is true, or if the document has none.
        """
        path = self.document.path
        if ask or not path:
            name = str(path or dialogs.file_name(self.document.scenario.title, ".toml"))
            path = dialogs.ask_path(self.window, "Save scenario", ["Scenarios (*.toml)"], name)
        if not path:
            return False
        self.editor.let_go()
        scenario = self.editor.whole_run()
        try:
            kept_work.check_lasting(path)
            scenario.save(path)
        except InputError as error:
            self.notice.complain(str(error))
            return False
        self.document.path = path
        self.document.history.setClean()
        recent_files.remember(path)
        self.saved.emit(path)
        message = f"Saved {path}"
        if warning := answers_sentence("The file", [scenario]):
            message += f". {warning}"
        self.notice.tell(message)
        return True

    def offer_recovery(self) -> None:
        """Offer to restore the scenarios that killed processes left unsaved."""
        self.autosave.offer_recovery(self.window, read_scenario, self.open_unsaved)

    def recover(self, orphan: Path) -> None:
        """Restore the scenario that a killed process left in the file `orphan`."""
        try:
            scenario = read_scenario(orphan)
        except InputError as error:
            self.notice.complain(str(error))
            return
        if self.open_unsaved(scenario):
            self.autosave.adopt(orphan)

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in map(Path, recent_files.recent_files()):
            name = path.name if kept_work.is_kept(path) else str(path)
            self.recent_menu.addAction(name.replace("&", "&&"), partial(self.open, path))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction("No files yet").setEnabled(False)
