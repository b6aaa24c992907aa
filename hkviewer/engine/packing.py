"""The rules of a run as arrays for the kernels, for one moment or for a stretch of a ramp."""

import math
from typing import Any, NamedTuple

import numpy as np

from hkviewer.engine.controls import Controls
from hkviewer.kernels import motion
from hkviewer.kernels.geometry import squared_limit
from hkviewer.scenario.influence import EVEN, discs_of, least_mass
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup
from hkviewer.strategies.registry import FORCES

_LONGEST_COURSE = 256
"""The most steps of a ramp that are worked out at once."""

Numbers = float | np.ndarray
"""One number, or one for each step of a ramp. The arithmetic is the same, bit for bit."""


class Rules(NamedTuple):
    """The rules for the steps from `first` up to `last`. Get them from `pack`."""

    forces: motion.Forces
    numbers: np.ndarray
    """float64 (n,): the memory of those arrays in `forces` that a ramp can change."""
    course: np.ndarray
    """float64 (steps, n): `numbers` for each step. It has no rows if they stay as they are."""
    first: int
    last: float


def _limit(radius: Numbers) -> Numbers:
    if isinstance(radius, np.ndarray):
        return np.array([squared_limit(each) for each in radius.tolist()])
    return squared_limit(radius)


def _groups(scenario: Scenario, setup: Setup) -> tuple[list[list[Any]], list[list[Any]]]:
    """Return the rows of `Forces.radii`, and the columns of `Forces.groups`."""
    dt, model = scenario.run.dt, setup.model
    per_party, divisor = (
        dt / max(len(setup.parties), 1),
        1 if model.by_neighbours else scenario.voters.count,
    )
    radii: list[Numbers] = []
    groups = []
    for group in setup.voter_groups:
        radius, strength, search = setup.own(group, "r_vv"), setup.own(group, "mu_vv"), 0
        # Voters who do not listen need no search, and multiply whatever sums there are by 0.
        if np.count_nonzero(strength):
            search = next((i for i, r in enumerate(radii) if np.array_equal(r, radius)), len(radii))
            radii += [radius] * (search == len(radii))
        noise = setup.own(group, "sigma_v") * math.sqrt(dt)
        charisma = [setup.charisma(group, party) * per_party for party in setup.parties]
        groups.append([strength * dt / divisor, noise, search, *charisma])
    searched = [radius * edge for radius in radii for edge, _ in model.influence]
    return [[radius, _limit(radius)] for radius in searched], groups


def _parties(
    scenario: Scenario, setup: Setup, controls: Controls, glides: dict[str, np.ndarray]
) -> list[list[Any]]:
    """Return the columns of `Forces.parties`. `glides` are places after each step, (steps, d)."""
    dt, size, steered, columns = scenario.run.dt, scenario.space.size, controls.steered, []
    for party, move in zip(setup.parties, controls.moves.T.tolist(), strict=True):
        region = party.region or ((0.0,) * len(size), size)
        if (glide := glides.get(party.name)) is not None:
            move = (np.clip(glide, *region) if party.region else glide).T
        axes = zip(party.home or party.position, *region, move, strict=True)
        columns.append(
            [
                party.id,
                not (party.pinned or party.name in steered),
                party.strategy != FORCES,
                glide is not None,
                _limit(setup.own(party, "r_pv")),
                _limit(setup.own(party, "r_vp")),
                setup.own(party, "sigma_p") * math.sqrt(dt),
                party.mu_home * dt,
                *(x for axis in axes for x in axis),
            ]
        )
    return columns


def pack(scenario: Scenario, controls: Controls, step: int, until: float = math.inf) -> Rules:
    """Return the rules from `step` on, as the kernels take them.

    Args:
        scenario: Gives the space, the number of voters, dt and the seed.
        controls: The rules in force at `step`. Parties that it steers are, like pinned ones, not
            moved by the forces.
        step: The first step to be taken.
        until: The step of the next event or poll. While ramps run, the rules may end sooner.
    """
    setup, glides, steps = controls.setup, {}, np.arange(0)
    if ramps := controls.ramps:
        until = min(until, step + _LONGEST_COURSE, *(ramp.end for ramp in ramps.values()))
        # A ramp sets its key from its second step on. Until then, a party may follow the model.
        if any(ramp.action.step == step for ramp in ramps.values()):
            until = step + 1
        steps = np.arange(step, int(until))
        for subject, ramp in ramps.items():
            if not isinstance(subject, Key):
                glides[subject] = ramp.values(steps + 1)
            elif len(steps) > 1:
                setup = setup.with_value(subject, ramp.values(steps))
    model, dt, count = setup.model, scenario.run.dt, scenario.voters.count
    radii, groups = _groups(scenario, setup)
    parties = _parties(scenario, setup, controls, glides)
    shared = [model.mu_vp * dt / count, model.mu_pp * (dt / max(len(parties), 1))]
    rows = (*radii, *zip(*groups, strict=True), *zip(*parties, strict=True))
    entries = [*(entry for row in rows for entry in row), *shared, _limit(model.r_pp)]
    course = np.empty((len(steps), len(entries)))
    for column, entry in enumerate(entries if ramps else ()):
        course[:, column] = entry
    numbers = course[0].copy() if ramps else np.array(entries, float)
    after_radii = 2 * len(radii)
    after_groups = after_radii + len(groups) * len(groups[0])
    party_rows = motion.FIRST_AXIS_ROW + motion.ROWS_PER_AXIS * scenario.space.dimensions
    plain = model.influence == EVEN and not model.by_neighbours
    forces = motion.Forces(
        count,
        scenario.run.seed,
        numbers[:after_radii].reshape(-1, 2),
        np.empty((0, 2)) if plain else np.array([disc[1:] for disc in discs_of(model.influence)]),
        least_mass(model.influence) if model.by_neighbours else 0.0,
        numbers[after_radii:after_groups].reshape(-1, len(groups)),
        numbers[after_groups:-3].reshape(party_rows, len(parties)),
        numbers[-3:],
    )
    return Rules(forces, numbers, course, step, until)
