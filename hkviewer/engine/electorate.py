"""Where the voters start, and which group each belongs to."""

from collections.abc import Sequence

import numpy as np

from hkviewer.kernels import noise
from hkviewer.scenario.groups import dealing_shares
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Bloc, Space


def apportion(count: int, shares: Sequence[float]) -> np.ndarray:
    """Return an array of whole numbers in proportion to `shares` that add up to `count`."""
    edges = np.round(np.cumsum([0.0, *shares]) / sum(shares) * count).astype(np.int64)
    return np.diff(edges)


def _resample(weights: np.ndarray, count: int, offset: float) -> np.ndarray:
    """Systematic resampling: each index appears within one of its expected number of times."""
    edges = np.cumsum(weights)
    marks = (np.arange(count) + offset) * (edges[-1] / count)
    return np.minimum(np.searchsorted(edges, marks, side="right"), np.flatnonzero(weights)[-1])


def _bloc(bloc: Bloc, number: int, count: int, space: Space, seed: int) -> np.ndarray:
    """Return float64 (count, d): the voters of the `number`-th bloc, wrapped or mirrored inside."""
    size, gaussian = np.array(space.size), bloc.centre is not None
    columns = [noise.draw(count, seed, noise.START, number, a, gaussian) for a in range(len(size))]
    draws = np.stack(columns, axis=1)
    offset = noise.draw(1, seed, noise.START_PICK, number)[0]
    if bloc.histogram:
        shape = bloc.histogram.array.shape
        cells = np.unravel_index(_resample(bloc.histogram.array.ravel(), count, offset), shape)
        for axis, cell in enumerate(cells):
            draws[:, axis] = (cell + draws[:, axis]) / shape[axis]
    if gaussian:
        positions = np.array(bloc.centre) + draws * np.array(bloc.std)
    elif bloc.points:
        weights = bloc.weights.array if bloc.weights else np.ones(len(bloc.points))
        positions = bloc.points.array[_resample(weights, count, offset)]
        positions = positions + (draws - 0.5) * np.array(bloc.spread or 0.0)
    else:
        return draws * size
    if space.periodic:
        return np.asarray(positions % size)
    folded = np.abs(positions) % (2 * size)
    return np.asarray(np.minimum(folded, 2 * size - folded))


def starting_voters(scenario: Scenario) -> np.ndarray:
    """Return where the voters of `scenario` start, as float64 (N_v, d).

    Listed positions come as they are, read-only. Otherwise the voters are drawn from the seed, bloc
    after bloc, or uniformly if there are no blocs.
    """
    voters, seed = scenario.voters, scenario.run.seed
    if voters.positions:
        return voters.positions.array
    blocs = voters.blocs or (Bloc(),)
    counts = apportion(voters.count, [bloc.share for bloc in blocs])
    parts = [
        _bloc(bloc, number, int(count), scenario.space, seed)
        for number, (bloc, count) in enumerate(zip(blocs, counts, strict=True))
        if count
    ]
    return np.concatenate(parts)


def group_labels(scenario: Scenario) -> np.ndarray:
    """Return the group of each voter of `scenario`, int8 (N_v,).

    A tied bloc's voters are in its group. The rest are dealt at random, in exact shares.
    """
    voters, names = scenario.voters, [group.name for group in scenario.voters.groups]
    if len(names) < 2:
        return np.zeros(voters.count, np.int8)
    blocs = voters.blocs or (Bloc(),)
    labels = np.repeat(
        np.array([names.index(bloc.group) if bloc.group else -1 for bloc in blocs], np.int8),
        apportion(voters.count, [bloc.share for bloc in blocs]),
    )
    if count := np.count_nonzero(untied := labels < 0):
        deck = np.repeat(np.arange(len(names)), apportion(int(count), dealing_shares(voters)))
        labels[untied] = deck[noise.shuffled(int(count), scenario.run.seed, noise.GROUPING)]
    return labels
