"""What a run hands to the views, and what the views ask of it."""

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
    """The colours of voters, each as ARGB."""

    sides: tuple[tuple[int, int], ...] = ()
    """By party id, SWING, DISAFFECTED and DIMMED."""
    classes: tuple[int, ...] = (0xFF888888,)
    """For a colouring under which voters keep their class."""
    plain: int = 0xFF888888
    """For voters whose class is not known."""
    background: int = 0xFFFFFFFF


@dataclass(frozen=True)
class SnapshotRequest:
    """Work that the views want done for them, away from the GUI thread."""

    axes: tuple[int, int] = (0, 1)
    pixels: tuple[int, int] = (0, 0)
    """The size of the compass on the device."""
    palette: Palette | None = None
    """Without one, no pictures are made."""
    tasks: frozenset["Task"] = frozenset()
    mean_field: bool = False
    """Whether the mean-field equation is solved alongside the run."""
    zoom: Zoom = field(default_factory=Zoom)
    colour: str = "allegiance"
    follow: Agent | None = None
    side_by_side: bool = False
    """Whether the comparison is wanted at the same step."""
    measures: frozenset[str] = frozenset()
    """The measures on demand that are shown."""
    fine: tuple[int, int] | None = None
    """For paper: the pixels across and up that the space-time plot should have at least."""
    lines: bool = False
    """Whether voters' paths are wanted in 1D, in place of their density over time."""


@dataclass(frozen=True)
class Task:
    """Something to work out from a state, on the worker. The result is `snapshot.results[name]`.

    Attributes:
        name: Unique among tasks.
        function: Takes the state, the scenario and the request. Its result must never change.
        every_frame: Whether it must keep up with a dragged party. Otherwise, while the run plays,
            it is repeated only as often as can be afforded.
    """

    name: str
    function: Callable[[State, Scenario, SnapshotRequest], Any]
    every_frame: bool = False


ELECTION = Task("election", lambda state, scenario, _: hold_election(state, scenario.election))
CONSENSUS = Task("consensus", lambda state, _scenario, _: consensus(state))


class Detail(NamedTuple):
    """A trace whose density covers just `span` of the first issue."""

    trace: Trace
    span: Range


class Shading(NamedTuple):
    """Voters over time as an image, which covers `span` of the first issue."""

    pixels: np.ndarray
    """uint8 RGBA (bins, samples, 4), lowest opinion first."""
    steps: np.ndarray
    span: Range


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One step of a run, with all that was asked for. It never changes."""

    scenario: Scenario
    step: int
    state: State
    measurements: Measurements
    """While playing, these may be a few steps old."""
    trace: Trace
    furthest: int
    """The last step that has been worked out; beyond `step` after a rewind."""
    request: SnapshotRequest
    """What this answers. A view may be a frame ahead of it."""
    results: dict[str, Any]
    """Of the request's tasks, by name."""
    details: tuple[Detail, ...]
    """Finer traces of what is in view, the best last. They may still be growing."""
    influence: Influence | None
    """On the agent that is followed."""
    density: np.ndarray
    """(classes, bins), of the first issue as far as it is in view. Only in 1D."""
    shadings: tuple[Shading, ...] = ()
    """In 1D, the trace and then each detail."""
    classes: np.ndarray | None = None
    """Beyond 1D, or with lines, each voter's colour class."""
    picture: np.ndarray | None = None
    """The voters on the compass, as premultiplied ARGB."""
    mean_field: np.ndarray | None = None
    """Relative to a uniform spread."""
    grain: int = 1
    """Steps from one moment that can be shown to the next."""
    beside: "Snapshot | None" = None
    """The comparison at the same step, or on its way there."""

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
        """What it is a run of."""

    @property
    def step(self) -> int:
        """Where it stands."""

    def aim(self, request: SnapshotRequest) -> None:
        """Get ready for `request`, so that its detail is collected on the way."""

    def seek(self, step: int, patience: float = math.inf) -> None:
        """Go to `step`, or as far towards it as `patience` seconds allow."""

    def refine(self, patience: float = math.inf) -> bool:
        """Work on missing detail for `patience` seconds. Return whether all is there."""

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot:
        """Answer `request`. If `hurried`, measurements may be those of a moment ago."""

    def close(self) -> None:
        """Free what it holds."""
