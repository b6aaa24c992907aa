"""Many whole steps in one call, so that a small crowd never waits for Python.

The crowd is the N voters' positions in d dimensions, padded to a multiple of 16; there are P
parties. R_vv is the radius within which voters pull on each other, and groups of voters may differ
in it. It may be divided into rings of different weights, which are found by searching one whole
disc for each (see `rings`). A ramp is a parameter's gradual change over many steps.
"""

from typing import Any

import numpy as np
from numba.extending import overload

from hkviewer.kernels.geometry import Box, span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.motion import Forces, move_parties, move_voters
from hkviewer.kernels.rings import blend
from hkviewer.kernels.search import line, plane, tree

SEARCHES: dict[type, Any] = {line.Line: line, plane.Plane: plane, tree.Tree: tree}
"""For each type of workspace, the module whose `prepare` and `query` use it."""


def search_for(count: int, dimensions: int, threads: int = 1) -> Any:
    """Return the workspace of the exact neighbour search for `count` voters in `dimensions`.

    In 1D, `threads` is the number of threads that may share the sorting.
    """
    if dimensions == 1:
        return line.allocate(count, threads)
    if dimensions == 2:
        return plane.allocate(count)
    return tree.allocate(count, dimensions)


# Compiled code cannot look a module up in SEARCHES. It calls these two empty functions instead, and
# Numba's `overload` supplies their bodies while it compiles, from the type of the workspace.


def _prepare(work: Any, crowd: Any, box: Any, radii: Any) -> None:
    """In compiled code, call the `prepare` of the search that `work` belongs to."""


def _query(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> None:
    """In compiled code, call the `query` of that search, for all voters."""


def _body_of_prepare(work: Any, crowd: Any, box: Any, radii: Any) -> Any:
    prepare = SEARCHES[work.instance_class].prepare

    def body(work: Any, crowd: Any, box: Any, radii: Any) -> Any:
        prepare(work, crowd, box, radii)

    return body


def _body_of_query(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
    query = SEARCHES[work.instance_class].query

    def body(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
        part, parts = np.int64(0), np.int64(1)
        query(work, crowd, box, radius, limit, stop, part, parts)

    return body


overload(_prepare, inline="always")(_body_of_prepare)
overload(_query, inline="always")(_body_of_query)


@kernel
def unsort(
    sums: np.ndarray, rank: np.ndarray, peers: np.ndarray, radius_index: int, part: int, parts: int
) -> None:
    """Copy a search's sums from its sorted order back into the voters' own order.

    Args:
        sums: float64 (d or more, padded N), in the search's order. Its padding is not read.
        rank: uint32 (N,), each voter's place in that order.
        peers: float64 (radii, d, padded N), which receives the sums. Its padding is left alone.
        radius_index: Which entry along the first axis of `peers` to fill.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    begin, end = span(len(rank), part, parts)
    for axis in range(peers.shape[1]):
        for i in range(np.uint64(begin), np.uint64(end)):
            peers[radius_index, axis, i] = sums[axis, rank[i]]


@kernel
def advance(
    work: Any,
    subtotal: np.ndarray,
    crowd: np.ndarray,
    moved: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    party_pulls: np.ndarray,
    box: Box,
    forces: Forces,
    numbers: np.ndarray,
    course: np.ndarray,
    stop: np.ndarray,
    first: int,
    last: int,
) -> int:
    """Take the steps from `first` to `last`, or until stop[0] is set. Return the step reached.

    Each step searches once for every ring of every distinct R_vv, then moves the voters and the
    parties, all on this thread.

    The first step reads `crowd`; later ones work in place in `moved`. A step that is stopped moves
    no one.

    Args:
        work: The workspace from `search_for`. Its `sums` has the row that counts neighbours only
            if the pull is divided by them.
        subtotal: An array like `work.sums`: scratch for `blend`.
        crowd: float64 (d, padded N), padded with NaN: the voters at `first`. It is not changed.
        moved: float64 (d, padded N), filled with the voters at the step reached, and padded with
            NaN. It is left alone if no step is taken.
        labels: int64 (padded N,), each voter's group, padded with 0. Empty if there is one group.
        peers: float64 (radii, d, padded N), padded with 0: scratch for the voters' pull on each
            other.
        parties: float64 (d, P), the parties' positions, which are moved in place.
        party_pulls: int64 (1, d, P), scratch for the voters' pull on the parties.
        box: The space, from `box_of`.
        forces: The strengths and radii of all forces.
        numbers: float64 (n,). The arrays in `forces` that a ramp can change are views of it.
        course: float64 (at least last − first, n): `numbers` for each step. Without ramps, empty.
        stop: uint8 (1,), which another thread may set.
        first: The step to start from.
        last: The step to arrive at.
    """
    part, parts = np.int64(0), np.int64(1)  # One thread does all of the work.
    no_normals = np.empty((0, 0))  # So `move_voters` draws the noise itself.
    radii = forces.radii
    discs = forces.discs
    rings = max(len(discs), 1)

    for step in range(first, last):
        if len(course):
            for index in range(len(numbers)):
                numbers[index] = course[step - first, index]

        if len(radii):
            _prepare(work, crowd, box, radii)
        for search in range(len(radii)):
            ring = search % rings
            radius, limit = radii[search, 0], radii[search, 1]
            _query(work, crowd, box, radius, limit, stop)
            if len(discs):
                blend(work.sums, subtotal, discs, ring, forces.least_mass, part, parts)
            if ring == rings - 1:
                unsort(work.sums, work.rank, peers, search // rings, part, parts)
        if stop[0]:
            return step

        move_voters(
            crowd=crowd,
            moved=moved,
            labels=labels,
            peers=peers,
            parties=parties,
            party_pulls=party_pulls,
            box=box,
            forces=forces,
            normals=no_normals,
            step=step,
            part=part,
            parts=parts,
        )
        move_parties(parties, party_pulls, box, forces, step)
        crowd = moved
    return last


@kernel
def advance_keeping(
    work: Any,
    subtotal: np.ndarray,
    crowd: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    party_pulls: np.ndarray,
    box: Box,
    forces: Forces,
    numbers: np.ndarray,
    course: np.ndarray,
    stop: np.ndarray,
    steps: np.ndarray,
    crowds: np.ndarray,
    places: np.ndarray,
) -> int:
    """Go from steps[0] to each later one of `steps`, and keep the voters and the parties there.

    The rules must not ramp. `work`, `subtotal`, `crowd`, `labels`, `peers`, `parties`,
    `party_pulls`, `box`, `forces`, `numbers`, `course` and `stop` are as in `advance`.

    Args:
        steps: int64 (n + 1,), strictly rising.
        crowds: float64 (n, d, padded N), which receives the voters, padded with NaN.
        places: float64 (n, d, P), which receives the parties.

    Returns:
        How many of the later steps were reached. That is all n unless stop[0] is set.
    """
    for index in range(len(crowds)):
        moved = crowds[index]
        first, last = steps[index], steps[index + 1]
        reached = advance(
            work=work,
            subtotal=subtotal,
            crowd=crowd,
            moved=moved,
            labels=labels,
            peers=peers,
            parties=parties,
            party_pulls=party_pulls,
            box=box,
            forces=forces,
            numbers=numbers,
            course=course,
            stop=stop,
            first=first,
            last=last,
        )
        if reached < last:
            return index

        for axis in range(parties.shape[0]):
            for party in range(parties.shape[1]):
                places[index, axis, party] = parties[axis, party]
        crowd = moved
    return len(crowds)
