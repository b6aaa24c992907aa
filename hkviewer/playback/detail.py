"""A second trace, of just what is in view: a zoom, a voter, colours, or measures on demand."""

import math
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.raster import class_counts
from hkviewer.playback.colouring import class_count, voter_classes
from hkviewer.playback.pacing import DEAR, SAMPLES, measured_every, measuring_cost
from hkviewer.playback.snapshot import Detail, SnapshotRequest
from hkviewer.playback.trace import BINS, CAPACITY, Trace, TraceRecorder, line_voters, measure
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario


def class_density(
    state: State, classes: np.ndarray, count: int, span: Range, bins: int
) -> np.ndarray:
    """Return the density of each class along the first issue: float32 (count, bins).

    Args:
        state: The voters.
        classes: Each voter's, from 0.
        count: How many classes there are.
        span: The opinions that the bins cover. All voters, spread evenly over it, would give 1.
        bins: How many there are.
    """
    if count == 1 and span == (0, state.space.size[0]):
        return state.density(bins)[None].astype(np.float32)
    counts = np.zeros((count, bins), np.float32)
    class_counts(state.crowd[0], classes, *span, counts)
    return np.asarray(counts * np.float32(bins / state.count))


class _Plan(NamedTuple):
    first: int
    last: int
    stride: int
    span: Range
    colour: str
    """One under which voters keep their class, or "none"."""
    voter: int | None
    bins: int
    """A multiple of BINS, so that the histogram's coarser bins are sums of these."""
    measured: bool
    asked: frozenset[str]
    """The measures on demand."""
    lines: int


def _plan_for(
    request: SnapshotRequest, scenario: Scenario, horizon: int, grain: int
) -> _Plan | None:
    zoom, flat, follow = request.zoom, scenario.space.dimensions == 1, request.follow
    voter = follow if isinstance(follow, int) and follow < scenario.voters.count else None
    several = flat and class_count(request.colour, scenario) > 1
    fine = request.fine if flat else None
    closer = zoom.time or (flat and zoom) or fine
    lines = len(line_voters(scenario.voters.count)) if flat and request.lines else 0
    if not (closer or several or lines or request.measures or voter is not None):
        return None
    first, last = (scenario.step_at(time) for time in zoom.time) if zoom.time else (0, horizon)
    stride = grain * max(
        1, math.ceil((last - first) / (CAPACITY - 10 if fine else SAMPLES) / grain)
    )
    return _Plan(
        max(first - 1, 0) // stride * stride,
        last + stride,
        stride,
        zoom.span(0, scenario.space) if flat else (0.0, scenario.space.size[0]),
        request.colour if several else "none",
        voter,
        BINS * max(1, min(fine[1], scenario.voters.count // 4) // BINS) if fine else BINS,
        bool(zoom.time or request.measures),
        request.measures,
        lines,
    )


class DetailRecorder:
    """Collects the detail that a request needs, from states that its owner supplies in order."""

    def __init__(self) -> None:
        self._plan: _Plan | None = None
        self._recorder = TraceRecorder(1)
        self._earlier: Detail | None = None
        """Shown while a new zoom is being worked out, in place of the coarse trace."""

    def aim(
        self, request: SnapshotRequest, scenario: Scenario, horizon: int, grain: int = 1
    ) -> None:
        """Start again if `request` needs other detail of `scenario` than the present.

        The whole time axis ends at the step `horizon`, and states exist every `grain` steps.
        """
        plan, old = _plan_for(request, scenario, horizon, grain), self._plan
        if plan == old:
            return
        if not (plan and old) or (plan.colour, plan.voter) != (old.colour, old.voter):
            self._earlier = None
        elif self._earlier is None:
            self._earlier = self.details[-1]
        self._plan = plan
        if plan:
            axes = 0 if plan.voter is None else scenario.space.dimensions
            blank = Trace.empty(class_count(plan.colour, scenario), axes, plan.bins, plan.lines)
            self._recorder = TraceRecorder(plan.stride, plan.first, blank)

    @property
    def due(self) -> float:
        """The step whose state is wanted next; infinity if none is."""
        plan, step = self._plan, self._recorder.due
        return step if plan and step <= plan.last else math.inf

    def add(self, scenario: Scenario, state: State) -> None:
        """Take the sample that is due from `state`, a step of `scenario`."""
        plan = self._plan
        assert plan
        classes, count = (
            voter_classes(plan.colour, scenario, state),
            class_count(plan.colour, scenario),
        )
        density = class_density(state, classes, count, plan.span, plan.bins)
        # A short stretch has few samples, so each can be measured unless that is dear.
        few = (plan.last - plan.first) < SAMPLES / 4 and measuring_cost(scenario) < DEAR
        every = 1 if few else measured_every(scenario, plan.stride)
        wanted = plan.measured and self._recorder.due // plan.stride % every == 0
        measured = measure(state, scenario.election, plan.asked) if wanted else None
        self._recorder.add(state, measured, density, plan.voter)

    def caught_up(self) -> None:
        """Note that all of the detail that can be known is there."""
        self._earlier = None

    def forget_from(self, step: float) -> None:
        """Drop what is known of `step` and later."""
        self._recorder.forget_from(step)
        if earlier := self._earlier:
            self._earlier = earlier._replace(trace=earlier.trace.until(step - 1))

    @property
    def details(self) -> tuple[Detail, ...]:
        """What to draw over the whole trace, the best last."""
        if not self._plan:
            return ()
        present = Detail(self._recorder.trace, self._plan.span)
        return (self._earlier, present) if self._earlier else (present,)
