"""The criterion for consensus without noise.

All agents meet if μ_pp < μ_vp and the smallest radius R exceeds diam E. E is the convex hull of all
agents and ψ = (μ_vp⟨v⟩ − μ_pp⟨p⟩) / (μ_vp − μ_pp). The paper asks only for R > diam E / 2, which is
not sufficient.

μ_vp is how strongly voters draw parties, and μ_pp how strongly parties repel each other. ⟨v⟩ and
⟨p⟩ are the mean positions of the voters and the parties.
"""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.scenario.influence import EVEN
from hkviewer.scenario.types import Point, Setup
from hkviewer.theory.assumptions import (
    by_neighbours,
    long_steps,
    plain_setup,
    strategic_parties,
    tied_parties,
    unlike_parties,
    unlike_voters,
)
from hkviewer.theory.hull import diameter, hull_corners


@dataclass(frozen=True)
class Consensus:
    """Whether all agents must meet. They do if μ_pp < μ_vp and R > diam E, with walls and no noise.

    R is the smallest radius, and E is the convex hull of all agents and
    ψ = (μ_vp⟨v⟩ − μ_pp⟨p⟩) / (μ_vp − μ_pp), where ⟨v⟩ and ⟨p⟩ are the mean positions of the voters
    and the parties. The verdict is `guaranteed`. Lengths are in the units of the space.

    Attributes:
        obstacles: Why the criterion does not apply, as phrases; empty if it does.
        attraction_wins: Whether μ_pp < μ_vp; true if there are no parties.
        radius: R, the smallest of the model's four radii; R_vv if there are no parties.
        diameter: diam E, the greatest distance between two points of E.
        psi: The point ψ; None if there are no parties, or if μ_vp = μ_pp.
        hull: The corners of E, in order. They are given in 1D and 2D, and are empty beyond.
        meeting_point: Where all meet if they do: (μ_vp⟨v⟩ + μ_pv⟨p⟩) / (μ_vp + μ_pv), or ⟨v⟩ if
            there are no parties. None if there are parties, and both strengths are 0.
        rate: μ_pv + μ_vp, the rate per unit of simulated time at which ⟨v⟩ − ⟨p⟩ decays; 0 if
            there are no parties.

    Example:
        >>> criterion = hk.Simulation(hk.load("deterministic-consensus")).theory().consensus
        >>> criterion.published, criterion.guaranteed, criterion.rate
        (True, False, 0.8)
    """

    obstacles: tuple[str, ...]
    attraction_wins: bool
    radius: float
    diameter: float
    psi: tuple[float, ...] | None
    hull: tuple[tuple[float, ...], ...]
    meeting_point: tuple[float, ...] | None
    rate: float

    @property
    def guaranteed(self) -> bool:
        """Whether all agents are sure to meet: no obstacles, μ_pp < μ_vp and R > diam E."""
        return not self.obstacles and self.attraction_wins and self.radius > self.diameter

    @property
    def published(self) -> bool:
        """The same verdict by the paper's condition, R > diam E / 2, which is not sufficient."""
        return not self.obstacles and self.attraction_wins and self.radius > self.diameter / 2


def _obstacles(state: State, setup: Setup) -> tuple[str, ...]:
    """Return the reasons why the criterion does not apply. `setup` is from `plain_setup`."""
    model = setup.model
    has_parties = len(state.parties) > 0

    obstacles = []
    if model.sigma_v or (has_parties and model.sigma_p):
        obstacles.append("there is noise")
    if state.space.periodic:
        obstacles.append("the space is periodic")
    if has_parties and not model.mu_pv:
        obstacles.append("no party draws the voters")
    if not has_parties and not model.mu_vv:
        obstacles.append("nothing draws the voters")
    obstacles += unlike_voters(setup)
    obstacles += by_neighbours(setup)
    obstacles += strategic_parties(setup)
    if model.influence != EVEN:
        obstacles.append("neighbours do not all count alike")
    obstacles += unlike_parties(setup, "mu_pv", "r_pv", "r_vp", "sigma_p")
    obstacles += tied_parties(setup)
    obstacles += long_steps(setup, state.dt, limit=1.0)
    return tuple(obstacles)


def _as_point(position: np.ndarray) -> Point:
    return tuple(position.tolist())


def _hull_and_diameter(points: np.ndarray) -> tuple[tuple[Point, ...], float]:
    """Return the corners of the points' hull, which are not found beyond 2D, and its diameter."""
    dimensions = points.shape[1]
    if dimensions > 2:
        return (), diameter(points)
    corners = hull_corners(points)
    return tuple(_as_point(corner) for corner in corners), diameter(corners)


def _without_parties(state: State, setup: Setup) -> Consensus:
    hull, hull_diameter = _hull_and_diameter(state.voters)
    return Consensus(
        obstacles=_obstacles(state, setup),
        attraction_wins=True,
        radius=setup.model.r_vv,
        diameter=hull_diameter,
        psi=None,
        hull=hull,
        meeting_point=_as_point(state.voters.mean(axis=0)),
        rate=0.0,
    )


def _with_parties(state: State, setup: Setup) -> Consensus:
    model = setup.model
    voter_mean = state.voters.mean(axis=0)
    party_mean = state.parties.mean(axis=0)

    rate = model.mu_pv + model.mu_vp
    meeting_point = None
    if rate:
        meeting_point = _as_point((model.mu_vp * voter_mean + model.mu_pv * party_mean) / rate)

    points = [state.voters, state.parties]
    psi = None
    if model.mu_vp != model.mu_pp:
        psi = (model.mu_vp * voter_mean - model.mu_pp * party_mean) / (model.mu_vp - model.mu_pp)
        points.append(psi)
    hull, hull_diameter = _hull_and_diameter(np.vstack(points))

    return Consensus(
        obstacles=_obstacles(state, setup),
        attraction_wins=model.mu_pp < model.mu_vp,
        radius=min(model.r_vv, model.r_pv, model.r_vp, model.r_pp),
        diameter=hull_diameter,
        psi=None if psi is None else _as_point(psi),
        hull=hull,
        meeting_point=meeting_point,
        rate=rate,
    )


def consensus(state: State) -> Consensus:
    """Return the consensus criterion for the present positions and rules.

    Events still to come are not considered: `report.consensus_ahead` adds them.
    """
    setup = plain_setup(state.setup)
    if setup.parties:
        return _with_parties(state, setup)
    return _without_parties(state, setup)
