"""Whether the time step is small enough for the forces, at every moment of a run.

A force of strength μ multiplies a distance by 1 − μ dt in each step. From μ dt = 1 on, agents
overshoot their target, and from 2 on they land further from it than they started.

A "rate" is the sum of the strengths that close one distance. In their names, v is a voter and p a
party, and the source comes first: μ_pv, a party's "charisma", is its pull on voters. A "ramp" is a
parameter's gradual change over many steps.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple, assert_never

from hkviewer.engine.controls import Controls, starting_controls
from hkviewer.engine.schedule import Schedule, ScheduledAction
from hkviewer.errors import Name, Phrase, spell, warn
from hkviewer.scenario.events import values_set_by
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Group, Party, Setup
from hkviewer.strategies.registry import FORCES

UNSTABLE = 2.0
"""The least rate × dt that is unstable."""
_RAMP_SAMPLES = 32
"""The most intervals into which a ramp is divided, in the search for unstable steps."""


class Rate(NamedTuple):
    """How fast some forces together close a distance."""

    value: float
    """The sum of their strengths, per unit of simulated time."""
    terms: tuple[str, ...]
    """Words for the parameters that add up to it, as pieces of the warning: "mu_vv", " + ", …"""


class Instability(NamedTuple):
    """When and why a run's steps are unstable. As text, it is the warning."""

    time: float
    """The simulated time at which the steps first become unstable."""
    rate: Rate
    """The fastest rate anywhere in the run."""
    dt: float

    @property
    def phrase(self) -> Phrase:
        """The warning, which names the time, the parameters and the remedy."""
        return (
            f"From time {self.time:g}, the steps are unstable: ",
            *self.rate.terms,
            f" reaches {self.rate.value:.4g}, and ",
            Name("run.dt"),
            f" is {self.dt:g}. Agents jump past their targets, so the run does not follow the "
            "model. Make ",
            Name("run.dt"),
            f" smaller than {1 / self.rate.value:.3g}, or weaken these forces.",
        )

    def __str__(self) -> str:
        return spell(self.phrase)


class _Stretch(NamedTuple):
    """The steps from `first` to `last`, both included, in which only ramps change the rules."""

    controls: Controls
    """The controls at `first`."""
    first: int
    last: int


@cache
def _sum_phrase(*fields: str) -> tuple[str, ...]:
    """Return the names of these parameters, joined by plus signs, as a phrase."""
    parts: list[str] = []
    for field in fields:
        if parts:
            parts.append(" + ")
        parts.append(Name(field))
    return tuple(parts)


def _group_rates(setup: Setup, group: Group) -> Iterator[Rate]:
    """Yield the rate at which a group's voters gather: alone, and then around each party."""
    model = setup.model
    suffix = f" of the group '{group.name}'" if setup.groups else ""
    # Voters may weigh their neighbours by distance, in rings. `heaviest` is the most by which those
    # weights can multiply μ_vv.
    if model.heaviest != 1:
        suffix += ", with the greatest weight of the rings,"

    peer_pressure = setup.own(group, "mu_vv") * model.heaviest
    yield Rate(peer_pressure, (*_sum_phrase("mu_vv"), suffix))

    for party in setup.parties:
        terms = (*_sum_phrase("mu_vv", "mu_pv"), suffix)
        both_set_mu_pv = group.mu_pv is not None and party.mu_pv is not None
        if both_set_mu_pv:
            terms += (
                f" (its own times that of '{party.name}', divided by ",
                Name("model.mu_pv"),
                ")",
            )
        yield Rate(peer_pressure + setup.charisma(group, party), terms)


def _party_rate(setup: Setup, party: Party) -> Rate:
    """Return the rate at which a party that is not pinned closes in on its voters and its home."""
    # A party with a strategy is not pulled by voters.
    chasing = setup.model.mu_vp if party.strategy == FORCES else 0.0
    charisma = 0.0
    if chasing:  # A party and its voters close in on each other from both sides.
        charisma = max(setup.charisma(group, party) for group in setup.voter_groups)

    strengths = {"mu_vp": chasing, "mu_home": party.mu_home, "mu_pv": charisma}
    fields = [field for field, strength in strengths.items() if strength]
    return Rate(sum(strengths.values()), (*_sum_phrase(*fields), f" of the party '{party.name}'"))


def _rates(setup: Setup) -> Iterator[Rate]:
    """Yield the rates of each group, of each party that is not pinned, and of the parties' push."""
    for group in setup.voter_groups:
        yield from _group_rates(setup, group)

    unpinned = [party for party in setup.parties if not party.pinned]
    for party in unpinned:
        yield _party_rate(setup, party)

    if len(setup.parties) > 1 and any(party.strategy == FORCES for party in unpinned):
        yield Rate(setup.model.mu_pp, _sum_phrase("mu_pp"))


def fastest_rate(setup: Setup) -> Rate:
    """Return the greatest rate under these rules. A tie goes to the first that `_rates` yields."""
    return max(_rates(setup), key=lambda rate: rate.value)


def _all_values(scenario: Scenario) -> Iterator[tuple[str, str, Any]]:
    """Yield (owner, field, value) for each value that the model, a party or a group ever has."""
    parts_by_owner: dict[str, Iterable[object]] = {
        "model": [scenario.model],
        "parties": scenario.all_parties,
        "voters.groups": scenario.voters.groups,
    }
    for owner, parts in parts_by_owner.items():
        for part in parts:
            for field, value in vars(part).items():
                yield owner, field, value

    for event in scenario.events:
        for key, value in values_set_by(event):
            yield key.owner, key.field, value


def _surely_stable(scenario: Scenario) -> bool:
    """Return whether the steps are stable even with every strength at its greatest at once.

    This bound is quick, and spares most scenarios the full search.
    """
    greatest: dict[tuple[str, str], float] = {}
    heaviest_ring = 1.0
    for owner, field, value in _all_values(scenario):
        if field.startswith("mu_") and value is not None:
            greatest[owner, field] = max(value, greatest.get((owner, field), 0.0))
        elif field == "influence":
            for _, weight in value:
                heaviest_ring = max(heaviest_ring, abs(weight))

    # A party's charisma and a group's are multiplied, so their sum is no bound.
    if ("parties", "mu_pv") in greatest and ("voters.groups", "mu_pv") in greatest:
        return False
    return sum(greatest.values()) * heaviest_ring * scenario.run.dt < UNSTABLE


def _changes_rules(action: ScheduledAction) -> bool:
    match action.kind:
        case "set" | "add" | "remove":
            return True
        case "move" | "hold" | "release":
            return False
        case _:
            assert_never(action.kind)


def _stretches(scenario: Scenario, schedule: Schedule) -> Iterator[_Stretch]:
    """Yield the stretches between one change of the rules and the next.

    They share one `Controls`, which is changed in place, so use each before asking for the next.
    """
    controls = starting_controls(schedule, scenario.space.dimensions)
    first = 0
    changes = [action for action in schedule.actions if _changes_rules(action)]
    for step, actions in groupby(changes, key=lambda action: action.step):
        if step > first:
            yield _Stretch(controls, first, last=step - 1)
        controls.progress(step)
        for action in actions:
            controls.apply(action)
        first = step

    ramp_ends = [ramp.end for ramp in controls.ramps.values()]
    yield _Stretch(controls, first, last=max([first, *ramp_ends]))


def _sample_steps(stretch: _Stretch) -> list[int]:
    """Return the rising steps at which to look at a stretch: its first, and some of each ramp."""
    first = stretch.first
    steps = {first}
    for ramp in stretch.controls.ramps.values():
        end = min(ramp.end, stretch.last)
        intervals = min(end - first, _RAMP_SAMPLES) or 1
        for index in range(intervals + 1):
            steps.add(first + (end - first) * index // intervals)
        # If the model's μ_pv ramps to 0, charisma that is divided by it peaks one step before.
        steps.add(max(end - 1, first))
    return sorted(steps)


def _rate_at(schedule: Schedule, stretch: _Stretch, step: int) -> Rate:
    controls = stretch.controls.copy()
    controls.progress(step)
    return fastest_rate(schedule.named(controls.setup))


def _bisect_onset(
    schedule: Schedule, stretch: _Stretch, dt: float, stable: int, unstable: int
) -> int:
    """Return the first unstable step between a `stable` step and a later `unstable` one."""
    while unstable - stable > 1:
        middle = (stable + unstable) // 2
        if _rate_at(schedule, stretch, middle).value * dt >= UNSTABLE:
            unstable = middle
        else:
            stable = middle
    return unstable


def find_instability(scenario: Scenario) -> Instability | None:
    """Return the first moment of `scenario` with unstable steps, or None if there is none.

    It looks past the end of the run too, and within ramps, which it samples and then bisects.
    """
    if _surely_stable(scenario):
        return None

    schedule = Schedule(scenario)
    dt = scenario.run.dt
    onset = None
    fastest = Rate(0.0, ())
    for stretch in _stretches(scenario, schedule):
        last_stable = stretch.first - 1
        for step in _sample_steps(stretch):
            rate = _rate_at(schedule, stretch, step)
            if rate.value > fastest.value:
                fastest = rate
            if rate.value * dt < UNSTABLE:
                last_stable = step
            elif onset is None:
                onset = _bisect_onset(schedule, stretch, dt, stable=last_stable, unstable=step)

    if onset is None:
        return None
    return Instability(scenario.time_at(onset), fastest, dt)


def warn_if_unstable(scenario: Scenario, source: object = "") -> None:
    """Issue an InputWarning if the steps of `scenario` are ever unstable.

    The warning starts with `source`, such as a file's name, if there is one.
    """
    instability = find_instability(scenario)
    if instability is None:
        return
    prefix = f"{source}: " if source else ""
    warn(f"{prefix}{instability}")
