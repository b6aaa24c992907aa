"""Polls: when they are held, and what the parties' strategies make of them.

At each poll, a party with a strategy sees the votes and chooses a move, no longer than its
"stride". The move is spread over the steps until the next poll. The strategy FORCES is none at all:
such a party follows the model's equations.
"""

import copy
import math
from dataclasses import replace
from functools import partial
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

_LARGEST_MOVE = 1e100
"""A move with a component this large counts as not finite. Below it, the length cannot overflow."""


def poll_after(scenario: Scenario, step: int) -> int:
    """Return the first step later than `step` at which there is a poll."""
    interval = scenario.run.poll_every
    dt = scenario.run.dt
    if interval <= dt:
        return step + 1

    poll_number = max(1, math.floor(step * dt / interval))
    while scenario.step_at(poll_number * interval) <= step:
        poll_number += 1
    return scenario.step_at(poll_number * interval)


def warn_of_idle_strategies(scenario: Scenario) -> None:
    """Warn of each party that has a strategy, but is pinned for the whole run."""
    if scenario.events:  # An event might unpin it.
        return
    for party in scenario.parties:
        # A "sticker" never moves, so pinning it changes nothing.
        if party.pinned and party.strategy not in (FORCES, "sticker"):
            warn(
                f"the party '{party.name}' is pinned, so its strategy '{party.strategy}' is never "
                "used. Set its `pinned` to false."
            )


def _read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def _as_move(answer: Any, dimensions: int) -> np.ndarray | None:
    """Return a strategy's answer as a move of shape (d,), or None if it is not a valid one."""
    if answer is None:
        return np.zeros(dimensions)
    try:
        move = np.atleast_1d(floats_with_nan(answer))
    except (TypeError, ValueError):
        return None
    if move.shape != (dimensions,) or not (np.abs(move) < _LARGEST_MOVE).all():
        return None
    return move


class Pollster:
    """Holds the polls of one scenario, with its strategies as they were registered at the start.

    Making one raises InputError if the scenario has a strategy that is not known.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        names = replace(scenario, comparison=None).strategies  # The comparison is not run here.
        self._strategies = {name: strategy_named(name) for name in names}
        self._box = box_of(scenario.space.size, scenario.space.periodic)

    def next_poll(self, step: int, controls: Controls) -> float:
        """Return the next poll after `step`, or infinity if no party in `controls` needs one."""
        if self._strategies and any(party.strategy != FORCES for party in controls.setup.parties):
            return poll_after(self._scenario, step)
        return math.inf

    def poll_if_due(self, step: int, crowd: np.ndarray, controls: Controls) -> None:
        """If a poll is due at `step`, have each strategy choose a move, and put it in `controls`.

        `crowd` holds the voters: float64 (d, padded N_v). A party that is pinned, held or gliding
        is not asked. A strategy that fails, or returns no move, raises InputError.
        """
        is_due = step > 0 and self.next_poll(step - 1, controls) == step
        if is_due:
            controls.plans = controls.plans | self._new_plans(step, crowd, controls)

    def _new_plans(self, step: int, crowd: np.ndarray, controls: Controls) -> dict[str, Plan]:
        scenario = self._scenario
        parties = controls.setup.parties
        stands = np.array([party.stands for party in parties])  # Media outlets get no votes.
        votes, pull = supporters(crowd, controls.parties, self._box, stands)

        # All parties see the same arrays. The positions are copies, as a strategy may keep them.
        poll_for = partial(
            Poll,
            time=scenario.time_at(step),
            parties=_read_only(controls.parties.T.copy()),
            stands=_read_only(stands),
            votes=_read_only(votes),
            to_supporters=_read_only(pull / np.maximum(votes, 1)[:, None]),
            voters=_read_only(crowd[:, : scenario.voters.count].T.copy()),
            displacement=scenario.space.displacement,
        )
        steps_to_next_poll = poll_after(scenario, step) - step

        plans = {}
        for index, party in enumerate(parties):
            old_plan = controls.plans.get(party.name)
            if party.strategy != FORCES and controls.is_free(party):
                poll = poll_for(me=index, stride=party.stride)
                move, memory = self._ask(party, poll, old_plan, step)
                plans[party.name] = Plan(memory, move / steps_to_next_poll)
            elif old_plan:
                plans[party.name] = old_plan.halted()
        return plans

    def _ask(
        self, party: Party, poll: Poll, old_plan: Plan | None, step: int
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """Call a party's strategy. Return its move, cut to the party's stride, and its memory."""
        strategy = self._strategies[party.strategy]
        random = np.random.Generator(np.random.PCG64([self._scenario.run.seed, party.id, step]))
        try:
            # Checkpoints share the old memory, so the strategy gets a copy to change.
            memory = copy.deepcopy(old_plan.memory) if old_plan else {}
            answer = strategy(poll, memory, random)
        except Exception as error:
            problem = f"raised {raised_where(error)}"
            raise self._strategy_error(party, poll, problem, "mend its function.") from error

        dimensions = len(poll.position)
        move = _as_move(answer, dimensions)
        if move is None:
            mend = f"return a move of {dimensions} finite number(s), or None to stay."
            raise self._strategy_error(party, poll, f"returned {brief(answer)}", mend)

        length = math.sqrt(np.sum(move * move))
        if length > party.stride:
            move = move * (party.stride / length)
        return move, memory

    def _strategy_error(self, party: Party, poll: Poll, problem: str, mend: str) -> InputError:
        # In the engine a party is named by its id, so its own name must be looked up.
        names = {known.id: known.name for known in self._scenario.all_parties}
        subject = f"the strategy '{party.strategy}' of the party '{names[party.id]}'"
        return InputError(f"at time {poll.time:g}, {subject} {problem}", mend=mend)
