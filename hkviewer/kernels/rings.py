"""Adding up the searches of several discs into the pull of rings, and dividing it by neighbours."""

from typing import Any

from hkviewer.kernels.geometry import span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, load, store, where


@kernel
def blend(
    sums: Any, kept: Any, discs: Any, disc: int, least_mass: float, part: int, parts: int
) -> None:
    """Add one disc's search to those before it. After the last, `sums` holds the whole pull.

    It works in the search's own order, so that only the result need be unsorted. Nothing is
    returned.

    Args:
        sums: float64 (d, padded N), the disc's Σ (y − x). When dividing, a further row has its
            number of neighbours.
        kept: An array like `sums`, with the total of the earlier discs. With one disc it is unused.
        discs: float64 (discs, 2): each one's weight and mass, as in `influence.Disc`.
        disc: Which of them has just been searched.
        least_mass: 0 not to divide. Otherwise, a voter whose neighbours' mass is below this has
            none that count, and feels no pull.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    width, last, dividing = sums.shape[1], disc == len(discs) - 1, least_mass > 0
    dimensions, target = len(sums) - dividing, sums if last else kept
    weight, mass_of_one = discs[disc, 0], discs[disc, 1]
    begin, end = span(width, part, parts)
    for at in range(begin, end, LANES):
        for axis in range(dimensions):
            pull = load(sums, axis * width + at) * weight
            store(target, axis * width + at, pull + load(kept, axis * width + at) if disc else pull)
        if dividing:
            mass = load(sums, dimensions * width + at) * mass_of_one
            mass = mass + load(kept, dimensions * width + at) if disc else mass
            if not last:
                store(kept, dimensions * width + at, mass)
            for axis in range(dimensions if last else 0):
                pull = load(sums, axis * width + at) / mass
                store(sums, axis * width + at, where(mass > least_mass, pull, 0.0))
