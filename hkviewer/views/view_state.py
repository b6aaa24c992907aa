"""All that one picture of a run shows: a snapshot, and what the person is doing to it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party, Point


class Comparison(NamedTuple):
    """Another course of the same run, kept for comparison."""

    scenario: Scenario
    trace: Trace


@dataclass(frozen=True)
class ViewState:
    snapshot: Snapshot
    layers: frozenset[str]
    comparison: Comparison | None = None
    axes: tuple[int, int] = (0, 1)
    marked: str | None = None
    """The party whose reach is drawn."""
    selected: str | None = None
    held: tuple[str, Point] | None = None
    """A party under the pointer is drawn there at once, ahead of the run."""
    brush: tuple[Point, float] | None = None
    future: bool = False
    """Whether what has been worked out beyond this step is drawn, faintly."""
    curves: tuple[str, ...] = ("q_vv", "d_hat")
    """The measures that are plotted and read out."""

    @cached_property
    def parties(self) -> list[tuple[Party, np.ndarray]]:
        state, (name, at) = self.snapshot.state, self.held or (None, ())
        return [
            (party, np.array(at) if party.name == name else position)
            for party, position in zip(state.setup.parties, state.parties, strict=True)
        ]

    @cached_property
    def named(self) -> set[str]:
        """The parties that get a label: of many, the largest, and those under the hand."""
        shares = self.snapshot.measurements.shares
        ranked = sorted((party for party, _ in self.parties), key=lambda p: -shares.get(p.id, 0))
        largest = ranked if len(ranked) <= 12 else ranked[:8]
        return {party.name for party in largest} | set(filter(None, (self.marked, self.selected)))

    @cached_property
    def trace(self) -> Trace:
        trace = self.snapshot.trace
        return trace if self.future else trace.until(self.snapshot.step)

    @cached_property
    def time_range(self) -> tuple[float, float]:
        return 0.0, self.snapshot.scenario.time_at(self.snapshot.horizon)

    @property
    def dt(self) -> float:
        return self.snapshot.scenario.run.dt

    @property
    def has_comparison(self) -> bool:
        return self.comparison is not None and len(self.comparison.trace.steps) > 0


def unwrapped(track: np.ndarray, size: np.ndarray, periodic: bool) -> np.ndarray:
    """Rows of coordinates, with a row of NaN wherever the track crosses the seam.

    A column whose size is infinite, such as time, never wraps.
    """
    if not periodic:
        return track
    jumps = np.flatnonzero((np.abs(np.diff(track, axis=0)) > size / 2).any(axis=1))
    return np.insert(track, jumps + 1, np.nan, axis=0) if len(jumps) else track
