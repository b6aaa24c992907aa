"""Counts over ranked ballots, without ever storing the ballots. `voting` is 1 or 0 a voter."""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box, displace
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, fill, load, store, total, where


@kernel
def first_choices(crowd: Any, voting: Any, parties: Any, box: Box, standing: Any) -> np.ndarray:
    """The votes of each party in `standing`, if the others have dropped out."""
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
    """[a, b]: how many voters rank a above b. At equal distance, that is the one listed first."""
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
