"""Knots: groups of voters too small to make a hill, and too close together to be chance.

A hill needs about six voters, and more where many others stand around it. Fewer are judged by their
distances instead. Among N uniform voters, the chance that one has k others within a ball that fills
the share v of the space is at most N C(N − 1, k) v^k.
"""

import math

import numpy as np

from hkviewer.scenario.types import Space

_CHANCE = 1e-5
"""The chance, for each number of neighbours, that uniform voters have a knot."""
_MOST_NEIGHBOURS = 4
"""Larger knots are found too, because each of their voters has this many neighbours."""
_FAR = 1e5
"""A voter's neighbour is on another point if it is this many times as far as the nearest one."""


def _radii(space: Space, count: int) -> dict[int, float]:
    """Return, for each number of neighbours, the radius within which so many are no chance."""
    radii = {}
    for neighbours in range(1, min(_MOST_NEIGHBOURS, count - 1) + 1):
        ways = count * math.comb(count - 1, neighbours)
        volume = (_CHANCE / ways) ** (1 / neighbours) * math.prod(space.size)
        if space.dimensions == 1:
            radii[neighbours] = volume / 2
        else:
            radii[neighbours] = math.sqrt(volume / math.pi)
    return radii


def _on_lines(space: Space, voters: np.ndarray, width: float) -> list[np.ndarray]:
    """Return the voters sorted along lines. Any group up to `width` wide is that wide on one line.

    A plane is cut into strips twice as high as that, which are laid end to end. A group that is cut
    in two is whole on a second line, whose strips are shifted by half their height.
    """
    if space.periodic:
        for axis, side in enumerate(space.size):
            repeated = voters[voters[:, axis] < width]
            repeated[:, axis] += side
            voters = np.concatenate([voters, repeated])
    if space.dimensions == 1:
        return [np.sort(voters[:, 0])]
    lines = []
    for shift in (0.0, 0.5):
        strips = np.floor(voters[:, 1] / (2 * width) + shift)
        lines.append(np.sort(strips * 2 * space.size[0] + voters[:, 0]))
    return lines


def _may_have_knot(space: Space, voters: np.ndarray, radii: dict[int, float], least: int) -> bool:
    """Return False for nearly all crowds without a knot, much faster than a search for one."""
    for line in _on_lines(space, voters, width=2 * max(radii.values())):
        for neighbours, radius in radii.items():
            others = max(neighbours, least - 1)
            spans = line[others:] - line[:-others]
            if (spans <= 2 * radius).any():
                return True
    return False


def _links(space: Space, voters: np.ndarray, radii: dict[int, float]) -> np.ndarray:
    """Return the pairs of rows of `voters` that belong to one knot, of shape (pairs, 2)."""
    from scipy.spatial import KDTree

    if space.periodic:
        tree = KDTree(voters % space.size, boxsize=space.size, balanced_tree=False)
    else:
        tree = KDTree(voters, balanced_tree=False)
    pairs = tree.query_pairs(max(radii.values()), output_type="ndarray")
    steps = space.displacement(voters[pairs[:, 0]], voters[pairs[:, 1]])
    lengths = np.linalg.norm(steps, axis=1)

    nearest = np.full(len(voters), np.inf)
    np.minimum.at(nearest, pairs[:, 0], lengths)
    np.minimum.at(nearest, pairs[:, 1], lengths)
    same_point = lengths <= np.maximum(_FAR * nearest[pairs].min(axis=1), radii[1])

    linked = np.zeros(len(pairs), bool)
    for neighbours, radius in radii.items():
        close = same_point & (lengths <= radius)
        crowded = np.bincount(pairs[close].ravel(), minlength=len(voters)) >= neighbours
        linked |= close & crowded[pairs].any(axis=1)
    return np.asarray(pairs[linked])


def find_knots(space: Space, voters: np.ndarray, count: int, least: int) -> list[np.ndarray]:
    """Return the rows of `voters` in each knot.

    Args:
        space: The opinion space, of 1 or 2 dimensions.
        voters: The positions of the voters who are in no cluster yet, of shape (n, d).
        count: The size of the whole crowd, by which chance is judged.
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

    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(voters), len(voters)))
    _, labels = connected_components(graph, directed=False)
    large_enough = np.flatnonzero(np.bincount(labels) >= max(least, 2))
    return [np.flatnonzero(labels == label) for label in large_enough]
