"""Sums over pairs and over voters, for the diagnostics."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box, displace, shortest
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, fabs, fill, load, sqrt, store, sum_of, total, where

DISAFFECTED, SWING = -1, -2


@kernel
def pairs_by_shift(
    crowd: Any, ring: Any, box: Box, limit: float, first: int, last: int
) -> tuple[int, float]:
    """Return (the number of pairs closer than the limit, the summed distance of all pairs).

    The pairs are (i, i + s) around a ring, for every voter i and first ≤ s < last. Sixteen voters
    meet their partners at one shift in a single load from `ring`, so nothing has to be gathered.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        ring: float64 (d, at least padded N + last − 1), the N voters repeated, with no NaN between.
        box: The space, from `box_of`.
        limit: The radius, as its `squared_limit`.
        first: The first shift.
        last: The shift after the final one.
    """
    close, summed = fill(0), fill(0.0)
    for at in range(0, crowd.shape[1], LANES):
        for shift in range(first, last):
            squared = fill(0.0)
            for axis in range(crowd.shape[0]):
                step = load(ring, axis * ring.shape[1] + at + shift) - load(
                    crowd, axis * crowd.shape[1] + at
                )
                step = shortest(step, box.size[axis], box.half[axis])
                squared += step * step
            close = where(squared < limit, close + box.one, close)
            summed += where(squared < np.inf, sqrt(squared), 0.0)
    return total(close), sum_of(summed)


@kernel
def census(
    crowd: Any, parties: Any, box: Box, reach: Any, allegiance: Any, nearest: Any, tally: Any
) -> tuple[float, float]:
    """Classify every voter by the parties around. Return two sums of distances.

    Sixteen voters at a time are measured against every party. Counts are kept lane by lane, and
    added up at the end. The sums are over all N × P pairs of a voter and a party, and over all
    P × P pairs of parties.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
        reach: float64 (P,), the `squared_limit` of each party's R_pv. It is negative for a media
            outlet, which has neither a base nor votes.
        allegiance: int8 (padded N,), filled with the one party in reach, or SWING, or DISAFFECTED.
            The padding gets DISAFFECTED, but is not counted.
        nearest: int8 (padded N,), filled with the nearest party, the first listed on a tie. The
            padding gets −1, as does everyone if there are no parties.
        tally: int64 (2 + 3 P,), filled with counts: swing voters, disaffected voters, then for each
            party the voters nearest to it: first those whom some party reaches, then the rest. Last
            comes the size of each base.
    """
    steps, summed = np.empty(crowd.shape[0] * LANES), fill(0.0)
    counts, count = np.zeros(len(tally) * LANES, np.int64), parties.shape[1]
    for at in range(0, crowd.shape[1], LANES):
        side, choice, best = fill(DISAFFECTED), fill(-1), fill(np.inf)
        for party in range(count):
            squared = displace(crowd, at, parties, party, box, steps)
            summed += where(squared < np.inf, sqrt(squared), 0.0)
            if reach[party] < 0:
                continue
            side = where(squared < reach[party], where(side == DISAFFECTED, party, SWING), side)
            choice, best = (
                where(squared < best, party, choice),
                where(squared < best, squared, best),
            )
        store(allegiance, at, side)
        store(nearest, at, choice)
        real, unreached = load(crowd, at) < np.inf, side == DISAFFECTED
        store(counts, 0, load(counts, 0) + where(side == SWING, 1, 0))
        store(counts, LANES, load(counts, LANES) + where(real & unreached, 1, 0))
        for party in range(count):
            vote, slot = where(choice == party, 1, 0), (2 + party) * LANES
            store(counts, slot, load(counts, slot) + where(unreached, 0, vote))
            slot += count * LANES
            store(counts, slot, load(counts, slot) + where(unreached, vote, 0))
            slot += count * LANES
            store(counts, slot, load(counts, slot) + where(side == party, 1, 0))
    for entry in range(len(tally)):
        tally[entry] = total(load(counts, entry * LANES))
    between = 0.0
    for party in range(count):
        for rival in range(count):
            square = 0.0
            for axis in range(len(parties)):
                apart = abs(parties[axis, party] - parties[axis, rival])
                square += min(apart, 2 * box.half[axis] - apart) ** 2
            between += math.sqrt(square)
    return sum_of(summed), between


@kernel
def allegiances(crowd: Any, parties: Any, box: Box, reach: Any, allegiance: Any) -> None:
    """Fill `allegiance` as `census` does from `crowd`, `parties`, `box` and `reach`, and no more.

    It takes a third of the time, and is all that a picture needs. Nothing is returned.
    """
    width = crowd.shape[1]
    for at in range(0, width, LANES):
        side = fill(DISAFFECTED)
        for party in range(parties.shape[1]):
            squared = fill(0.0)
            for axis in range(len(crowd)):
                apart = fabs(parties[axis, party] - load(crowd, axis * width + at))
                around = 2 * box.half[axis] - apart
                apart = where(around < apart, around, apart)
                squared += apart * apart
            side = where(squared < reach[party], where(side == DISAFFECTED, party, SWING), side)
        store(allegiance, at, side)


@kernel
def histogram(crowd: Any, count: int, axis: int, size: float, bins: int) -> np.ndarray:
    """Return the number of voters in each of `bins` equal bins along one axis, int64 (bins,).

    One pass scales each coordinate to its bin. A voter on the far wall falls in the last.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        count: N, the number of voters.
        axis: The axis to count along.
        size: The length of the space along that axis.
        bins: The number of bins from 0 to `size`.
    """
    counts = np.zeros(bins, np.int64)
    for i in range(count):
        counts[np.uint32(min(crowd[axis, i] * (bins / size), bins - 1.0))] += 1
    return counts
