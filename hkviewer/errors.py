"""The one error that bad input raises, and the help that goes with it."""

import inspect
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something a person can mend. The message names the file, the field and the mend."""


class InputWarning(UserWarning):
    """Input that is accepted, but probably does not do what was meant."""


class Cancelled(Exception):
    """A long job was stopped on request."""


def warn(message: str) -> None:
    """Issue an InputWarning that points at the caller's own line, outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("hkviewer."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that points from a misspelt word to the nearest choice, or lists the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    if near:
        return f"Did you mean '{by_folded[near[0]]}'?"
    names = list(by_folded.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:12])}{', …' if len(names) > 12 else '.'}"


def brief(value: object) -> str:
    """A value as it is quoted in a message: never more than a short line."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "…"
