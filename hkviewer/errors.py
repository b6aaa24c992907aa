"""The error and the warning for bad input, and helpers that word their messages.

An error's message states a problem, and then its `mend`: what the person should do about it.

A message can be built from parts, in which each field of the input is a `Name`. That lets the
command line say "run.dt" where the window says "Time step".
"""

import copy
import inspect
import traceback
import warnings
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from types import FrameType

_MOST_CHOICES_LISTED = 12
_LONGEST_QUOTE = 60
_LEAST_SIMILARITY = 0.6
"""How like a misspelt word a suggestion must be, on difflib's scale from 0 to 1."""


class Name(str):
    """The text by which a message names a field. It also knows which field that is.

    Attributes:
        key: The field, such as "model.r_vv". By default it is the text.
        plain: The words to use in the window, without file keys or flags. By default, the text.
    """

    key: str
    plain: str

    def __new__(cls, text: str, key: str = "", plain: str | None = None) -> "Name":
        name = super().__new__(cls, text)
        name.key = key or text
        name.plain = text if plain is None else plain
        return name


def option(words: str, flag: str) -> Name:
    """Return the name of an option that has a flag, such as "the frame rate (--fps)".

    Its key is the flag spelt as a Python argument, such as "fps".
    """
    argument = flag.lstrip("-").replace("-", "_")
    return Name(f"{words} ({flag})", key=argument, plain=words)


Phrase = str | Sequence[str]
"""Text, or parts to be joined into text. A part that is a `Name` can be worded in another way."""


def spell(phrase: Phrase, naming: Callable[[Name], str] = str) -> str:
    """Return `phrase` as text, with each `Name` in it put into words by `naming`."""
    parts = [phrase] if isinstance(phrase, str) else phrase
    return "".join(naming(part) if isinstance(part, Name) else str(part) for part in parts)


def _problem_parts(problem: Phrase, key: str | None) -> list[str]:
    """Return the parts that state the problem. The key is put in front of plain text."""
    if isinstance(problem, tuple | list):
        return list(problem)
    if not isinstance(problem, str):
        return [str(problem)]  # Like any exception, InputError takes any object as its message.
    if key is None:
        return [problem]
    name = key if isinstance(key, Name) else Name(key)
    return [name, " ", problem]


def _key_at_fault(key: str | None, problem_parts: list[str]) -> str | None:
    """Return the key that was given, or else the key of the first `Name` in the problem."""
    if isinstance(key, Name):
        return key.key
    if key:
        return key
    for part in problem_parts:
        if isinstance(part, Name):
            return part.key
    return None


class InputError(ValueError):
    """Bad input, which a person can mend. It is a ValueError.

    Its message names the file and the field, and says what to do.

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
        """Make the error.

        Args:
            problem: What is wrong. Plain text, such as "is missing", is put after the key. A
                problem that is given in parts is used as it is.
            source: The file that the input came from.
            key: The field at fault. By default, it is the first that the problem names.
            value: What was given for that field.
            mend: What to do.
        """
        self._problem = _problem_parts(problem, key)
        self._mend = mend
        self._context: tuple[str, ...] = () if source is None else (str(source),)
        self.key = _key_at_fault(key, self._problem)
        self.source = source
        self.value = value
        super().__init__(self.describe())

    @property
    def mend(self) -> str:
        """What to do, as a sentence."""
        text = spell(self._mend)
        return text[:1].upper() + text[1:]

    def describe(self, naming: Callable[[Name], str] = str) -> str:
        """Return the message, with each field's name put into words by the function `naming`."""
        problem = ": ".join([*self._context, spell(self._problem, naming)])
        mend = spell(self._mend, naming)
        if not mend:
            return problem
        separator = " " if problem.endswith(".") else ": "
        return problem + separator + mend

    def within(self, context: object, *, source: object = None) -> "InputError":
        """Return a copy with `context` in front of its message.

        For example, the context "scene 2" turns "end is missing" into "scene 2: end is missing".
        If a `source` is given, it becomes the file that the copy came from.
        """
        error = copy.copy(self)
        error._context = (str(context), *self._context)
        error.source = source or self.source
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


def _is_in_hkviewer(frame: FrameType) -> bool:
    module: str = frame.f_globals.get("__name__", "")
    return module == "hkviewer" or module.startswith("hkviewer.")


def warn(message: str) -> None:
    """Issue an InputWarning that points at the line where the user's code called hkviewer."""
    frame = inspect.currentframe()
    stack_level = 1
    while frame and frame.f_back and _is_in_hkviewer(frame):
        frame = frame.f_back
        stack_level += 1
    warnings.warn(message, InputWarning, stacklevel=stack_level)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of `choices` to a misspelt `word`.

    Case is ignored. If none is near, the sentence lists the first few.
    """
    choice_by_folded = {choice.casefold(): choice for choice in choices}
    if not choice_by_folded:
        return "There are none to choose from."

    nearest = get_close_matches(word.casefold(), choice_by_folded, n=1, cutoff=_LEAST_SIMILARITY)
    if nearest:
        return f"Did you mean '{choice_by_folded[nearest[0]]}'?"

    names = list(choice_by_folded.values())
    listed = ", ".join(names[:_MOST_CHOICES_LISTED])
    ending = ", …" if len(names) > _MOST_CHOICES_LISTED else "."
    return f"Choose from: {listed}{ending}"


def brief(value: object) -> str:
    """Return `value` as it is quoted in a message: its repr, cut short if that is long."""
    text = repr(value)
    if len(text) <= _LONGEST_QUOTE:
        return text
    return text[: _LONGEST_QUOTE - 3] + "…"


def raised_where(error: BaseException) -> str:
    """Return the repr of `error`, with the first line of its traceback that is outside hkviewer.

    That is the line of the user's own function, such as a strategy, at which it failed.
    """
    for frame, line in traceback.walk_tb(error.__traceback__):
        if not _is_in_hkviewer(frame):
            return f"{error!r} at line {line} of {frame.f_code.co_name}"
    return repr(error)
