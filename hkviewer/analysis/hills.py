"""Hills of the voters' density that chance cannot explain, at whatever scale they show.

Voters are counted in square cells, on grids that double in fineness. Each grid is blurred by one
cell and split into hills by a watershed. A finer grid is looked at only while it adds detail, and
its hills replace a coarser one if they split it or describe it more sharply.
"""

import math
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels import peaks

_COARSEST = {1: 32, 2: 16}
"""By dimension: the cells along a side of the coarsest grid, in a square space."""
_GRIDS = {1: 8, 2: 5}
_ALWAYS = {1: 3, 2: 2}
"""By dimension: how many grids there are, and how many of them are always looked at."""
_CONTRAST = 1.5
"""A hill is at least this many times as dense as its surroundings."""
_GAP = 3.0
"""A hill this far above the usual density in √count, whose Poisson noise is 0.5, is no chance."""
_PLAIN = 200
"""With a count this high, a finer grid has so little noise that it always knows better."""
_CHANCE = {1: (5.0, 1.1), 2: (3.0, 1.5)}
"""By dimension, (a, b): among uniform voters, fewer than a exp(−b g²) hills for each window of the
blur rise by g in √count above their saddle. A bound fitted to simulation."""


class Hill(NamedTuple):
    """A peak of the density in one grid. `x` and `y` are the centre of its highest cell.

    They and `core` are in the units of the space. In 1D, `y` means nothing.
    """

    level: int
    """Its grid; 0 is the coarsest."""
    label: int
    """What stands for it in that grid."""
    x: float
    y: float
    height: float
    """Its blurred count."""
    core: float
    """The std of a Gaussian that is as wide at half its height."""
    certain: bool
    """False for a speck on the finest grid, of too few voters to judge by their number."""


class Hills(NamedTuple):
    """The hills of all grids, with a map of the cells that each covers."""

    hills: list[Hill]
    labels: np.ndarray
    """int32 (rows, columns): the index in `hills` of the one that covers each cell, or −1."""
    cell: float
    """The side of those cells."""


def _grids(state: State) -> tuple[list[np.ndarray], bool]:
    """The counts that are worth looking at, coarsest first, and whether some voters are points.

    Twice the share of pairs that have a cell in common, times the number of cells, estimates
    ∫ρ². It grows with finer cells only until they resolve the density.
    """
    size, dimensions = state.space.size, state.space.dimensions
    side, finer = math.prod(size) ** (1 / dimensions), 2 ** (_GRIDS[dimensions] - 1)
    shape = [max(2, round(_COARSEST[dimensions] * length / side)) * finer for length in size]
    rows, columns = shape[1] if dimensions == 2 else 1, shape[0]
    counted = [peaks.count_cells(state.crowd, state.count, state.box, rows, columns)]
    while len(counted) < _GRIDS[dimensions]:
        counted.insert(0, peaks.coarsen(counted[0][0]))

    def resolves(level: int) -> bool:
        cells, pairs = counted[level]
        uniform = state.count**2 / 2 / cells.size
        allowed = 1 + 0.15 * max(1 - uniform / max(pairs, 1), 0.1)
        shared = ((more, pairs * cells.size / fine.size) for fine, more in counted[level + 1 :])
        return all(more <= allowed * even + 4 * math.sqrt(even) + 1 for more, even in shared)

    enough = next(level for level in range(len(counted)) if resolves(level))
    filled = sum(state.count > 40 * cells.size for cells, _ in counted[:-2])
    wanted = max(enough + 2, filled + 1, _ALWAYS[dimensions])
    return [cells for cells, _ in counted[:wanted]], wanted >= len(counted)


def _standing_out(
    heights: np.ndarray,
    saddles: np.ndarray,
    support: np.ndarray,
    usual: float,
    even: float,
    windows: float,
    dimensions: int,
) -> np.ndarray:
    """Which peaks are real. Many that rise alike need less evidence each than one alone.

    `usual` is the median density, and `even` that of uniform voters. A stretch of leftover voters
    between two clusters has deep saddles too, but is no higher than these.
    """

    def rise(above: np.ndarray) -> np.ndarray:
        gain = (np.sqrt(heights) - np.sqrt(above)) * np.sqrt(support)
        return np.where(heights > _CONTRAST * above, gain, 0.0)

    real = rise(np.maximum(saddles, usual)) > _GAP
    rises = np.where(heights > min(1.6 * usual, 1.25 * even), rise(saddles), 0.0)
    ranked = np.argsort(-rises, kind="stable")
    scale, decay = _CHANCE[dimensions]
    by_chance = scale * windows * np.exp(-decay * rises[ranked] ** 2)
    rank = np.arange(1, len(ranked) + 1)
    # Stirling's form of the Poisson chance of so many. The highest peak always has a deep saddle.
    others = np.maximum(rank - 1, 1)
    unlikely = others * np.log(math.e * by_chance / others + 1e-300) < math.log(3e-4)
    passed = np.flatnonzero(unlikely & (by_chance < 0.1 * rank) & (rank > 1))
    if len(passed):
        many = ranked[: passed[-1] + 1]
        alone = by_chance[: len(many)] < 1e-4
        real[many[alone | (heights[many] > 0.2 * heights[many].mean())]] = True
    return real


def _hills_in(
    state: State, cells: np.ndarray, level: int, specks: bool
) -> tuple[list[Hill], np.ndarray]:
    """The hills of one grid, and its labels. With `specks`, every island of voters is one."""
    space, (rows, columns) = state.space, cells.shape
    grid, down = cells.astype(np.float64), np.ones(1)
    if space.dimensions == 2:
        grid, down = peaks.blur_down(grid, space.periodic)
    turned, across = peaks.blur_down(np.ascontiguousarray(grid.T), space.periodic)
    density = turned.T.ravel()
    order = np.flatnonzero(density > 0.05)
    order = order[np.argsort(-density[order], kind="stable")]
    usual, low = (
        density[order[rank]] if rank < len(order) else 0.0
        for rank in (len(density) // 2, len(density) * 3 // 4)
    )
    basin, summits, saddles, beyond = peaks.watershed(density, order, columns, space.periodic)
    heights, (row, column) = density[summits], np.divmod(summits, columns)
    windows = len(density) / peaks.WINDOW**space.dimensions
    support = down[row] * across[column]
    real = _standing_out(
        heights, saddles, support, usual, state.count / windows, windows, space.dimensions
    )
    kept = np.flatnonzero(real | (specks & (saddles < 0.1 * heights) & (saddles < 0.5)))
    if not len(kept):
        return [], cells
    numbers = np.full(len(summits), -1)
    numbers[kept] = range(len(kept))
    labels, upper = peaks.label_hills(density, order, basin, summits, beyond, numbers, low)
    width, height = space.size[0] / columns, space.size[-1] / rows
    half_widths = upper / 2 if space.dimensions == 1 else np.sqrt(upper / math.pi)
    hills = [
        Hill(
            level,
            label,
            float(column[peak] + 0.5) * width,
            float(row[peak] + 0.5) * height,
            float(heights[peak] * support[peak]),
            float(half_widths[label] + 0.5) / 1.177 * width,
            bool(real[peak]),
        )
        for label, peak in enumerate(kept.tolist())
    ]
    return hills, labels.reshape(rows, columns)


def _refined(
    state: State, known: list[Hill], finer: list[Hill], grids: list[np.ndarray]
) -> list[Hill]:
    """`known`, with each hill replaced by the finer ones that do it more justice."""
    if not (known and finer):
        return known or finer
    size, dimensions = state.space.size, state.space.dimensions
    old, new = (np.array([(h.x, h.y)[:dimensions] for h in hills]) for hills in (known, finer))
    apart = np.linalg.norm(state.space.displacement(old[:, None], new[None]), axis=-1)
    kept, absorbed = [], set[int]()
    for hill, distances in zip(known, apart, strict=True):
        labels = grids[hill.level]
        rows, columns = labels.shape
        inside = [
            i
            for i in np.flatnonzero(distances < 3.3 * hill.core).tolist()
            if labels[int(finer[i].y / size[-1] * rows), int(finer[i].x / size[0] * columns)]
            == hill.label
        ]
        # A count that hardly drops in a narrower window belongs to something narrower than that.
        sharper = sum(finer[i].height for i in inside) > 0.68**dimensions * hill.height
        central = [i for i in inside if distances[i] < 1.5 * hill.core]
        split = sum(finer[i].certain for i in inside) > 1
        plain = any(finer[i].height > _PLAIN for i in central)
        if not ((split and central) or sharper or plain):
            kept.append(hill)
            absorbed.update(central, (i for i in inside if not finer[i].certain))
    return kept + [hill for i, hill in enumerate(finer) if i not in absorbed]


def find_hills(state: State) -> Hills:
    """Return the hills of the voters of `state`, which has 1 or 2 dimensions."""
    counts, pointed = _grids(state)
    hills: list[Hill] = []
    grids: list[np.ndarray] = []
    for level, cells in enumerate(counts):
        finer, labels = _hills_in(state, cells, level, pointed and level == len(counts) - 1)
        hills = _refined(state, hills, finer, grids)
        grids.append(labels)
    merged = np.full((1, 1), -1, np.int32)
    for level in sorted({hill.level for hill in hills}):  # Finer hills lie over coarser ones.
        index = np.full(grids[level].max() + 2, -1, np.int32)
        for number, hill in enumerate(hills):
            if hill.level == level:
                index[hill.label] = number
        own, (rows, columns) = index[grids[level]], merged.shape
        below = merged.repeat(own.shape[0] // rows, 0).repeat(own.shape[1] // columns, 1)
        merged = np.where(own >= 0, own, below)
    return Hills(hills, merged, state.space.size[0] / merged.shape[1])
