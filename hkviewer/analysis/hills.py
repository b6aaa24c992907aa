"""Hills of the voters' density that chance cannot explain, at whatever scale they show.

Voters are counted in square cells, on grids that double in fineness. Each grid is blurred by one
cell and split into hills by a watershed. A finer grid is looked at only while it adds detail, and
its hills replace a coarser one if they split it or describe it more sharply.

A "saddle" is the pass that joins a hill to a higher one, and an "island" is a hill with none. The
"window" is the patch of cells that the blur averages over. A peak is "real" if it is not chance.
"""

import math
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels import peaks
from hkviewer.scenario.types import Space

# These four have an entry for each number of dimensions.
_COARSEST_CELLS = {1: 32, 2: 16}
"""The cells along a side of the coarsest grid, in a square space."""
_MOST_GRIDS = {1: 8, 2: 5}
_LEAST_GRIDS = {1: 3, 2: 2}
_CHANCE_BOUND = {1: (5.0, 1.1), 2: (3.0, 1.5)}
"""(a, b) of a bound that was fitted to simulation.

Among uniform voters, fewer than a exp(−b g²) hills for each window of the blur rise by g above
their saddle. The rise g is measured in √count.
"""

_WELL_FILLED = 40
"""A grid with more voters than this in a mean cell is followed by a finer one."""
_LEAST_DENSITY = 0.05
"""A cell with a blurred count up to this belongs to no hill."""
_CONTRAST = 1.5
"""A hill is at least this many times as dense as its surroundings."""
_CERTAIN_RISE = 3.0
"""A hill that rises this far in √count, whose Poisson noise is 0.5, is not chance."""
_NOISELESS_COUNT = 200
"""A hill with a count this high has so little noise that it always replaces a coarser one."""
_HALF_WIDTH_IN_STD = 1.177
"""A Gaussian's half width at half its height is √(2 ln 2) std."""

# Peaks that are real together, because many rise alike.
_GROUP_CHANCE = 3e-4
"""Uniform voters must be less likely than this to give so many peaks that rise so far."""
_MOST_FALSE_SHARE = 0.1
"""Chance must account for less than this share of those peaks."""
_LEAST_RELATIVE_HEIGHT = 0.2
"""A peak no higher than this share of their mean height is judged alone."""
_LONE_CHANCE = 1e-4
"""It is then real if chance gives fewer peaks like it than this."""

# Comparing a hill with those of a finer grid.
_NEARBY_CORES = 3.3
"""A finer hill can be part of a hill only within this many times `Hill.core` of its summit."""
_CENTRAL_CORES = 1.5
"""Within this many, it is near the summit."""
_SHARPER_SHARE = 0.68
"""A finer hill is sharper if it keeps this share of the count for each axis.

An even density keeps a half when the cells are halved, and a point keeps all.
"""


class Hill(NamedTuple):
    """A peak of the density in one grid. `x` and `y` are the centre of its highest cell.

    They and `core` are in the units of the space. In 1D, `y` means nothing.
    """

    level: int
    """The index of its grid; 0 is the coarsest."""
    label: int
    """The number that marks its cells in that grid's labels."""
    x: float
    y: float
    height: float
    """Its blurred count."""
    core: float
    """The std of a Gaussian that is as wide at half its height."""
    certain: bool
    """False for a speck: an island on the finest grid, of too few voters to judge by number."""


class Hills(NamedTuple):
    """The hills of all grids, with a map of the cells that each covers."""

    hills: list[Hill]
    labels: np.ndarray
    """int32 (rows, columns): the index in `hills` of the one that covers each cell, or −1."""
    cell: float
    """The side of those cells."""


class _Counts(NamedTuple):
    """The voters counted on one grid."""

    cells: np.ndarray
    """int32 (rows, columns), with one row in 1D."""
    pairs: int
    """The number of pairs of voters that share a cell."""


class _Peaks(NamedTuple):
    """The peaks of one blurred grid, real or not, with an entry for each in every array."""

    heights: np.ndarray
    saddles: np.ndarray
    """The height at which a peak first meets a higher hill; 0 on an island."""
    support: np.ndarray
    """The share of a whole window of the blur that a peak rests on; less than 1 beside a wall."""


def _count_on_all_grids(state: State) -> list[_Counts]:
    """Return the counts on every grid, coarsest first."""
    size = state.space.size
    dimensions = state.space.dimensions
    mean_side = math.prod(size) ** (1 / dimensions)
    coarsest = [max(2, round(_COARSEST_CELLS[dimensions] * side / mean_side)) for side in size]
    refinement = 2 ** (_MOST_GRIDS[dimensions] - 1)
    columns = coarsest[0] * refinement
    rows = coarsest[1] * refinement if dimensions == 2 else 1

    cells, pairs = peaks.count_cells(state.crowd, state.count, state.box, rows, columns)
    grids = [_Counts(cells, pairs)]
    while len(grids) < _MOST_GRIDS[dimensions]:
        cells, pairs = peaks.coarsen(cells)
        grids.insert(0, _Counts(cells, pairs))
    return grids


def _resolves_density(grid: _Counts, finer_grids: list[_Counts], count: int) -> bool:
    """Return whether none of the finer grids shows more detail than `grid` does.

    The pairs that share a cell, times the number of cells, are in proportion to an estimate of ∫ρ².
    That grows with finer cells only until they resolve the density.
    """
    # Allow a growth of up to 15%, and less where uniform voters would give most of the pairs.
    uniform_pairs = count**2 / 2 / grid.cells.size
    clustered_share = max(1 - uniform_pairs / max(grid.pairs, 1), 0.1)
    allowed_growth = 1 + 0.15 * clustered_share
    for finer in finer_grids:
        expected = grid.pairs * grid.cells.size / finer.cells.size  # If each cell is even inside.
        noise = 4 * math.sqrt(expected)  # Four std of a Poisson count.
        if finer.pairs > allowed_growth * expected + noise + 1:
            return False
    return True


def _number_of_useful_grids(state: State, grids: list[_Counts]) -> int:
    """Return how many of the grids, from the coarsest on, are worth searching for hills."""
    level = 0
    while not _resolves_density(grids[level], grids[level + 1 :], state.count):
        level += 1
    for_detail = level + 2  # Up to that grid, and one more.

    # Being well filled is never a reason to go on to the finest grid.
    well_filled = [grid for grid in grids[:-2] if state.count > _WELL_FILLED * grid.cells.size]
    for_filling = len(well_filled) + 1  # Those grids, and one more.

    return min(max(for_detail, for_filling, _LEAST_GRIDS[state.space.dimensions]), len(grids))


def _rise_above(candidates: _Peaks, base: np.ndarray) -> np.ndarray:
    """Return how far each peak rises above `base`, in √count, or 0 if it lacks contrast."""
    rise = (np.sqrt(candidates.heights) - np.sqrt(base)) * np.sqrt(candidates.support)
    return np.where(candidates.heights > _CONTRAST * base, rise, 0.0)


def _real_together(
    rises: np.ndarray, heights: np.ndarray, windows: float, dimensions: int
) -> np.ndarray:
    """Return the indices of the peaks that are real because so many of them rise alike.

    `windows` is how many windows of the blur the grid has room for.
    """
    ranked = np.argsort(-rises, kind="stable")
    rank = np.arange(1, len(ranked) + 1)
    scale, decay = _CHANCE_BOUND[dimensions]
    # For each peak, the number of peaks among uniform voters that would rise at least as far.
    by_chance = scale * windows * np.exp(-decay * rises[ranked] ** 2)

    # The Poisson chance that so many peaks rise this far, in Stirling's form. The first peak is
    # not counted, because the highest one always has a deep saddle.
    others = np.maximum(rank - 1, 1)
    log_chance = others * np.log(math.e * by_chance / others + 1e-300)  # Never log(0).
    unlikely = log_chance < math.log(_GROUP_CHANCE)
    mostly_real = by_chance < _MOST_FALSE_SHARE * rank
    passing = np.flatnonzero(unlikely & mostly_real & (rank > 1))
    if not len(passing):
        return passing

    # Take all peaks down to the last that passes. One far lower than the rest must convince alone.
    group = ranked[: passing[-1] + 1]
    convincing_alone = by_chance[: len(group)] < _LONE_CHANCE
    like_the_rest = heights[group] > _LEAST_RELATIVE_HEIGHT * heights[group].mean()
    return np.asarray(group[convincing_alone | like_the_rest])


def _real_peaks(state: State, candidates: _Peaks, median: float, cell_count: int) -> np.ndarray:
    """Return whether each peak is real. `median` is the median density of the grid's cells."""
    dimensions = state.space.dimensions
    real = _rise_above(candidates, np.maximum(candidates.saddles, median)) > _CERTAIN_RISE

    # Many peaks that rise alike need less evidence each. A stretch of leftover voters between two
    # clusters has deep saddles too, but is hardly denser than the median, or than uniform voters.
    windows = cell_count / peaks.WINDOW**dimensions
    uniform = state.count / windows
    above_background = candidates.heights > min(1.6 * median, 1.25 * uniform)
    rises = np.where(above_background, _rise_above(candidates, candidates.saddles), 0.0)
    real[_real_together(rises, candidates.heights, windows, dimensions)] = True
    return real


def _blur(space: Space, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the blurred grid, flattened, and the blur's support in each row and each column."""
    grid = cells.astype(np.float64)
    row_support = np.ones(1)
    if space.dimensions == 2:
        grid, row_support = peaks.blur_down(grid, space.periodic)
    transposed, column_support = peaks.blur_down(np.ascontiguousarray(grid.T), space.periodic)
    return transposed.T.ravel(), row_support, column_support


def _density_at_rank(density: np.ndarray, order: np.ndarray, rank: int) -> float:
    """Return the density of the cell at `rank` from the highest. Cells not in `order` have 0."""
    return float(density[order[rank]]) if rank < len(order) else 0.0


def _hills_in(
    state: State, cells: np.ndarray, level: int, *, with_specks: bool
) -> tuple[list[Hill], np.ndarray]:
    """Return the hills of one grid, and each cell's label. With no hills, the labels mean nothing.

    `with_specks` makes every island of voters a hill, even one that is not certain.
    """
    space = state.space
    rows, columns = cells.shape
    density, row_support, column_support = _blur(space, cells)

    occupied = np.flatnonzero(density > _LEAST_DENSITY)
    order = occupied[np.argsort(-density[occupied], kind="stable")]
    median = _density_at_rank(density, order, len(density) // 2)
    lower_quartile = _density_at_rank(density, order, len(density) * 3 // 4)

    basin, summits, saddles, beyond = peaks.watershed(density, order, columns, space.periodic)
    summit_rows, summit_columns = np.divmod(summits, columns)
    heights = density[summits]
    support = row_support[summit_rows] * column_support[summit_columns]
    real = _real_peaks(state, _Peaks(heights, saddles, support), median, len(density))

    if with_specks:
        # An island, or nearly: the saddle is under a tenth of the height, and under half a voter.
        is_island = (saddles < 0.1 * heights) & (saddles < 0.5)
        kept = np.flatnonzero(real | is_island)
    else:
        kept = np.flatnonzero(real)
    if not len(kept):
        return [], cells

    peak_labels = np.full(len(summits), -1)
    peak_labels[kept] = np.arange(len(kept))
    cell_labels, cells_above_half = peaks.label_hills(
        density, order, basin, summits, beyond, labels=peak_labels, floor=lower_quartile
    )
    # The cells above half the height form an interval in 1D, and roughly a disc in 2D.
    if space.dimensions == 1:
        half_widths = cells_above_half / 2
    else:
        half_widths = np.sqrt(cells_above_half / math.pi)

    cell_width = space.size[0] / columns
    cell_height = space.size[-1] / rows
    hills = [
        Hill(
            level=level,
            label=label,
            x=float(summit_columns[peak] + 0.5) * cell_width,
            y=float(summit_rows[peak] + 0.5) * cell_height,
            height=float(heights[peak] * support[peak]),
            core=float(half_widths[label] + 0.5) / _HALF_WIDTH_IN_STD * cell_width,
            certain=bool(real[peak]),
        )
        for label, peak in enumerate(kept.tolist())
    ]
    return hills, cell_labels.reshape(rows, columns)


def _summits(space: Space, hills: list[Hill]) -> np.ndarray:
    """Return where the hills are, as (hills, d)."""
    return np.array([(hill.x, hill.y) for hill in hills])[:, : space.dimensions]


def _label_under(space: Space, labels: np.ndarray, hill: Hill) -> int:
    """Return the entry of `labels` for the cell that holds the summit of `hill`."""
    rows, columns = labels.shape
    row = int(hill.y / space.size[-1] * rows)
    column = int(hill.x / space.size[0] * columns)
    return int(labels[row, column])


def _is_superseded(hill: Hill, inside: list[Hill], central: list[Hill], dimensions: int) -> bool:
    """Return whether the finer hills `inside` a hill describe its voters better than it does.

    `central` are those of them that are near its summit.
    """
    is_split = sum(finer.certain for finer in inside) > 1 and len(central) > 0
    # A count that hardly drops in a narrower window belongs to something narrower than that.
    is_sharper = sum(finer.height for finer in inside) > _SHARPER_SHARE**dimensions * hill.height
    is_noiseless = any(finer.height > _NOISELESS_COUNT for finer in central)
    return is_split or is_sharper or is_noiseless


def _refined(
    space: Space, known: list[Hill], finer: list[Hill], labels_by_level: list[np.ndarray]
) -> list[Hill]:
    """Merge the hills of a `finer` grid into the `known` ones of coarser grids.

    A known hill either gives way to the finer ones on it, or absorbs those that only repeat it.
    """
    if not known:
        return finer
    if not finer:
        return known

    offsets = space.displacement(_summits(space, known)[:, None], _summits(space, finer)[None])
    all_distances = np.linalg.norm(offsets, axis=-1)

    kept = []
    absorbed: set[int] = set()
    for hill, distances in zip(known, all_distances, strict=True):
        labels = labels_by_level[hill.level]
        nearby = np.flatnonzero(distances < _NEARBY_CORES * hill.core).tolist()
        inside = [i for i in nearby if _label_under(space, labels, finer[i]) == hill.label]
        central = [i for i in inside if distances[i] < _CENTRAL_CORES * hill.core]

        inside_hills = [finer[i] for i in inside]
        central_hills = [finer[i] for i in central]
        if not _is_superseded(hill, inside_hills, central_hills, space.dimensions):
            kept.append(hill)
            absorbed.update(central)
            absorbed.update(i for i in inside if not finer[i].certain)
    return kept + [hill for i, hill in enumerate(finer) if i not in absorbed]


def _merged_labels(hills: list[Hill], labels_by_level: list[np.ndarray]) -> np.ndarray:
    """Return `Hills.labels`, on the finest grid that has a hill. Finer hills cover coarser ones."""
    merged = np.full((1, 1), -1, np.int32)
    for level in sorted({hill.level for hill in hills}):
        labels = labels_by_level[level]
        # The table has a spare entry at its end, which the label −1 looks up.
        index_of_label = np.full(labels.max() + 2, -1, np.int32)
        for index, hill in enumerate(hills):
            if hill.level == level:
                index_of_label[hill.label] = index
        this_level = index_of_label[labels]

        coarser = merged.repeat(labels.shape[0] // merged.shape[0], axis=0)
        coarser = coarser.repeat(labels.shape[1] // merged.shape[1], axis=1)
        merged = np.where(this_level >= 0, this_level, coarser)
    return merged


def find_hills(state: State) -> Hills:
    """Return the hills of the voters of `state`, which has 1 or 2 dimensions."""
    grids = _count_on_all_grids(state)
    finest_level = len(grids) - 1

    hills: list[Hill] = []
    labels_by_level: list[np.ndarray] = []
    for level in range(_number_of_useful_grids(state, grids)):
        # If even the finest grid is needed, some voters stand on points, and specks may be real.
        cells = grids[level].cells
        finer, labels = _hills_in(state, cells, level, with_specks=level == finest_level)
        hills = _refined(state.space, hills, finer, labels_by_level)
        labels_by_level.append(labels)

    merged = _merged_labels(hills, labels_by_level)
    return Hills(hills, merged, cell=state.space.size[0] / merged.shape[1])
