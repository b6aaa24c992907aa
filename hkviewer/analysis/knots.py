"""Knots: groups of voters too small to make a hill, and too close together to be chance.

A hill needs about six voters, and more where many others stand around it. Fewer are judged by their
distances instead. Among N uniform voters, the chance that one has k others within a ball that fills
the share v of the space is at most N C(N − 1, k) v^k.
"""

import math

import numpy as np

from hkviewer.scenario.types import Space

_FALSE_ALARM_CHANCE = 1e-5
"""The chance, for each number of neighbours, that uniform voters have a knot."""
_MOST_NEIGHBOURS = 4
"""The greatest k that is tested. Larger knots pass too, as each of their voters has this many."""
_OTHER_POINT_RATIO = 1e5
"""A neighbour this many times as far as a voter's nearest stands on another point."""


def _radii(space: Space, count: int) -> dict[int, float]:
    """Return, for each number of neighbours, the radius within which that many are not chance."""
    radii = {}
    for neighbours in range(1, min(_MOST_NEIGHBOURS, count - 1) + 1):
        ways = count * math.comb(count - 1, neighbours)
        volume = (_FALSE_ALARM_CHANCE / ways) ** (1 / neighbours) * math.prod(space.size)
        if space.dimensions == 1:
            radii[neighbours] = volume / 2
        else:
            radii[neighbours] = math.sqrt(volume / math.pi)
    return radii


def _on_lines(space: Space, voters: np.ndarray, width: float) -> list[np.ndarray]:
    """Lay the voters out on one or two lines, and return their sorted coordinates on each.

    Any group up to `width` across is no wider than that on at least one of the lines. A plane is
    cut into strips twice as high as `width`, which are laid end to end. A group that is cut in two
    is whole on the second line, whose strips are shifted by half their height.
    """
    if space.periodic:  # Repeat the voters beside each seam on its other side.
        for axis, side in enumerate(space.size):
            repeated = voters[voters[:, axis] < width]
            repeated[:, axis] += side
            voters = np.concatenate([voters, repeated])
    if space.dimensions == 1:
        return [np.sort(voters[:, 0])]

    lines = []
    for shift in (0.0, 0.5):
        strips = np.floor(voters[:, 1] / (2 * width) + shift)
        # Each strip starts two sides after the last, which leaves a gap between them.
        lines.append(np.sort(strips * 2 * space.size[0] + voters[:, 0]))
    return lines


def _may_have_knot(space: Space, voters: np.ndarray, radii: dict[int, float], least: int) -> bool:
    """Return False for nearly all crowds without a knot, much faster than a search for one."""
    for line in _on_lines(space, voters, width=2 * max(radii.values())):
        for neighbours, radius in radii.items():
            others = max(neighbours, least - 1)
            spans = line[others:] - line[:-others]  # Of each run of others + 1 voters.
            if (spans <= 2 * radius).any():
                return True
    return False


def _links(space: Space, voters: np.ndarray, radii: dict[int, float]) -> np.ndarray:
    """Return the pairs of rows of `voters` that belong to one knot, of shape (pairs, 2)."""
    from scipy.spatial import KDTree  # It is slow to import, and most states never get here.

    if space.periodic:
        tree = KDTree(voters % space.size, boxsize=space.size, balanced_tree=False)
    else:
        tree = KDTree(voters, balanced_tree=False)
    pairs = tree.query_pairs(max(radii.values()), output_type="ndarray")
    offsets = space.displacement(voters[pairs[:, 0]], voters[pairs[:, 1]])
    lengths = np.linalg.norm(offsets, axis=1)

    # Two tight points that happen to lie side by side are not joined into one knot.
    nearest = np.full(len(voters), np.inf)
    np.minimum.at(nearest, pairs[:, 0], lengths)
    np.minimum.at(nearest, pairs[:, 1], lengths)
    pair_radius = radii[1]  # Within it, even a single neighbour is not chance.
    longest_on_point = np.maximum(_OTHER_POINT_RATIO * nearest[pairs].min(axis=1), pair_radius)
    same_point = lengths <= longest_on_point

    # A pair is linked if either voter has enough neighbours within one of the radii.
    linked = np.zeros(len(pairs), bool)
    for neighbours, radius in radii.items():
        close = same_point & (lengths <= radius)
        neighbour_counts = np.bincount(pairs[close].ravel(), minlength=len(voters))
        crowded = neighbour_counts >= neighbours
        linked |= close & crowded[pairs].any(axis=1)
    return np.asarray(pairs[linked])


def find_knots(space: Space, voters: np.ndarray, count: int, least: int) -> list[np.ndarray]:
    """Return the rows of `voters` in each knot.

    Args:
        space: The opinion space, of 1 or 2 dimensions.
        voters: The positions of the voters who are in no cluster yet, of shape (n, d).
        count: The number of all voters, by which chance is judged.
        least: The fewest voters that a knot must have.
    """
    radii = _radii(space, count)
    if len(voters) < max(least, 2) or not _may_have_knot(space, voters, radii, least):
        return []
    links = _links(space, voters, radii)
    if not len(links):
        return []

    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = (links[:, 0], links[:, 1])
    graph = coo_array((np.ones(len(links)), ends), shape=(len(voters), len(voters)))
    _, labels = connected_components(graph, directed=False)
    large_enough = np.flatnonzero(np.bincount(labels) >= max(least, 2))
    return [np.flatnonzero(labels == label) for label in large_enough]
