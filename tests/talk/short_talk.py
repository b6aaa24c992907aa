"""A talk that is quick to export."""

import hkviewer as hk
from tests.helpers import small

ODD = "a=b; #1 \\ <b>&党"
"""Text with characters that are special in a movie's metadata or in XML."""


def short_talk():
    """A scene of two seconds with two captions, and one of a second with notes."""
    first = {
        "scenario": small(),
        "title": ODD,
        "end": 2,
        "seconds": 2,
        "captions": [[0, "Before"], [2, "After"]],
    }
    second = {"scenario": "your-turn", "start": 1, "end": 3, "seconds": 1, "notes": "One\n" + ODD}
    return hk.Talk.from_dict({"title": ODD, "scenes": [first, second]})
