"""Sums over pairs and over voters, for the diagnostics.

Voters are taken 16 at a time, from the index `at` on, one in each lane of a SIMD vector. So the N
voters are padded to a multiple of 16 with NaN, which fails every comparison. There are P parties,
in d dimensions. A party "reaches" the voters within its radius R_pv, and its "base" is those whom
it alone reaches.
"""

import math

import numpy as np

from hkviewer.kernels.geometry import Box, fill_offsets, shortest
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, fabs, fill, load, sqrt, store, sum_of, total, where

DISAFFECTED = -1
"""The allegiance of a voter whom no party reaches."""
SWING = -2
"""The allegiance of a voter whom several parties reach."""


@kernel
def pairs_by_shift(
    crowd: np.ndarray, ring: np.ndarray, box: Box, limit: float, first: int, last: int
) -> tuple[int, float]:
    """Return (the number of pairs closer than the limit, the summed distance of all pairs).

    The pairs are (i, (i + s) mod N), for every voter i and each shift first ≤ s < last. Sixteen
    voters meet their partners at one shift in a single load from `ring`, so nothing is gathered.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        ring: float64 (d, at least padded N + last − 1), the N voters repeated, with no NaN between.
        box: The space, from `box_of`.
        limit: The squared distance below which a pair is close, from `squared_limit(radius)`.
        first: The first shift.
        last: The shift after the final one.
    """
    dimensions, width = crowd.shape
    close = fill(0)
    distances = fill(0.0)
    for at in range(0, width, LANES):
        for shift in range(first, last):
            squared = fill(0.0)
            for axis in range(dimensions):
                partners = load(ring, axis * ring.shape[1] + at + shift)
                voters = load(crowd, axis * width + at)
                offset = shortest(partners - voters, box.size[axis], box.half[axis])
                squared += offset * offset
            close = where(squared < limit, close + box.one, close)
            distances += where(squared < np.inf, sqrt(squared), 0.0)  # Padding gives NaN.
    return total(close), sum_of(distances)


@kernel
def census(
    crowd: np.ndarray,
    parties: np.ndarray,
    box: Box,
    reach: np.ndarray,
    allegiance: np.ndarray,
    nearest: np.ndarray,
    tally: np.ndarray,
) -> tuple[float, float]:
    """Classify every voter by the parties in reach, and sum the distances to the parties.

    Sixteen voters at a time are measured against every party. Counts are kept lane by lane, and
    added up at the end.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        parties: float64 (d, P), the parties' positions.
        box: The space, from `box_of`.
        reach: float64 (P,), each party's R_pv, squared by `squared_limit`. It is negative for a
            media outlet, which has neither a base nor votes.
        allegiance: int8 (padded N,), filled with the one party in reach, or SWING, or DISAFFECTED.
            The padding gets DISAFFECTED, but is not counted.
        nearest: int8 (padded N,), filled with the nearest party, the first listed on a tie. The
            padding gets −1, as does everyone if there are no parties.
        tally: int64 (2 + 3 P,), filled with counts. The first two are the swing voters and the
            disaffected voters. Three runs of P follow: each party's nearest voters among those whom
            some party reaches, its nearest voters among the rest, and the size of its base.

    Returns:
        The summed distance over all N × P pairs of a voter and a party, and that over all P × P
        pairs of parties.
    """
    dimensions = len(crowd)
    offsets = np.empty(dimensions * LANES)
    to_parties = fill(0.0)
    counts = np.zeros(len(tally) * LANES, np.int64)  # A vector for each entry of the tally.
    party_count = parties.shape[1]
    for at in range(0, crowd.shape[1], LANES):
        side = fill(DISAFFECTED)
        choice = fill(-1)
        least_squared = fill(np.inf)
        for party in range(party_count):
            squared = fill_offsets(crowd, at, parties, party, box, offsets)
            to_parties += where(squared < np.inf, sqrt(squared), 0.0)  # Padding gives NaN.
            if reach[party] < 0:
                continue
            side_if_reached = where(side == DISAFFECTED, party, SWING)
            side = where(squared < reach[party], side_if_reached, side)
            nearer = squared < least_squared
            choice = where(nearer, party, choice)
            least_squared = where(nearer, squared, least_squared)
        store(allegiance, at, side)
        store(nearest, at, choice)

        # Add these 16 voters to each entry of the tally, in the order given above.
        is_voter = load(crowd, at) < np.inf  # False for the padding.
        unreached = side == DISAFFECTED
        store(counts, 0, load(counts, 0) + where(side == SWING, 1, 0))
        store(counts, LANES, load(counts, LANES) + where(is_voter & unreached, 1, 0))
        for party in range(party_count):
            vote = where(choice == party, 1, 0)
            slot = (2 + party) * LANES
            store(counts, slot, load(counts, slot) + where(unreached, 0, vote))
            slot += party_count * LANES
            store(counts, slot, load(counts, slot) + where(unreached, vote, 0))
            slot += party_count * LANES
            store(counts, slot, load(counts, slot) + where(side == party, 1, 0))
    for entry in range(len(tally)):
        tally[entry] = total(load(counts, entry * LANES))

    between_parties = 0.0
    for party in range(party_count):
        for rival in range(party_count):
            square = 0.0
            for axis in range(dimensions):
                apart = abs(parties[axis, party] - parties[axis, rival])
                # The other way round is infinitely long between walls.
                square += min(apart, 2 * box.half[axis] - apart) ** 2
            between_parties += math.sqrt(square)
    return sum_of(to_parties), between_parties


@kernel
def allegiances(
    crowd: np.ndarray, parties: np.ndarray, box: Box, reach: np.ndarray, allegiance: np.ndarray
) -> None:
    """Fill `allegiance` as `census` does, and skip the rest of the census.

    That takes a third of the time, and is all that a picture needs. `crowd`, `parties`, `box` and
    `reach` are as in `census`.
    """
    dimensions, width = crowd.shape
    for at in range(0, width, LANES):
        side = fill(DISAFFECTED)
        for party in range(parties.shape[1]):
            squared = fill(0.0)
            for axis in range(dimensions):
                apart = fabs(parties[axis, party] - load(crowd, axis * width + at))
                way_round = 2 * box.half[axis] - apart
                apart = where(way_round < apart, way_round, apart)
                squared += apart * apart
            side_if_reached = where(side == DISAFFECTED, party, SWING)
            side = where(squared < reach[party], side_if_reached, side)
        store(allegiance, at, side)


@kernel
def histogram(crowd: np.ndarray, count: int, axis: int, size: float, bins: int) -> np.ndarray:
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
