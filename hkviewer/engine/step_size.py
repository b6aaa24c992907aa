"""Whether the time step is small enough for the forces, at every moment of a run.

A force of strength μ multiplies a distance by 1 − μ dt in each step. From μ dt = 1 on, agents
overshoot their target, and from 2 on they land further from it than they started.
"""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from hkviewer.engine.controls import Controls, starting_controls
from hkviewer.engine.schedule import Schedule
from hkviewer.errors import Name, Phrase, spell, warn
from hkviewer.scenario.events import Set
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Setup
from hkviewer.strategies.registry import FORCES

UNSTABLE = 2.0
"""The least rate × dt that is unstable."""
_RAMP_SAMPLES = 32


class Rate(NamedTuple):
    """How fast some forces together close a distance."""

    value: float
    """The sum of their strengths, per unit of simulated time."""
    terms: tuple[str, ...]
    """The parameters that add up to it, as a phrase."""


class Instability(NamedTuple):
    """When and why a run's steps are unstable. As text, it is the warning."""

    time: float
    """The simulated time at which the steps first become unstable."""
    rate: Rate
    """The fastest in the run."""
    dt: float

    @property
    def phrase(self) -> Phrase:
        """The warning, which names the time, the parameters and the mend."""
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


@cache
def _sum_of(*fields: str) -> tuple[str, ...]:
    return tuple(part for field in fields for part in (" + ", Name(field)))[1:]


def _rates(setup: Setup) -> Iterator[Rate]:
    """Yield the rates of each group, of each free party, and of the parties' push."""
    model, groups = setup.model, setup.voter_groups
    free = [party for party in setup.parties if not party.pinned]
    for group in groups:
        whose = f" of the group '{group.name}'" if setup.groups else ""
        whose += ", with the greatest weight of the rings," * (model.heaviest != 1)
        listening = setup.own(group, "mu_vv") * model.heaviest
        yield Rate(listening, (*_sum_of("mu_vv"), whose))
        for party in setup.parties:
            terms = (*_sum_of("mu_vv", "mu_pv"), whose)
            if group.mu_pv is not None and party.mu_pv is not None:
                terms += (
                    f" (its own times that of '{party.name}', divided by ",
                    Name("model.mu_pv"),
                    ")",
                )
            yield Rate(listening + setup.charisma(group, party), terms)
    for party in free:
        # A party and its voters close in on each other from both sides.
        chasing = model.mu_vp if party.strategy == FORCES else 0.0
        charisma = max(setup.charisma(group, party) for group in groups) if chasing else 0.0
        parts = {"mu_vp": chasing, "mu_home": party.mu_home, "mu_pv": charisma}
        named = _sum_of(*(name for name, value in parts.items() if value))
        yield Rate(sum(parts.values()), (*named, f" of the party '{party.name}'"))
    if any(party.strategy == FORCES for party in free) and len(setup.parties) > 1:
        yield Rate(model.mu_pp, _sum_of("mu_pp"))


def fastest_rate(setup: Setup) -> Rate:
    """Return the fastest relaxation under the rules `setup`. Of equals, it is the first listed."""
    return max(_rates(setup), key=lambda rate: rate.value)


def _surely_stable(scenario: Scenario) -> bool:
    """A quick bound from the greatest value that each strength ever has."""
    values: dict[tuple[str, str], float] = {}
    owners = {
        "model": [scenario.model],
        "parties": scenario.all_parties,
        "voters.groups": scenario.voters.groups,
    }
    given = [
        (owner, field, value)
        for owner, parts in owners.items()
        for part in parts
        for field, value in vars(part).items()
    ]
    for event in scenario.events:
        if isinstance(event.action, Set):
            given += [(key.owner, key.field, value) for key, value in event.action.values]
    for owner, field, value in given:
        if field.startswith("mu_") and value is not None:
            values[owner, field] = max(value, values.get((owner, field), 0.0))
    multiplied = ("parties", "mu_pv") in values and ("voters.groups", "mu_pv") in values
    weights = [abs(w) for _, field, rings in given if field == "influence" for _, w in rings]
    return not multiplied and sum(values.values()) * max(1, *weights) * scenario.run.dt < UNSTABLE


def _rate_at(schedule: Schedule, controls: Controls, step: int) -> Rate:
    later = controls.copy()
    later.progress(step)
    return fastest_rate(schedule.named(later.setup))


def _stretches(scenario: Scenario, schedule: Schedule) -> Iterator[tuple[Controls, int, int]]:
    """(controls, first step, last step) between one change of the rules and the next."""
    controls, first = starting_controls(schedule, scenario.space.dimensions), 0
    changes = (action for action in schedule.actions if action.kind in ("set", "add", "remove"))
    for step, actions in groupby(changes, lambda action: action.step):
        if step > first:
            yield controls, first, step - 1
        controls.progress(step)
        for action in actions:
            controls.apply(action)
        first = step
    yield (
        controls,
        first,
        max([first, *(r.action.step + r.action.steps for r in controls.ramps.values())]),
    )


def find_instability(scenario: Scenario) -> Instability | None:
    """Return the first moment of `scenario` with unstable steps, or None if there is none.

    It looks past the end of the run too, and within ramps, which it samples and then bisects.
    """
    if _surely_stable(scenario):
        return None
    schedule, dt = Schedule(scenario), scenario.run.dt
    onset, fastest = None, Rate(0.0, ())
    for controls, first, last in _stretches(scenario, schedule):
        steps = {first}
        for ramp in controls.ramps.values():
            end = min(ramp.action.step + ramp.action.steps, last)
            samples = min(end - first, _RAMP_SAMPLES) or 1
            steps |= {first + (end - first) * i // samples for i in range(samples + 1)}
            steps.add(max(end - 1, first))  # A divisor that ramps to 0 is least just before.
        stable = first - 1
        for step in sorted(steps):
            rate = _rate_at(schedule, controls, step)
            fastest = max(fastest, rate, key=lambda rate: rate.value)
            if rate.value * dt < UNSTABLE:
                stable = step
            elif onset is None:
                onset = step
                while onset - stable > 1:
                    middle = (stable + onset) // 2
                    unstable = _rate_at(schedule, controls, middle).value * dt >= UNSTABLE
                    stable, onset = (stable, middle) if unstable else (middle, onset)
    if onset is None:
        return None
    return Instability(scenario.time_at(onset), fastest, dt)


def warn_if_unstable(scenario: Scenario, source: object = "") -> None:
    """Issue an InputWarning if the steps of `scenario` are ever unstable.

    The warning starts with `source`, such as a file's name, if there is one.
    """
    if found := find_instability(scenario):
        warn(f"{source}: {found}" if source else str(found))
