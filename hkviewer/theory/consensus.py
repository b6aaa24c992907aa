"""Without noise, all agents meet if μ_pp < μ_vp and the smallest radius R exceeds diam E.

E is the convex hull of all agents and ψ = (μ_vp⟨v⟩ − μ_pp⟨p⟩) / (μ_vp − μ_pp). The paper asks
only for R > diam E / 2, which is not sufficient.
"""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.scenario.influence import EVEN
from hkviewer.theory.assumptions import (
    by_neighbours,
    long_steps,
    plain_setup,
    strategic_parties,
    tied_parties,
    unlike_parties,
    unlike_voters,
)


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
        >>> found = hk.Simulation(hk.load("deterministic-consensus")).theory().consensus
        >>> found.published, found.guaranteed, found.rate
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


def _corners(points: np.ndarray) -> np.ndarray:
    """The corners of a hull in 1D or 2D, by quickhull, which minds no degenerate case."""
    ends = []
    for pick in (np.min, np.max):
        edge = points[points[:, 0] == pick(points[:, 0])]
        ends.append(edge[(np.argmin if pick is np.min else np.argmax)(edge[:, -1])])
    if points.shape[1] == 1:
        return np.array(ends)
    corners, pending = [], [(ends[1], ends[0], points), (ends[0], ends[1], points)]
    while pending:
        a, b, rest = pending.pop()
        outward = (b[1] - a[1]) * (rest[:, 0] - a[0]) - (b[0] - a[0]) * (rest[:, 1] - a[1])
        outside = outward > 1e-18
        if outside.any():
            far, rest = rest[outward.argmax()], rest[outside]
            pending += [(far, b, rest), (a, far, rest)]
        else:
            corners.append(a)
    return np.array(corners)


def _diameter(points: np.ndarray) -> float:
    """Exact. Points are tried outermost first, until no further pair can be longer."""
    radii = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
    order = np.argsort(-radii)
    points, radii, best = points[order], radii[order], 0.0
    for i in range(len(points)):
        if 2 * radii[i] <= best:
            break
        partners = points[i : np.searchsorted(-radii, radii[i] - best, side="right")]
        best = max(best, float(np.linalg.norm(partners - points[i], axis=1).max(initial=0.0)))
    return best


def consensus(state: State) -> Consensus:
    """Return the consensus criterion for the positions and rules of `state`.

    Events still to come are not considered: `report.consensus_ahead` adds them.
    """
    setup, voters, parties = plain_setup(state.setup), state.voters, state.parties
    model, obstacles = setup.model, []
    if model.sigma_v or (model.sigma_p and len(parties)):
        obstacles.append("there is noise")
    if state.space.periodic:
        obstacles.append("the space is periodic")
    if not (model.mu_pv if len(parties) else model.mu_vv):
        obstacles.append(
            "no party draws the voters" if len(parties) else "nothing draws the voters"
        )
    obstacles += unlike_voters(setup) + by_neighbours(setup) + strategic_parties(setup)
    if model.influence != EVEN:
        obstacles.append("neighbours do not all count alike")
    obstacles += unlike_parties(setup, "mu_pv", "r_pv", "r_vp", "sigma_p") + tied_parties(setup)
    obstacles += long_steps(setup, state.dt, 1.0)
    mean, psi, radius, rate = voters.mean(axis=0), None, model.r_vv, 0.0
    meeting: np.ndarray | None = mean
    if len(parties):
        radius, rate = min(radius, model.r_pv, model.r_vp, model.r_pp), model.mu_pv + model.mu_vp
        party_mean = parties.mean(axis=0)
        meeting = (model.mu_vp * mean + model.mu_pv * party_mean) / rate if rate else None
        if model.mu_vp != model.mu_pp:
            psi = (model.mu_vp * mean - model.mu_pp * party_mean) / (model.mu_vp - model.mu_pp)
    everyone = np.vstack([voters, parties, *([] if psi is None else [psi])])
    flat = state.space.dimensions <= 2
    corners = _corners(everyone) if flat else everyone
    return Consensus(
        obstacles=tuple(obstacles),
        attraction_wins=not len(parties) or model.mu_pp < model.mu_vp,
        radius=radius,
        diameter=_diameter(corners),
        psi=None if psi is None else tuple(psi.tolist()),
        hull=tuple(map(tuple, corners.tolist())) if flat else (),
        meeting_point=None if meeting is None else tuple(meeting.tolist()),
        rate=rate,
    )
