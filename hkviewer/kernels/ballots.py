"""Counts over ranked ballots, without ever storing the ballots. `voting` is 1 or 0 a voter."""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box, displace, fixed
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, as_word, fill, load, store, total, where


@kernel
def first_choices(crowd: Any, voting: Any, parties: Any, box: Box, standing: Any) -> np.ndarray:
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
    steps, votes = np.empty(crowd.shape[0] * LANES), np.zeros(len(standing), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        choice, best = fill(0), fill(np.inf)
        for index in range(len(standing)):
            squared = displace(crowd, at, parties, standing[index], box, steps)
            choice, best = (
                where(squared < best, index, choice),
                where(squared < best, squared, best),
            )
        for index in range(len(standing)):
            votes[index] += total(where(choice == index, load(voting, at), 0))
    return votes


@kernel
def head_to_head(crowd: Any, voting: Any, parties: Any, box: Box) -> np.ndarray:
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
    count, steps = parties.shape[1], np.empty(crowd.shape[0] * LANES)
    squared, prefer = np.empty(count * LANES), np.zeros((count, count), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        for a in range(count):
            store(squared, a * LANES, displace(crowd, at, parties, a, box, steps))
        for a in range(count):
            for b in range(a + 1, count):
                later = load(squared, b * LANES) < load(squared, a * LANES)
                prefer[a, b] += total(where(later, 0, load(voting, at)))
                prefer[b, a] += total(where(later, load(voting, at), 0))
    return prefer


@kernel
def supporters(crowd: Any, parties: Any, box: Box, stands: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return (each party's votes, int64 (P,); Σ (v − p) over its voters, float64 (P, d)).

    Everyone backs the nearest party that stands, and the first listed on a tie. The sums are taken
    in fixed point, so they are the same on every machine.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
        stands: bool (P,), whether each party gets votes.
    """
    (dimensions, count), steps = parties.shape, np.empty(crowd.shape[0] * LANES)
    votes, sums = np.zeros(count, np.int64), np.zeros((count, dimensions), np.int64)
    for at in range(0, crowd.shape[1], LANES):
        choice, best = fill(-1), fill(np.inf)
        for party in range(count):
            if stands[party]:
                squared = displace(crowd, at, parties, party, box, steps)
                choice = where(squared < best, party, choice)
                best = where(squared < best, squared, best)
        for party in range(count):
            if as_word(choice == party):
                displace(crowd, at, parties, party, box, steps)
                votes[party] += total(where(choice == party, 1, 0))
                for axis in range(dimensions):
                    towards = fixed(load(steps, axis * LANES), box.magic)
                    sums[party, axis] -= total(where(choice == party, towards, 0))
    pull = np.empty((count, dimensions))
    for party in range(count):
        for axis in range(dimensions):
            pull[party, axis] = sums[party, axis] * box.unit
    return votes, pull
