"""The checks that span several fields of a scenario."""

from collections import Counter

from hkviewer.errors import InputError, Name
from hkviewer.scenario.base import S
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.groups import sized_groups
from hkviewer.scenario.parameters import MAX_EVENTS, MAX_GROUPS, MAX_PARTIES, MAX_PARTIES_EVER
from hkviewer.scenario.types import Party, Setup


def check_event_count(count: int) -> None:
    """Raise InputError if `count` events are more than a scenario may have."""
    if count > MAX_EVENTS:
        raise InputError(
            f"lists {count:,}",
            key="events",
            mend=f"use at most {MAX_EVENTS:,}. One event with `over` changes a value gradually, "
            "and one `drag` holds a whole path.",
        )


def checked(scenario: S) -> S:
    """Return `scenario` itself if it can be run from start to end, or else raise InputError.

    This checks the limits on numbers of things, shares, unique names and ids, the method and the
    starting regions. It then plays the events, to see that their parties and groups exist and that
    the voters' steps stay stable. Single fields are taken to be valid already.
    """
    voters = scenario.voters
    check_event_count(len(scenario.events))
    if (ever := len(scenario.all_parties)) > MAX_PARTIES_EVER:
        raise InputError(
            f"{ever:,} parties take part", mend=f"use at most {MAX_PARTIES_EVER:,} in a run."
        )
    if len(voters.groups) > MAX_GROUPS:
        raise InputError(
            f"lists {len(voters.groups)}", key="voters.groups", mend=f"use at most {MAX_GROUPS}."
        )
    for where, parts in (("blocs", voters.blocs), ("groups", sized_groups(voters))):
        if parts and not any(part.share for part in parts):
            raise InputError(
                ("every share in ", Name(f"voters.{where}"), " is 0"),
                value=0,
                mend="make one of them positive.",
            )
    _unique([group.name for group in voters.groups], "voters.groups", "name")
    _unique([party.name for party in scenario.all_parties], "parties", "name")
    _unique([party.id for party in scenario.all_parties], "parties", "id")
    if scenario.run.method == "mesh" and scenario.space.dimensions not in (2, 3):
        raise InputError(
            '"mesh" is for 2 or 3 dimensions',
            key=Name("run.method", plain="Forces"),
            value="mesh",
            mend='use "exact".',
        )
    if scenario.steps > 1e12:
        raise InputError(
            (Name("run.duration"), " / ", Name("run.dt"), " is over 10^12 steps"),
            value=scenario.run.duration,
            mend=("shorten it or raise ", Name("run.dt"), "."),
        )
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
            raise error.within(f"events, at time {event.time:g}") from None
    return scenario


def _unique(values: list[str] | list[int], where: str, field: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(
                ("two ", Name(where), f" have the {field} {value!r}"),
                value=value,
                mend="give each its own.",
            )


def _starts_in_region(party: Party) -> None:
    if party.region and any(
        not low <= x <= high for x, low, high in zip(party.position, *party.region, strict=True)
    ):
        raise InputError(
            (
                "the ",
                Name("position", f"parties.{party.name}.position"),
                f" of party '{party.name}' lies outside its region",
            ),
            value=party.position,
            mend="move it inside, or widen the region.",
        )


def _after(event: Event, setup: Setup) -> Setup:
    """Return `setup` once `event` is complete. Raise InputError if its subject is not there."""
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
    """Raise InputError if there are too many parties, or `dt` makes the voters' steps unstable."""
    if len(setup.parties) > MAX_PARTIES:
        raise InputError(
            f"there are {len(setup.parties)} parties", mend=f"use at most {MAX_PARTIES}."
        )
    for group in setup.voter_groups:
        charisma = [setup.charisma(group, party) for party in setup.parties]
        # Room is kept for a party to be added, but Hegselmann and Krause's dt = 1 leaves none.
        idle = 0.0 if setup.model.by_neighbours else setup.own(group, "mu_pv")
        rate = setup.own(group, "mu_vv") * setup.model.heaviest + max(charisma, default=idle)
        weighted = " × the greatest weight" * (setup.model.heaviest != 1)
        if dt * rate >= 2:
            raise InputError(
                (
                    "dt × (",
                    Name("mu_vv", "model.mu_vv"),
                    f"{weighted} + ",
                    Name("mu_pv", "model.mu_pv"),
                    f") is {dt * rate:g}, and from 2 upwards the steps are unstable.",
                ),
                key="run.dt",
                value=dt,
                mend=(
                    "Make ",
                    Name("run.dt"),
                    f" smaller than {2 / rate:.3g}, or weaken these forces.",
                ),
            )
