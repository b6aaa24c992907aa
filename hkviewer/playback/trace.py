"""The course of a run in a bounded number of samples: what the plots over time draw."""

from collections.abc import Container
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.measures import MEASURES, take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.scenario.types import ElectionRules
from hkviewer.theory.widths import PredictedCluster, predict

BINS = 256
CLUSTERS = 6
"""How many of the largest clusters have their width kept."""
CAPACITY = 1400
REACH, SHARE = -2, -1
"""The columns of a party's track that follow its position."""


def line_voters(count: int) -> np.ndarray:
    """Return the rows of those, among `count` voters, whose paths are drawn: all, or 200."""
    return np.linspace(0, count - 1, min(count, 200)).round().astype(np.intp)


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
    """(CLUSTERS, 3): std, predicted std, and the id of its party, SWING or DISAFFECTED."""
    searched: bool = True
    """Whether clusters were looked for."""


def measure(
    state: State,
    rules: ElectionRules | None,
    asked: Container[str] = MEASURES,
    find_clusters: bool = True,
) -> Measurements:
    """Return the measurements of `state`, with votes counted under `rules`.

    Of the measures on demand, only those `asked` for are taken. Without `find_clusters`, no
    clusters are listed, which saves most of the time.
    """
    moment, ids = Moment(state, rules), [party.id for party in state.setup.parties]
    clusters = predict(state, moment.clusters) if find_clusters else ()
    widths = np.full((CLUSTERS, 3), np.nan)
    for row, cluster in zip(widths, clusters, strict=False):
        side = {"swing": SWING, "disaffected": DISAFFECTED}.get(cluster.kind)
        predicted = cluster.predicted_std if cluster.covered else np.nan
        row[:] = cluster.std, predicted, side or ids[cluster.parties[0]]
    shares = dict(zip(ids, moment.tally.shares, strict=True))
    bases = tuple((state.census.bases / state.count).tolist())
    values, estimated = take_measures(moment, asked), moment.diagnostics.estimated
    return Measurements(values, estimated, shares, bases, clusters, widths, find_clusters)


@dataclass(frozen=True)
class Trace:
    """One row a sample. NaN stands where a party was absent, or nothing was measured."""

    steps: np.ndarray
    density: np.ndarray
    """(samples, classes, BINS), along the first issue. All voters, spread evenly over the bins,
    would give 1."""
    series: np.ndarray
    """(samples, MEASURES)"""
    widths: np.ndarray
    path: np.ndarray
    """(samples, d) for a voter who is followed, or else (samples, 0)."""
    lines: np.ndarray
    """(samples, voters): the first issue of each voter in `line_voters`, if that is asked for."""
    parties: dict[int, np.ndarray]
    """By id, (samples, d + 2): the position, the REACH, and the vote SHARE."""

    @staticmethod
    def empty(
        classes: int = 1, followed_axes: int = 0, bins: int = BINS, lines: int = 0
    ) -> "Trace":
        """Return a trace without samples.

        Args:
            classes: How many densities it has.
            followed_axes: The dimensions of its path.
            bins: Of each density.
            lines: How many voters' lines it has.
        """
        density = np.empty((0, classes, bins), np.float32)
        shapes = ((len(MEASURES),), (CLUSTERS, 3), (followed_axes,), (lines,))
        series, widths, path, drawn = (np.empty((0, *shape)) for shape in shapes)
        return Trace(np.empty(0, np.int64), density, series, widths, path, drawn, {})

    def __getitem__(self, rows: slice | np.ndarray) -> "Trace":
        arrays = {f.name: getattr(self, f.name)[rows] for f in fields(self)[:-1]}
        return Trace(**arrays, parties={key: track[rows] for key, track in self.parties.items()})

    def until(self, step: float) -> "Trace":
        """Return the samples up to and including `step`."""
        return self[: int(np.searchsorted(self.steps, step, side="right"))]

    def refined_by(self, finer: "Trace") -> "Trace":
        """Return the curves and tracks with the samples of `finer` in place of those it spans.

        The result has no density, no path and no lines.
        """
        if len(finer.steps) < 2 or not np.isfinite(finer.series).any():
            return self
        first, last = np.searchsorted(self.steps, [finer.steps[0], finer.steps[-1] + 1])
        parts, rows = (
            (self[:first], finer, self[last:]),
            first + len(finer.steps) + len(self.steps) - last,
        )
        arrays = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in ("steps", "series", "widths")
        }
        parties = {
            key: np.concatenate(
                [p.parties.get(key, np.full((len(p.steps), track.shape[1]), np.nan)) for p in parts]
            )
            for key, track in (self.parties | finer.parties).items()
        }
        none = np.empty((rows, 0))
        return Trace(
            **arrays, density=np.empty((rows, 0, BINS)), path=none, lines=none, parties=parties
        )

    def column(self, name: str) -> np.ndarray:
        """Return the measure `name` at each sample."""
        return self.series[:, list(MEASURES).index(name)]


def _room(rows: np.ndarray) -> np.ndarray:
    """A fresh buffer that starts with `rows`. Its memory is touched only as rows are added."""
    buffer = np.empty((CAPACITY, *rows.shape[1:]), rows.dtype)
    buffer[: len(rows)] = rows
    return buffer


class TraceRecorder:
    """Collects a trace. Rows that it has handed out never change, so threads may share them."""

    def __init__(self, stride: int, first: int = 0, blank: Trace | None = None) -> None:
        """Sample every `stride` steps from the step `first`, into arrays shaped as in `blank`."""
        self.stride, self._first = stride, first
        """The stride doubles whenever the buffers are full."""
        self.adopt(blank or Trace.empty())

    def adopt(self, trace: Trace) -> None:
        """Go on from a copy of `trace`."""
        self._count = len(trace.steps)
        if self._count > 1:
            self.stride = int(trace.steps[1] - trace.steps[0])
        self._rows = Trace(
            **{f.name: _room(getattr(trace, f.name)) for f in fields(trace)[:-1]},
            parties={key: _room(t) for key, t in trace.parties.items() if not np.isnan(t).all()},
        )

    def forget_from(self, step: float) -> None:
        """Drop the samples at `step` and later."""
        if self._count and self.due - self.stride >= step:
            self.adopt(self.trace.until(step - 1))

    @property
    def trace(self) -> Trace:
        """The samples so far."""
        return self._rows[: self._count]

    @property
    def due(self) -> int:
        """The step of the next sample."""
        return self._first + self._count * self.stride

    def add(
        self,
        state: State,
        measured: Measurements | None,
        density: np.ndarray | None = None,
        voter: int | None = None,
    ) -> None:
        """Add the sample that is due.

        Args:
            state: The run at that step.
            measured: Its measurements, if they were taken.
            density: (classes, BINS); by default that of all voters, over the whole first issue.
            voter: The row of the voter who is followed.
        """
        rows, row, columns = self._rows, self._count, state.space.dimensions + 2
        rows.steps[row] = self.due
        rows.density[row] = state.density(BINS) if density is None else density
        rows.series[row] = list(measured.values.values()) if measured else np.nan
        rows.widths[row] = measured.widths if measured else np.nan
        rows.path[row] = np.nan if voter is None else state.voters[voter]
        if lines := rows.lines.shape[1]:
            rows.lines[row] = state.crowd[0, line_voters(state.count)[:lines]]
        for track in rows.parties.values():
            track[row] = np.nan
        for party, position, reach in zip(
            state.setup.parties, state.parties, state.reach, strict=True
        ):
            if party.id not in rows.parties:
                rows.parties[party.id] = _room(np.full((row, columns), np.nan))
            share = measured.shares[party.id] if measured else np.nan
            rows.parties[party.id][row] = *position, reach, share
        self._count += 1
        if self._count == CAPACITY:
            self.adopt(self.trace[::2])
