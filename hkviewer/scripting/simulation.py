"""`Simulation`, through which a script steps a run and looks at it."""

import numpy as np

from hkviewer.analysis.clusters import MAX_DIMENSIONS, find_clusters
from hkviewer.analysis.diagnostics import Diagnostics, diagnose
from hkviewer.analysis.elections import Election, hold_election, tally_of
from hkviewer.analysis.measures import take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.engine.electorate import group_labels
from hkviewer.engine.engine import Engine
from hkviewer.engine.forces import Forces
from hkviewer.engine.polls import warn_of_idle_strategies
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import warn
from hkviewer.files.loading import as_scenario
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Model
from hkviewer.scripting.display import summary_html
from hkviewer.storage import PathLike
from hkviewer.theory.report import Theory, theory_of
from hkviewer.theory.widths import PredictedCluster, predict


class Simulation:
    """A run of a scenario, which moves the voters v and the parties p by Euler–Maruyama steps of

        dv = [μ_vv pull(v, voters, R_vv) + μ_pv pull(v, parties, R_pv)] dt + σ_v dW
        dp = [μ_vp pull(p, voters, R_vp) − μ_pp pull(p, parties, R_pp)] dt + σ_p dW

    Here pull(x, Y, R) = (1/|Y|) Σ (y − x), over all y in Y with |y − x| < R. Each μ is a strength,
    each R a reach, and each σ a noise. In a subscript the source comes first, so μ_pv is the
    parties' effect on voters. There are N_v voters and N_p parties, in d dimensions.

    The run starts at time 0, and the scenario's events happen as it reaches them. Results depend on
    neither `threads` nor how steps are batched.

    Args:
        scenario: What to run: a `Scenario`, a preset's name, or a path that `load` takes.
        threads: The most threads to use; by default, one for each core. Small crowds use one.

    Raises:
        TypeError: If `scenario` is none of those.
        InputError: If there is no such preset or file.

    Warns:
        InputWarning: If the time step is unstable at any time in the scenario.

    Example:
        >>> sim = hk.Simulation(hk.load("party-base").replace({"voters.count": 200}))
        >>> sim.step(100)
        >>> sim.time, sim.voters.shape, sim.party_names
        (2.0, (200, 1), ['Left', 'Right'])
    """

    def __init__(self, scenario: Scenario | PathLike, *, threads: int | None = None) -> None:
        scenario = as_scenario(scenario)
        warn_if_unstable(scenario)
        warn_of_idle_strategies(scenario)
        self._engine = Engine(scenario, threads)

    def __repr__(self) -> str:
        return f"<Simulation of {self.scenario.title!r} at t = {self.time:g}, step {self.steps:,}>"

    def _repr_html_(self) -> str:
        return summary_html(self.scenario, self.time, self._engine.state())

    def step(self, n: int = 1) -> None:
        """Advance by a number of steps. The scenario's duration is no limit.

        After Ctrl+C or an error, the run is exactly at its `steps`, and can go on.

        Args:
            n: The number of steps, each of `scenario.run.dt` in simulated time.

        Raises:
            InputError: If `n` is negative, or not a whole number.

        Example:
            >>> sim = hk.Simulation(hk.load("party-base"))
            >>> sim.step(50)
            >>> sim.steps, sim.time
            (50, 1.0)
        """
        # A plain int skips the full check, which would slow a loop of single steps.
        if type(n) is not int or n < 0:
            n = int(number(n, "the number of steps", whole=True))
        self._engine.advance(n)

    def run(self, until: float | None = None) -> "Simulation":
        """Advance to the first step at or after a time. If that has passed, nothing happens.

        Args:
            until: The simulated time since the start; by default, the scenario's duration, which
                it may exceed.

        Returns:
            This simulation, so that calls can be chained.

        Raises:
            InputError: If `until` is negative, or not a finite number.

        Example:
            >>> hk.Simulation(hk.load("party-base")).run(until=2).steps
            100
        """
        time = self.scenario.run.duration if until is None else number(until, "until")
        steps_to_go = self.scenario.step_at(time) - self.steps
        self.step(max(0, steps_to_go))
        return self

    @property
    def scenario(self) -> Scenario:
        """The scenario that is being run, as it was given."""
        return self._engine.scenario

    @property
    def steps(self) -> int:
        """The number of steps taken."""
        return self._engine.step

    @property
    def time(self) -> float:
        """The simulated time since the start."""
        return self.scenario.time_at(self.steps)

    @property
    def voters(self) -> np.ndarray:
        """The voters' positions, as a float64 copy of shape (N_v, d). Row i is always voter i."""
        return self._engine.state().voters.copy()

    @property
    def parties(self) -> np.ndarray:
        """The parties' positions, as a float64 copy of shape (N_p, d), ordered as `party_names`."""
        return self._engine.state().parties.copy()

    @property
    def party_names(self) -> list[str]:
        """The names of the parties that are in the run now. Events may add and remove some."""
        return [party.name for party in self._engine.state().setup.parties]

    @property
    def vote_shares(self) -> np.ndarray:
        """Each party's share of the votes cast now, ordered as `party_names`."""
        tally = tally_of(self._engine.state(), self.scenario.election)
        return np.array(tally.shares)

    @property
    def groups(self) -> np.ndarray:
        """For each voter, the index of its group in `scenario.voters.groups`; 0 with no groups."""
        return group_labels(self.scenario)

    @property
    def model(self) -> Model:
        """The parameters in force now, after events."""
        return self._engine.state().setup.model

    def forces(self) -> Forces:
        """Work out each force on every voter and party now.

        Returns:
            A `Forces`, with `vv` and `pv` on the voters, and `vp`, `pp`, `home` and `strategy` on
            the parties. They are velocities, so a step without noise is dt × their sum.

        Example:
            >>> sim = hk.Simulation(hk.load("party-base").replace({"model.sigma_v": 0}))
            >>> before, forces = sim.voters, sim.forces()
            >>> sim.step()
            >>> np.allclose(sim.voters, (before + 0.02 * (forces.vv + forces.pv)) % 1)
            True
        """
        return self._engine.forces()

    def diagnostics(self) -> Diagnostics:
        """Measure how clustered the voters are now, and how many parties reach them.

        Returns:
            A `Diagnostics`, with the clustering Q_vv, the consensus D̂, and the shares of voters
            whom one party reaches (base), several do (swing), or none does (disaffected).

        Example:
            >>> sim = hk.Simulation(hk.load("party-base").replace({"voters.count": 200}))
            >>> round(sim.run(until=30).diagnostics().q_vv, 1)  # Two clusters of about equal size.
            0.5
        """
        return diagnose(self._engine.state())

    def measures(self) -> dict[str, float]:
        """Take every measure now. docs/model.md defines them.

        Returns:
            The numbers by name, such as "q_vv", "cluster_count" and "dalton". One that is not
            defined is NaN, as "dalton" is without parties.

        Example:
            >>> round(hk.Simulation("party-base").measures()["dalton"], 1)
            5.0
        """
        moment = Moment(self._engine.state(), self.scenario.election)
        return take_measures(moment)

    def clusters(self) -> tuple[PredictedCluster, ...]:
        """Find the clusters of voters now, in 1D or 2D.

        A cluster is a hill of the voters' density that chance cannot explain, with at least 0.2%
        of the voters.

        Returns:
            A `PredictedCluster` for each, largest first, with its measured and its predicted width.

        Warns:
            InputWarning: In more than two dimensions, where the result is always empty.

        Example:
            >>> sim = hk.Simulation(hk.load("party-base").replace({"voters.count": 200}))
            >>> [(c.kind, round(c.width, 1)) for c in sim.run(until=30).clusters()]
            [('base', 0.1), ('base', 0.1)]
        """
        state = self._engine.state()
        if state.space.dimensions > MAX_DIMENSIONS:
            warn(
                f"clusters are not looked for in more than {MAX_DIMENSIONS} dimensions, so the "
                "empty result says nothing. diagnostics().q_vv measures clustering in any space."
            )
        return predict(state, find_clusters(state))

    def election(self) -> Election:
        """Hold a vote now. It has no effect on the run.

        The rules are those of `scenario.election`. Without any, everyone votes, there are 100
        seats, and the threshold is 5%.

        Returns:
            An `Election`, with the votes, the seats and the winners.

        Example:
            >>> hk.Simulation(hk.load("spoiler")).election().plurality
            'Left'
        """
        return hold_election(self._engine.state(), self.scenario.election)

    def theory(self) -> Theory:
        """Work out what theory predicts from the present positions and parameters.

        Returns:
            A `Theory`, with the noises at which clusters form and melt, the critical noise, the
            consensus criterion, the parties' regimes and the width of a base.

        Example:
            >>> theory = hk.Simulation(hk.load("party-base")).theory()
            >>> round(theory.stability.sigma_c, 3)
            0.234
        """
        return theory_of(self.scenario, self.steps, self._engine.state())


def simulation_on(engine: Engine) -> Simulation:
    """Wrap an `engine` that is already running. Stepping the simulation would step that engine."""
    sim = object.__new__(Simulation)  # `__init__` would make a new engine, and warn again.
    sim._engine = engine
    return sim
