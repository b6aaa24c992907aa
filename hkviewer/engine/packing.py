"""Packing the rules of a run into the arrays that the kernels take.

A ramp is a parameter's gradual change over many steps, and a glide is a party's. R_vv is the radius
within which voters pull on each other, which may be divided into rings of different weights.

All numbers that a ramp can change lie in one flat array, and the tables in `motion.Forces` are
views of it. While ramps run, those numbers are worked out ahead for a stretch of steps, the course.
Before each step, the kernel copies that step's row of the course over the flat array.

To work out a course, a ramping parameter is given an array with one value for each step, and goes
through the same arithmetic as a single number would.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from hkviewer.engine.controls import Controls
from hkviewer.kernels import motion
from hkviewer.kernels.geometry import squared_limit
from hkviewer.scenario.influence import EVEN, discs_of, least_mass
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Model, Setup
from hkviewer.strategies.registry import FORCES

_LONGEST_COURSE = 256
"""The most steps of a ramp that are worked out at once."""

Numbers = float | np.ndarray
"""One number, or one for each step of a ramp. The arithmetic is the same, bit for bit."""


class Rules(NamedTuple):
    """The rules for the steps from `first` up to `last`. Get them from `pack`."""

    forces: motion.Forces
    numbers: np.ndarray
    """float64 (n,). The arrays in `forces` that a ramp can change are views of it."""
    course: np.ndarray
    """float64 (steps, n): `numbers` for each step. It has no rows if they stay as they are."""
    first: int
    last: float
    """The step at which they run out, or infinity."""


def _squared_limits(radius: Numbers) -> Numbers:
    if isinstance(radius, np.ndarray):
        return np.array([squared_limit(value) for value in radius.tolist()])
    return squared_limit(radius)


def _find_or_add_radius(distinct_radii: list[Numbers], radius: Numbers) -> int:
    """Return the index of `radius` in `distinct_radii`, after appending it if it is new."""
    for index, known in enumerate(distinct_radii):
        if np.array_equal(known, radius):
            return index
    distinct_radii.append(radius)
    return len(distinct_radii) - 1


def _group_columns(scenario: Scenario, setup: Setup) -> tuple[list[list[Numbers]], list[Numbers]]:
    """Return the columns of `Forces.groups`, and the distinct R_vv that they refer to.

    `setup.own` gives a group's value of a parameter, or the model's if it has none. A "charisma" is
    the strength with which one party pulls the group.
    """
    dt = scenario.run.dt
    dt_per_party = dt / max(len(setup.parties), 1)
    # To divide by neighbours is left to the kernels, which count them.
    divisor = 1 if setup.model.by_neighbours else scenario.voters.count

    distinct_radii: list[Numbers] = []
    columns: list[list[Numbers]] = []
    for group in setup.voter_groups:
        mu_vv = setup.own(group, "mu_vv")
        if np.count_nonzero(mu_vv):  # During a ramp it is an array.
            radius_index = _find_or_add_radius(distinct_radii, setup.own(group, "r_vv"))
        else:
            radius_index = 0  # These voters need no search: they multiply any sums by 0.
        sigma = setup.own(group, "sigma_v") * math.sqrt(dt)
        charismas = [setup.charisma(group, party) * dt_per_party for party in setup.parties]
        columns.append([mu_vv * dt / divisor, sigma, radius_index, *charismas])
    return columns, distinct_radii


def _search_entries(model: Model, distinct_radii: list[Numbers]) -> list[Numbers]:
    """Return the entries of `Forces.radii`, which has a row for each ring of each R_vv."""
    entries = []
    for r_vv in distinct_radii:
        for edge, _ in model.influence:
            radius = r_vv * edge
            entries += [radius, _squared_limits(radius)]
    return entries


def _party_columns(
    scenario: Scenario, setup: Setup, controls: Controls, glides: dict[str, np.ndarray]
) -> list[list[Numbers]]:
    """Return the columns of `Forces.parties`, in the order of the rows named in `motion`.

    `glides` has, for each gliding party, its position after each step: (steps, d).
    """
    dt = scenario.run.dt
    whole_space = ((0.0,) * scenario.space.dimensions, scenario.space.size)

    columns = []
    for party, planned_move in zip(setup.parties, controls.moves.T.tolist(), strict=True):
        lows, highs = party.region or whole_space
        glide = glides.get(party.name)
        if glide is None:
            move = planned_move
        elif party.region:
            move = np.clip(glide, lows, highs).T
        else:
            move = glide.T

        column: list[Numbers] = [
            party.id,
            controls.is_free(party),
            party.strategy != FORCES,
            glide is not None,
            _squared_limits(setup.own(party, "r_pv")),
            _squared_limits(setup.own(party, "r_vp")),
            setup.own(party, "sigma_p") * math.sqrt(dt),
            party.mu_home * dt,
        ]
        home = party.home or party.position
        for axis_entries in zip(home, lows, highs, move, strict=True):
            column.extend(axis_entries)
        columns.append(column)
    return columns


def _shared_entries(scenario: Scenario, setup: Setup) -> list[Numbers]:
    """Return the entries of `Forces.shared`."""
    model = setup.model
    dt = scenario.run.dt
    return [
        model.mu_vp * dt / scenario.voters.count,
        model.mu_pp * (dt / max(len(setup.parties), 1)),
        _squared_limits(model.r_pp),
    ]


def _disc_table(model: Model) -> np.ndarray:
    """Return `Forces.discs`, which is empty if the searches' sums can be used as they are."""
    if model.influence == EVEN and not model.by_neighbours:
        return np.empty((0, 2))
    return np.array([(disc.weight, disc.mass) for disc in discs_of(model.influence)])


def _end_of_course(controls: Controls, step: int, until: float) -> int:
    """Return the step up to which the running ramps can be worked out ahead from `step`."""
    ramps = controls.ramps.values()
    # A ramp sets its key only from its second step on. In its first, a party or a group may still
    # follow the model's value, so that step gets rules of its own.
    if any(ramp.action.step == step for ramp in ramps):
        return step + 1
    first_end = min(ramp.end for ramp in ramps)
    return int(min(until, step + _LONGEST_COURSE, first_end))


def _ramped(controls: Controls, steps: np.ndarray) -> tuple[Setup, dict[str, np.ndarray]]:
    """Work out the ramps and glides for `steps`.

    Returns:
        The setup with an array over the steps for each ramping parameter, and for each gliding
        party its position after each step.
    """
    setup = controls.setup
    glides = {}
    for subject, ramp in controls.ramps.items():
        if not isinstance(subject, Key):
            glides[subject] = ramp.values(steps + 1)
        elif len(steps) > 1:  # For a single step, the setup is right as it is.
            setup = setup.with_value(subject, ramp.values(steps))
    return setup, glides


def _row_by_row(columns: list[list[Numbers]]) -> list[Numbers]:
    """Flatten a table that is given as columns."""
    return list(chain.from_iterable(zip(*columns, strict=True)))


def pack(scenario: Scenario, controls: Controls, step: int, until: float = math.inf) -> Rules:
    """Return the rules from `step` on, as the kernels take them.

    Args:
        scenario: Gives the space, the number of voters, dt and the seed.
        controls: The rules in force at `step`. Held and gliding parties are, like pinned ones, not
            moved by the forces.
        step: The first step to be taken.
        until: The step of the next event or poll. While ramps run, the rules may end sooner.
    """
    setup = controls.setup
    glides: dict[str, np.ndarray] = {}
    if controls.ramps:
        until = _end_of_course(controls, step, until)
        setup, glides = _ramped(controls, np.arange(step, until))
    model = setup.model

    groups, distinct_radii = _group_columns(scenario, setup)
    parties = _party_columns(scenario, setup, controls, glides)

    # Lay the four tables end to end.
    entries = _search_entries(model, distinct_radii)
    groups_start = len(entries)
    entries += _row_by_row(groups)
    parties_start = len(entries)
    entries += _row_by_row(parties)
    shared_start = len(entries)
    entries += _shared_entries(scenario, setup)

    if controls.ramps:
        course = np.empty((int(until) - step, len(entries)))
        for index, entry in enumerate(entries):
            course[:, index] = entry
        numbers = course[0].copy()
    else:
        course = np.empty((0, len(entries)))
        numbers = np.array(entries, float)

    party_rows = motion.FIRST_AXIS_ROW + motion.ROWS_PER_AXIS * scenario.space.dimensions
    forces = motion.Forces(
        voters=scenario.voters.count,
        seed=scenario.run.seed,
        radii=numbers[:groups_start].reshape(-1, 2),
        discs=_disc_table(model),
        least_mass=least_mass(model.influence) if model.by_neighbours else 0.0,
        groups=numbers[groups_start:parties_start].reshape(-1, len(groups)),
        parties=numbers[parties_start:shared_start].reshape(party_rows, len(parties)),
        shared=numbers[shared_start:],
    )
    return Rules(forces, numbers, course, first=step, last=until)
