"""The checks that span several fields of a scenario."""

from collections import Counter

from hkviewer.errors import InputError
from hkviewer.scenario.base import S
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.parameters import MAX_EVENTS, MAX_GROUPS, MAX_PARTIES, MAX_PARTIES_EVER
from hkviewer.scenario.types import Party, Setup


def check_event_count(count: int) -> None:
    if count > MAX_EVENTS:
        raise InputError(
            f"events lists {count:,}: use at most {MAX_EVENTS:,}. One event with `over` changes a "
            "value gradually, and one `drag` holds a whole path."
        )


def checked(scenario: S) -> S:
    """The scenario itself, if it can be run from start to end."""
    voters = scenario.voters
    check_event_count(len(scenario.events))
    if (ever := len(scenario.all_parties)) > MAX_PARTIES_EVER:
        raise InputError(f"{ever:,} parties take part: use at most {MAX_PARTIES_EVER:,} in a run.")
    if len(voters.groups) > MAX_GROUPS:
        raise InputError(f"voters.groups lists {len(voters.groups)}: use at most {MAX_GROUPS}.")
    for where, parts in (("blocs", voters.blocs), ("groups", voters.groups)):
        if parts and not any(part.share for part in parts):
            raise InputError(f"every share in voters.{where} is 0: make one of them positive.")
    _unique([group.name for group in voters.groups], "voters.groups", "name")
    _unique([party.name for party in scenario.all_parties], "parties", "name")
    _unique([party.id for party in scenario.all_parties], "parties", "id")
    if scenario.run.method == "mesh" and scenario.space.dimensions not in (2, 3):
        raise InputError('run.method "mesh" is for 2 or 3 dimensions: use "exact".')
    if scenario.steps > 1e12:
        raise InputError("run.duration / run.dt is over 10^12 steps: shorten it or raise run.dt.")
    for party in scenario.all_parties:
        _starts_in_region(party)
    setup = scenario.setup
    _check_setup(setup, scenario.run.dt)
    for event in scenario.events:
        try:
            after = _after(event, setup)
            if after is not setup:
                _check_setup(after, scenario.run.dt)
            setup = after
        except InputError as error:
            raise InputError(f"events, at time {event.time:g}: {error}") from None
    return scenario


def _unique(values: list[str] | list[int], where: str, field: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(f"two {where} have the {field} {value!r}: give each its own.")


def _starts_in_region(party: Party) -> None:
    if party.region and any(
        not low <= x <= high for x, low, high in zip(party.position, *party.region, strict=True)
    ):
        raise InputError(
            f"the position of party '{party.name}' lies outside its region: "
            "move it inside, or widen the region."
        )


def _after(event: Event, setup: Setup) -> Setup:
    match event.action:
        case Set(values):
            for key, value in values:
                setup = setup.with_value(key, value)
        case Move(name) | Drag(name):
            setup.index(name)
        case Add(party):
            setup = setup.with_party(party)
        case Remove(name):
            setup = setup.without_party(name)
    return setup


def _check_setup(setup: Setup, dt: float) -> None:
    if len(setup.parties) > MAX_PARTIES:
        raise InputError(f"there are {len(setup.parties)} parties: use at most {MAX_PARTIES}.")
    for group in setup.voter_groups:
        charisma = [setup.charisma(group, party) for party in setup.parties]
        rate = setup.own(group, "mu_vv") + max(charisma, default=setup.own(group, "mu_pv"))
        if dt * rate >= 2:
            raise InputError(
                f"dt × (mu_vv + mu_pv) is {dt * rate:g}, and from 2 upwards the steps are "
                f"unstable. Make run.dt smaller than {2 / rate:.3g}, or weaken these forces."
            )
