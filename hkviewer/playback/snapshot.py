"""What passes between a run and its views: their `SnapshotRequest`, and its `Snapshot`.

The compass is the chart of two issues. A trace is the samples that the plots over time draw, and a
detail is a further trace of just what is in view. A class is the voters of one colour.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from hkviewer.analysis.elections import hold_election
from hkviewer.analysis.influence import Agent, Influence
from hkviewer.analysis.state import State
from hkviewer.playback.pacing import horizon_of
from hkviewer.playback.trace import Measurements, Trace
from hkviewer.playback.zoom import Range, Zoom
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.consensus import consensus


class Palette(NamedTuple):
    """The colours of voters, each as ARGB.

    Attributes:
        sides: Pairs of a side and its colour. A side is a party's id, SWING, DISAFFECTED or DIMMED.
        classes: The colour of each class, for a colouring under which voters keep their class.
        plain: The colour of voters whose class is not known.
        background: The colour where there are no voters.
    """

    sides: tuple[tuple[int, int], ...] = ()
    classes: tuple[int, ...] = (0xFF888888,)
    plain: int = 0xFF888888
    background: int = 0xFFFFFFFF


@dataclass(frozen=True)
class SnapshotRequest:
    """Work that the views want done for them, away from the GUI thread.

    Attributes:
        axes: The two issues that the compass shows, across and up.
        pixels: The width and height of the compass on the device.
        palette: The voters' colours. Without it, no images are made.
        tasks: What else to work out from each state.
        mean_field: Whether the mean-field equation is solved alongside the run.
        zoom: The ranges in view.
        colour: The name of the voters' colouring.
        follow: The voter or party that is followed.
        side_by_side: Whether the comparison is wanted at the same step.
        measures: The names of the measures on demand that are shown.
        print_pixels: For print, the least width and height in pixels of the space-time plot.
        lines: Whether voters' paths are wanted in 1D, in place of their density over time.
    """

    axes: tuple[int, int] = (0, 1)
    pixels: tuple[int, int] = (0, 0)
    palette: Palette | None = None
    tasks: frozenset["Task"] = frozenset()
    mean_field: bool = False
    zoom: Zoom = field(default_factory=Zoom)
    colour: str = "allegiance"
    follow: Agent | None = None
    side_by_side: bool = False
    measures: frozenset[str] = frozenset()
    print_pixels: tuple[int, int] | None = None
    lines: bool = False


@dataclass(frozen=True)
class Task:
    """Something to work out from a state, on the worker. The result is `snapshot.results[name]`.

    Attributes:
        name: It must differ from that of every other task.
        function: Takes the state, the scenario and the request. Threads share its result, so that
            must never be changed.
        every_frame: Whether it must keep up with a dragged party. Otherwise, while the run plays,
            it is repeated only as often as can be afforded.
    """

    name: str
    function: Callable[[State, Scenario, SnapshotRequest], Any]
    every_frame: bool = False


ELECTION = Task(
    "election", lambda state, scenario, request: hold_election(state, scenario.election)
)
CONSENSUS = Task("consensus", lambda state, scenario, request: consensus(state))


class Detail(NamedTuple):
    """A trace whose density covers just `span` of the first issue."""

    trace: Trace
    span: Range


class Shading(NamedTuple):
    """An image of the voters' density over time.

    Attributes:
        pixels: uint8 RGBA (bins, samples, 4), with the lowest opinion first.
        steps: The step of each sample.
        span: The range of the first issue that the bins cover.
    """

    pixels: np.ndarray
    steps: np.ndarray
    span: Range


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One step of a run, with all that the views asked for. It never changes.

    Attributes:
        scenario: What is being run.
        step: The step that is shown.
        state: The run at that step.
        measurements: While the run plays, these may be a few steps old.
        trace: The run's course, as far as it has been worked out.
        furthest: The last step that has been worked out. After a rewind it is beyond `step`.
        request: The request that this answers. A view may already have made a newer one.
        results: The result of each of the request's tasks, by the task's name.
        details: Finer traces of what is in view, the best last. Later snapshots may have more of
            their samples.
        influence: What acts on the agent that is followed.
        density: In 1D, the histogram of the opinions in view, (classes, bins). Otherwise empty.
        shadings: In 1D, an image of the trace, and then one of each detail.
        classes: Beyond 1D, or if lines were asked for, each voter's colour class.
        picture: Beyond 1D, the voters on the compass, as premultiplied ARGB.
        mean_field: The mean field's density, relative to a uniform one.
        grain: The steps from one moment that can be shown to the next.
        beside: The comparison at the same step, or on its way there.
    """

    scenario: Scenario
    step: int
    state: State
    measurements: Measurements
    trace: Trace
    furthest: int
    request: SnapshotRequest
    results: dict[str, Any]
    details: tuple[Detail, ...]
    influence: Influence | None
    density: np.ndarray
    shadings: tuple[Shading, ...] = ()
    classes: np.ndarray | None = None
    picture: np.ndarray | None = None
    mean_field: np.ndarray | None = None
    grain: int = 1
    beside: "Snapshot | None" = None

    @property
    def time(self) -> float:
        """The simulated time."""
        return self.scenario.time_at(self.step)

    @property
    def horizon(self) -> int:
        """The step at which the whole time axis ends."""
        return horizon_of(self.scenario, self.furthest)


class Source(Protocol):
    """A run that can be shown at any step: live, or from a recording."""

    @property
    def scenario(self) -> Scenario:
        """The scenario that is being run."""

    @property
    def step(self) -> int:
        """The step that it has been taken to."""

    def aim(self, request: SnapshotRequest) -> None:
        """Get ready for `request`, so that its detail is collected on the way."""

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or as far towards it as `patience` seconds allow."""

    def refine(self, patience: float = math.inf) -> bool:
        """Work on missing detail for `patience` seconds. Return whether all of it is there."""

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Answer `request`. If `hurried`, measurements may be those of a moment ago."""

    def close(self) -> None:
        """Free its memory and its files."""
