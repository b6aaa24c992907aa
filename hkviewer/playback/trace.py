"""The course of a run in a bounded number of samples: what the plots over time draw."""

from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.measures import MEASURES, take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.scenario.types import ElectionRules
from hkviewer.theory.widths import PredictedCluster, predict

CAPACITY = 1400
"""When a trace reaches this many samples, every other one is dropped."""
BINS = 256
"""The usual number of bins in a sample's density."""
KEPT_CLUSTERS = 6
"""How many of the largest clusters have their width kept."""
_MOST_LINES = 200

# The two columns of a party's track that come after its position.
REACH = -2
SHARE = -1


def line_voters(count: int) -> np.ndarray:
    """Return the rows of the voters whose paths are drawn as lines: all `count`, or 200 of them."""
    return np.linspace(0, count - 1, min(count, _MOST_LINES)).round().astype(np.intp)


class Measurements(NamedTuple):
    """The measurements of one moment.

    Attributes:
        values: Every measure, by name. A measure that is taken on demand is NaN unless asked for.
        estimated: Whether the clustering and the consensus come from a sample of pairs of voters.
        shares: The vote shares, by party id.
        bases: For each party, the share of voters whom it alone reaches.
        clusters: The clusters, largest first.
        widths: (KEPT_CLUSTERS, 3). For each large cluster, its std, its predicted std, and
            its party's id, SWING or DISAFFECTED. What is missing or does not apply is NaN.
        searched: Whether clusters were looked for.
    """

    values: dict[str, float]
    estimated: bool
    shares: dict[int, float]
    bases: tuple[float, ...]
    clusters: tuple[PredictedCluster, ...]
    widths: np.ndarray
    searched: bool = True


def _side_of(cluster: PredictedCluster, party_ids: list[int]) -> int:
    if cluster.kind == "swing":
        return SWING
    if cluster.kind == "disaffected":
        return DISAFFECTED
    return party_ids[cluster.parties[0]]


def _widths_of(clusters: tuple[PredictedCluster, ...], party_ids: list[int]) -> np.ndarray:
    widths = np.full((KEPT_CLUSTERS, 3), np.nan)
    for row, cluster in enumerate(clusters[:KEPT_CLUSTERS]):
        predicted_std = cluster.predicted_std if cluster.covered else np.nan
        widths[row] = (cluster.std, predicted_std, _side_of(cluster, party_ids))
    return widths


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
    moment = Moment(state, rules)
    party_ids = [party.id for party in state.setup.parties]
    clusters = predict(state, moment.clusters) if find_clusters else ()
    return Measurements(
        shares=dict(zip(party_ids, moment.tally.shares, strict=True)),
        bases=tuple((state.census.bases / state.count).tolist()),
        values=take_measures(moment, asked),
        estimated=moment.diagnostics.estimated,
        clusters=clusters,
        widths=_widths_of(clusters, party_ids),
        searched=find_clusters,
    )


@dataclass(frozen=True)
class Trace:
    """Samples of a run. Each array has a row for each sample, and indexing selects samples.

    NaN stands where a party was absent, or where a sample was not measured.

    Attributes:
        steps: The step of each sample.
        density: (samples, classes, bins), along the first issue, where a class is the voters of one
            colour. All voters, spread evenly over the bins, would give 1.
        series: (samples, measures), in the order of `MEASURES`.
        widths: (samples, KEPT_CLUSTERS, 3), as in `Measurements`.
        path: (samples, d), the position of the followed voter. Without one it is (samples, 0).
        lines: (samples, voters), the first issue of each voter in `line_voters`. Unless lines were
            asked for, it is (samples, 0).
        parties: Each party's track, by its id. A track is (samples, d + 2): the position, the
            REACH, and the vote SHARE.
    """

    steps: np.ndarray
    density: np.ndarray
    series: np.ndarray
    widths: np.ndarray
    path: np.ndarray
    lines: np.ndarray
    parties: dict[int, np.ndarray]

    @staticmethod
    def empty(
        classes: int = 1, followed_axes: int = 0, bins: int = BINS, lines: int = 0
    ) -> "Trace":
        """Return a trace without samples.

        Each sample will have a density of `classes` × `bins`, a path with `followed_axes`
        coordinates, and the opinions of `lines` voters.
        """
        return Trace(
            steps=np.empty(0, np.int64),
            density=np.empty((0, classes, bins), np.float32),
            series=np.empty((0, len(MEASURES))),
            widths=np.empty((0, KEPT_CLUSTERS, 3)),
            path=np.empty((0, followed_axes)),
            lines=np.empty((0, lines)),
            parties={},
        )

    def __getitem__(self, rows: slice | np.ndarray) -> "Trace":
        return Trace(
            steps=self.steps[rows],
            density=self.density[rows],
            series=self.series[rows],
            widths=self.widths[rows],
            path=self.path[rows],
            lines=self.lines[rows],
            parties={party_id: track[rows] for party_id, track in self.parties.items()},
        )

    def until(self, step: float) -> "Trace":
        """Return the samples up to and including `step`."""
        count = int(np.searchsorted(self.steps, step, side="right"))
        return self[:count]

    def refined_by(self, finer: "Trace") -> "Trace":
        """Return this trace with the samples of `finer` in place of its own, where they overlap.

        The result is for curves and tracks, and has no density, no path and no lines. If `finer`
        has fewer than two samples, or none that was measured, this trace is returned as it is.
        """
        if len(finer.steps) < 2 or not np.isfinite(finer.series).any():
            return self
        start = np.searchsorted(self.steps, finer.steps[0])
        end = np.searchsorted(self.steps, finer.steps[-1], side="right")
        parts = [self[:start], finer, self[end:]]

        parties = {}
        for party_id, track in (self.parties | finer.parties).items():
            pieces = [_track_in(part, party_id, columns=track.shape[1]) for part in parts]
            parties[party_id] = np.concatenate(pieces)

        steps = np.concatenate([part.steps for part in parts])
        return Trace(
            steps=steps,
            density=np.empty((len(steps), 0, BINS)),
            series=np.concatenate([part.series for part in parts]),
            widths=np.concatenate([part.widths for part in parts]),
            path=np.empty((len(steps), 0)),
            lines=np.empty((len(steps), 0)),
            parties=parties,
        )

    def column(self, name: str) -> np.ndarray:
        """Return the measure `name` at each sample."""
        return self.series[:, list(MEASURES).index(name)]


def _track_in(trace: Trace, party_id: int, columns: int) -> np.ndarray:
    """Return the party's track, which is all NaN if the trace does not know the party."""
    if party_id in trace.parties:
        return trace.parties[party_id]
    return np.full((len(trace.steps), columns), np.nan)


def _new_buffer(rows: np.ndarray) -> np.ndarray:
    """Return room for a full trace, starting with `rows`. The rest takes no memory until used."""
    buffer = np.empty((CAPACITY, *rows.shape[1:]), rows.dtype)
    buffer[: len(rows)] = rows
    return buffer


class TraceRecorder:
    """Collects a trace, one sample at a time.

    The traces that it hands out are views of its buffers. Their rows are never written again, so
    threads may share them: to drop samples, it moves to new buffers.

    Attributes:
        stride: The steps from one sample to the next. It doubles whenever the buffers are full.
    """

    def __init__(self, stride: int, first: int = 0, blank: Trace | None = None) -> None:
        """Sample every `stride` steps from the step `first`, into arrays shaped as in `blank`."""
        self.stride = stride
        self._first = first
        self.adopt(blank or Trace.empty())

    def adopt(self, trace: Trace) -> None:
        """Go on from a copy of `trace`, at its stride. Parties that it never shows are dropped."""
        self._count = len(trace.steps)
        if self._count > 1:
            self.stride = int(trace.steps[1] - trace.steps[0])

        parties = {}
        for party_id, track in trace.parties.items():
            if not np.isnan(track).all():
                parties[party_id] = _new_buffer(track)
        self._buffers = Trace(
            steps=_new_buffer(trace.steps),
            density=_new_buffer(trace.density),
            series=_new_buffer(trace.series),
            widths=_new_buffer(trace.widths),
            path=_new_buffer(trace.path),
            lines=_new_buffer(trace.lines),
            parties=parties,
        )

    def forget_from(self, step: float) -> None:
        """Drop the samples at `step` and later."""
        last_sampled = self.due_step - self.stride
        if self._count and last_sampled >= step:
            self.adopt(self.trace.until(step - 1))

    @property
    def trace(self) -> Trace:
        """The samples so far."""
        return self._buffers[: self._count]

    @property
    def due_step(self) -> int:
        """The step of the next sample."""
        return self._first + self._count * self.stride

    def add(
        self,
        state: State,
        measurements: Measurements | None,
        density: np.ndarray | None = None,
        voter: int | None = None,
    ) -> None:
        """Add the sample that is due. `state` must be the run at that step.

        `density` is (classes, bins). By default it is that of all voters, over the whole first
        issue. `voter` is the row of the voter who is followed.
        """
        buffers = self._buffers
        row = self._count
        buffers.steps[row] = self.due_step
        buffers.density[row] = state.density(BINS) if density is None else density
        buffers.path[row] = np.nan if voter is None else state.voters[voter]
        if measurements:
            buffers.series[row] = list(measurements.values.values())
            buffers.widths[row] = measurements.widths
        else:
            buffers.series[row] = np.nan
            buffers.widths[row] = np.nan

        line_count = buffers.lines.shape[1]
        if line_count:
            buffers.lines[row] = state.crowd[0, line_voters(state.count)[:line_count]]
        self._add_parties(row, state, measurements)

        self._count += 1
        if self._count == CAPACITY:
            every_other_sample = self.trace[::2]
            self.adopt(every_other_sample)

    def _add_parties(self, row: int, state: State, measurements: Measurements | None) -> None:
        tracks = self._buffers.parties
        for track in tracks.values():
            track[row] = np.nan  # This stays for a party that has left.

        present = zip(state.setup.parties, state.parties, state.reach, strict=True)
        for party, position, reach in present:
            if party.id not in tracks:
                absent_so_far = np.full((row, state.space.dimensions + 2), np.nan)
                tracks[party.id] = _new_buffer(absent_so_far)
            share = measurements.shares[party.id] if measurements else np.nan
            tracks[party.id][row] = (*position, reach, share)
