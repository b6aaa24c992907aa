"""Without noise, all agents meet if μ_pp < μ_vp and the smallest radius R exceeds diam E.

E is the convex hull of all agents and ψ = (μ_vp⟨v⟩ − μ_pp⟨p⟩) / (μ_vp − μ_pp). The paper asks
only for R > diam E / 2, which is not sufficient.
"""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.theory.assumptions import (
    long_steps,
    plain_setup,
    tied_parties,
    unlike_parties,
    unlike_voters,
)


@dataclass(frozen=True)
class Consensus:
    obstacles: tuple[str, ...]
    """Why the criterion does not apply; empty if it does."""
    attraction_wins: bool
    """μ_pp < μ_vp; true if there are no parties."""
    radius: float
    diameter: float
    psi: tuple[float, ...] | None
    hull: tuple[tuple[float, ...], ...]
    """The corners of E, in order; given in 1D and 2D."""
    meeting_point: tuple[float, ...] | None
    rate: float
    """At which ⟨v⟩ − ⟨p⟩ decays."""

    @property
    def guaranteed(self) -> bool:
        return not self.obstacles and self.attraction_wins and self.radius > self.diameter

    @property
    def published(self) -> bool:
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
    obstacles += unlike_voters(setup)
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
