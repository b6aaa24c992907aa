"""All that one picture of a run shows: a snapshot, and what the person is doing to it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.trace import Trace
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party, Point
from hkviewer.sweep.band import Band
from hkviewer.views.view_spec import ViewSpec


class Comparison(NamedTuple):
    """Another course of the same run, kept for comparison."""

    scenario: Scenario
    trace: Trace


@dataclass(frozen=True)
class ViewState:
    """A snapshot, how it is looked at, and what the hand is doing to it."""

    snapshot: Snapshot
    spec: ViewSpec
    comparison: Comparison | None = None
    marked: str | None = None
    """The party whose reach is drawn."""
    selected: str | None = None
    held: tuple[str, Point] | None = None
    """A party under the pointer is drawn there at once, ahead of the run."""
    brush: tuple[Point, float] | None = None
    future: bool = False
    """Whether what has been worked out beyond this step is drawn, faintly."""
    radius: str | None = None
    """The radius whose slider is being pointed at, such as "r_vv"."""
    pointer: tuple[float, float] | None = None
    """Where on the canvas values are read out."""
    band: Band | None = None
    """Other seeds, drawn behind the curves."""
    dashed: bool = True
    """Whether the comparison is drawn here. Side by side, it only shares the curves' scale."""

    @property
    def layers(self) -> frozenset[str]:
        """The names of the layers that are switched on."""
        return self.spec.layers

    @property
    def axes(self) -> tuple[int, int]:
        """The issues across and up the compass."""
        return self.spec.axes

    def span(self, axis: int) -> Range:
        """Return the opinions in view on the issue `axis`."""
        return self.spec.zoom.span(axis, self.snapshot.state.space)

    def shows(self, position: object) -> bool:
        """Return whether `position` lies within the opinions that are in view."""
        return self.spec.zoom.shows(position, self.axes, self.snapshot.state.space)

    def drawn_span(self, axis: int) -> Range:
        """Return the opinions on the issue `axis` that the snapshot's images and bins cover.

        While a zoom changes, that is a frame behind `span`.
        """
        return self.snapshot.request.zoom.span(axis, self.snapshot.state.space)

    @cached_property
    def parties(self) -> list[tuple[Party, np.ndarray]]:
        """Each party that is present, with where it is drawn."""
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

    def in_view(self, trace: Trace) -> Trace:
        """Return the samples of `trace` that lie on the time axis, and a few on either side."""
        if not self.spec.zoom.time:
            return trace
        first, last = np.searchsorted(trace.steps, np.divide(self.time_range, self.dt))
        measured = np.flatnonzero(np.isfinite(trace.column("q_vv")))
        before, after = measured[measured < first][-1:], measured[measured > last][:1]
        return trace[min([first, *before]) : max([last, *after]) + 1]

    @cached_property
    def trace(self) -> Trace:
        """The finest samples that are known of the time in view."""
        snapshot, trace = self.snapshot, self.snapshot.trace
        if snapshot.request.zoom.time or snapshot.request.measures:
            for detail in snapshot.details:
                trace = trace.refined_by(detail.trace)
        return self.in_view(trace if self.future else trace.until(snapshot.step))

    @cached_property
    def time_range(self) -> Range:
        """The simulated times at the two ends of every time axis."""
        return self.spec.zoom.time or (0.0, self.snapshot.scenario.time_at(self.snapshot.horizon))

    @cached_property
    def caption(self) -> str:
        """The caption that is showing, or nothing."""
        scenario, step = self.snapshot.scenario, self.snapshot.step
        if not self.spec.lasting_captions:
            return scenario.caption_at(self.snapshot.time)
        begun = (
            e for e in reversed(scenario.events) if e.caption and scenario.step_at(e.time) <= step
        )
        return next((event.caption for event in begun), "")

    @property
    def dt(self) -> float:
        """The simulated time of one step."""
        return self.snapshot.scenario.run.dt

    @cached_property
    def overlay(self) -> Comparison | None:
        """The comparison, as far as it is in view, if it is to be drawn dashed."""
        if not (self.dashed and self.comparison and len(self.comparison.trace.steps)):
            return None
        return self.comparison._replace(trace=self.in_view(self.comparison.trace))

    def halves(self) -> list["ViewState"]:
        """Return what each pane shows: the comparison and then the run, or else just this."""
        snapshot, other = self.snapshot, self.snapshot.beside
        if not (other and self.comparison and "side-by-side" in self.layers):
            return [self]
        spec = replace(self.spec, zoom=replace(self.spec.zoom, time=self.time_range))
        before = replace(
            self,
            snapshot=other,
            spec=spec,
            comparison=Comparison(snapshot.scenario, snapshot.trace),
            selected=None,
            marked=None,
            held=None,
            brush=None,
            future=False,
            band=None,
            dashed=False,
        )
        return [before, replace(self, dashed=False)]


def unwrapped(track: np.ndarray, size: np.ndarray, periodic: bool) -> np.ndarray:
    """Return the rows of `track`, with a row of NaN wherever it crosses a `periodic` edge.

    `size` has the width of each column. One that is infinite, such as time's, never wraps.
    """
    if not periodic:
        return track
    jumps = np.flatnonzero((np.abs(np.diff(track, axis=0)) > size / 2).any(axis=1))
    return np.insert(track, jumps + 1, np.nan, axis=0) if len(jumps) else track
