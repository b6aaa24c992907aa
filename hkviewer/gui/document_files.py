"""Opening, saving and recovering a document, in the same way for a scenario and for a talk.

Saving and recovering warn of respondents' answers, which a scenario holds as its voters' positions
if it was imported from a survey. An orphan is an autosave that a killed process left behind.
"""

from abc import abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from hkviewer.errors import InputError
from hkviewer.files.privacy import answers_sentence
from hkviewer.gui import dialogs
from hkviewer.gui.autosave_offer import AutosaveOffer
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.state.autosave import Autosave, scenarios_in
from hkviewer.gui.state.expiry import DAYS_KEPT
from hkviewer.gui.state.history import UndoableDocument
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.talk import Talk

Work = TypeVar("Work", Scenario, Talk)

SAVE = "&Save"
DISCARD = "&Discard"
KEEP = f"&Keep for {DAYS_KEPT} days"
_RESTORE = "&Restore"


@dataclass(frozen=True)
class Wording:
    """What the dialogs and the messages say for one kind of document.

    Attributes:
        save_question: Asks whether to save changes, with a place for the `{title}`.
        saved_message: Says that they have been saved, with a place for the `{path}`.
        saved_file: The subject of a warning that the saved file holds respondents' answers.
        autosave_button: Agrees to autosaving such answers.
    """

    save_dialog_title: str
    file_filter: str
    save_question: str
    saved_message: str
    saved_file: str
    autosave_button: str


class DocumentFiles(QObject, Generic[Work]):
    """The files of one open document: the one that the person saves, and its autosave.

    Errors are shown in the window's notice, and are not raised.

    Attributes:
        saved: Emitted, with the path, when the document has been saved.
    """

    saved = Signal(object)

    def __init__(
        self,
        workspace: Workspace,
        document: UndoableDocument,
        wording: Wording,
        autosave_folder: Path,
    ) -> None:
        super().__init__(workspace.window)
        self._workspace = workspace
        self._document = document
        self._wording = wording
        self.autosave = Autosave(self, autosave_folder, self._unsaved_version, self._contents)
        self.autosave.failed.connect(workspace.notice.complain)
        self._autosave_offer = AutosaveOffer(
            self.autosave, workspace.notice, wording.autosave_button, self._autosave_offer_text
        )

    @abstractmethod
    def may_discard(self) -> bool:
        """Deal with any unsaved changes, and return whether the document may be replaced."""

    @abstractmethod
    def take_up(self, work: Work, source: str | Path | None) -> None:
        """Open `work` without asking. With no `source`, it counts as modified."""

    @abstractmethod
    def _read(self, source: str | Path) -> Work:
        """Read a file, or the preset or shipped talk of that name. A bad one raises InputError."""

    @abstractmethod
    def _contents(self) -> Work:
        """Return what is written when the document is saved."""

    @abstractmethod
    def _unsaved_version(self) -> object:
        """Return None if nothing is unsaved, or else an object that each change replaces."""

    @abstractmethod
    def _autosave_offer_text(self) -> str:
        """Return the offer to autosave respondents' answers, or "" if this is no time to ask."""

    def _ask_and_open(self, source: str | Path, already_read: Work | None = None) -> None:
        """Open `source`. It is read first, so that a bad file raises no question about changes."""
        try:
            work = already_read or self._read(source)
            was_modified = self._document.modified
            if not self.may_discard():
                return
            if was_modified and source == self._document.path:
                work = self._read(source)  # The changes may just have been saved to that file.
            self.take_up(work, source)
        except InputError as error:
            self._workspace.notice.complain(str(error))

    def _ask_to_save(self, preamble: str = "") -> bool:
        """Return whether the changes have been saved, or may be discarded."""
        question = preamble + self._wording.save_question.format(title=self._contents().title)
        answer = dialogs.ask(self._workspace.window, question, SAVE, DISCARD, "Cancel")
        if answer == SAVE:
            return self.save()
        return answer == DISCARD

    def save(self) -> bool:
        """Write the document to its file, or ask for one. Return whether it was saved."""
        if self._document.path:
            return self._save_to(self._document.path)
        return self.save_as()

    def save_as(self) -> bool:
        """Ask for a file, and write the document to it. Return whether it was saved."""
        suggestion = self._document.path or dialogs.file_name(self._contents().title, ".toml")
        path = dialogs.ask_path(
            self._workspace.window,
            self._wording.save_dialog_title,
            [self._wording.file_filter],
            save_as=str(suggestion),
        )
        if not path:
            return False
        return self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        work = self._contents()
        try:
            kept_work.check_lasting(path)
            work.save(path)
        except InputError as error:
            self._workspace.notice.complain(str(error))
            return False
        self._document.path = path
        self._document.history.setClean()
        recent_files.remember(path)
        self.saved.emit(path)

        message = self._wording.saved_message.format(path=path)
        if warning := answers_sentence(self._wording.saved_file, scenarios_in(work)):
            message += f". {warning}"
        self._workspace.notice.tell(message)
        return True

    def offer_recovery(self) -> None:
        """Ask whether to restore the autosaves that killed processes left, newest first.

        A file that cannot be read is skipped. The next is offered only if this one is discarded.
        """
        for orphan in self.autosave.orphans():
            try:
                work = self._read(orphan)
            except InputError:
                continue
            question = _recovery_question(work)
            window = self._workspace.window
            answer = dialogs.ask(window, question, _RESTORE, DISCARD, "Ask me &later")
            if answer == DISCARD:
                self.autosave.discard(orphan)
                continue
            restored = answer == _RESTORE and self._restore(work, orphan)
            if not restored:
                self.autosave.postponed.add(orphan)
            return

    def recover(self, orphan: Path) -> None:
        """Restore the autosave that a killed process left in that file."""
        try:
            work = self._read(orphan)
        except InputError as error:
            self._workspace.notice.complain(str(error))
            return
        self._restore(work, orphan)

    def _restore(self, work: Work, orphan: Path) -> bool:
        if not self.may_discard():
            return False
        self.take_up(work, source=None)
        self.autosave.adopt(orphan)
        return True


def _recovery_question(work: Scenario | Talk) -> str:
    question = (
        f"Restore your unsaved work on “{work.title}”? It was left when hkviewer did not "
        "close properly."
    )
    if warning := answers_sentence("It", scenarios_in(work)):
        question += f" {warning}"
    return f"{question}\n\nFile → Kept Work lists such work for {DAYS_KEPT} days."
