"""One Euler–Maruyama step, given the voters' pull on each other.

dv = [μ_vv pull(v, voters) + μ_pv pull(v, parties)] dt + σ_v dW
dp = [μ_vp pull(p, voters) − μ_pp pull(p, parties) + μ_home (home − p)] dt + σ_p dW

For a party with a strategy, its chosen move stands in for the first two terms.
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, displace, fixed, shortest, span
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

# The rows of Forces.groups; a row for each party's charisma follows.
MU_VV, SIGMA_V, RADIUS, MU_PV = range(4)
# The rows of Forces.parties; four rows an axis follow: home, the region's two ends, and a step's
# share of the move that a strategy has chosen, or else where a gliding party is after the step.
ID, FREE, STRATEGIC, GLIDING, R_PV_SQUARED, R_VP_SQUARED, SIGMA_P, MU_HOME, PLACES = range(9)
MOVE, ROWS_AN_AXIS = 3, 4
# The entries of Forces.shared.
MU_VP, MU_PP, R_PP_SQUARED = range(3)


class Forces(NamedTuple):
    """The rules in force. Strengths include dt and the divisor; noise includes √dt."""

    voters: int
    """N, the number of voters."""
    seed: int
    radii: np.ndarray
    """float64 (searches, 2): for each distinct R_vv, each ring's radius and its squared limit."""
    discs: np.ndarray
    """float64 (rings, 2): each one's weight and mass. Empty if the sums are used as they are."""
    least_mass: float
    """As for `blend`: 0 unless the pull is divided by neighbours."""
    groups: np.ndarray
    """float64 (3 + P, groups), in the rows named above. RADIUS counts the distinct R_vv."""
    parties: np.ndarray
    """float64 (8 + 4 d, P), in the rows named above. FREE is 1 if the forces move the party."""
    shared: np.ndarray
    """float64 (3,): what all parties have in common, in the entries named above."""


@inline
def confine(x: Any, size: float, periodic: bool) -> Any:
    """Return the vector of coordinates `x`, brought within 0 to `size`.

    They wrap if `periodic`, so that `size` becomes 0, or else mirror as often as it takes.
    """
    period = size if periodic else 2 * size
    x = x if periodic else fabs(x)
    x -= floor(x * (1 / period)) * period
    x = where(x < 0.0, x + period, x)
    if periodic:
        return where((x > size) | (x == size), 0.0, x)
    return where(x > size, fabs(period - x), x)


@inline
def _by_group(groups: Any, row: int, labels: Any) -> Any:
    """Return the value in `row` of `groups` for each lane's group, as given by `labels`."""
    value = fill(groups[row, 0])
    for group in range(1, groups.shape[1]):
        value = where(labels == group, groups[row, group], value)
    return value


@inline
def _drift(arrays: Any, box: Box, begin: int, end: int) -> None:
    """Move voters by the forces, and add to `sums` their pull on each party, lane by lane."""
    crowd, moved, labels, peers, parties, groups, rules, steps, drift, sums = arrays
    (dimensions, width), grouped = crowd.shape, groups.shape[1] > 1
    slots = dimensions * LANES
    for at in range(begin, end, LANES):
        group = load(labels, at) if grouped else fill(0)
        for axis in range(dimensions):
            pull = load(peers, axis * width + at)
            for radius in range(1, len(peers)):
                other = load(peers, (radius * dimensions + axis) * width + at)
                pull = where(_by_group(groups, RADIUS, group) == radius, other, pull)
            store(drift, axis * LANES, pull * _by_group(groups, MU_VV, group))
        for party in range(parties.shape[1]):
            squared = displace(crowd, at, parties, party, box, steps)
            charisma = _by_group(groups, MU_PV + party, group)
            charisma = where(squared < rules[R_PV_SQUARED, party], charisma, 0.0)
            visible = squared < rules[R_VP_SQUARED, party]
            for slot in range(0, slots, LANES):
                towards, entry = load(steps, slot), party * slots + slot
                store(drift, slot, load(drift, slot) + charisma * towards)
                store(sums, entry, load(sums, entry) - where(visible, fixed(towards, box.magic), 0))
        for axis in range(dimensions):
            place = axis * width + at
            store(moved, place, load(crowd, place) + load(drift, axis * LANES))


@inline
def _drift_in_1d(arrays: Any, box: Box, begin: int, end: int, watched: bool) -> None:
    """The same for one axis and one group, where all fits in the registers.

    Unless the voters are `watched`, their pull on the parties is of no account, and is left at 0.
    """
    crowd, moved, _, peers, parties, groups, rules, _, _, sums = arrays
    size, half, magic, mu_vv = box.size[0], box.half[0], box.magic, groups[MU_VV, 0]
    for at in range(begin, end, LANES):
        x, drift = load(crowd, at), load(peers, at) * mu_vv
        for party in range(parties.shape[1]):
            towards = shortest(parties[0, party] - x, size, half)
            squared = towards * towards
            charisma = where(squared < rules[R_PV_SQUARED, party], groups[MU_PV + party, 0], 0.0)
            drift += charisma * towards
            if watched:
                summed, visible = load(sums, party * LANES), squared < rules[R_VP_SQUARED, party]
                store(sums, party * LANES, where(visible, summed - fixed(towards, magic), summed))
        store(moved, at, x + drift)


@kernel
def move_voters(
    crowd: np.ndarray,
    moved: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    seen: np.ndarray,
    box: Box,
    forces: Forces,
    normals: np.ndarray,
    step: int,
    part: int,
    parts: int,
) -> None:
    """Write a part of the crowd, one step on, to `moved`, and note its pull on each party.

    A first pass over 16 voters at a time adds the drift, and sums their pull on the parties from
    the same displacements. A second adds the noise, and wraps or mirrors. Nothing is returned.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        moved: float64 (d, padded N), which receives the voters and the NaN. It may be `crowd`.
        labels: int64 (padded N,), each voter's group, padded with 0. Empty if there is one group.
        peers: float64 (radii, d, padded N), padded with 0: each voter's Σ (y − x) for each R_vv.
        parties: float64 (d, P), the parties' positions before the step.
        seen: int64 (parts, d, P). seen[part] is filled with Σ (v − p) over this part's voters
            within each party's R_vp, in fixed point. It may be 0 instead if μ_vp is.
        box: The space, from `box_of`.
        forces: The rules in force.
        normals: float64 (d, padded N): this step's noise, if it has been drawn. Or else empty.
        step: The step being left, which picks the noise.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    (dimensions, width), groups, rules = crowd.shape, forces.groups, forces.parties
    slots = dimensions * LANES
    steps, drift = np.empty(slots), np.empty(slots)
    sums = np.empty(parties.shape[1] * slots, np.int64)
    for slot in range(0, len(sums), LANES):
        store(sums, slot, fill(0))
    begin, end = span(forces.voters, part, parts)
    arrays = (crowd, moved, labels, peers, parties, groups, rules, steps, drift, sums)
    if dimensions == 1 and groups.shape[1] == 1:
        _drift_in_1d(arrays, box, begin, end, forces.shared[MU_VP] != 0)
    else:
        _drift(arrays, box, begin, end)
    # A normal is a long chain of arithmetic. In a loop of its own, the processor overlaps several.
    for axis in range(dimensions):
        key, size = key_of(forces.seed, VOTER_NOISE, step, axis), box.size[axis]
        for at in range(begin, end, LANES):
            noise = (
                _by_group(groups, SIGMA_V, load(labels, at))
                if len(labels)
                else fill(groups[SIGMA_V, 0])
            )
            place = axis * width + at
            drawn = load(normals, place) if len(normals) else normal(key, lane_numbers() + at)
            x = load(moved, place) + noise * drawn
            store(moved, place, confine(x, size, box.periodic))
    for party in range(parties.shape[1]):
        for axis in range(dimensions):
            seen[part, axis, party] = total(load(sums, party * slots + axis * LANES))


@inline
def _towards(box: Box, axis: int, start: float, end: float) -> float:
    """Return `end` − `start` along `axis`, taken the shortest way."""
    return lane(shortest(fill(end - start), box.size[axis], box.half[axis]), 0)


@kernel
def move_parties(parties: Any, seen: Any, box: Box, forces: Forces, step: int) -> None:
    """Move the free and the gliding parties one step on, in place. Return nothing.

    The push of rivals is summed over all pairs first, from the old positions. Each party then adds
    the pull of the voters and of home, and its noise; wraps or mirrors; and is clamped to its
    region. On a periodic axis that the region bounds, it is only clamped.

    Args:
        parties: float64 (d, P), the parties' positions.
        seen: int64 (parts, d, P), the voters' pull in fixed point, from `move_voters`.
        box: The space, from `box_of`.
        forces: The rules in force.
        step: The step being left, which picks the noise.
    """
    (dimensions, count), rules = parties.shape, forces.parties
    drift = np.zeros((dimensions, count))
    for party in range(count):
        for rival in range(count):
            squared = 0.0
            for axis in range(dimensions):
                apart = _towards(box, axis, parties[axis, party], parties[axis, rival])
                squared += apart * apart
            if squared < forces.shared[R_PP_SQUARED]:
                for axis in range(dimensions):
                    apart = _towards(box, axis, parties[axis, party], parties[axis, rival])
                    drift[axis, party] -= forces.shared[MU_PP] * apart
    for axis in range(dimensions):
        key, row = key_of(forces.seed, PARTY_NOISE, step, axis), PLACES + ROWS_AN_AXIS * axis
        for party in range(count):
            if rules[GLIDING, party]:
                parties[axis, party] = rules[row + MOVE, party]
            if not rules[FREE, party]:
                continue
            voters, x = 0, parties[axis, party]
            for part in range(len(seen)):
                voters += seen[part, axis, party]
            driven = drift[axis, party] + forces.shared[MU_VP] * (voters * box.unit)
            x += (
                (rules[row + MOVE, party] if rules[STRATEGIC, party] else driven)
                + rules[MU_HOME, party] * _towards(box, axis, x, rules[row, party])
                + rules[SIGMA_P, party] * lane(normal(key, fill(np.int64(rules[ID, party]))), 0)
            )
            low, high = rules[row + 1, party], rules[row + 2, party]
            bounded = low > 0 or high < box.size[axis]
            if not (bounded and box.periodic):
                x = lane(confine(fill(x), box.size[axis], box.periodic), 0)
            parties[axis, party] = min(max(x, low), high)
