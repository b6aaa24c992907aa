"""One Euler–Maruyama step, given the voters' pull on each other.

dv = [μ_vv pull(v, voters) + μ_pv pull(v, parties)] dt + σ_v dW
dp = [μ_vp pull(p, voters) − μ_pp pull(p, parties) + μ_home (home − p)] dt + σ_p dW

For a party with a strategy, its chosen move stands in for the first two terms.

v is a voter and p one of P parties, in d dimensions. μ is a strength, R the radius within which it
acts, and σ the size of the noise. In a subscript the source comes first, so μ_pv, a party's
"charisma", is its pull on voters.

Voters are taken 16 at a time, from the index `at` on, one in each lane of a SIMD vector. So the N
voters are padded to a multiple of 16 with NaN, which fails every comparison.
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, fill_offsets, fixed, shortest, span
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.noise import PARTY_NOISE, VOTER_NOISE, key_of, normal
from hkviewer.kernels.simd import (
    LANES,
    fabs,
    fill,
    floor,
    lane,
    lane_numbers,
    load,
    store,
    total,
    where,
)

# The rows of Forces.groups, which has a column for each group of voters.
MU_VV = 0
SIGMA_V = 1
RADIUS_INDEX = 2  # Which of the distinct values of R_vv the group has.
MU_PV = 3  # The first party's μ_pv. A row for each further party follows.

# The rows of Forces.parties, which has a column for each party.
ID = 0
FREE = 1  # 1 if the party moves by itself: it is not pinned, held or gliding.
STRATEGIC = 2  # 1 if it has a strategy.
GLIDING = 3  # 1 if an event is moving it to a new place.
R_PV_SQUARED = 4
R_VP_SQUARED = 5
SIGMA_P = 6
MU_HOME = 7
FIRST_AXIS_ROW = 8

# From FIRST_AXIS_ROW on, each axis has these rows.
HOME = 0
REGION_LOW = 1
REGION_HIGH = 2
MOVE = 3  # The strategy's move in one step, or where a gliding party is after the step.
ROWS_PER_AXIS = 4

# The entries of Forces.shared.
MU_VP = 0
MU_PP = 1
R_PP_SQUARED = 2


class Forces(NamedTuple):
    """The rules in force, as tables of numbers.

    Each μ is already multiplied by dt, and divided by the number of voters or parties where the
    model takes a mean over all of them. Each σ is multiplied by √dt. R_vv may be divided into rings
    of different weights, each of which is searched as a whole disc (see `rings`).
    """

    voters: int
    """N, the number of voters."""
    seed: int
    radii: np.ndarray
    """float64 (searches, 2): for each distinct R_vv, each ring's radius and its squared limit."""
    discs: np.ndarray
    """float64 (rings, 2): each one's weight and mass. Empty if the sums are used as they are."""
    least_mass: float
    """0 unless the pull is divided by neighbours. Then a divisor below this counts as 0."""
    groups: np.ndarray
    """float64 (3 + P, groups), in the rows named above."""
    parties: np.ndarray
    """float64 (8 + 4 d, P), in the rows named above."""
    shared: np.ndarray
    """float64 (3,): what all parties have in common, in the entries named above."""


class _DriftArrays(NamedTuple):
    """What the first pass of `move_voters` works on. The first five are its arguments."""

    crowd: np.ndarray
    moved: np.ndarray
    labels: np.ndarray
    peers: np.ndarray
    parties: np.ndarray
    groups: np.ndarray
    """The table `Forces.groups`, with a column for each group of voters."""
    party_rules: np.ndarray
    """The table `Forces.parties`, with a column for each party."""
    offsets: np.ndarray
    """float64 (d × 16,): scratch for the displacements from 16 voters to one party."""
    drift: np.ndarray
    """float64 (d × 16,): scratch for the drift of those voters."""
    sums: np.ndarray
    """int64 (P × d × 16,): the voters' pull on each party so far, lane by lane, in fixed point."""


@inline
def confine(x: Any, size: float, periodic: bool) -> Any:
    """Return the vector of coordinates `x`, brought within 0 to `size`.

    They wrap if `periodic`, so that `size` becomes 0, or else mirror as often as it takes.
    """
    period = size if periodic else 2 * size
    if not periodic:
        x = fabs(x)
    x -= floor(x * (1 / period)) * period
    x = where(x < 0.0, x + period, x)
    if periodic:
        return where((x > size) | (x == size), 0.0, x)  # Vectors have no >=.
    return where(x > size, fabs(period - x), x)


@inline
def _by_group(groups: np.ndarray, row: int, labels: Any) -> Any:
    """Return the value in `row` of `groups` for each lane's group, as given by `labels`."""
    value = fill(groups[row, 0])
    for group in range(1, groups.shape[1]):
        value = where(labels == group, groups[row, group], value)
    return value


@inline
def _drift(arrays: _DriftArrays, box: Box, begin: int, end: int) -> None:
    """Move the voters from `begin` to `end` by the forces, and sum their pull on each party."""
    crowd, moved, labels, peers, parties, groups, party_rules, offsets, drift, sums = arrays
    dimensions, width = crowd.shape
    grouped = groups.shape[1] > 1
    slots = dimensions * LANES  # The length of a vector for each axis, laid end to end.
    for at in range(begin, end, LANES):
        group = load(labels, at) if grouped else fill(0)

        # The pull of the other voters, from the search with this group's R_vv.
        for axis in range(dimensions):
            pull = load(peers, axis * width + at)
            for radius_index in range(1, len(peers)):
                other = load(peers, (radius_index * dimensions + axis) * width + at)
                pull = where(_by_group(groups, RADIUS_INDEX, group) == radius_index, other, pull)
            store(drift, axis * LANES, pull * _by_group(groups, MU_VV, group))

        # The pull of each party on the voters, and theirs on the party.
        for party in range(parties.shape[1]):
            squared = fill_offsets(crowd, at, parties, party, box, offsets)
            charisma = _by_group(groups, MU_PV + party, group)
            charisma = where(squared < party_rules[R_PV_SQUARED, party], charisma, 0.0)
            visible = squared < party_rules[R_VP_SQUARED, party]
            # An offset is p − v. The party's sum is of v − p, so there it is subtracted.
            for slot in range(0, slots, LANES):  # One axis at a time.
                towards = load(offsets, slot)
                entry = party * slots + slot
                store(drift, slot, load(drift, slot) + charisma * towards)
                store(sums, entry, load(sums, entry) - where(visible, fixed(towards, box.magic), 0))

        for axis in range(dimensions):
            place = axis * width + at
            store(moved, place, load(crowd, place) + load(drift, axis * LANES))


@inline
def _drift_in_1d(arrays: _DriftArrays, box: Box, begin: int, end: int, pull_parties: bool) -> None:
    """Do as `_drift` does for one axis and one group, where everything fits in the registers.

    Without `pull_parties`, the voters' pull on the parties is not needed, and is left at 0.
    """
    crowd, moved, _, peers, parties, groups, party_rules, _, _, sums = arrays
    size, half = box.size[0], box.half[0]
    magic = box.magic
    mu_vv = groups[MU_VV, 0]
    for at in range(begin, end, LANES):
        x = load(crowd, at)
        drift = load(peers, at) * mu_vv
        for party in range(parties.shape[1]):
            towards = shortest(parties[0, party] - x, size, half)
            squared = towards * towards
            reached = squared < party_rules[R_PV_SQUARED, party]
            charisma = where(reached, groups[MU_PV + party, 0], 0.0)
            drift += charisma * towards
            if pull_parties:
                summed = load(sums, party * LANES)
                visible = squared < party_rules[R_VP_SQUARED, party]
                store(sums, party * LANES, where(visible, summed - fixed(towards, magic), summed))
        store(moved, at, x + drift)


@kernel
def move_voters(
    crowd: np.ndarray,
    moved: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    party_pulls: np.ndarray,
    box: Box,
    forces: Forces,
    normals: np.ndarray,
    step: int,
    part: int,
    parts: int,
) -> None:
    """Write a part of the crowd, one step on, to `moved`, and note its pull on each party.

    A first pass over 16 voters at a time adds the drift, and sums their pull on the parties from
    the same displacements. A second adds the noise, and wraps or mirrors.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        moved: float64 (d, padded N), which receives the voters and the NaN. It may be `crowd`.
        labels: int64 (padded N,), each voter's group, padded with 0. Empty if there is one group.
        peers: float64 (radii, d, padded N), padded with 0: each voter's Σ (y − x) for each R_vv.
        parties: float64 (d, P), the parties' positions before the step.
        party_pulls: int64 (parts, d, P). This part's entry is filled with Σ (v − p) over its voters
            within each party's R_vp, in fixed point. If μ_vp is 0, it may be filled with 0 instead.
        box: The space, from `box_of`.
        forces: The rules in force.
        normals: float64 (d, padded N): this step's noise, if it has been drawn, or else empty.
        step: The step being left, which picks the noise.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    dimensions, width = crowd.shape
    groups = forces.groups
    slots = dimensions * LANES
    offsets = np.empty(slots)
    drift = np.empty(slots)
    sums = np.empty(parties.shape[1] * slots, np.int64)
    for slot in range(0, len(sums), LANES):
        store(sums, slot, fill(0))

    begin, end = span(forces.voters, part, parts)
    arrays = _DriftArrays(
        crowd=crowd,
        moved=moved,
        labels=labels,
        peers=peers,
        parties=parties,
        groups=groups,
        party_rules=forces.parties,
        offsets=offsets,
        drift=drift,
        sums=sums,
    )
    if dimensions == 1 and groups.shape[1] == 1:
        _drift_in_1d(arrays, box, begin, end, pull_parties=forces.shared[MU_VP] != 0)
    else:
        _drift(arrays, box, begin, end)

    # A normal is a long chain of arithmetic. In a loop of its own, the processor overlaps several.
    for axis in range(dimensions):
        key = key_of(forces.seed, VOTER_NOISE, step, axis)
        size = box.size[axis]
        for at in range(begin, end, LANES):
            if len(labels):
                sigma = _by_group(groups, SIGMA_V, load(labels, at))
            else:
                sigma = fill(groups[SIGMA_V, 0])
            place = axis * width + at
            drawn = load(normals, place) if len(normals) else normal(key, lane_numbers() + at)
            x = load(moved, place) + sigma * drawn
            store(moved, place, confine(x, size, box.periodic))

    for party in range(parties.shape[1]):
        for axis in range(dimensions):
            party_pulls[part, axis, party] = total(load(sums, party * slots + axis * LANES))


@inline
def _towards(box: Box, axis: int, start: float, end: float) -> float:
    """Return `end` − `start` along `axis`, taken the shortest way."""
    offset: float = lane(shortest(fill(end - start), box.size[axis], box.half[axis]), 0)
    return offset


@kernel
def move_parties(
    parties: np.ndarray, party_pulls: np.ndarray, box: Box, forces: Forces, step: int
) -> None:
    """Move the free and the gliding parties one step on, in place.

    The push of rivals is summed over all pairs first, from the old positions. Each party then adds
    the pull of the voters and of home, and its noise; wraps or mirrors; and is clamped to its
    region. On a periodic axis that the region bounds, it is only clamped.

    Args:
        parties: float64 (d, P), the parties' positions.
        party_pulls: int64 (parts, d, P), the voters' pull in fixed point, from `move_voters`.
        box: The space, from `box_of`.
        forces: The rules in force.
        step: The step being left, which picks the noise.
    """
    dimensions, count = parties.shape
    party_rules = forces.parties

    push = np.zeros((dimensions, count))
    for party in range(count):
        for rival in range(count):
            squared = 0.0
            for axis in range(dimensions):
                apart = _towards(box, axis, parties[axis, party], parties[axis, rival])
                squared += apart * apart
            if squared < forces.shared[R_PP_SQUARED]:
                for axis in range(dimensions):
                    apart = _towards(box, axis, parties[axis, party], parties[axis, rival])
                    push[axis, party] -= forces.shared[MU_PP] * apart

    for axis in range(dimensions):
        key = key_of(forces.seed, PARTY_NOISE, step, axis)
        row = FIRST_AXIS_ROW + ROWS_PER_AXIS * axis
        for party in range(count):
            if party_rules[GLIDING, party]:
                parties[axis, party] = party_rules[row + MOVE, party]
            if not party_rules[FREE, party]:
                continue

            x = parties[axis, party]
            voters_pull = 0
            for part in range(len(party_pulls)):
                voters_pull += party_pulls[part, axis, party]
            by_forces = push[axis, party] + forces.shared[MU_VP] * (voters_pull * box.unit)
            move = party_rules[row + MOVE, party] if party_rules[STRATEGIC, party] else by_forces
            home = party_rules[row + HOME, party]
            homeward = party_rules[MU_HOME, party] * _towards(box, axis, x, home)
            # `normal` and `confine` work on vectors, so fill one and read its first lane back.
            drawn = lane(normal(key, fill(np.int64(party_rules[ID, party]))), 0)
            x += move + homeward + party_rules[SIGMA_P, party] * drawn

            low, high = party_rules[row + REGION_LOW, party], party_rules[row + REGION_HIGH, party]
            bounded = low > 0 or high < box.size[axis]
            if not (bounded and box.periodic):
                x = lane(confine(fill(x), box.size[axis], box.periodic), 0)
            parties[axis, party] = min(max(x, low), high)
