"""A scene's run, paused at a caption, with what is needed to check the caption's claim."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.scenario import edits
from hkviewer.scenario.types import Key
from hkviewer.theory.landscape import landscape


class Valley(NamedTuple):
    place: float
    depth: float


class PausedRun:
    """A run at one step. `voters` and `parties` are positions, with a row for each."""

    def __init__(self, scenario, step):
        self.scenario = scenario
        self.sim = hk.Simulation(scenario)
        self.advance(step)

    def advance(self, steps):
        self.sim.step(steps)
        self.voters = self.sim.voters
        self.parties = self.sim.parties
        self.model = self.sim.model
        self.shares = self.sim.vote_shares

    def measure(self, name):
        return self.sim.measures()[name]

    @property
    def party_places(self):
        """The parties' positions on the first issue."""
        return self.parties[:, 0]

    @property
    def strategies(self):
        return [party.strategy for party in self.scenario.parties]

    @property
    def camps(self):
        """The places of the clusters that hold more than 3% of the voters, from left to right."""
        return sorted(cluster.centre[0] for cluster in self.sim.clusters() if cluster.share > 0.03)

    @property
    def cluster_widths(self):
        return [cluster.width for cluster in self.sim.clusters()]

    @property
    def distances_to_nearest_party(self):
        """One for each voter of a run in 1D."""
        return np.abs(self.voters - self.parties.T).min(axis=1)

    @cached_property
    def _engine(self):
        return Engine(self.scenario)

    @property
    def valleys(self):
        """The valleys of the landscape in which the voters move, deepest first."""
        self._engine.advance(self.sim.steps - self._engine.step)
        places = np.linspace(0, 1, 101)
        heights = landscape(self._engine.state(), 0, [places])

        valleys = []
        for index in range(1, len(places) - 1):
            if heights[index - 1] > heights[index] < heights[index + 1]:
                valleys.append(Valley(places[index], heights.max() - heights[index]))
        return sorted(valleys, key=lambda valley: -valley.depth)

    # Each of the rest is another run, and leaves this one as it is.

    def at_time(self, time):
        return PausedRun(self.scenario, self.scenario.step_at(time))

    @property
    def comparison(self):
        """The scenario's comparison, at the same step."""
        return PausedRun(self.scenario.comparison, self.sim.steps)

    def after_sliding(self, field, value, wait):
        """The run a time `wait` after one of the model's sliders is moved now."""
        changed = edits.set_value(self.scenario, self.sim.steps, Key("model", "", field), value)
        return PausedRun(changed, self.sim.steps + changed.step_at(wait))

    def after_dragging(self, party, to, over=0.0, wait=0.0):
        """The run a time `wait` after the end of a drag that starts now, and lasts for `over`."""
        changed = edits.move(self.scenario, self.sim.steps, party, to, over)
        return PausedRun(changed, self.sim.steps + changed.step_at(over + wait))
