"""Messages in the window's words: a slider's label in place of a file's key or a command's flag."""

from hkviewer.errors import InputError, Name
from hkviewer.scenario.parameters import PARAMETERS

_LIVE_PARAMETERS = {
    parameter.name: parameter for parameter in PARAMETERS.values() if parameter.live
}


def window_name(name: Name) -> str:
    """Return what the window calls a field."""
    parameter = PARAMETERS.get(name.key)
    if not parameter:
        # A party's or a group's own value, such as parties.Left.r_pv, has the model's label.
        last_word = name.key.split(".")[-1]
        parameter = _LIVE_PARAMETERS.get(last_word)
    return f"“{parameter.label}”" if parameter else name.plain


def window_message(error: InputError) -> str:
    text = error.describe(window_name)
    if error.source:  # It starts with a file's name, which keeps its case.
        return text
    return text[:1].upper() + text[1:]
