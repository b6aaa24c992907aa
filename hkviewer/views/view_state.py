"""All that one picture of a run shows: a snapshot, and what the person is doing to it.

A snapshot is one step of a run. Its trace holds evenly spaced samples of the whole run, and its
details are finer traces of just what is in view. Its horizon is the step at which time axes end.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.trace import Trace
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party, Point, Space
from hkviewer.sweep.band import Band
from hkviewer.views.view_spec import ViewSpec

_MOST_PARTIES_ALL_NAMED = 12
_LARGEST_PARTIES_NAMED = 8
"""With more parties than can all be named, this many of the largest get a label."""


class Comparison(NamedTuple):
    """Another course of the same run, kept for comparison."""

    scenario: Scenario
    trace: Trace


@dataclass(frozen=True)
class ViewState:
    """A snapshot, how it is looked at, and what the person is doing with the pointer.

    Attributes:
        marked: The name of the party whose reach is drawn.
        selected: The name of the party whose handle is drawn larger.
        held: The name and position of a party that is being dragged. It is drawn there at once,
            ahead of the run.
        brush: The centre and radius of the brush that paints voters.
        shows_future: Whether what has been worked out beyond this step is drawn, faintly.
        pointed_radius: The radius whose slider is being pointed at, such as "r_vv".
        pointer: The pixel of the canvas at which values are read out.
        band: Other seeds, drawn behind the curves.
        dashed: Whether the comparison is drawn here. Side by side, it only shares the curves'
            scale.
    """

    snapshot: Snapshot
    spec: ViewSpec
    comparison: Comparison | None = None
    marked: str | None = None
    selected: str | None = None
    held: tuple[str, Point] | None = None
    brush: tuple[Point, float] | None = None
    shows_future: bool = False
    pointed_radius: str | None = None
    pointer: tuple[float, float] | None = None
    band: Band | None = None
    dashed: bool = True

    @property
    def layers(self) -> frozenset[str]:
        """The names of the layers that are switched on."""
        return self.spec.layers

    @property
    def axes(self) -> tuple[int, int]:
        """The two issues that are drawn across and up, beyond 1D."""
        return self.spec.axes

    @property
    def space(self) -> Space:
        return self.snapshot.state.space

    @property
    def dt(self) -> float:
        """The simulated time of one step."""
        return self.snapshot.scenario.run.dt

    def span(self, axis: int) -> Range:
        """Return the opinions in view on the issue `axis`."""
        return self.spec.zoom.span(axis, self.space)

    def drawn_span(self, axis: int) -> Range:
        """Return the opinions on the issue `axis` that the snapshot's images and bins cover.

        While a zoom changes, that is a frame behind `span`.
        """
        return self.snapshot.request.zoom.span(axis, self.space)

    def shows(self, position: object) -> bool:
        """Return whether `position` lies within the opinions that are in view."""
        return self.spec.zoom.shows(position, self.axes, self.space)

    @cached_property
    def parties(self) -> list[tuple[Party, np.ndarray]]:
        """Each party that is present, with the position at which it is drawn."""
        state = self.snapshot.state
        held_name, held_position = self.held or (None, ())

        parties = []
        for party, position in zip(state.setup.parties, state.parties, strict=True):
            if party.name == held_name:
                parties.append((party, np.array(held_position)))
            else:
                parties.append((party, position))
        return parties

    def largest_first(self, parties: list[Party]) -> list[Party]:
        """Return the `parties`, sorted by their present shares of the vote."""
        shares = self.snapshot.measurements.shares
        return sorted(parties, key=lambda party: -shares.get(party.id, 0))

    @cached_property
    def named(self) -> set[str]:
        """The names of the parties that get a label.

        Among many parties, only the largest, the marked one and the selected one do.
        """
        parties = [party for party, _ in self.parties]
        if len(parties) > _MOST_PARTIES_ALL_NAMED:
            parties = self.largest_first(parties)[:_LARGEST_PARTIES_NAMED]

        names = {party.name for party in parties}
        if self.marked:
            names.add(self.marked)
        if self.selected:
            names.add(self.selected)
        return names

    @cached_property
    def time_range(self) -> Range:
        """The simulated times at the two ends of every time axis."""
        if self.spec.zoom.time:
            return self.spec.zoom.time
        return 0.0, self.snapshot.scenario.time_at(self.snapshot.horizon)

    def in_view(self, trace: Trace) -> Trace:
        """Return the samples of `trace` that lie on the time axis, and a few on either side."""
        if not self.spec.zoom.time:
            return trace
        steps_at_ends = np.divide(self.time_range, self.dt)
        first, last = np.searchsorted(trace.steps, steps_at_ends)

        # Curves use only the samples that were measured, so they need one beyond each end.
        measured = np.flatnonzero(measured_samples(trace))
        earlier = measured[measured < first]
        later = measured[measured > last]
        if earlier.size:
            first = earlier[-1]
        if later.size:
            last = later[0]
        return trace[first : last + 1]

    @cached_property
    def trace(self) -> Trace:
        """The finest samples that are known of the time in view."""
        snapshot = self.snapshot
        trace = snapshot.trace
        if snapshot.request.zoom.time or snapshot.request.measures:
            for detail in snapshot.details:
                trace = trace.refined_by(detail.trace)
        if not self.shows_future:
            trace = trace.until(snapshot.step)
        return self.in_view(trace)

    @property
    def followed_voter_trace(self) -> Trace | None:
        """The samples so far that hold the followed voter's path, or None if there are none."""
        snapshot = self.snapshot
        follows_voter = snapshot.influence and isinstance(snapshot.influence.agent, int)
        if not follows_voter or not snapshot.details:
            return None
        trace = snapshot.details[-1].trace.until(snapshot.step)
        return trace if trace.path.size else None

    @cached_property
    def caption(self) -> str:
        """The caption that is showing, or "" if there is none."""
        scenario = self.snapshot.scenario
        if not self.spec.lasting_captions:
            return scenario.caption_at(self.snapshot.time)
        for event in reversed(scenario.events):
            if event.caption and scenario.step_at(event.time) <= self.snapshot.step:
                return event.caption
        return ""

    @cached_property
    def overlay(self) -> Comparison | None:
        """The comparison, as far as it is in view, if it is to be drawn dashed."""
        if not self.dashed or self.comparison is None:
            return None
        scenario, trace = self.comparison
        if len(trace.steps) == 0:
            return None
        return Comparison(scenario, self.in_view(trace))

    @property
    def side_by_side(self) -> bool:
        """Whether the comparison is shown in a pane of its own."""
        return bool(self.snapshot.beside and self.comparison and "side-by-side" in self.layers)

    def split_side_by_side(self) -> tuple["ViewState", "ViewState"]:
        """Return the states of the comparison's pane and of the run's, when `side_by_side`."""
        assert self.snapshot.beside

        # The comparison's pane shares this time axis, and shows no selection, drag or brush.
        shared_zoom = replace(self.spec.zoom, time=self.time_range)
        comparison_state = replace(
            self,
            snapshot=self.snapshot.beside,
            spec=replace(self.spec, zoom=shared_zoom),
            comparison=Comparison(self.snapshot.scenario, self.snapshot.trace),
            selected=None,
            marked=None,
            held=None,
            brush=None,
            shows_future=False,
            band=None,
            dashed=False,
        )
        return comparison_state, replace(self, dashed=False)


def measured_samples(trace: Trace) -> np.ndarray:
    """Return whether each sample was measured. The measure "q_vv" is NaN only where it was not."""
    is_measured: np.ndarray = np.isfinite(trace.column("q_vv"))
    return is_measured


def broken_at_edges(track: np.ndarray, size: np.ndarray, *, periodic: bool) -> np.ndarray:
    """Return the rows of `track`, with a row of NaN wherever it crosses a periodic edge.

    `size` has the width of each column. One that is infinite, such as time's, never wraps.
    """
    if not periodic:
        return track
    moves = np.abs(np.diff(track, axis=0))
    crosses_edge = (moves > size / 2).any(axis=1)
    rows_before_crossing = np.flatnonzero(crosses_edge)
    if rows_before_crossing.size == 0:
        return track
    return np.insert(track, rows_before_crossing + 1, np.nan, axis=0)
