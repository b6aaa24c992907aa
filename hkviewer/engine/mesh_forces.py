"""Σ (y − x) over |y − x| < R, approximately: deposit on a grid, convolve by FFT, interpolate.

The kernel's rim is antialiased, and the blur of depositing and interpolating is divided out with
the optimal influence function of Hockney and Eastwood.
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

_CELLS = {2: (256, 640, 48), 3: (96, 160, 12)}
"""By dimension: the least and the most cells along a side, and how many to aim at within R."""


class _Grid(NamedTuple):
    shape: tuple[int, ...]
    scale: np.ndarray
    """Cells per unit length."""
    spectra: tuple[np.ndarray, ...]
    """Each component of the kernel is odd, so its transform is i times this."""
    mass: np.ndarray
    """The transform of the kernel that counts neighbours."""


Discs = tuple[tuple[float, float, float], ...]
"""From the inside out, each disc's radius, weight and mass."""


@lru_cache(maxsize=MAX_GROUPS)
def _grid(size: tuple[float, ...], periodic: bool, discs: Discs) -> _Grid:
    """Return the grid and the kernel's spectra for `discs`. Walls get an empty margin."""
    least, most, within = _CELLS[len(size)]
    radii = [min(disc[0], 1.01 * math.hypot(*size)) for disc in discs]
    side, radius = math.prod(size) ** (1 / len(size)), radii[-1]
    density = float(np.clip(within / radii[0], least / side, most / side))
    if periodic:
        if radius > 0.49 * min(
            size
        ):  # The pull jumps by the whole side where the nearest image changes.
            density = most / side
        shape = tuple(fft.next_fast_len(round(length * density), real=True) for length in size)
        scale = np.divide(shape, size)
    else:
        spans = [length + min(radius, length) for length in size]
        shape = tuple(
            fft.next_fast_len(math.ceil(length * density) + 8, real=True) for length in spans
        )
        scale = np.full(len(size), density)
    along = [(fft.fftfreq(n) * n / s).astype(np.float32) for n, s in zip(shape, scale, strict=True)]
    offsets = np.meshgrid(*along, indexing="ij", sparse=True)
    distance = np.sqrt(sum(d * d for d in offsets))
    inside, mass = np.zeros((2, *shape))
    for edge, (_, weight, heaviness) in zip(radii, discs, strict=True):
        # Averaging over a cell blurs the rim, and draws it in a little because it is curved.
        rim = edge - min((len(size) + 1) / (24 * scale.mean() ** 2 * edge), edge / 2)
        covered = np.clip((rim - distance) * scale.mean() + 0.5, 0, 1)
        inside += weight * covered
        mass += heaviness * covered
    waves = [*(fft.fftfreq(n) for n in shape[:-1]), fft.rfftfreq(shape[-1])]
    sharpen = math.prod(
        (np.sinc(k) ** 2 / (1 - 2 / 3 * np.sin(np.pi * k) ** 2)) ** 2 / np.sinc(k)
        for k in np.meshgrid(*waves, indexing="ij", sparse=True)
    )
    spectra = tuple((fft.rfftn(-d * inside).imag * sharpen).astype(np.float32) for d in offsets)
    return _Grid(shape, scale, spectra, (fft.rfftn(mass).real * sharpen).astype(np.float32))


def mesh_sums(
    space: Space,
    crowd: np.ndarray,
    count: int,
    discs: Discs,
    least_mass: float,
    out: np.ndarray,
    threads: int,
) -> None:
    """Fill `out` with each voter's approximate Σ (y − x), weighted over some discs.

    Args:
        space: The space, of 2 or 3 dimensions.
        crowd: float64 (d, padded N), padded with NaN.
        count: N, the number of voters.
        discs: Their radii are in the units of the space. Below 1e-12, all of `out` is set to 0.
        least_mass: 0, or else the least that a voter's sum is divided by: its neighbours' mass.
        out: float64 (d, padded N), which receives the sums. Its padding is otherwise left alone.
        threads: The number of threads that share the interpolation.
    """
    if discs[-1][0] < 1e-12:
        out[:] = 0
        return
    shape, scale, spectra, mass = _grid(space.size, space.periodic, discs)
    cube = (*shape, 1)[:3]
    counts, field = np.zeros(cube), np.empty((*cube, len(shape)), np.float32)
    deposit(counts, crowd, count, scale)
    transform = fft.rfftn(counts.reshape(shape).astype(np.float32))
    if least_mass:
        divisor = np.maximum(fft.irfftn(transform * mass, shape, overwrite_x=True), 2 * least_mass)
    transform *= 1j
    for axis, spectrum in enumerate(spectra):
        pull = fft.irfftn(transform * spectrum, shape, overwrite_x=True)
        if least_mass:
            pull /= divisor
        field[..., axis] = pull.reshape(cube)
    run_parallel(interpolate, threads, field, crowd, count, scale, out)
