"""Rings of influence: a neighbour's weight as a step function of its distance."""

from typing import NamedTuple

Rings = tuple[tuple[float, float], ...]
"""From the inside out: (the ring's outer edge as a share of R_vv, its weight)."""
EVEN: Rings = ((1.0, 1.0),)
MAX_RINGS = 4
NORMALISATIONS = ("population", "neighbours")
"""What the voters' pull is divided by."""
SHAPES: dict[str, Rings] = {
    "even": EVEN,
    "heterophilous": ((0.707, 0.1), (1.0, 1.0)),
    "backfire": ((0.25, 1.0), (1.0, -0.2)),
}
"""The rings that have a name."""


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
    """Return a disc for each of `rings`, with the step in weight at its edge."""
    beyond = [*(weight for _, weight in rings[1:]), 0.0]
    return [
        Disc(edge, weight - outer, abs(weight) - abs(outer))
        for (edge, weight), outer in zip(rings, beyond, strict=True)
    ]


def least_mass(rings: Rings) -> float:
    """Return a divisor below which only rounding can have put a sum over `rings` other than 0."""
    return min((abs(weight) for _, weight in rings if weight), default=1.0) / 2


def shape_name(rings: Rings) -> str:
    """Return the name of `rings` in `SHAPES`, or else their numbers."""
    named = (name for name, shape in SHAPES.items() if shape == rings)
    return next(named, "; ".join(f"{weight:g} to {edge:g}" for edge, weight in rings))
