"""Opening and saving, recent files, and asking before work is lost."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from hkviewer.errors import InputError
from hkviewer.files.embedding import is_export
from hkviewer.files.loading import is_recording, read_scenario
from hkviewer.files.toml_files import is_talk
from hkviewer.folders import state_folder
from hkviewer.gui import dialogs
from hkviewer.gui.state import recent_files
from hkviewer.gui.state.autosave import Autosave
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.contest import contest_among
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.notice import Notice
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.trace import Trace
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.scene import Scene
from hkviewer.views.view_state import Comparison

_LARGE = 500_000
"""The size in bytes above which a file is read in the background."""


class FileActions(QObject):
    """Opens and saves the window's scenario, and owns its autosave and its menu of recent files."""

    talk_wanted = Signal(object)
    """What was to be opened is a talk. It carries the name or the path."""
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
            state_folder() / "autosave",
            lambda: self.document.scenario if self.document.modified else None,
            editor.whole_run,
        )
        self.autosave.failed.connect(notice.complain)
        self._reader = BackgroundRunner(self)
        self._reader.finished.connect(self._finish_reading)
        self.recent_menu = QMenu("Open &Recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)

    def may_discard(self) -> bool:
        """Return whether the document may be replaced, after keeping any changes.

        Changes to a person's own file are asked about, and the answer may be no. Any others are
        put aside among the recent files.
        """
        self.editor.let_go()
        if not self.document.modified:
            return True
        if not self.document.path:
            with suppress(InputError):  # Then the question is asked after all.
                recent_files.put_aside(self.editor.whole_run())
                self.document.history.setClean()
                return True
        question = f"Save your changes to “{self.document.scenario.title}”?"
        answer = dialogs.ask(self.window, question, "&Save", "&Discard", "Cancel")
        return self.save() if answer == "&Save" else answer == "&Discard"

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
        path = Path(source).absolute() if source and not preset else None
        recording = path if path and is_recording(path) else None
        borrowed = path and (recording or is_export(path) or recent_files.was_put_aside(path))
        self.notice.hide()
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

    def open(self, source: str | Path) -> None:
        """Open `source`, a preset's name or a file, asking first about any unsaved changes.

        A large file is read in the background, while the present run plays on. Errors are shown in
        the notice.
        """
        if is_talk(source):
            self.talk_wanted.emit(source)
            return
        if not (os.path.isfile(source) and os.path.getsize(source) > _LARGE):
            self._reader.cancel()
            self._open_read(source, None)
            return
        self.notice.tell(f"Reading {Path(source).name}…", lasting=True)
        self._reader.start(lambda _: (source, read_scenario(source)))

    def _finish_reading(self, task: BackgroundTask) -> None:
        if task.error and not task.cancelled:
            self.notice.complain(task.error)
        elif not task.cancelled:
            self.notice.hide()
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
        try:
            self.editor.whole_run().save(path)
        except InputError as error:
            self.notice.complain(str(error))
            return False
        self.document.path = path
        self.document.history.setClean()
        recent_files.remember(path)
        self.saved.emit(path)
        self.notice.tell(f"Saved {path}")
        return True

    def offer_recovery(self) -> None:
        """Offer to restore the scenarios that killed processes left unsaved."""
        self.autosave.offer_recovery(self.window, read_scenario, self.open_unsaved)

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in map(Path, recent_files.recent_files()):
            name = path.name if recent_files.was_put_aside(path) else str(path)
            self.recent_menu.addAction(name.replace("&", "&&"), partial(self.open, path))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction("No files yet").setEnabled(False)
