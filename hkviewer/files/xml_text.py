"""Making text safe for XML formats, which cannot hold every character."""

import re

# Control characters other than tabs and line ends, lone surrogates, and two non-characters.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """Return `text` with U+FFFD in place of each character that XML 1.0 cannot hold.

    Nothing is escaped.
    """
    return _NOT_IN_XML.sub("\ufffd", text)
