"""Σ (y − x) over |y − x| < R, approximately: deposit on a grid, convolve by FFT, interpolate.

This is the pull on each voter x of the voters y within the radius R. Where neighbours are weighted
by distance, the pull is a weighted sum over several discs.

The rim of the convolution kernel is antialiased. The blur of depositing and interpolating is
divided out with the optimal influence function of Hockney and Eastwood.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.search.cloud_in_cell import deposit, interpolate
from hkviewer.scenario.parameters import MAX_GROUPS
from hkviewer.scenario.types import Space

_LEAST_RADIUS = 1e-12
"""Below this radius, there is no pull at all."""
_WALL_MARGIN_CELLS = 8
"""The empty cells that are added beyond the walls, on top of those within the radius."""


class _Resolution(NamedTuple):
    """How fine a grid is, in cells."""

    least_per_side: int
    most_per_side: int
    wanted_per_radius: int


_RESOLUTIONS = {
    2: _Resolution(least_per_side=256, most_per_side=640, wanted_per_radius=48),
    3: _Resolution(least_per_side=96, most_per_side=160, wanted_per_radius=12),
}
"""The resolution for each number of dimensions."""


class MeshDisc(NamedTuple):
    """All neighbours within `radius`, which is in the units of the space."""

    radius: float
    weight: float
    """What their pull is multiplied by."""
    mass: float
    """What each of them adds to the divisor, if the pull is divided by neighbours."""


class _Grid(NamedTuple):
    """A grid, with the Fourier transforms of the convolution kernels on it."""

    shape: tuple[int, ...]
    scale: np.ndarray
    """Cells per unit length, along each axis."""
    pull_spectra: tuple[np.ndarray, ...]
    """One for each axis. The pull's kernel is odd, so its transform is i times this."""
    mass_spectrum: np.ndarray
    """The transform of the kernel that counts neighbours."""


def _layout(
    size: tuple[float, ...], periodic: bool, radii: list[float]
) -> tuple[tuple[int, ...], np.ndarray]:
    """Return the shape of a grid for discs of the rising `radii`, and its cells per unit length."""
    resolution = _RESOLUTIONS[len(size)]
    mean_side = math.prod(size) ** (1 / len(size))
    coarsest = resolution.least_per_side / mean_side
    finest = resolution.most_per_side / mean_side
    cells_per_length = float(np.clip(resolution.wanted_per_radius / radii[0], coarsest, finest))
    outer_radius = radii[-1]

    if periodic:
        # A disc this large reaches where the nearest image changes, and the pull jumps by a side.
        if outer_radius > 0.49 * min(size):
            cells_per_length = finest
        shape = tuple(fft.next_fast_len(round(side * cells_per_length), real=True) for side in size)
        return shape, np.divide(shape, size)

    # The convolution wraps, so an empty margin keeps voters from pulling through the walls.
    lengths = [side + min(outer_radius, side) for side in size]
    least_cells = [math.ceil(length * cells_per_length) + _WALL_MARGIN_CELLS for length in lengths]
    shape = tuple(fft.next_fast_len(cells, real=True) for cells in least_cells)
    return shape, np.full(len(size), cells_per_length)


def _node_offsets(shape: tuple[int, ...], scale: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return each node's displacement from the first, as one broadcastable array for each axis."""
    along_axes = [
        (fft.fftfreq(cells) * cells / cells_per_length).astype(np.float32)
        for cells, cells_per_length in zip(shape, scale, strict=True)
    ]
    return np.meshgrid(*along_axes, indexing="ij", sparse=True)


def _coverage(distance: np.ndarray, radius: float, scale: np.ndarray) -> np.ndarray:
    """Return the share of each cell that lies in a disc, from its `distance` to the centre."""
    # Averaging over a cell blurs the rim, and draws it in a little because it is curved.
    dimensions = len(scale)
    inset = min((dimensions + 1) / (24 * scale.mean() ** 2 * radius), radius / 2)
    rim = radius - inset
    return np.asarray(np.clip((rim - distance) * scale.mean() + 0.5, 0, 1))


def _sharpening(shape: tuple[int, ...]) -> np.ndarray:
    """Return the factor on a spectrum that undoes the blur of depositing and interpolating."""
    frequencies = [fft.fftfreq(cells) for cells in shape[:-1]]
    frequencies.append(fft.rfftfreq(shape[-1]))  # A real FFT keeps half of the last axis.
    factor = np.ones(1)
    for k in np.meshgrid(*frequencies, indexing="ij", sparse=True):
        cell_blur = np.sinc(k)  # The transform of a mean over one cell, as in `_coverage`.
        cloud_blur = cell_blur**2  # The transform of depositing, and of interpolating.
        aliased_power = 1 - 2 / 3 * np.sin(np.pi * k) ** 2  # Σ cloud_blur² over all aliases of k.
        along_axis = (cloud_blur / aliased_power) ** 2 / cell_blur
        factor = factor * along_axis
    return factor


@lru_cache(maxsize=MAX_GROUPS)
def _grid(size: tuple[float, ...], periodic: bool, discs: tuple[MeshDisc, ...]) -> _Grid:
    """Lay out the grid for `discs`, and transform their kernels. Each group may need its own."""
    past_diagonal = 1.01 * math.hypot(*size)  # A larger disc holds no more voters.
    radii = [min(disc.radius, past_diagonal) for disc in discs]
    shape, scale = _layout(size, periodic, radii)
    offsets = _node_offsets(shape, scale)
    distance = np.sqrt(sum(offset * offset for offset in offsets))

    weight = np.zeros(shape)
    mass = np.zeros(shape)
    for radius, disc in zip(radii, discs, strict=True):
        covered = _coverage(distance, radius, scale)
        weight += disc.weight * covered
        mass += disc.mass * covered

    sharpening = _sharpening(shape)
    pull_spectra = tuple(
        (fft.rfftn(-offset * weight).imag * sharpening).astype(np.float32) for offset in offsets
    )
    mass_spectrum = (fft.rfftn(mass).real * sharpening).astype(np.float32)
    return _Grid(shape, scale, pull_spectra, mass_spectrum)


def mesh_sums(
    space: Space,
    crowd: np.ndarray,
    count: int,
    discs: tuple[MeshDisc, ...],
    least_mass: float,
    out: np.ndarray,
    threads: int,
) -> None:
    """Fill `out` with each voter's approximate Σ (y − x), weighted over some discs.

    Args:
        space: The space, of 2 or 3 dimensions.
        crowd: float64 (d, padded N), the voters' positions, padded with NaN.
        count: N, the number of voters.
        discs: From the inside out. If the last is smaller than 1e-12, all of `out` is set to 0.
        least_mass: 0 not to divide. Otherwise each sum is divided by the mass of the voter's
            neighbours, but by no less than twice this, which is the least mass of one neighbour.
        out: float64 (d, padded N), which receives the sums. Its padding is otherwise left alone.
        threads: The number of threads that share the interpolation.
    """
    if discs[-1].radius < _LEAST_RADIUS:
        out[:] = 0
        return

    grid = _grid(space.size, space.periodic, discs)
    shape = grid.shape
    shape_in_3d = shape if len(shape) == 3 else (*shape, 1)  # As `cloud_in_cell` takes it.

    counts = np.zeros(shape_in_3d)
    deposit(counts, crowd, count, grid.scale)
    transform = fft.rfftn(counts.reshape(shape).astype(np.float32))

    divisor = None
    if least_mass:
        mass = fft.irfftn(transform * grid.mass_spectrum, shape, overwrite_x=True)
        divisor = np.maximum(mass, 2 * least_mass)

    field = np.empty((*shape_in_3d, space.dimensions), np.float32)
    transform *= 1j  # The factor i that `pull_spectra` leave out.
    for axis, spectrum in enumerate(grid.pull_spectra):
        pull = fft.irfftn(transform * spectrum, shape, overwrite_x=True)
        if divisor is not None:
            pull /= divisor
        field[..., axis] = pull.reshape(shape_in_3d)

    run_parallel(interpolate, threads, field, crowd, count, grid.scale, out)
