"""What a run hands to the views, and what the views ask of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from hkviewer.analysis.elections import hold_election
from hkviewer.analysis.state import State
from hkviewer.playback.trace import Measurements, Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.consensus import consensus


@dataclass(frozen=True)
class SnapshotRequest:
    """Work that the views want done for them, away from the GUI thread."""

    axes: tuple[int, int] = (0, 1)
    pixels: tuple[int, int] = (0, 0)
    """The size of the compass on the device."""
    colours: tuple[tuple[int, int], ...] = ()
    """(party id, SWING or DISAFFECTED; ARGB)"""
    tasks: frozenset["Task"] = frozenset()
    mean_field: bool = False
    """Whether the mean-field equation is solved alongside the run."""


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


@dataclass(frozen=True, eq=False)
class Snapshot:
    scenario: Scenario
    step: int
    state: State
    measurements: Measurements
    """While playing, this may be a few steps old."""
    trace: Trace
    furthest: int
    """The last step that has been worked out; beyond `step` after a rewind."""
    density: np.ndarray
    picture: np.ndarray | None
    """The voters on the compass, as premultiplied ARGB."""
    results: dict[str, Any]
    """Of the request's tasks, by name."""
    mean_field: np.ndarray | None = None
    """Relative to a uniform spread."""
    grain: int = 1
    """Steps from one moment that can be shown to the next."""

    @property
    def time(self) -> float:
        return self.scenario.time_at(self.step)

    @property
    def horizon(self) -> int:
        """The step at which the time axis ends. Past the run's end it grows by halves."""
        steps = max(self.scenario.steps, 1)
        while steps < self.furthest:
            steps = math.ceil(steps * 1.5)
        return steps


class Source(Protocol):
    """A run that can be shown at any step: live, or from a recording."""

    @property
    def scenario(self) -> Scenario: ...

    @property
    def step(self) -> int: ...

    def seek(self, step: int, patience: float = math.inf) -> None: ...

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot: ...

    def close(self) -> None: ...
