"""Polls: when they are held, and what the parties' strategies make of them."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.engine.controls import Controls, Plan
from hkviewer.errors import InputError, brief, raised_where, warn
from hkviewer.kernels.ballots import supporters
from hkviewer.kernels.geometry import box_of
from hkviewer.scenario.missing_values import floats_with_nan
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party
from hkviewer.strategies.poll import Poll
from hkviewer.strategies.registry import FORCES, strategy_named


def poll_after(scenario: Scenario, step: int) -> int:
    """Return the first step later than `step` at which `scenario` has a poll."""
    every, dt = scenario.run.poll_every, scenario.run.dt
    if every <= dt:
        return step + 1
    number = max(1, math.floor(step * dt / every))
    while (found := scenario.step_at(number * every)) <= step:
        number += 1
    return found


def _read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def warn_of_idle_strategies(scenario: Scenario) -> None:
    """Warn of a party in `scenario` that has a strategy, but is pinned for the whole run."""
    for party in scenario.parties if not scenario.events else ():
        if party.pinned and party.strategy not in (FORCES, "sticker"):
            warn(
                f"the party '{party.name}' is pinned, so its strategy '{party.strategy}' is never "
                "used. Set its `pinned` to false."
            )


class Pollster:
    """Holds the polls of one scenario, with its strategies as they were registered at the start."""

    def __init__(self, scenario: Scenario) -> None:
        """Look up the strategies of `scenario`, and raise InputError if one is not known."""
        self._scenario = scenario
        self._rules = {n: strategy_named(n) for n in replace(scenario, comparison=None).strategies}
        self._box = box_of(scenario.space.size, scenario.space.periodic)

    def next_poll(self, step: int, controls: Controls) -> float:
        """Return the next poll after `step`, or infinity if no party in `controls` needs one."""
        needed = self._rules and any(p.strategy != FORCES for p in controls.setup.parties)
        return poll_after(self._scenario, step) if needed else math.inf

    def hold(self, step: int, crowd: np.ndarray, controls: Controls) -> None:
        """If a poll is due at `step`, have each strategy choose a move, and put it in `controls`.

        `crowd` holds the voters: float64 (d, padded N_v). A party that is pinned, held or gliding
        is not asked. A strategy that fails, or returns no move, raises InputError.
        """
        if step and self.next_poll(step - 1, controls) == step:
            controls.plans = controls.plans | dict(self._plans(step, crowd, controls))

    def _plans(
        self, step: int, crowd: np.ndarray, controls: Controls
    ) -> Iterator[tuple[str, Plan]]:
        scenario, parties, steered = self._scenario, controls.setup.parties, controls.steered
        stands = np.array([party.stands for party in parties])
        votes, pull = supporters(crowd, controls.parties, self._box, stands)
        arrays = (
            controls.parties.T.copy(),
            stands,
            votes,
            pull / np.maximum(votes, 1)[:, None],
            crowd[:, : scenario.voters.count].T.copy(),  # A strategy may keep it.
        )
        seen: list[Any] = [*map(_read_only, arrays), scenario.space.displacement]
        time, steps = scenario.time_at(step), poll_after(scenario, step) - step
        for index, party in enumerate(parties):
            plan = controls.plans.get(party.name)
            if party.strategy != FORCES and not (party.pinned or party.name in steered):
                poll = Poll(time, index, party.stride, *seen)
                move, memory = self._choose(party, poll, plan, step)
                yield party.name, Plan(memory, move / steps)
            elif plan:
                yield party.name, plan.halted()

    def _choose(
        self, party: Party, poll: Poll, plan: Plan | None, step: int
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """(the party's move, no longer than its stride; its new memory)"""

        def refuse(problem: str, mend: str) -> InputError:
            name = next(p.name for p in self._scenario.all_parties if p.id == party.id)
            whose = f"the strategy '{party.strategy}' of the party '{name}'"
            return InputError(f"at time {poll.time:g}, {whose} {problem}", mend=mend)

        random = np.random.Generator(np.random.PCG64([self._scenario.run.seed, party.id, step]))
        try:
            memory = copy.deepcopy(plan.memory) if plan else {}  # Checkpoints share the old one.
            answer = self._rules[party.strategy](poll, memory, random)
        except Exception as error:
            raise refuse(f"raised {raised_where(error)}", "mend its function.") from error
        dimensions = len(poll.position)
        try:
            move = np.zeros(dimensions) if answer is None else floats_with_nan(answer)
        except (TypeError, ValueError):
            move = np.empty(0)
        move = np.atleast_1d(move)
        if move.shape != (dimensions,) or not (np.abs(move) < 1e100).all():
            mend = f"return a move of {dimensions} finite number(s), or None to stay."
            raise refuse(f"returned {brief(answer)}", mend)
        length = math.sqrt(np.sum(move * move))
        return move * (party.stride / length) if length > party.stride else move, memory
