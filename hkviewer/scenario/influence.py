"""Rings of influence: a neighbour's weight as a step function of its distance.

A voter is pulled by its neighbours: the voters within the radius R_vv. That range is divided into
concentric rings, and a ring's weight multiplies the pull of the neighbours in it. A negative weight
repels.
"""

from typing import NamedTuple

Rings = tuple[tuple[float, float], ...]
"""For each ring from the inside out, its outer edge as a share of R_vv, and its weight."""
EVEN: Rings = ((1.0, 1.0),)
MAX_RINGS = 4
NORMALISATIONS = ("population", "neighbours")
"""What the summed pull on a voter is divided by: the number of all voters, or its neighbours.

In the second case, each neighbour counts with the absolute value of its weight: its mass.
"""
SHAPES: dict[str, Rings] = {
    "even": EVEN,
    "heterophilous": ((0.707, 0.1), (1.0, 1.0)),
    "backfire": ((0.25, 1.0), (1.0, -0.2)),
}
"""The sets of rings that a file can ask for by name."""


class Disc(NamedTuple):
    """All neighbours within `edge` × R_vv. A few of these, added up, make the rings.

    Attributes:
        edge: Its radius, as a share of R_vv.
        weight: What the pull of its neighbours is multiplied by.
        mass: What each of them adds to the divisor, when dividing by neighbours.
    """

    edge: float
    weight: float
    mass: float


def discs_of(rings: Rings) -> list[Disc]:
    """Return a disc for each ring. Its weight is the ring's, less that of the next ring out.

    A neighbour lies in its own ring's disc and in all larger ones, so the weights of those discs
    add up to its ring's weight. Rings of weights 1 and -0.2 give discs of weights 1.2 and -0.2.
    """
    discs = []
    for index, (edge, weight) in enumerate(rings):
        outer_weight = 0.0
        if index + 1 < len(rings):
            _, outer_weight = rings[index + 1]
        discs.append(Disc(edge, weight=weight - outer_weight, mass=abs(weight) - abs(outer_weight)))
    return discs


def least_mass(rings: Rings) -> float:
    """Return the threshold below which the summed mass of a voter's neighbours counts as 0.

    It is half of the least that one neighbour can add. Only rounding can leave a smaller sum.
    """
    masses = [abs(weight) for _, weight in rings if weight]
    return min(masses, default=1.0) / 2


def shape_name(rings: Rings) -> str:
    """Return the name of `rings` in `SHAPES`, or else text like "1 to 0.5; -0.2 to 1"."""
    for name, shape in SHAPES.items():
        if shape == rings:
            return name
    return "; ".join(f"{weight:g} to {edge:g}" for edge, weight in rings)
