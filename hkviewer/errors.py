"""The one error that bad input raises, and the help that goes with it."""

import copy
import inspect
import traceback
import warnings
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from typing import Any


class Name(str):
    """How a message names a field. It is that text, and also knows which field it stands for."""

    key: str
    plain: str

    def __new__(cls, text: str, key: str = "", plain: str | None = None) -> "Name":
        """`key` is the field, and `plain` the words for it without file keys or flags.

        Both default to `text`.
        """
        name = super().__new__(cls, text)
        name.key, name.plain = key or text, text if plain is None else plain
        return name


def option(words: str, flag: str) -> Name:
    """Return the name of an option that is described by `words`, and set by `flag`, like --fps."""
    return Name(f"{words} ({flag})", flag.lstrip("-").replace("-", "_"), words)


Phrase = str | Sequence[str]
"""Text, or parts of it to be joined. Those that are a `Name` can be said in another way."""


def spell(phrase: Phrase, naming: Callable[[Name], str] = str) -> str:
    """Return `phrase` as text, with each `Name` in it put into words by `naming`."""
    parts = [phrase] if isinstance(phrase, str) else phrase
    return "".join(naming(part) if isinstance(part, Name) else str(part) for part in parts)


class InputError(ValueError):
    """Bad input, which a person can mend. Its message names the file, the field and the mend.

    It is a ValueError.

    Attributes:
        key: The field at fault, such as "model.r_vv" or "fps"; None if no single one is.
        value: What was given for it; None if that is unknown.
        mend: What to do, as a sentence.
        source: The file that it came from, or None.

    Example:
        >>> try:
        ...     hk.load("party-base").replace({"model.r_vv": -1})
        ... except hk.InputError as error:
        ...     print(error.key, error.value, error.mend)
        model.r_vv -1 Use 0 or more.
    """

    def __init__(
        self,
        problem: Phrase = "",
        *,
        source: object = None,
        key: str | None = None,
        value: object = None,
        mend: Phrase = "",
    ) -> None:
        """Make the error. A `problem` that is plain text follows the `key`, as in "is missing".

        One given in parts stands alone. `source`, `value` and `mend` become the attributes.
        """
        if key is not None and isinstance(problem, str):
            problem = (key if isinstance(key, Name) else Name(key), " ", problem)
        parts: list[Any] = list(problem) if isinstance(problem, tuple | list) else [problem]
        named = [part for part in (key, *parts) if isinstance(part, Name)]
        self.key = key.key if isinstance(key, Name) else key or (named[0].key if named else None)
        self.source, self.value, self._problem, self._mend = source, value, parts, mend
        self._context: tuple[str, ...] = () if source is None else (str(source),)
        super().__init__(self.describe())

    @property
    def mend(self) -> str:
        """What to do, as a sentence."""
        text = spell(self._mend)
        return text[:1].upper() + text[1:]

    def describe(self, naming: Callable[[Name], str] = str) -> str:
        """Return the message, with each field's name put into words by the function `naming`."""
        text, mend = (
            ": ".join([*self._context, spell(self._problem, naming)]),
            spell(self._mend, naming),
        )
        return f"{text}{' ' if text.endswith('.') else ': '}{mend}" if mend else text

    def within(self, context: object, *, source: object = None) -> "InputError":
        """Return this error with `context` in front of its message, and from the file `source`."""
        error = copy.copy(self)
        error._context, error.source = (str(context), *self._context), source or self.source
        error.args = (error.describe(),)
        return error


class InputWarning(UserWarning):
    """Input that is accepted, but probably does not do what was meant.

    One case is a force on the parties that is too strong for the time step. (On the voters, that
    is usually an InputError.) The `warnings` module can filter these, or turn them into errors.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     sim = hk.Simulation(hk.load("party-base").replace({"model.mu_vp": 100}))
        >>> caught[0].category is hk.InputWarning
        True
    """


class Cancelled(Exception):
    """A long job was stopped on request."""


def warn(message: str) -> None:
    """Issue `message` as an InputWarning, pointing at the caller's line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("hkviewer."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that points from a misspelt `word` to the nearest of `choices`.

    Case is ignored. If none is near, the sentence lists the first twelve.
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    if near:
        return f"Did you mean '{by_folded[near[0]]}'?"
    names = list(by_folded.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:12])}{', …' if len(names) > 12 else '.'}"


def brief(value: object) -> str:
    """Return `value` as it is quoted in a message: its repr, cut to at most 60 characters."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "…"


def raised_where(error: BaseException) -> str:
    """Return `error` with the place where a caller's own function raised it, for a message."""
    frames = traceback.walk_tb(error.__traceback__)
    own = ((f, n) for f, n in frames if not f.f_globals.get("__name__", "").startswith("hkviewer."))
    frame, line = next(own, (None, 0))
    return f"{error!r} at line {line} of {frame.f_code.co_name}" if frame else repr(error)
