"""The four rules of Laver (2005), "Policy and the dynamics of political competition".

They use no BLAS, whose rounding differs between machines. A docstring's first line is shown as the
rule's help.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from hkviewer.strategies.poll import Poll


def sticker(poll: Poll, memory: dict[str, Any], random: Generator) -> None:
    """Never moves, whatever the polls say.

    It needs neither the `poll`, nor its `memory`, nor `random`.
    """


def aggregator(poll: Poll, memory: dict[str, Any], random: Generator) -> Any:
    """Heads for the mean of its own supporters.

    It needs only the `poll`, and neither its `memory` nor `random`.
    """
    return poll.to_supporters[poll.me]


def hunter(poll: Poll, memory: dict[str, Any], random: Generator) -> Any:
    """Keeps going while its support rises, and otherwise turns back at random.

    Its `memory` holds its heading and its share at the last `poll`. A new heading comes from
    `random`, and is uniform in the half-space behind it.
    """
    if poll.share <= memory.get("share", math.inf):
        turned = random.standard_normal(len(poll.position))
        if np.sum(turned * memory.get("heading", 0)) > 0:
            turned = -turned
        memory["heading"] = turned / math.sqrt(np.sum(turned * turned))
    memory["share"] = poll.share
    return poll.stride * memory["heading"]


def predator(poll: Poll, memory: dict[str, Any], random: Generator) -> Any:
    """Heads for the largest party, and stays while it is the largest itself.

    It needs only the `poll`, and neither its `memory` nor `random`.
    """
    if poll.votes[poll.me] < poll.votes.max():
        return poll.towards(poll.parties[poll.votes.argmax()])
    return None
