"""Where the voters start, and which group each belongs to.

A bloc is a share of the N_v voters that starts from one distribution, such as a bell around a
centre. A group is voters who share their parameters, wherever they start.
"""

from collections.abc import Sequence

import numpy as np

from hkviewer.kernels import noise
from hkviewer.scenario.groups import dealing_shares
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Bloc, Space, Voters

_NO_GROUP = -1


def apportion(count: int, shares: Sequence[float]) -> np.ndarray:
    """Return an array of whole numbers in proportion to `shares` that add up to `count`."""
    edges = np.round(np.cumsum([0.0, *shares]) / sum(shares) * count).astype(np.int64)
    return np.asarray(np.diff(edges))


def _blocs_with_sizes(voters: Voters) -> tuple[tuple[Bloc, ...], np.ndarray]:
    """Return the blocs, or one uniform bloc if there are none, and how many voters each has."""
    blocs = voters.blocs or (Bloc(),)
    return blocs, apportion(voters.count, [bloc.share for bloc in blocs])


def _resample(weights: np.ndarray, count: int, offset: float) -> np.ndarray:
    """Return `count` indices into `weights`, by systematic resampling with an `offset` in [0, 1).

    Each index appears within one of its expected number of times.
    """
    edges = np.cumsum(weights)
    marks = (np.arange(count) + offset) * (edges[-1] / count)
    indices = np.searchsorted(edges, marks, side="right")
    last_with_weight = np.flatnonzero(weights)[-1]  # Rounding can put a mark beyond it.
    return np.asarray(np.minimum(indices, last_with_weight))


def _confined(positions: np.ndarray, space: Space) -> np.ndarray:
    """Return `positions` wrapped into a periodic space, or mirrored at the walls of another."""
    size = np.array(space.size)
    if space.periodic:
        return np.asarray(positions % size)
    folded = np.abs(positions) % (2 * size)
    return np.asarray(np.minimum(folded, 2 * size - folded))


def _bloc_voters(bloc: Bloc, bloc_index: int, count: int, space: Space, seed: int) -> np.ndarray:
    """Return the positions of `count` voters drawn from a bloc, as float64 (count, d)."""
    gaussian = bloc.centre is not None
    # Passing the bloc's index as the step gives each bloc its own random numbers.
    columns = [
        noise.draw(count, seed, noise.START, step=bloc_index, axis=axis, gaussian=gaussian)
        for axis in range(space.dimensions)
    ]
    draws = np.stack(columns, axis=1)
    offset = noise.draw(count=1, seed=seed, stream=noise.START_PICK, step=bloc_index)[0]

    if bloc.histogram:
        # Give each voter a cell, and squeeze its uniform draw into that cell.
        histogram = bloc.histogram.array
        cells = np.unravel_index(_resample(histogram.ravel(), count, offset), histogram.shape)
        for axis, cell in enumerate(cells):
            draws[:, axis] = (cell + draws[:, axis]) / histogram.shape[axis]

    if gaussian:
        return _confined(np.array(bloc.centre) + draws * np.array(bloc.std), space)
    if bloc.points:
        weights = bloc.weights.array if bloc.weights else np.ones(len(bloc.points))
        points = bloc.points.array[_resample(weights, count, offset)]
        jitter = (draws - 0.5) * np.array(bloc.spread or 0.0)
        return _confined(points + jitter, space)
    return np.asarray(draws * np.array(space.size))


def starting_voters(scenario: Scenario) -> np.ndarray:
    """Return where the voters start, as float64 (N_v, d).

    Listed positions come as they are, read-only. Otherwise the voters are drawn from the seed, bloc
    after bloc, or uniformly if there are no blocs.
    """
    if scenario.voters.positions:
        return scenario.voters.positions.array

    blocs, sizes = _blocs_with_sizes(scenario.voters)
    parts = []
    for index, bloc in enumerate(blocs):
        count = int(sizes[index])
        if count:
            parts.append(_bloc_voters(bloc, index, count, scenario.space, scenario.run.seed))
    return np.concatenate(parts)


def group_labels(scenario: Scenario) -> np.ndarray:
    """Return the index of each voter's group, as int8 (N_v,).

    The voters of a bloc that names a group are in that group. The rest are dealt at random, in
    exact shares.
    """
    voters = scenario.voters
    names = [group.name for group in voters.groups]
    if len(names) < 2:
        return np.zeros(voters.count, np.int8)

    blocs, sizes = _blocs_with_sizes(voters)
    bloc_labels = [names.index(bloc.group) if bloc.group else _NO_GROUP for bloc in blocs]
    labels = np.repeat(np.array(bloc_labels, np.int8), sizes)

    to_deal = labels == _NO_GROUP
    count = int(np.count_nonzero(to_deal))
    if count:
        deck = np.repeat(np.arange(len(names)), apportion(count, dealing_shares(voters)))
        labels[to_deal] = deck[noise.shuffled(count, scenario.run.seed, noise.GROUPING)]
    return labels
