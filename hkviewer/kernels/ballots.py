"""Counting votes. Each voter ranks the parties by distance, and no ballot is ever stored.

Voters are taken 16 at a time, from the index `at` on, one in each lane of a SIMD vector. So the N
voters are padded to a multiple of 16 with NaN, which fails every comparison. There are P parties,
in d dimensions.
"""

import numpy as np

from hkviewer.kernels.geometry import Box, fill_offsets, fixed
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, as_word, fill, load, store, total, where


@kernel
def first_choices(
    crowd: np.ndarray, voting: np.ndarray, parties: np.ndarray, box: Box, standing: np.ndarray
) -> np.ndarray:
    """Return the votes of each party in `standing`, if the others have dropped out.

    Sixteen voters at a time keep the nearest party so far. A tie goes to the first in `standing`.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        voting: int64 (padded N,), 1 for a voter who votes and 0 for one who does not, padded with
            0.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
        standing: int64 (S,), the indices of the parties still in the count.

    Returns:
        int64 (S,), in the order of `standing`.
    """
    dimensions = len(crowd)
    offsets = np.empty(dimensions * LANES)
    votes = np.zeros(len(standing), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        choice = fill(0)
        least_squared = fill(np.inf)
        for index in range(len(standing)):
            squared = fill_offsets(crowd, at, parties, standing[index], box, offsets)
            nearer = squared < least_squared
            choice = where(nearer, index, choice)
            least_squared = where(nearer, squared, least_squared)
        for index in range(len(standing)):
            votes[index] += total(where(choice == index, load(voting, at), 0))
    return votes


@kernel
def head_to_head(
    crowd: np.ndarray, voting: np.ndarray, parties: np.ndarray, box: Box
) -> np.ndarray:
    """Return int64 (P, P), whose entry [a, b] is how many voters rank party a above party b.

    Sixteen voters at a time measure their distance to each party once, then compare every pair of
    parties. The nearer ranks higher; at equal distance, that is the one listed first.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        voting: int64 (padded N,), 1 for a voter who votes and 0 for one who does not, padded with
            0.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
    """
    count = parties.shape[1]
    dimensions = len(crowd)
    offsets = np.empty(dimensions * LANES)
    squared = np.empty(count * LANES)
    prefer = np.zeros((count, count), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        for a in range(count):
            store(squared, a * LANES, fill_offsets(crowd, at, parties, a, box, offsets))
        for a in range(count):
            for b in range(a + 1, count):
                b_is_nearer = load(squared, b * LANES) < load(squared, a * LANES)
                prefer[a, b] += total(where(b_is_nearer, 0, load(voting, at)))
                prefer[b, a] += total(where(b_is_nearer, load(voting, at), 0))
    return prefer


@kernel
def supporters(
    crowd: np.ndarray, parties: np.ndarray, box: Box, stands: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Count each party's voters, and sum the displacements from the party to them.

    Everyone backs the nearest party that stands for election, and the first listed on a tie. The
    sums are taken in fixed point, as integers, so they are the same on every machine.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
        stands: bool (P,), whether each party stands for election.

    Returns:
        Each party's votes, int64 (P,), and Σ (voter − party) over its voters, float64 (P, d).
    """
    dimensions, count = parties.shape
    offsets = np.empty(dimensions * LANES)
    votes = np.zeros(count, np.int64)
    sums = np.zeros((count, dimensions), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        choice = fill(-1)  # No party yet.
        least_squared = fill(np.inf)
        for party in range(count):
            if stands[party]:
                squared = fill_offsets(crowd, at, parties, party, box, offsets)
                nearer = squared < least_squared
                choice = where(nearer, party, choice)
                least_squared = where(nearer, squared, least_squared)

        for party in range(count):
            backing = choice == party
            if as_word(backing):  # Any of the 16 voters backs it.
                fill_offsets(crowd, at, parties, party, box, offsets)
                votes[party] += total(where(backing, 1, 0))
                for axis in range(dimensions):
                    towards_party = fixed(load(offsets, axis * LANES), box.magic)
                    # Subtracting party − voter adds voter − party.
                    sums[party, axis] -= total(where(backing, towards_party, 0))

    pull = np.empty((count, dimensions))
    for party in range(count):
        for axis in range(dimensions):
            pull[party, axis] = sums[party, axis] * box.unit
    return votes, pull
