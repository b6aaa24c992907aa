"""The band: the same scenario run with other seeds, whose curves show whether a run is typical."""

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError
from hkviewer.playback.trace import SHARE, Trace, TraceRecorder, measure
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.executors import on_threads
from hkviewer.sweep.plan import Cell, seed_after, with_seed

FEWEST_RUNS = 3
"""With fewer runs than this, there is no band."""
_INTERVALS = 100
"""Each run is measured at its start, and at the end of this many equal stretches."""
_MOST_OUTLIERS = 2
_MOST_WINNERS_LISTED = 6
_MOST_CLUSTER_COUNTS_LISTED = 4


class Course(NamedTuple):
    """One run of a band. Its `trace` has the measures and the parties at each sampled step."""

    seed: int
    trace: Trace


class Spread(NamedTuple):
    """One curve over all the runs of a band.

    Attributes:
        quantiles: (3, samples): 10%, the median and 90%.
        outliers: The seed and the curve of up to two runs that stray furthest outside that range.
    """

    quantiles: np.ndarray
    outliers: list[tuple[int, np.ndarray]]


def _winner_of(trace: Trace, names: dict[int, str]) -> str | None:
    """Return the name of the party with the most votes at the end, or None if nobody votes."""
    shares = {names[party_id]: track[-1, SHARE] for party_id, track in trace.parties.items()}
    with_votes = [name for name, share in shares.items() if share > 0]
    return max(with_votes, key=lambda name: shares[name], default=None)


def _commonest(outcomes: Iterable[object], limit: int) -> str:
    """List the commonest outcomes, like "Left in 3 runs, Right in 1 run"."""
    phrases = []
    for outcome, count in Counter(outcomes).most_common(limit):
        runs = "run" if count == 1 else "runs"
        phrases.append(f"{outcome} in {count} {runs}")
    return ", ".join(phrases)


@dataclass(frozen=True, eq=False)
class Band:
    """The runs of a scenario that have finished so far, in the order of their seeds."""

    scenario: Scenario
    courses: tuple[Course, ...]
    _spreads: dict[object, Spread] = field(default_factory=dict, repr=False)

    @property
    def times(self) -> np.ndarray:
        """The simulated time of each sample."""
        return np.asarray(self.courses[0].trace.steps * self.scenario.run.dt)

    def spread(self, key: object, read: Callable[[Trace], np.ndarray]) -> Spread:
        """Return the spread of the curve that `read` takes from a trace. It is cached by `key`."""
        if key not in self._spreads:
            self._spreads[key] = self._compute_spread(read)
        return self._spreads[key]

    def _compute_spread(self, read: Callable[[Trace], np.ndarray]) -> Spread:
        curves = np.array([read(course.trace) for course in self.courses])
        quantiles = np.quantile(curves, [0.1, 0.5, 0.9], axis=0)
        low, _, high = quantiles

        excess = np.maximum(low - curves, curves - high)  # Negative within the range.
        distance_outside = np.nan_to_num(excess).clip(min=0)
        mean_distance = distance_outside.mean(axis=1)
        furthest_first = np.argsort(-mean_distance)
        outliers = []
        for run in furthest_first[:_MOST_OUTLIERS]:
            if mean_distance[run] > 1e-9:
                outliers.append((self.courses[run].seed, curves[run]))
        return Spread(quantiles, outliers)

    def _winners(self) -> list[str]:
        """Return the name of the winner of each run that has one."""
        names = {party.id: party.name for party in self.scenario.all_parties}
        winners = [_winner_of(course.trace, names) for course in self.courses]
        return [name for name in winners if name is not None]

    def _cluster_counts(self) -> list[int]:
        """Return the number of clusters at the end of each run in which they are counted."""
        counts = [course.trace.column("cluster_count")[-1] for course in self.courses]
        return [int(count) for count in counts if math.isfinite(count)]

    def summary(self) -> str:
        """Return sentences on who has the most votes at the end, and on the clusters there."""
        sentences = [f"{len(self.courses)} other seeds."]
        winners = _commonest(self._winners(), _MOST_WINNERS_LISTED)
        if winners:
            sentences.append(f"Most votes at the end: {winners}.")
        cluster_counts = _commonest(self._cluster_counts(), _MOST_CLUSTER_COUNTS_LISTED)
        if cluster_counts:
            sentences.append(f"Clusters at the end: {cluster_counts}.")
        return " ".join(sentences)


def _record_course(base: Scenario, cell: Cell, stop: np.ndarray) -> Result:
    """Run `base` with the cell's seed. The result's `course` has its samples, without densities."""
    scenario = with_seed(base, cell.seed)
    engine = Engine(scenario, threads=1, stop=stop)
    steps = np.unique(np.linspace(0, scenario.steps, _INTERVALS + 1).round().astype(np.int64))

    # The steps are not quite evenly spaced, so the recorder's own are replaced afterwards.
    recorder = TraceRecorder(stride=1)
    for state in engine.states_at(steps.tolist()):
        recorder.add(state, measure(state, scenario.election))
    trace = recorder.trace[np.arange(len(steps))]  # A copy, without the recorder's spare room.
    no_density = trace.density[:, :0]
    return Result(cell, course=replace(trace, steps=steps, density=no_density))


def _with_result(band: Band, result: Result) -> Band:
    seed = result.cell.seed
    if result.error:
        raise InputError(f"the run with the seed {seed} failed: {result.error}")
    courses = [*band.courses, Course(seed, result.course)]
    courses.sort(key=lambda course: course.seed)
    return Band(band.scenario, tuple(courses))


def growing_band(scenario: Scenario, runs: int, workers: int) -> Generator[Band, None, None]:
    """Run `scenario` with the `runs` seeds after its own, on `workers` threads.

    The band so far is yielded at least ten times a second. Closing the generator stops the runs.
    """
    cells = (
        Cell(index=(run,), changes=(), repeat=0, seed=seed_after(scenario, run + 1))
        for run in range(runs)
    )
    band = Band(scenario, courses=())
    with closing(on_threads(scenario, cells, workers, work=_record_course)) as results:
        for result in results:
            if result:
                band = _with_result(band, result)
            yield band
