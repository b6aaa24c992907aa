"""Drift down a fixed potential, with diffusion, on a grid. In 1D the grid has one column."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.jit import inline, kernel


@inline
def _rates(rise: float, diffusion: float, spacing: float) -> tuple[float, float]:
    """Scharfetter–Gummel: how fast mass hops up a rise in potential, and back down."""
    if abs(rise) >= 500 * diffusion:
        forward = max(-rise, 0.0)
    elif abs(rise) < 1e-9 * diffusion:
        forward = diffusion - rise / 2
    else:
        forward = rise / math.expm1(rise / diffusion)
    return forward / spacing**2, max(forward + rise, 0.0) / spacing**2


@kernel
def transport(
    density: Any, potential: Any, spacing: Any, periodic: bool, diffusion: float, time: float
) -> None:
    """Advance `density` in place by ∂ρ/∂t = ∇·(ρ ∇U) + D Δρ. Return nothing.

    Mass hops between neighbouring cells at Scharfetter–Gummel rates. The substeps are explicit, and
    so short that no cell loses over 90% of its mass in one, which keeps both mass and sign.

    Args:
        density: float64 (rows, columns), ρ in each cell.
        potential: float64 (rows, columns), U in each cell.
        spacing: float64 (2,), the side of a cell along each axis. The second is unused in 1D.
        periodic: Whether the grid wraps. If not, nothing crosses its edges.
        diffusion: D = σ²/2, in squared length per unit of simulated time.
        time: The simulated time to advance by.
    """
    rows, columns = density.shape
    forward, back = np.zeros((2, rows, columns)), np.zeros((2, rows, columns))
    leaving = np.zeros((rows, columns))
    for axis in range(2 if columns > 1 else 1):
        for i in range(rows):
            for j in range(columns):
                k, m = i + 1 - axis, j + axis
                if periodic or (k < rows and m < columns):
                    k, m = k % rows, m % columns
                    up, down = _rates(potential[k, m] - potential[i, j], diffusion, spacing[axis])
                    forward[axis, i, j], back[axis, i, j] = up, down
                    leaving[i, j] += up
                    leaving[k, m] += down
    fastest = 0.0
    for rate in leaving.flat:
        fastest = max(fastest, rate)
    substeps = int(time * fastest / 0.9) + 1
    dt, old = time / substeps, np.empty((rows, columns))
    for _ in range(substeps):
        for i in range(rows):
            for j in range(columns):
                old[i, j] = density[i, j] if density[i, j] > 1e-200 else 0.0  # denormals are slow
        for i in range(rows):
            above, below = i - 1 if i else rows - 1, i + 1 if i + 1 < rows else 0
            for j in range(columns):
                left, right = j - 1 if j else columns - 1, j + 1 if j + 1 < columns else 0
                density[i, j] = old[i, j] * (1 - dt * leaving[i, j]) + dt * (
                    forward[0, above, j] * old[above, j]
                    + back[0, i, j] * old[below, j]
                    + forward[1, i, left] * old[i, left]
                    + back[1, i, j] * old[i, right]
                )
