"""The scripting interface to a run."""

import numpy as np

from hkviewer.analysis.clusters import MAX_DIMENSIONS, find_clusters
from hkviewer.analysis.diagnostics import Diagnostics, diagnose
from hkviewer.analysis.elections import Election, hold_election
from hkviewer.engine.electorate import group_labels
from hkviewer.engine.engine import Engine
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import warn
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Model
from hkviewer.theory.report import Theory, theory_of
from hkviewer.theory.widths import PredictedCluster, predict


class Simulation:
    """A run of a scenario. Results depend on neither `threads` nor how steps are batched."""

    def __init__(self, scenario: Scenario, *, threads: int | None = None) -> None:
        if not isinstance(scenario, Scenario):
            raise TypeError(
                "Simulation takes a Scenario: get one with hkviewer.load(name_or_path)."
            )
        warn_if_unstable(scenario)
        self._engine = Engine(scenario, threads)

    def step(self, n: int = 1) -> None:
        """Take n steps. The scenario's duration is no limit."""
        if type(n) is not int or n < 0:
            n = int(number(n, "the number of steps", whole=True))
        self._engine.advance(n)

    def run(self, until: float | None = None) -> "Simulation":
        """Step on to a time; by default, to the scenario's duration."""
        time = self.scenario.run.duration if until is None else number(until, "until")
        self.step(max(0, self.scenario.step_at(time) - self.steps))
        return self

    @property
    def scenario(self) -> Scenario:
        return self._engine.scenario

    @property
    def steps(self) -> int:
        """The number of steps taken."""
        return self._engine.step

    @property
    def time(self) -> float:
        return self.scenario.time_at(self.steps)

    @property
    def voters(self) -> np.ndarray:
        """A float64 copy, (N_v, d). Row i is always voter i."""
        return self._engine.state().voters.copy()

    @property
    def parties(self) -> np.ndarray:
        """A float64 copy, (N_p, d), in the order of `party_names`."""
        return self._engine.state().parties.copy()

    @property
    def party_names(self) -> list[str]:
        return [party.name for party in self._engine.state().setup.parties]

    @property
    def groups(self) -> np.ndarray:
        """For each voter, the index of its group in the scenario's voters.groups."""
        return group_labels(self.scenario)

    @property
    def model(self) -> Model:
        """The parameters in force now, after events."""
        return self._engine.state().setup.model

    def diagnostics(self) -> Diagnostics:
        return diagnose(self._engine.state())

    def clusters(self) -> tuple[PredictedCluster, ...]:
        """Largest first, each with its measured and its predicted width. For 1D and 2D."""
        state = self._engine.state()
        if state.space.dimensions > MAX_DIMENSIONS:
            warn(
                f"clusters are not looked for in more than {MAX_DIMENSIONS} dimensions, so the "
                "empty result says nothing. diagnostics().q_vv measures clustering in any space."
            )
        return predict(state, find_clusters(state))

    def election(self) -> Election:
        """The result of a vote held now, under the scenario's rules."""
        return hold_election(self._engine.state(), self.scenario.election)

    def theory(self) -> Theory:
        return theory_of(self.scenario, self.steps, self._engine.state())
