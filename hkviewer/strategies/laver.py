"""The four rules of Laver (2005), "Policy and the dynamics of political competition".

Each is a `Strategy`: it returns the party's move, or None to stay. The first line of its docstring
is shown in the window as its help.

Dot products are written as sums, because the rounding of BLAS differs between machines.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from hkviewer.strategies.poll import Poll


def sticker(poll: Poll, memory: dict[str, Any], random: Generator) -> None:
    """Never moves, whatever the polls say."""


def aggregator(poll: Poll, memory: dict[str, Any], random: Generator) -> np.ndarray:
    """Heads for the mean of its own supporters."""
    move: np.ndarray = poll.to_supporters[poll.me]
    return move


def hunter(poll: Poll, memory: dict[str, Any], random: Generator) -> np.ndarray:
    """Keeps going while its support rises, and otherwise turns back at random.

    It remembers its heading, a unit vector, and its share at the last poll.
    """
    last_share = memory.get("share", math.inf)  # At the first poll, it has to pick a heading.
    if poll.share <= last_share:
        old_heading = memory.get("heading", 0)  # With none yet, any direction will do.
        memory["heading"] = _random_heading_behind(old_heading, len(poll.position), random)
    memory["share"] = poll.share

    move: np.ndarray = poll.stride * memory["heading"]
    return move


def _random_heading_behind(
    heading: np.ndarray | float, dimensions: int, random: Generator
) -> np.ndarray:
    """Return a random unit vector, uniform in the half-space behind `heading`.

    If `heading` is 0, it is uniform over all directions.
    """
    direction = random.standard_normal(dimensions)
    if np.sum(direction * heading) > 0:
        direction = -direction
    return direction / math.sqrt(np.sum(direction * direction))


def predator(poll: Poll, memory: dict[str, Any], random: Generator) -> np.ndarray | None:
    """Heads for the largest party, and stays while it is the largest itself."""
    largest = poll.votes.argmax()
    if poll.votes[poll.me] < poll.votes[largest]:
        return poll.towards(poll.parties[largest])
    return None
