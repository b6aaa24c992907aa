"""The fields of a scenario, and what follows directly from them."""

import math
from dataclasses import dataclass, field
from typing import Self, TypeVar

from hkviewer.scenario.events import Add, Event, values_set_by
from hkviewer.scenario.groups import sized_groups
from hkviewer.scenario.types import (
    ElectionRules,
    Model,
    Party,
    Run,
    Setup,
    Space,
    SweepPlan,
    Voters,
)
from hkviewer.scenario.view import View
from hkviewer.sequences import without_repeats
from hkviewer.strategies.registry import FORCES

FORMAT = 1
"""The version of the file format that is written, and the newest that can be read."""
MESH_MIN_VOTERS = {2: 20_000, 3: 50_000}
"""The least number of voters for the mesh, by the number of dimensions.

The mesh is the method that approximates the voters' pull on each other on a grid.
"""
MESH_DIMENSIONS = tuple(MESH_MIN_VOTERS)

# Rounding may put a time just past the step or the event that was meant. This much is forgiven: as
# a share of the number of steps, in steps, and in simulated time.
_RELATIVE_TOLERANCE = 1e-13
_STEP_TOLERANCE = 1e-6
_TIME_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ScenarioData:
    """What a `Scenario` holds; that class describes the fields.

    Reading, checking and writing need only this, and `Scenario` adds the methods that call them.
    """

    title: str
    description: str
    space: Space
    voters: Voters
    parties: tuple[Party, ...]
    model: Model
    run: Run
    events: tuple[Event, ...] = ()
    election: ElectionRules | None = None
    sweep: SweepPlan | None = None
    credit: str = ""
    view: View = field(default_factory=View)
    comparison: Self | None = None

    def step_at(self, time: float) -> int:
        """Return the first step at or after a time, allowing for rounding errors in that time.

        Args:
            time: The simulated time since the start. It may lie beyond the duration.

        Returns:
            The number of steps from the start; 0 for a negative time.

        Example:
            >>> scenario = hk.load("party-base")  # Its run.dt is 0.02.
            >>> scenario.step_at(1), scenario.step_at(1.001)
            (50, 51)
        """
        steps = time / self.run.dt
        step = math.ceil(steps * (1 - _RELATIVE_TOLERANCE) - _STEP_TOLERANCE)
        return max(0, step)

    def time_at(self, step: int) -> float:
        """Return the simulated time at a step.

        Args:
            step: The number of steps from the start.

        Returns:
            `step` × `run.dt`, to 15 digits, so that 3 × 0.1 is 0.3.

        Example:
            >>> hk.load("party-base").time_at(35)
            0.7
        """
        return float(f"{step * self.run.dt:.15g}")

    @property
    def steps(self) -> int:
        """The number of steps to the end of the run."""
        return self.step_at(self.run.duration)

    @property
    def suits_mesh(self) -> bool:
        """Whether the mesh can be used: from 20,000 voters in 2D, and from 50,000 in 3D.

        The mesh approximates the voters' pull on each other on a grid. With fewer voters, the pull
        is summed exactly whatever `run.method` says, because that is no slower.
        """
        return self.voters.count >= MESH_MIN_VOTERS.get(self.space.dimensions, math.inf)

    @property
    def method(self) -> str:
        """How the voters' pull on each other is really summed: "exact" or "mesh"."""
        return self.run.method if self.suits_mesh else "exact"

    @property
    def setup(self) -> Setup:
        """The model's parameters, the parties and the groups, as they are before any event."""
        return Setup(self.model, self.parties, sized_groups(self.voters))

    @property
    def all_parties(self) -> tuple[Party, ...]:
        """The starting parties, then those that events add."""
        added = [event.action.party for event in self.events if isinstance(event.action, Add)]
        return (*self.parties, *added)

    @property
    def strategies(self) -> tuple[str, ...]:
        """The names of the strategies that any party ever has, here or in the comparison."""
        mentioned = [party.strategy for party in self.all_parties]
        for event in self.events:
            for key, value in values_set_by(event):
                if key.field == "strategy":
                    mentioned.append(value)
        if self.comparison:
            mentioned.extend(self.comparison.strategies)

        return tuple(name for name in without_repeats(mentioned) if name != FORCES)

    def caption_at(self, time: float) -> str:
        """Return the latest caption, if it is still shown.

        A caption is shown until its event ends, and for at least a fifth of the run's duration,
        unless another caption follows.

        Args:
            time: The simulated time since the start.

        Returns:
            The caption's text; empty if none is shown.

        Example:
            >>> scenario = hk.load("spoiler")
            >>> scenario.caption_at(5), scenario.caption_at(15)
            ('Left has a majority.', '')
        """
        for event in reversed(self.events):
            if event.caption and event.time <= time + _TIME_TOLERANCE:
                shown_until = max(event.end, event.time + self.run.duration / 5)
                return event.caption if time <= shown_until else ""
        return ""


S = TypeVar("S", bound=ScenarioData)
"""The type of a scenario, in a function that returns the same class that it is given."""
