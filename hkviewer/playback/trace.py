"""The course of a run in a bounded number of samples: what the plots over time draw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.measures import MEASURES, Moment, take_measures
from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.scenario.types import ElectionRules
from hkviewer.theory.widths import PredictedCluster, predict

BINS = 256
CLUSTERS = 6
"""How many of the largest clusters have their width kept."""
CAPACITY = 1400


class Measurements(NamedTuple):
    """The measurements of one moment."""

    values: dict[str, float]
    """Every measure, by name."""
    estimated: bool
    """Whether the sampled ones among them are estimates."""
    shares: dict[int, float]
    """Vote shares, by party id."""
    bases: tuple[float, ...]
    """For each party, the share of voters whom it alone reaches."""
    clusters: tuple[PredictedCluster, ...]
    widths: np.ndarray
    """(CLUSTERS, 3): std, predicted std, and the id of the cluster's party, SWING or
    DISAFFECTED.
    """


def read(state: State, rules: ElectionRules | None) -> Measurements:
    moment, ids = Moment(state, rules), [party.id for party in state.setup.parties]
    clusters, widths = predict(state, moment.clusters), np.full((CLUSTERS, 3), np.nan)
    for row, cluster in zip(widths, clusters, strict=False):
        side = {"swing": SWING, "disaffected": DISAFFECTED}.get(cluster.kind)
        predicted = cluster.predicted_std if cluster.covered else np.nan
        row[:] = cluster.std, predicted, side or ids[cluster.parties[0]]
    shares = dict(zip(ids, moment.tally.shares, strict=True))
    bases = tuple((state.census.bases / state.count).tolist())
    return Measurements(
        take_measures(moment), moment.diagnostics.estimated, shares, bases, clusters, widths
    )


@dataclass(frozen=True)
class Trace:
    """One row a sample. NaN stands where a party was absent, or nothing was measured."""

    steps: np.ndarray
    density: np.ndarray
    """(samples, BINS), along the first axis, relative to a uniform spread."""
    series: np.ndarray
    """(samples, MEASURES)"""
    widths: np.ndarray
    parties: dict[int, np.ndarray]
    """By id, (samples, d + 1): the position, then the vote share."""

    def __getitem__(self, rows: slice | np.ndarray) -> "Trace":
        parties = {key: track[rows] for key, track in self.parties.items()}
        return Trace(
            self.steps[rows], self.density[rows], self.series[rows], self.widths[rows], parties
        )

    def until(self, step: float) -> "Trace":
        return self[: int(np.searchsorted(self.steps, step, side="right"))]

    def column(self, name: str) -> np.ndarray:
        return self.series[:, list(MEASURES).index(name)]


def _room(rows: np.ndarray) -> np.ndarray:
    """A fresh buffer that starts with `rows`."""
    buffer = np.full(
        (CAPACITY, *rows.shape[1:]), np.nan if rows.dtype.kind == "f" else 0, rows.dtype
    )
    buffer[: len(rows)] = rows
    return buffer


class TraceRecorder:
    """Collects a trace. Rows that it has handed out never change, so other threads may read
    them.
    """

    def __init__(self, stride: int) -> None:
        self.stride = stride
        """Steps from one sample to the next. It doubles whenever the buffers are full."""
        shapes = ((0, len(MEASURES)), (0, CLUSTERS, 3))
        series, widths = map(np.empty, shapes)
        self.adopt(
            Trace(np.empty(0, np.int64), np.empty((0, BINS), np.float32), series, widths, {})
        )

    def adopt(self, trace: Trace) -> None:
        self._count = len(trace.steps)
        if self._count > 1:
            self.stride = int(trace.steps[1] - trace.steps[0])
        self._rows = Trace(
            _room(trace.steps),
            _room(trace.density),
            _room(trace.series),
            _room(trace.widths),
            {key: _room(t) for key, t in trace.parties.items() if not np.isnan(t).all()},
        )

    @property
    def trace(self) -> Trace:
        return self._rows[: self._count]

    @property
    def due(self) -> int:
        """The step of the next sample."""
        return self._count * self.stride

    def add(self, state: State, measurements: Measurements | None) -> None:
        rows, row, dimensions = self._rows, self._count, state.space.dimensions
        rows.steps[row], rows.density[row] = self.due, state.density(BINS)
        if measurements:
            rows.series[row], rows.widths[row] = (
                list(measurements.values.values()),
                measurements.widths,
            )
        for party, position in zip(state.setup.parties, state.parties, strict=True):
            if party.id not in rows.parties:
                rows.parties[party.id] = _room(np.empty((0, dimensions + 1)))
            rows.parties[party.id][row, :-1] = position
            rows.parties[party.id][row, -1] = (
                measurements.shares[party.id] if measurements else np.nan
            )
        self._count += 1
        if self._count == CAPACITY:
            self.adopt(self.trace[::2])
