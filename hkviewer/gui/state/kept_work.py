"""The work that the window keeps in the state folder without being told where to save it.

Each piece has a term in the `Ledger`, which says when it expires, and whether it holds the answers
of a survey's respondents.
"""

import os
import time
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from hkviewer.errors import InputError
from hkviewer.files.privacy import origin_among
from hkviewer.files.toml_files import read_scenario_file
from hkviewer.folders import state_folder
from hkviewer.gui.state import expiry
from hkviewer.gui.state.autosave import orphans_in, remove_stale_locks
from hkviewer.gui.state.expiry import Ledger, Term
from hkviewer.gui.state.free_names import free_path
from hkviewer.locks import file_lock, remove_abandoned
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import OTHER, UNKNOWN
from hkviewer.sweep.store import scenario_path
from hkviewer.talk.loading import load_talk

_HEAD_CHARACTERS = 20_000
"""So much of a file is read to find its title."""


class Kind(Enum):
    """A kind of kept work. Its value is its folder in the state folder."""

    CHANGED_RUN = "played"
    SWEEP = "sweeps"
    UNSAVED_SCENARIO = "autosave"
    UNSAVED_TALK = "autosave/talks"

    @property
    def folder(self) -> Path:
        return state_folder().absolute() / self.value


@dataclass(frozen=True)
class KeptItem:
    """One piece of kept work.

    Attributes:
        path: Its file; for a sweep, its table.
        written: When it was last written, in seconds since 1970.
    """

    kind: Kind
    path: Path
    written: float

    @property
    def toml_path(self) -> Path:
        """The file that holds its scenario or its talk."""
        return scenario_path(self.path) if self.kind is Kind.SWEEP else self.path

    def read_title(self) -> str:
        """Return the title from the head of its file, or the file's name if that is damaged."""
        head = {}
        with suppress(OSError, ValueError), self.toml_path.open(encoding="utf-8-sig") as file:
            text_before_tables, _, _ = file.read(_HEAD_CHARACTERS).partition("\n[")
            head = tomllib.loads(text_before_tables)
        return str(head.get("title") or self.path.name)

    def read_origin(self) -> str:
        """Return whether its voters come from a survey: SURVEY, OTHER or UNKNOWN.

        This reads the whole file, which may take long.
        """
        try:
            content = self.toml_path.read_bytes()
            if b"points" not in content and b"positions" not in content:
                return OTHER  # It lists no voters, so it need not be parsed.
            return origin_among(self._read_scenarios())
        except FileNotFoundError:
            return OTHER
        except (OSError, InputError):
            return UNKNOWN

    def is_recoverable(self) -> bool:
        """Return whether it is an autosave that can be read, so that its recovery is offered."""
        if self.kind not in (Kind.UNSAVED_SCENARIO, Kind.UNSAVED_TALK):
            return False
        try:
            self._read_scenarios()
        except InputError:
            return False
        return True

    def _read_scenarios(self) -> list[Scenario]:
        if self.kind is Kind.UNSAVED_TALK:
            return [scene.scenario for scene in load_talk(self.path).scenes]
        return [read_scenario_file(self.toml_path)]


def is_kept(path: Path) -> bool:
    """Return whether `path` lies in one of the folders whose files expire."""
    folder = os.path.realpath(path.parent)
    return any(folder == os.path.realpath(kind.folder) for kind in Kind)


def check_lasting(path: Path) -> None:
    """Raise an InputError if a file that is saved at `path` would expire."""
    if is_kept(path):
        raise InputError(
            f"hkviewer deletes the files in this folder after {expiry.DAYS_KEPT} days.",
            source=path,
            mend="Choose another folder.",
        )


def start_term(path: Path, scenario: Scenario) -> None:
    """Set when a new file of kept work expires. The person has agreed to any answers in it."""
    Ledger().set_term(path, expiry.full_term(origin_among([scenario]), agreed=True))


def renew(path: Path) -> None:
    """If the file is kept work, keep it for the full time again from now."""
    ledger = Ledger()
    term = ledger.term(path)
    if term and is_kept(path):
        ledger.set_term(path, expiry.full_term(term.origin, agreed=term.agreed))


def put_aside(scenario: Scenario) -> Path:
    """Keep `scenario` as a changed run and return its path, or raise InputError."""
    name = f"{time.strftime('%Y-%m-%d %H%M%S')} {scenario.title}"
    path = free_path(Kind.CHANGED_RUN.folder, name)
    scenario.save(path)
    start_term(path, scenario)
    return path


def _paths_of(kind: Kind) -> set[Path]:
    # A name that starts with a dot is a lock, or a file that is still being written.
    if kind is Kind.CHANGED_RUN:
        return set(kind.folder.glob("[!.]*.toml"))
    if kind is Kind.SWEEP:
        tables = set(kind.folder.glob("[!.]*.csv"))
        for path in kind.folder.glob("[!.]*.sweep.toml"):  # Its table may be missing.
            tables.add(path.with_name(path.name.removesuffix(".sweep.toml") + ".csv"))
        return tables
    return set(orphans_in(kind.folder))


def kept_items() -> list[KeptItem]:
    """Return all kept work, newest first, except the autosaves of windows that are open."""
    items = []
    for kind in Kind:
        for path in _paths_of(kind):
            with suppress(OSError):  # Another window may just have deleted it.
                present = path if path.exists() else scenario_path(path)
                items.append(KeptItem(kind, path, present.stat().st_mtime))
    return sorted(items, key=lambda item: (item.written, item.path), reverse=True)


def delete(item: KeptItem) -> None:
    """Delete the files of `item`, or raise InputError."""
    try:
        if item.kind is Kind.SWEEP:
            _delete_sweep(item)
        else:
            item.path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot delete it: {error.strerror}.",
            source=item.path,
            mend="Check the permissions of its folder.",
        ) from error
    Ledger().forget(item.path)


def _delete_sweep(item: KeptItem) -> None:
    """Delete both files of a sweep, under the lock that `SweepStore` holds while it runs."""
    with file_lock(item.path.with_name(f".{item.path.name}.lock")) as got_lock:
        if got_lock is False:  # None means that the file system has no locks.
            raise InputError(
                "this sweep is still running.", source=item.path, mend="Stop it first."
            )
        item.toml_path.unlink(missing_ok=True)
        item.path.unlink(missing_ok=True)


def clear_up() -> list[Term]:
    """Delete what has expired, and what killed processes left half written.

    Return the terms that were extended instead, because the clock had jumped.
    """
    for kind in Kind:
        remove_abandoned(kind.folder)
    remove_stale_locks(Kind.UNSAVED_SCENARIO.folder)
    remove_stale_locks(Kind.UNSAVED_TALK.folder)
    ledger = Ledger()
    last_review = ledger.last_review()
    items = kept_items()
    extended = []
    for item in items:
        stored = ledger.term(item.path)
        if stored is None:
            continue
        term = expiry.reviewed(stored, last_review)
        if term != stored:
            ledger.set_term(item.path, term)
        if term.extended and not stored.extended:
            extended.append(term)
        if term.expires <= expiry.now():
            with suppress(InputError):  # It stays listed, and the next review tries again.
                delete(item)
    ledger.forget_missing([item.path for item in items])
    ledger.note_review()
    return extended
