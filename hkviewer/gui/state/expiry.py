"""When each piece of kept work is to be deleted. Times are in seconds since 1970.

Kept work is unsaved work that hkviewer has stored by itself.

The dates are kept in `kept.ini` in the state folder. A file that has none there never expires, so
nothing is lost if that file is damaged or cannot be written.
"""

import json
import math
import time
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSettings

from hkviewer.folders import state_folder

DAYS_KEPT = 30
DAYS_OF_GRACE = 7
DAY = 86_400


@dataclass(frozen=True)
class Term:
    """For how long one piece of work is kept, and whether the person must be asked about it.

    Attributes:
        expires: The time from which it is deleted.
        origin: Whether its voters come from a survey, as in `voters.origin`; None if
            the file has not been read yet.
        agreed: Whether the person has agreed to keep any answers of survey respondents in it.
        extended: Whether it has had its days of grace.
    """

    expires: float
    origin: str | None = None
    agreed: bool = False
    extended: bool = False


def now() -> float:
    """Return the time by the computer's clock. Tests put a clock of their own in its place."""
    return time.time()


def full_term(origin: str | None = None, agreed: bool = False) -> Term:
    """Return a term that starts now."""
    return Term(expires=now() + DAYS_KEPT * DAY, origin=origin, agreed=agreed)


def reviewed(term: Term, last_review: float) -> Term:
    """Return `term`, corrected for a clock that has jumped since the time `last_review`.

    A long absence looks the same as a clock that is wrongly ahead. So after either, work that has
    expired gets some days of grace, once.
    """
    if term.expires > now() + (DAYS_KEPT + 1) * DAY:  # The clock has been put back.
        return full_term(term.origin, agreed=term.agreed)
    jumped = now() - last_review > DAYS_OF_GRACE * DAY
    if jumped and term.expires <= now() and not term.extended:
        return replace(term, expires=now() + DAYS_OF_GRACE * DAY, extended=True)
    return term


class Ledger:
    """The stored terms. QSettings merges the changes of several windows."""

    def __init__(self) -> None:
        self._stored = QSettings(str(state_folder() / "kept.ini"), QSettings.Format.IniFormat)

    @staticmethod
    def _key(path: Path) -> str:
        return f"{path.parent.name}/{path.name}"

    def term(self, path: Path) -> Term | None:
        """Return the term of the file at `path`, or None if it has none that can be read."""
        return self._term_at(self._key(path))

    def _term_at(self, key: str) -> Term | None:
        try:
            fields = json.loads(str(self._stored.value(key)))
            term = Term(**fields)
            return term if math.isfinite(term.expires) else None
        except (ValueError, TypeError):
            return None

    def set_term(self, path: Path, term: Term) -> None:
        self._stored.setValue(self._key(path), json.dumps(asdict(term)))

    def forget(self, path: Path) -> None:
        self._stored.remove(self._key(path))

    def forget_missing(self, existing: list[Path]) -> None:
        """Remove the terms that have run out, except those of the files that still exist."""
        present = {self._key(path) for path in existing}
        for key in self._stored.allKeys():
            term = self._term_at(key)
            if key not in present and term and term.expires <= now():
                self._stored.remove(key)

    def last_review(self) -> float:
        """Return when expired work was last looked for, or 0 if that is not known."""
        try:
            return float(str(self._stored.value("reviewed")))
        except ValueError:
            return 0.0

    def note_review(self) -> None:
        """Record that expired work has just been looked for."""
        self._stored.setValue("reviewed", str(now()))
