"""The checks that span several fields of a scenario.

A setup holds the rules in force at one moment: the model's parameters, the parties and the groups.
"""

from collections import Counter
from typing import assert_never

from hkviewer.errors import InputError, Name
from hkviewer.scenario.base import MESH_DIMENSIONS, S, ScenarioData
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.groups import sized_groups
from hkviewer.scenario.parameters import MAX_EVENTS, MAX_GROUPS, MAX_PARTIES, MAX_PARTIES_EVER
from hkviewer.scenario.types import Group, Party, Setup, Voters

_MAX_STEPS = 1e12
_UNSTABLE_FROM = 2
"""A pull moves a voter by dt × rate times its distance from the target in each step.

From this value on, the voter lands at least as far beyond the target as it started from it.
"""


def checked(scenario: S) -> S:
    """Return `scenario` itself if it can be run from start to end, or else raise InputError.

    Single fields are taken to be valid already.
    """
    parties = scenario.all_parties
    groups = scenario.voters.groups

    check_event_count(len(scenario.events))
    _check_counts(parties, groups)
    _check_shares(scenario.voters)
    _check_unique([group.name for group in groups], where="voters.groups", field="name")
    _check_unique([party.name for party in parties], where="parties", field="name")
    _check_unique([party.id for party in parties], where="parties", field="id")
    _check_run(scenario)
    for party in parties:
        _check_starts_in_region(party)
    _check_every_setup(scenario)
    return scenario


def check_event_count(count: int) -> None:
    """Raise InputError if `count` events are more than a scenario may have."""
    if count > MAX_EVENTS:
        raise InputError(
            f"lists {count:,}",
            key="events",
            mend=f"use at most {MAX_EVENTS:,}. One event with `over` changes a value gradually, "
            "and one `drag` holds a whole path.",
        )


def _check_counts(all_parties: tuple[Party, ...], groups: tuple[Group, ...]) -> None:
    if len(all_parties) > MAX_PARTIES_EVER:
        raise InputError(
            f"{len(all_parties):,} parties take part",
            mend=f"use at most {MAX_PARTIES_EVER:,} in a run.",
        )
    if len(groups) > MAX_GROUPS:
        raise InputError(
            f"lists {len(groups)}", key="voters.groups", mend=f"use at most {MAX_GROUPS}."
        )


def _check_shares(voters: Voters) -> None:
    _check_not_all_zero([bloc.share for bloc in voters.blocs], where="voters.blocs")
    _check_not_all_zero([group.share for group in sized_groups(voters)], where="voters.groups")


def _check_not_all_zero(shares: list[float], where: str) -> None:
    if shares and not any(shares):
        raise InputError(
            ("every share in ", Name(where), " is 0"), value=0, mend="make one of them positive."
        )


def _check_unique(values: list[str] | list[int], where: str, field: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(
                ("two ", Name(where), f" have the {field} {value!r}"),
                value=value,
                mend="give each its own.",
            )


def _check_run(scenario: ScenarioData) -> None:
    if scenario.run.method == "mesh" and scenario.space.dimensions not in MESH_DIMENSIONS:
        raise InputError(
            '"mesh" is for 2 or 3 dimensions',
            key=Name("run.method", plain="Forces"),
            value="mesh",
            mend='use "exact".',
        )
    if scenario.steps > _MAX_STEPS:
        raise InputError(
            (Name("run.duration"), " / ", Name("run.dt"), " is over 10^12 steps"),
            value=scenario.run.duration,
            mend=("shorten it or raise ", Name("run.dt"), "."),
        )


def _check_starts_in_region(party: Party) -> None:
    if party.region is None:
        return
    low_corner, high_corner = party.region
    for x, low, high in zip(party.position, low_corner, high_corner, strict=True):
        if not low <= x <= high:
            raise InputError(
                (
                    "the ",
                    Name("position", key=f"parties.{party.name}.position"),
                    f" of party '{party.name}' lies outside its region",
                ),
                value=party.position,
                mend="move it inside, or widen the region.",
            )


def _check_every_setup(scenario: ScenarioData) -> None:
    """Check the starting setup, then play the events and check the setup after each."""
    dt = scenario.run.dt
    setup = scenario.setup
    _check_setup(setup, dt)
    for event in scenario.events:
        try:
            next_setup = _setup_after(event, setup)
            if next_setup is not setup:
                _check_setup(next_setup, dt)
        except InputError as error:
            raise error.within(f"events, at time {event.time:g}") from None
        setup = next_setup


def _setup_after(event: Event, setup: Setup) -> Setup:
    """Return `setup` once `event` is complete. Raise InputError if its party or group is absent."""
    match event.action:
        case Set(values):
            for key, value in values:
                setup = setup.with_value(key, value)
            return setup
        case Move(name) | Drag(name):
            setup.index(name)  # This raises the error if there is no such party.
            return setup
        case Add(party):
            return setup.with_party(party)
        case Remove(name):
            return setup.without_party(name)
        case None:
            return setup
        case _:
            assert_never(event.action)


def _check_setup(setup: Setup, dt: float) -> None:
    """Raise InputError if there are too many parties, or `dt` makes the voters' steps unstable."""
    if len(setup.parties) > MAX_PARTIES:
        raise InputError(
            f"there are {len(setup.parties)} parties", mend=f"use at most {MAX_PARTIES}."
        )
    for group in setup.voter_groups:
        rate = _fastest_rate(setup, group)
        if dt * rate >= _UNSTABLE_FROM:
            raise _unstable_error(setup, dt, rate)


def _fastest_rate(setup: Setup, group: Group) -> float:
    """Return the greatest rate at which voters and parties together can pull a group's voter.

    `mu_vv` is the strength of the voters' pull, and `mu_pv` (charisma) that of a party's pull.
    """
    greatest_weight = setup.model.heaviest  # A neighbour's pull can be weighted by its distance.
    voters_rate = setup.own(group, "mu_vv") * greatest_weight
    if setup.parties:
        parties_rate = max([setup.charisma(group, party) for party in setup.parties])
    elif setup.model.by_neighbours:
        # Hegselmann and Krause's model has dt = mu_vv = 1. With room for a party of the default
        # strength, 1, it would be refused.
        parties_rate = 0.0
    else:
        parties_rate = setup.own(group, "mu_pv")  # Room is kept for a party to be added.
    return voters_rate + parties_rate


def _unstable_error(setup: Setup, dt: float, rate: float) -> InputError:
    weighting = "" if setup.model.heaviest == 1 else " × the greatest weight"
    return InputError(
        (
            "dt × (",
            Name("mu_vv", key="model.mu_vv"),
            f"{weighting} + ",
            Name("mu_pv", key="model.mu_pv"),
            f") is {dt * rate:g}, and from {_UNSTABLE_FROM} upwards the steps are unstable.",
        ),
        key="run.dt",
        value=dt,
        mend=(
            "Make ",
            Name("run.dt"),
            f" smaller than {_UNSTABLE_FROM / rate:.3g}, or weaken these forces.",
        ),
    )
