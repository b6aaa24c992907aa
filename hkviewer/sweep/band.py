"""The same scenario with other seeds, as curves: they show whether a run is typical."""

import math
from collections import Counter
from collections.abc import Callable, Generator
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

_SAMPLES = 100
ENOUGH = 3
"""With fewer runs than this, there is no band."""


class Course(NamedTuple):
    """The run with one `seed`, and its `trace`."""

    seed: int
    trace: Trace


class Spread(NamedTuple):
    """One curve over the runs of a band.

    Attributes:
        quantiles: (3, samples): 10%, the median and 90%.
        outliers: The seed and the curve of each run that strays furthest from that band.
    """

    quantiles: np.ndarray
    outliers: list[tuple[int, np.ndarray]]


def _runs(count: int) -> str:
    return f"{count} run{'s' * (count != 1)}"


@dataclass(frozen=True, eq=False)
class Band:
    """The `courses` that have arrived of `scenario`, in the order of their seeds."""

    scenario: Scenario
    courses: tuple[Course, ...]
    _known: dict[object, Spread] = field(default_factory=dict, repr=False)

    @property
    def times(self) -> np.ndarray:
        """The simulated time of each sample."""
        return self.courses[0].trace.steps * self.scenario.run.dt

    def spread(self, key: object, read: Callable[[Trace], np.ndarray]) -> Spread:
        """Return the spread of the curve that `read` takes from a trace. It is kept under `key`."""
        if key not in self._known:
            curves = np.array([read(course.trace) for course in self.courses])
            low, _, high = quantiles = np.quantile(curves, [0.1, 0.5, 0.9], axis=0)
            away = np.nan_to_num(np.maximum(low - curves, curves - high)).clip(0).mean(axis=1)
            furthest = [run for run in np.argsort(-away)[:2] if away[run] > 1e-9]
            outliers = [(self.courses[run].seed, curves[run]) for run in furthest]
            self._known[key] = Spread(quantiles, outliers)
        return self._known[key]

    def summary(self) -> str:
        """Return a sentence on who has the most votes at the end, and on the clusters there."""
        names, wins, clusters = {p.id: p.name for p in self.scenario.all_parties}, [], []
        for _, trace in self.courses:
            shares = {names[key]: track[-1, SHARE] for key, track in trace.parties.items()}
            if voted := {name: share for name, share in shares.items() if share > 0}:
                wins.append(max(voted, key=voted.__getitem__))
            if math.isfinite(count := trace.column("cluster_count")[-1]):
                clusters.append(int(count))
        parts = {
            "Most votes at the end": [
                f"{name} in {_runs(n)}" for name, n in Counter(wins).most_common(6)
            ],
            "Clusters at the end": [
                f"{k} in {_runs(n)}" for k, n in Counter(clusters).most_common(4)
            ],
        }
        told = (f"{title}: {', '.join(each)}." for title, each in parts.items() if each)
        return " ".join([f"{len(self.courses)} other seeds.", *told])


def _run(base: Scenario, cell: Cell, stop: np.ndarray) -> Result:
    scenario = with_seed(base, cell.seed)
    engine, recorder = Engine(scenario, threads=1, stop=stop), TraceRecorder(1)
    steps = np.unique(np.linspace(0, scenario.steps, _SAMPLES + 1).round().astype(np.int64))
    for state in engine.states_at(steps.tolist()):
        recorder.add(state, measure(state, scenario.election))
    trace = recorder.trace[np.arange(len(steps))]  # A copy, without the recorder's spare room.
    return Result(cell, course=replace(trace, steps=steps, density=trace.density[:, :0]))


def growing_band(scenario: Scenario, runs: int, workers: int) -> Generator[Band, None, None]:
    """Run `scenario` with the `runs` seeds after its own, on `workers` threads.

    The band so far is yielded at least ten times a second. Closing the generator stops the runs.
    """
    cells = (Cell((run,), (), 0, seed_after(scenario, run + 1)) for run in range(runs))
    band = Band(scenario, ())
    with closing(on_threads(scenario, cells, workers, _run)) as results:
        for result in results:
            if result and result.error:
                raise InputError(f"the run with the seed {result.cell.seed} failed: {result.error}")
            if result:
                courses = (*band.courses, Course(result.cell.seed, result.course))
                band = Band(scenario, tuple(sorted(courses, key=lambda course: course.seed)))
            yield band
