"""Messages in the window's words: a slider's label in place of a file's key or a command's flag."""

from hkviewer.errors import InputError, Name
from hkviewer.scenario.parameters import PARAMETERS

_BY_FIELD = {p.name: p for p in PARAMETERS.values() if p.live}
"""A party's or a group's own value is called as the model's is."""


def window_name(name: Name) -> str:
    """Return what the window calls the field `name`."""
    declared = PARAMETERS.get(name.key) or _BY_FIELD.get(name.key.rpartition(".")[2])
    return f"“{declared.label}”" if declared else name.plain


def window_message(error: InputError) -> str:
    """Return the message of `error` as a sentence for the window."""
    text = error.describe(window_name)
    return text if error.source else text[:1].upper() + text[1:]
