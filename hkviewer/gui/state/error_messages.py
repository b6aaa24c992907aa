"""Messages about what was typed in the window, without the names of file keys and flags."""

import re

from hkviewer.scenario.parameters import PARAMETERS

_LABELS = {
    name: p.label
    for p in PARAMETERS.values()
    for name in (p.key, p.name)
    if "_" in name or "." in name
}
_KEYS = re.compile(rf"\b({'|'.join(map(re.escape, _LABELS))})\b")


def in_plain_words(message: str) -> str:
    message = re.sub(r"^set: | \(--[^)]*\)", "", message)
    message = _KEYS.sub(lambda key: f"“{_LABELS[key[0]]}”", message)
    return re.sub(r"^(the|there|events|two) ", lambda word: word[0].capitalize(), message)
