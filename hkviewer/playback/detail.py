"""The detail: further samples of a run, for views that need more than its main trace holds.

A trace is the series of samples that the plots over time draw. The main one covers the whole run,
with one density of all voters. A detail is a second trace, which can hold a zoom in time or
opinion, a followed voter's path, a density for each colour, the paths of many voters as lines, or
the measures that are taken only on demand.
"""

import math
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.raster import add_class_counts
from hkviewer.playback.colouring import kept_class_count, voter_classes
from hkviewer.playback.pacing import COSTLY_NS, SAMPLES, measured_every, measuring_cost
from hkviewer.playback.snapshot import Detail, SnapshotRequest
from hkviewer.playback.trace import BINS, CAPACITY, Trace, TraceRecorder, line_voters, measure
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario

_SAMPLES_FOR_PRINT = CAPACITY - 10
"""An exported figure gets nearly as many samples as a trace can hold.

The rest is room for the samples just outside the view, since a full trace drops every other one.
"""
_SHORT_STRETCH = SAMPLES / 4
"""In steps. A step has at most one sample, so this gives at most a quarter of the usual number."""
_FEWEST_VOTERS_PER_BIN = 4


def class_density(
    state: State, classes: np.ndarray, count: int, span: Range, bins: int
) -> np.ndarray:
    """Return the density of each of `count` classes along the first issue: float32 (count, bins).

    A class is the voters of one colour, and `classes` has each voter's, from 0. The bins cover the
    opinions in `span`, and all voters, spread evenly over that span, would give 1.
    """
    if count == 1 and span == (0, state.space.size[0]):
        return state.density(bins)[None].astype(np.float32)  # The state caches this histogram.
    low, high = span
    counts = np.zeros((count, bins), np.float32)
    first_issue = state.crowd[0]
    add_class_counts(first_issue, classes, low, high, counts)
    return np.asarray(counts * np.float32(bins / state.count))


class _Plan(NamedTuple):
    """What a detail is to hold.

    Attributes:
        first: The step of the first sample.
        last: No sample comes after this step.
        stride: The steps from one sample to the next.
        span: The opinions on the first issue that the density covers.
        colour: The colouring that splits the density: "start" or "group", under which a voter has
            one colour for the whole run, or else "none".
        voter_row: The row of the voter who is followed.
        bins: A multiple of BINS, so that the histogram's coarser bins are sums of these.
        measured: Whether samples are measured at all.
        on_demand: Which of the measures on demand are taken.
        line_count: How many voters have their path drawn as a line.
    """

    first: int
    last: int
    stride: int
    span: Range
    colour: str
    voter_row: int | None
    bins: int
    measured: bool
    on_demand: frozenset[str]
    line_count: int


def _followed_row(request: SnapshotRequest, scenario: Scenario) -> int | None:
    """Return the row of the followed agent, unless that is a party or no longer exists."""
    # A voter is given by its row, and a party by its name.
    if isinstance(request.follow, int) and request.follow < scenario.voters.count:
        return request.follow
    return None


def _steps_in_view(request: SnapshotRequest, scenario: Scenario, horizon: int) -> tuple[int, int]:
    if not request.zoom.time:
        return 0, horizon
    start, end = request.zoom.time
    return scenario.step_at(start), scenario.step_at(end)


def _bins_for_print(pixels: tuple[int, int], voter_count: int) -> int:
    """Return up to a bin for each row of pixels, as a multiple of BINS."""
    _, height = pixels
    wanted = min(height, voter_count // _FEWEST_VOTERS_PER_BIN)
    return BINS * max(1, wanted // BINS)


def _plan_for(
    request: SnapshotRequest, scenario: Scenario, horizon: int, grain: int
) -> _Plan | None:
    """Return the detail that the request needs, or None if the main trace is enough."""
    # Voters are drawn over time only in 1D.
    is_1d = scenario.space.dimensions == 1
    has_classes = is_1d and kept_class_count(request.colour, scenario) > 1
    has_lines = is_1d and request.lines
    print_pixels = request.print_pixels if is_1d else None

    is_zoomed = bool(request.zoom.time) or (is_1d and bool(request.zoom.issues))
    voter_row = _followed_row(request, scenario)
    needs_more_of_the_voters = has_classes or has_lines or voter_row is not None
    if not (is_zoomed or print_pixels or needs_more_of_the_voters or request.measures):
        return None

    first, last = _steps_in_view(request, scenario, horizon)
    samples = _SAMPLES_FOR_PRINT if print_pixels else SAMPLES
    wanted_stride = (last - first) / samples
    stride = grain * max(1, math.ceil(wanted_stride / grain))  # Rounded up to a whole grain.
    # Samples fall on multiples of the stride, and reach just beyond the view at both ends.
    step_before_view = max(first - 1, 0)
    whole_issue = (0.0, scenario.space.size[0])
    return _Plan(
        first=step_before_view // stride * stride,
        last=last + stride,
        stride=stride,
        span=request.zoom.span(axis=0, space=scenario.space) if is_1d else whole_issue,
        colour=request.colour if has_classes else "none",
        voter_row=voter_row,
        bins=_bins_for_print(print_pixels, scenario.voters.count) if print_pixels else BINS,
        # The curves of a zoom in time are drawn from these finer samples, so they need measures.
        measured=bool(request.zoom.time or request.measures),
        on_demand=request.measures,
        line_count=len(line_voters(scenario.voters.count)) if has_lines else 0,
    )


def _can_stand_in(old: _Plan | None, new: _Plan | None) -> bool:
    """Return whether the old plan's detail may be shown until that of the new plan is ready.

    A detail carries its own steps and span, so it is drawn in the right place under any zoom. It
    does not say whose colours or path it has, and would be taken for those of the new request.
    """
    if old is None or new is None:
        return False
    return old.colour == new.colour and old.voter_row == new.voter_row


class DetailRecorder:
    """Collects the detail that a request needs.

    Its owner calls `aim` with the request, then `add` at each `due_step`, and `drop_stand_in`
    once no known step is missing.
    """

    def __init__(self) -> None:
        self._plan: _Plan | None = None
        self._recorder = TraceRecorder(stride=1)
        self._stand_in: Detail | None = None
        """An earlier detail, shown over the coarse main trace while a new zoom is worked out."""

    def aim(
        self, request: SnapshotRequest, scenario: Scenario, horizon: int, grain: int = 1
    ) -> None:
        """Start a new detail, unless the present one already suits the request.

        `horizon` is the step at which the whole time axis ends. `grain` is the number of steps from
        one available state to the next: 1 in a live run, and a frame's worth in a recording.
        """
        plan = _plan_for(request, scenario, horizon, grain)
        if plan == self._plan:
            return

        if not _can_stand_in(self._plan, plan):
            self._stand_in = None
        elif self._stand_in is None:
            # A stand-in that is still there is kept, as the detail after it has not caught up.
            self._stand_in = self.details[-1]

        self._plan = plan
        if plan:
            blank = Trace.empty(
                classes=kept_class_count(plan.colour, scenario),
                followed_axes=0 if plan.voter_row is None else scenario.space.dimensions,
                bins=plan.bins,
                lines=plan.line_count,
            )
            self._recorder = TraceRecorder(plan.stride, first=plan.first, blank=blank)

    @property
    def due_step(self) -> float:
        """The step whose state is wanted next; infinity if none is."""
        if self._plan and self._recorder.due_step <= self._plan.last:
            return self._recorder.due_step
        return math.inf

    def add(self, scenario: Scenario, state: State) -> None:
        """Take the sample that is due. `state` must be the run at that step."""
        plan = self._plan
        assert plan
        density = class_density(
            state,
            classes=voter_classes(plan.colour, scenario, state),
            count=kept_class_count(plan.colour, scenario),
            span=plan.span,
            bins=plan.bins,
        )
        measurements = None
        if self._is_measurement_due(plan, scenario):
            measurements = measure(state, scenario.election, asked=plan.on_demand)
        self._recorder.add(state, measurements, density=density, voter=plan.voter_row)

    def _is_measurement_due(self, plan: _Plan, scenario: Scenario) -> bool:
        if not plan.measured:
            return False
        # A short stretch has few samples, so each can be measured unless that is costly.
        is_short = plan.last - plan.first < _SHORT_STRETCH
        if is_short and measuring_cost(scenario) < COSTLY_NS:
            return True
        sample = self._recorder.due_step // plan.stride
        return sample % measured_every(scenario, plan.stride) == 0

    def drop_stand_in(self) -> None:
        """Drop the stand-in. Call this once the present detail has every step that is known."""
        self._stand_in = None

    def forget_from(self, step: float) -> None:
        """Drop the samples at `step` and later."""
        self._recorder.forget_from(step)
        if self._stand_in:
            shortened = self._stand_in.trace.until(step - 1)
            self._stand_in = Detail(shortened, self._stand_in.span)

    @property
    def details(self) -> tuple[Detail, ...]:
        """The details to draw over the main trace: any stand-in, and then the present one."""
        if not self._plan:
            return ()
        present = Detail(self._recorder.trace, self._plan.span)
        if self._stand_in:
            return (self._stand_in, present)
        return (present,)
