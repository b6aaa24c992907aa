"""Many whole steps in one call, so that a small crowd never waits for Python."""

from typing import Any

import numpy as np
from numba.extending import overload

from hkviewer.kernels.geometry import Box, span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.motion import Forces, move_parties, move_voters
from hkviewer.kernels.search import all_pairs, line, plane

SEARCHES: dict[type, Any] = {line.Line: line, plane.Plane: plane, all_pairs.Pairs: all_pairs}


def search_for(count: int, dimensions: int) -> Any:
    """The workspace of the exact neighbour search that suits a crowd."""
    if dimensions > 2:
        return all_pairs.allocate(count, dimensions)
    return line.allocate(count) if dimensions == 1 else plane.allocate(count)


def _search(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> None:
    """Stands, in compiled code, for the search that `work` belongs to."""


@overload(_search)
def _choose_search(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
    module = SEARCHES[work.instance_class]
    prepare, query = module.prepare, module.query

    def search(work: Any, crowd: Any, box: Any, radius: Any, limit: Any, stop: Any) -> Any:
        prepare(work, crowd, box, radius)
        query(work, crowd, box, radius, limit, stop, np.int64(0), np.int64(1))

    return search


@kernel
def unsort(sums: Any, rank: Any, peers: Any, radius: int, part: int, parts: int) -> None:
    begin, end = span(len(rank), part, parts)
    for axis in range(len(sums)):
        for i in range(np.uint64(begin), np.uint64(end)):
            peers[radius, axis, i] = sums[axis, rank[i]]


@kernel
def advance(
    work: Any,
    crowd: np.ndarray,
    moved: np.ndarray,
    labels: np.ndarray,
    peers: np.ndarray,
    parties: np.ndarray,
    seen: np.ndarray,
    box: Box,
    forces: Forces,
    stop: np.ndarray,
    first: int,
    last: int,
) -> int:
    """Take the steps from `first` to `last`, or until stop[0] is set. Returns the step reached."""
    part, parts = np.int64(0), np.int64(1)
    for step in range(first, last):
        for radius in range(len(peers)):
            _search(work, crowd, box, forces.radii[radius, 0], forces.radii[radius, 1], stop)
            unsort(work.sums, work.rank, peers, radius, part, parts)
        if stop[0]:
            return step
        move_voters(crowd, moved, labels, peers, parties, seen, box, forces, step, part, parts)
        move_parties(parties, seen, box, forces, step)
        crowd = moved
    return last
