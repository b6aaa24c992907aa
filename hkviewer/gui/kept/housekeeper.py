"""Deleting kept work when it expires, and telling the person of any that they do not know of.

Kept work is unsaved work that hkviewer has stored by itself. The `Ledger` has a term for each file:
when it expires, and its origin, which says whether its voters are survey respondents' answers.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from hkviewer.errors import InputError
from hkviewer.gui import dialogs
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.kept.kept_window import KeptWindow, date_text
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.expiry import DAYS_KEPT, Ledger, Term, full_term
from hkviewer.gui.state.kept_work import KeptItem, Kind
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.tool_windows import ToolWindows
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario.types import OTHER

SHOW = "&Show the list"
KEEP = "&Keep them"
DELETE = "&Delete them"
LATER = "Ask me &later"
_HOUR_MS = 3_600_000
_MOST_TITLES = 8


class _Finding(NamedTuple):
    """A kept file's origin, and whether it is an autosave that can be restored."""

    origin: str
    recoverable: bool


def _read_all(items: list[KeptItem], task: BackgroundTask) -> dict[Path, _Finding]:
    findings = {}
    for done, item in enumerate(items):
        task.progress(done, len(items))
        findings[item.path] = _Finding(origin=item.read_origin(), recoverable=item.is_recoverable())
    return findings


def _pieces_of_work(count: int) -> str:
    return "1 piece of unsaved work" if count == 1 else f"{count:,} pieces of unsaved work"


class Housekeeper(QObject):
    """Reviews the kept work at the start and once an hour, and opens its list.

    Attributes:
        list_window: The list of kept work, once it has been wanted.
    """

    def __init__(
        self,
        workspace: Workspace,
        file_actions: FileActions,
        talks: TalkActions,
        tools: ToolWindows,
    ) -> None:
        super().__init__(workspace.window)
        self._workspace = workspace
        self._file_actions = file_actions
        self._talks = talks
        self._tools = tools
        self.list_window: KeptWindow | None = None
        self._findings: dict[Path, _Finding] = {}
        self._extended_terms: list[Term] = []
        self._asked_about: set[Path] = set()
        self._reader = BackgroundRunner(self)
        self._reader.finished.connect(self._finish_review)
        self._next_review = QTimer(self, singleShot=True)
        self._next_review.timeout.connect(self.review)
        self._next_review.start(0)
        self._next_report = QTimer(self, singleShot=True, interval=500)
        self._next_report.timeout.connect(self._report)

    @property
    def busy(self) -> bool:
        """Whether a review is under way, or still has something to report."""
        return bool(self._reader.task) or self._next_report.isActive()

    def review(self) -> None:
        """Delete what has expired, and look for answers in files that have not been read yet."""
        self._next_review.start(_HOUR_MS)
        self._extended_terms += kept_work.clear_up()
        ledger = Ledger()
        unread = []
        for item in kept_work.kept_items():
            term = ledger.term(item.path)
            if term is None or term.origin is None:
                unread.append(item)
        self._reader.start(partial(_read_all, unread))

    def _finish_review(self, task: BackgroundTask) -> None:
        if task.cancelled or task.error:
            return
        self._findings = task.value
        self._report()

    def _report(self) -> None:
        """Tell the person what the review found, but never during a question or a presentation."""
        if QApplication.activeModalWidget() or self._workspace.view_options.presenting:
            self._next_report.start()
            return
        unseen = self._record_origins()
        self._refresh_list()
        if self._tell_of(unseen):
            self._open_list()
        if self._ask_about_answers():
            self._open_list()
        self._tell_of_grace()

    def _record_origins(self) -> list[KeptItem]:
        """Store the origins that were read, and return the work that the person has never seen.

        An autosave whose recovery is offered at the start does not count as unseen.
        """
        ledger = Ledger()
        unseen = []
        for item in kept_work.kept_items():
            finding = self._findings.get(item.path)
            if finding is None:
                continue
            term = ledger.term(item.path)
            if term is None and not finding.recoverable:
                unseen.append(item)
            elif term is None:
                ledger.set_term(item.path, full_term(finding.origin))
            elif term.origin is None:
                ledger.set_term(item.path, replace(term, origin=finding.origin))
        return unseen

    def _tell_of(self, unseen: list[KeptItem]) -> bool:
        """Announce the `unseen` work and start its term. Return whether the list is wanted."""
        if not unseen:
            return False
        pieces = _pieces_of_work(len(unseen))
        message = (
            f"hkviewer has kept {pieces} from earlier, under File → Kept Work. "
            f"Whatever you do not open by {date_text(full_term().expires)} will be deleted."
        )
        answer = dialogs.ask(self._workspace.window, message, SHOW, "OK")
        ledger = Ledger()
        for item in unseen:
            if ledger.term(item.path) is None:  # Another window may have been quicker.
                ledger.set_term(item.path, full_term(self._findings[item.path].origin))
        return answer == SHOW

    def _unagreed(self) -> list[KeptItem]:
        """Return the work that may hold survey answers, and is kept without agreement."""
        ledger = Ledger()
        items = []
        for item in kept_work.kept_items():
            term = ledger.term(item.path)
            if term and term.origin not in (None, OTHER) and not term.agreed:
                items.append(item)
        return items

    def _ask_about_answers(self) -> bool:
        """Ask about answers that are kept without agreement. Return whether the list is wanted."""
        # The person has put off restoring these, which counts as having been asked.
        self._asked_about |= self._file_actions.autosave.postponed
        self._asked_about |= self._talks.autosave.postponed
        items = [item for item in self._unagreed() if item.path not in self._asked_about]
        if not items:
            return False
        self._asked_about.update(item.path for item in items)
        lines = [f"• {item.read_title()}" for item in items[:_MOST_TITLES]]
        if len(items) > _MOST_TITLES:
            lines.append(f"• and {len(items) - _MOST_TITLES:,} more")
        titles = "\n".join(lines)
        question = (
            f"These pieces of unsaved work may hold respondents' answers:\n\n{titles}\n\n"
            f"Keep them on this computer for up to {DAYS_KEPT} days, or delete them for good?"
        )
        if self.list_window and self.list_window.isVisible():
            answer = dialogs.ask(self.list_window, question, KEEP, DELETE, LATER)
        else:
            answer = dialogs.ask(self._workspace.window, question, SHOW, KEEP, DELETE, LATER)
        if answer == KEEP:
            self._agree_to(items)
        elif answer == DELETE:
            self._delete(items)
        return answer == SHOW

    @staticmethod
    def _agree_to(items: list[KeptItem]) -> None:
        ledger = Ledger()
        for item in items:
            if term := ledger.term(item.path):
                ledger.set_term(item.path, replace(term, agreed=True))

    def _delete(self, items: list[KeptItem]) -> None:
        for item in items:
            try:
                kept_work.delete(item)
            except InputError as error:
                self._workspace.notice.complain(str(error))
        self._refresh_list()

    def _tell_of_grace(self) -> None:
        """Warn of work that had expired, and was given some more days because the clock jumped."""
        notice = self._workspace.notice
        if not self._extended_terms:
            return
        if notice.isVisible():
            self._next_report.start()
            return
        day = date_text(self._extended_terms[0].expires)
        message = f"hkviewer will delete {_pieces_of_work(len(self._extended_terms))} on {day}."
        self._extended_terms = []
        notice.tell(message, "Show the list", self.show_list, lasting=True)

    def show_list(self) -> None:
        """Bring the kept work up to date, and show its list."""
        self.review()
        self._open_list()

    def _open_list(self) -> None:
        if not self.list_window:
            self.list_window = KeptWindow(self._workspace.window)
            self.list_window.chosen.connect(self._open)
        self.list_window.refresh()
        self.list_window.show()
        self.list_window.raise_()
        self.list_window.activateWindow()

    def _refresh_list(self) -> None:
        if self.list_window and self.list_window.isVisible():
            self.list_window.refresh()

    def _open(self, item: KeptItem) -> None:
        if item.kind is Kind.UNSAVED_SCENARIO:
            self._file_actions.recover(item.path)
        elif item.kind is Kind.UNSAVED_TALK:
            self._talks.recover(item.path)
        elif item.kind is Kind.SWEEP and item.path.exists():
            self._tools.open_table(item.path)
        else:
            self._file_actions.open(item.toml_path)

    def shut_down(self) -> None:
        self._next_review.stop()
        self._next_report.stop()
        self._reader.shut_down()
