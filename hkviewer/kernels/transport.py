"""Drift down a fixed potential, with diffusion, on a grid. In 1D the grid has one column."""

import math

import numpy as np

from hkviewer.kernels.jit import inline, kernel

_MOST_LOSS = 0.9
"""The largest share of its mass that a cell may lose in one substep."""
_NEGLIGIBLE = 1e-200
"""A density up to this is set to 0, because arithmetic on denormal numbers is slow."""


@inline
def _rates(rise: float, diffusion: float, spacing: float) -> tuple[float, float]:
    """Return the Scharfetter–Gummel rates at which mass hops up a `rise` in potential, and back.

    The first is rise / (exp(rise / diffusion) − 1), and the second is that plus `rise`. Both are
    divided by the squared `spacing` of the cells.
    """
    if abs(rise) >= 500 * diffusion:  # The limit of pure drift, well before exp would overflow.
        forward = max(-rise, 0.0)
    elif abs(rise) < 1e-9 * diffusion:  # The limit of a flat potential, where the formula is 0 / 0.
        forward = diffusion - rise / 2
    else:
        forward = rise / math.expm1(rise / diffusion)
    return forward / spacing**2, max(forward + rise, 0.0) / spacing**2


@kernel
def transport(
    density: np.ndarray,
    potential: np.ndarray,
    spacing: np.ndarray,
    periodic: bool,
    diffusion: float,
    time: float,
) -> None:
    """Advance `density` in place by ∂ρ/∂t = ∇·(ρ ∇U) + D Δρ.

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
    # The rates from each cell to the next along an axis, from that one back, and out of each cell.
    forward = np.zeros((2, rows, columns))
    back = np.zeros((2, rows, columns))
    leaving = np.zeros((rows, columns))
    dimensions = 2 if columns > 1 else 1
    for axis in range(dimensions):
        for i in range(rows):
            for j in range(columns):
                # The next cell is one row on for axis 0, and one column on for axis 1.
                next_i = i + 1 - axis
                next_j = j + axis
                if periodic or (next_i < rows and next_j < columns):
                    next_i %= rows
                    next_j %= columns
                    rise = potential[next_i, next_j] - potential[i, j]
                    up, down = _rates(rise, diffusion, spacing[axis])
                    forward[axis, i, j] = up
                    back[axis, i, j] = down
                    leaving[i, j] += up
                    leaving[next_i, next_j] += down

    fastest = 0.0
    for rate in leaving.flat:
        fastest = max(fastest, rate)
    substeps = int(time * fastest / _MOST_LOSS) + 1
    dt = time / substeps

    old = np.empty((rows, columns))
    for _ in range(substeps):
        for i in range(rows):
            for j in range(columns):
                old[i, j] = density[i, j] if density[i, j] > _NEGLIGIBLE else 0.0
        # Neighbours always wrap. Across a wall, the rates are 0.
        for i in range(rows):
            above = i - 1 if i else rows - 1
            below = i + 1 if i + 1 < rows else 0
            for j in range(columns):
                left = j - 1 if j else columns - 1
                right = j + 1 if j + 1 < columns else 0
                staying = old[i, j] * (1 - dt * leaving[i, j])
                inflow = (
                    forward[0, above, j] * old[above, j]
                    + back[0, i, j] * old[below, j]
                    + forward[1, i, left] * old[i, left]
                    + back[1, i, j] * old[i, right]
                )
                density[i, j] = staying + dt * inflow
