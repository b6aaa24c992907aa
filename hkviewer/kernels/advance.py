"""Many whole steps in one call, so that a small crowd never waits for Python."""

from typing import Any

import numpy as np
from numba.extending import overload

from hkviewer.kernels.geometry import Box, span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.motion import Forces, move_parties, move_voters
from hkviewer.kernels.rings import blend
from hkviewer.kernels.search import line, plane, tree

SEARCHES: dict[type, Any] = {line.Line: line, plane.Plane: plane, tree.Tree: tree}


def search_for(count: int, dimensions: int, threads: int = 1) -> Any:
    """Return the workspace of the exact neighbour search for `count` voters in `dimensions`.

    `SEARCHES` leads from its type to the module whose `prepare` and `query` use it. Up to
    `threads` may share its sorting.
    """
    if dimensions > 2:
        return tree.allocate(count, dimensions)
    return line.allocate(count, threads) if dimensions == 1 else plane.allocate(count)


def _prepare(work: Any, crowd: Any, box: Any, radii: Any) -> None:
    """Stands, in compiled code, for the `prepare` of the search that `work` belongs to."""


def _query(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> None:
    """Stands likewise for its whole `query`."""


@overload(_prepare, inline="always")
def _choose_prepare(work: Any, crowd: Any, box: Any, radii: Any) -> Any:
    """Give Numba the body of `_prepare`, picked by the type of `work` as it compiles."""
    prepare = SEARCHES[work.instance_class].prepare

    def chosen(work: Any, crowd: Any, box: Any, radii: Any) -> Any:
        prepare(work, crowd, box, radii)

    return chosen


@overload(_query, inline="always")
def _choose_query(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
    """Give Numba the body of `_query`, likewise."""
    query = SEARCHES[work.instance_class].query

    def chosen(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
        query(work, crowd, box, radius, limit, stop, np.int64(0), np.int64(1))

    return chosen


@kernel
def unsort(sums: Any, rank: Any, peers: Any, radius: int, part: int, parts: int) -> None:
    """Copy a search's sums back into the voters' own order, through `rank`. Return nothing.

    Args:
        sums: float64 (d or more, padded N), in the search's order. Its padding is not read.
        rank: uint32 (N,), each voter's place in that order.
        peers: float64 (radii, d, padded N), which receives the sums. Its padding is left alone.
        radius: The index into `peers` to fill, not a length.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    begin, end = span(len(rank), part, parts)
    for axis in range(peers.shape[1]):
        for i in range(np.uint64(begin), np.uint64(end)):
            peers[radius, axis, i] = sums[axis, rank[i]]


@kernel
def advance(
    work: Any,
    kept: np.ndarray,
    crowd: np.ndarray,
    moved: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    seen: np.ndarray,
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
        work: The workspace from `search_for`, with a row for neighbours only when dividing by them.
        kept: An array like `work.sums`: scratch for `blend`.
        crowd: float64 (d, padded N), padded with NaN: the voters at `first`. It is not changed.
        moved: float64 (d, padded N), filled with the voters at the step reached, and padded with
            NaN. It is left alone if no step is taken.
        labels: int64 (padded N,), each voter's group, padded with 0. Empty if there is one group.
        peers: float64 (radii, d, padded N), padded with 0: scratch for the voters' pull.
        parties: float64 (d, P), the parties' positions, which are moved in place.
        seen: int64 (1, d, P), scratch for the voters' pull on the parties.
        box: The space, from `box_of`.
        forces: The rules.
        numbers: float64 (n,), the memory of those arrays in `forces` that a ramp can change.
        course: float64 (at least last − first, n): `numbers` for each step. Without ramps, empty.
        stop: uint8 (1,), which another thread may set.
        first: The step to start from.
        last: The step to arrive at.
    """
    part, parts, undrawn = np.int64(0), np.int64(1), np.empty((0, 0))
    radii, discs, each = forces.radii, forces.discs, max(len(forces.discs), 1)
    for step in range(first, last):
        for index in range(len(numbers) if len(course) else 0):
            numbers[index] = course[step - first, index]
        if len(radii):
            _prepare(work, crowd, box, radii)
        for search in range(len(radii)):
            _query(work, crowd, box, radii[search, 0], radii[search, 1], stop)
            if len(discs):
                blend(work.sums, kept, discs, search % each, forces.least_mass, part, parts)
            if search % each == each - 1:
                unsort(work.sums, work.rank, peers, search // each, part, parts)
        if stop[0]:
            return step
        shared = (crowd, moved, labels, peers, parties, seen, box, forces)
        move_voters(*shared, undrawn, step, part, parts)
        move_parties(parties, seen, box, forces, step)
        crowd = moved
    return last


@kernel
def advance_keeping(
    work: Any,
    kept: np.ndarray,
    crowd: np.ndarray,
    scratch: Any,
    parties: np.ndarray,
    box: Box,
    forces: Forces,
    stop: np.ndarray,
    steps: np.ndarray,
    crowds: np.ndarray,
    places: np.ndarray,
) -> int:
    """Go from steps[0] to each later one of `steps`, and keep the voters and the parties there.

    Return how many were reached, which is all of them unless stop[0] is set. The rules must not
    ramp. `work`, `kept`, `crowd`, `parties`, `box`, `forces` and `stop` are as in `advance`.

    Args:
        scratch: The tuple of `labels`, `peers`, `seen`, `numbers` and `course` for `advance`.
        steps: int64 (n + 1,), strictly rising.
        crowds: float64 (n, d, padded N), which receives the voters, padded with NaN.
        places: float64 (n, d, P), which receives the parties.
    """
    labels, peers, seen, numbers, course = scratch
    for index in range(len(crowds)):
        moved, first, last = crowds[index], steps[index], steps[index + 1]
        given = (work, kept, crowd, moved, labels, peers, parties, seen, box, forces)
        if advance(*given, numbers, course, stop, first, last) < last:
            return index
        for axis in range(parties.shape[0]):
            for party in range(parties.shape[1]):
                places[index, axis, party] = parties[axis, party]
        crowd = moved
    return len(crowds)
