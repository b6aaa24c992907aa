"""How a scenario asks to be shown. None of it changes the run."""

from dataclasses import dataclass

COLOURINGS = {
    "allegiance": "Allegiance",
    "vote": "Vote",
    "group": "Group",
    "start": "Starting opinion",
    "none": "Nothing",
}
"""The ways to colour voters: the name of each in files, and its label in the window."""


@dataclass(frozen=True)
class View:
    """The `[view]` table of a scenario.

    Attributes:
        colour: One of `COLOURINGS`.
        show: Layers to add to the usual ones. A layer is a part of the picture that can be hidden.
        hide: Layers to leave out of the usual ones.
        curves: The measures to plot over time. By default they are clustering and consensus.
    """

    colour: str = "allegiance"
    show: tuple[str, ...] = ()
    hide: tuple[str, ...] = ()
    curves: tuple[str, ...] = ("q_vv", "d_hat")
