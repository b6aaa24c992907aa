"""Combining the searches of several discs into the pull of rings of influence.

A voter x may weigh its neighbours y by distance, in concentric rings. A search sums y − x over a
whole disc, so the rings are made as a weighted sum of discs. If the model divides the pull by the
voter's neighbours, that is done here too. The divisor is their "mass": their number, with each
counted by the absolute weight of its ring.
"""

import numpy as np

from hkviewer.kernels.geometry import span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, load, store, where


@kernel
def blend(
    sums: np.ndarray,
    subtotal: np.ndarray,
    discs: np.ndarray,
    disc: int,
    least_mass: float,
    part: int,
    parts: int,
) -> None:
    """Add one disc's search to those before it. After the last, `sums` holds the whole pull.

    It works in the search's own order, so that only the result need be unsorted.

    Args:
        sums: float64 (d, padded N), the disc's Σ (y − x). When dividing, a further row has its
            number of neighbours.
        subtotal: An array like `sums`, with the total of the earlier discs. Unused with one disc.
        discs: float64 (discs, 2): each disc's weight, and the mass that one neighbour in it adds.
        disc: Which of them has just been searched.
        least_mass: 0 not to divide. Otherwise, a voter whose neighbours' mass is below this has
            none that count, and feels no pull.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    width = sums.shape[1]
    is_first = disc == 0
    is_last = disc == len(discs) - 1
    dividing = least_mass > 0
    dimensions = len(sums) - 1 if dividing else len(sums)
    target = sums if is_last else subtotal
    weight = discs[disc, 0]
    mass_of_one = discs[disc, 1]

    begin, end = span(width, part, parts)
    for at in range(begin, end, LANES):  # The 16 voters from `at` on, as one SIMD vector.
        for axis in range(dimensions):
            slot = axis * width + at
            pull = load(sums, slot) * weight
            if not is_first:
                pull = pull + load(subtotal, slot)
            store(target, slot, pull)
        if not dividing:
            continue

        mass_slot = dimensions * width + at
        mass = load(sums, mass_slot) * mass_of_one
        if not is_first:
            mass = mass + load(subtotal, mass_slot)
        if is_last:
            for axis in range(dimensions):
                slot = axis * width + at
                store(sums, slot, where(mass > least_mass, load(sums, slot) / mass, 0.0))
        else:
            store(subtotal, mass_slot, mass)
