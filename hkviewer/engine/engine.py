"""The engine, which steps a run forward, restores it from checkpoints, and revises its scenario.

A "crowd" is the voters' positions as the kernels hold them: a row for each of d axes, padded with
NaN. The "controls" are all the rest of a run's state: the parameters, the parties' positions, and
what steers them. At a "poll", the parties' strategies choose their moves.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State, VoterCache, fill_in_counts
from hkviewer.engine.controls import Controls, starting_controls
from hkviewer.engine.electorate import group_labels, starting_voters
from hkviewer.engine.forces import Forces, forces_in
from hkviewer.engine.packing import Rules, pack
from hkviewer.engine.polls import Pollster
from hkviewer.engine.schedule import Schedule
from hkviewer.engine.stepper import Stepper
from hkviewer.errors import Cancelled
from hkviewer.kernels.geometry import crowd_of
from hkviewer.kernels.parallel import cores
from hkviewer.scenario.scenario import Scenario

_MOST_BULK_BYTES = 4_000_000
"""The most bytes of voters that `states_at` collects in one call of a kernel."""


class Checkpoint(NamedTuple):
    """A run as it arrives at a step, before that step's events. Never changed once taken."""

    step: int
    crowd: np.ndarray
    """float64 (d, padded N_v), padded with NaN."""
    controls: Controls


@dataclass(slots=True)
class _Standpoint:
    """Where a run stands. The engine goes from one to the next in a single assignment."""

    step: int
    crowd: np.ndarray
    arrived: Controls
    """The controls before this step's events."""
    controls: Controls
    """The controls after them, and after any poll."""
    next_action: float
    """The step of the next event or poll, or infinity."""
    rules: Rules | None = None
    """The controls as packed for the kernels, once a step has needed them."""
    state: State | None = None
    cache: VoterCache | None = None
    """Results that all states with this crowd share.

    It is None until the crowd is handed out, so it also says whether the crowd may be overwritten.
    """

    def spare_crowd(self) -> np.ndarray:
        """Return an array for a later step's voters, once the run has left this standpoint.

        The standpoint's crowd is used again, unless a state or a checkpoint may still hold it.
        """
        if self.cache is None:
            return self.crowd
        return np.empty_like(self.crowd)


class _Scratch(NamedTuple):
    """What the engine keeps from one call to the next, so that it need not allocate again."""

    stepper: Stepper
    spare: np.ndarray
    """An array like the crowd, which nobody else holds. The next step writes into it."""


class Engine:
    """A run of one scenario. The state at a step always includes that step's events.

    Steps are worked out on spare arrays, so an interrupt or an error at any point leaves the engine
    exactly at `step`.
    """

    def __init__(
        self, scenario: Scenario, threads: int | None = None, stop: np.ndarray | None = None
    ) -> None:
        """Start a run at step 0.

        Args:
            scenario: What to run.
            threads: The most threads to use; by default, one for each core.
            stop: uint8 (1,). Setting stop[0] from another thread makes `advance` raise Cancelled,
                between steps.
        """
        self.scenario = scenario
        self.schedule = Schedule(scenario)
        self._pollster = Pollster(scenario)
        self._stop = np.zeros(1, np.uint8) if stop is None else stop
        self._threads = threads or cores()
        self._groups = group_labels(scenario)
        self._scratch: _Scratch | None = None

        controls = starting_controls(self.schedule, scenario.space.dimensions)
        self._now = self._arrive(
            step=0, crowd=crowd_of(starting_voters(scenario)), arrived=controls
        )

    @property
    def step(self) -> int:
        """The number of steps from the start to where the run stands."""
        return self._now.step

    def set_stop_flag(self, stop: np.ndarray) -> None:
        """Replace the flag that stops the engine."""
        self._scratch = None  # Its stepper watches the old flag.
        self._stop = stop

    def advance(self, steps: int) -> None:
        """Take `steps` more steps, with the events on the way, even past the run's duration.

        Raises:
            Cancelled: If `stop` is set. The steps completed until then are kept.
        """
        target = self.step + steps
        while self.step < target:
            self._advance_one_batch(target)

    def states_at(self, steps: Sequence[int]) -> Iterator[State]:
        """Go through the strictly rising `steps`, and yield the state at each, to be measured.

        A small crowd passes many of them in one call of a kernel, so that other threads need not
        wait for Python. The engine may thus be ahead of the state that it has just yielded.

        Raises:
            Cancelled: If `stop` is set.
        """
        done = 0
        while done < len(steps):
            bulk = self._steps_for_bulk(steps, done)
            if len(bulk) > 0:
                yield from self._states_in_bulk(bulk)
                done += len(bulk)
            else:
                self.advance(steps[done] - self.step)
                yield self.state()
                done += 1

    def state(self) -> State:
        """Return the state at this step. Later steps leave it alone."""
        now = self._now
        if now.state is None:
            if now.cache is None:
                now.cache = {}
            [state] = self._make_states(now.controls, [now.crowd], [now.controls.parties])
            state.use_cache(now.cache)
            now.state = state
        return now.state

    def forces(self) -> Forces:
        """Return the forces at this step, summed by the same method as a step would use."""
        state = self.state()
        controls = self._now.controls
        rules = pack(self.scenario, controls, self.step, until=self.step + 1)
        pulls = self._new_stepper().peer_pulls(self._now.crowd, rules.forces)
        free = [controls.is_free(party) for party in controls.setup.parties]
        return forces_in(state, pulls, free)

    def checkpoint(self) -> Checkpoint:
        """Return a checkpoint from which `restore` can go on at this step."""
        crowd = self.state().crowd  # Making the state keeps the crowd from being overwritten.
        return Checkpoint(self.step, crowd, self._now.arrived)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Jump to `checkpoint`, and apply its step's events from the present schedule."""
        # Having a cache marks the crowd as handed out, so the checkpoint is never overwritten.
        self._now = self._arrive(checkpoint.step, checkpoint.crowd, checkpoint.controls, cache={})

    def revise(self, scenario: Scenario, schedule: Schedule, at: Checkpoint | None = None) -> None:
        """Go on with a `scenario` that agrees with the old one before this step.

        `schedule` is that of the new scenario. With the checkpoint `at`, the run goes on from
        there, and they need agree only before its step. Their agreement is not checked.
        """
        self._pollster = Pollster(scenario)  # This comes first, because it can raise InputError.
        self.scenario = scenario
        self.schedule = schedule
        if at:
            self.restore(at)
        else:
            now = self._now
            self._now = self._arrive(now.step, now.crowd, now.arrived, cache=now.cache)

    def _arrive(
        self, step: int, crowd: np.ndarray, arrived: Controls, cache: VoterCache | None = None
    ) -> _Standpoint:
        """Return the standpoint at `step`, doing its actions and poll on a copy of `arrived`."""
        controls = arrived.copy()
        for action in self.schedule.at(step):
            controls.apply(action)
        self._pollster.poll_if_due(step, crowd, controls)

        next_action = min(self.schedule.next_after(step), self._pollster.next_poll(step, controls))
        return _Standpoint(step, crowd, arrived, controls, next_action, cache=cache)

    def _between_actions(self, step: int, crowd: np.ndarray, controls: Controls) -> _Standpoint:
        """Return the standpoint at a later `step` that comes before the next event or poll."""
        return _Standpoint(
            step=step,
            crowd=crowd,
            arrived=controls,
            controls=controls,
            next_action=self._now.next_action,
            rules=self._now.rules,
        )

    def _new_stepper(self) -> Stepper:
        return Stepper(self.scenario, self._groups, self._threads, self._stop)

    def _current_scratch(self) -> _Scratch:
        if self._scratch is None:
            self._scratch = _Scratch(self._new_stepper(), np.empty_like(self._now.crowd))
        return self._scratch

    def _take_scratch(self) -> _Scratch:
        """Take the stepper and the spare crowd away from the engine.

        They are put back only on success: after an interrupt, a thread may still write to them.
        """
        scratch = self._current_scratch()
        self._scratch = None
        return scratch

    def _current_rules(self) -> Rules:
        """Return the rules for the next step, and pack them anew if the last ones have run out."""
        now = self._now
        if now.rules is None or now.rules.last <= now.step:
            now.rules = pack(self.scenario, now.controls, now.step, until=now.next_action)
        return now.rules

    def _advance_one_batch(self, target: int) -> None:
        """Go towards the step `target`, as far as one call of the stepper can."""
        start = self._now
        stepper, spare = self._take_scratch()
        controls = start.controls.copy()
        rules = self._current_rules()
        last = int(min(target, start.step + stepper.steps_per_batch, rules.last))

        reached = stepper.advance(start.crowd, spare, controls.parties, rules, start.step, last)
        if reached > start.step:
            controls.progress(reached)
            if reached == start.next_action:
                self._now = self._arrive(reached, spare, controls)
            else:
                self._now = self._between_actions(reached, spare, controls)
            spare = start.spare_crowd()

        self._scratch = _Scratch(stepper, spare)
        if reached < last:
            raise Cancelled

    def _steps_for_bulk(self, steps: Sequence[int], first_index: int) -> Sequence[int]:
        """Return those of `steps`, from `first_index` on, that one call of a kernel can pass.

        The result is empty if the next step must be reached in the ordinary way.
        """
        now = self._now
        stepper = self._current_scratch().stepper
        if not stepper.batched or now.controls.ramps or steps[first_index] == now.step:
            return ()

        end_step = min(now.next_action, now.step + stepper.steps_per_batch)
        end_by_steps = bisect_left(steps, end_step, first_index)
        end_by_memory = first_index + _MOST_BULK_BYTES // now.crowd.nbytes
        bulk = steps[first_index : min(end_by_steps, end_by_memory)]
        return bulk if len(bulk) > 1 else ()

    def _states_in_bulk(self, steps: Sequence[int]) -> list[State]:
        """Go to the last of `steps` in one call of a kernel, and return the state at each."""
        start = self._now
        stepper, spare = self._take_scratch()
        controls = start.controls.copy()
        crowds, places = stepper.advance_keeping(
            start.crowd, controls.parties, self._current_rules(), [start.step, *steps]
        )
        if len(crowds) < len(steps):
            raise Cancelled

        spare[:] = crowds[-1]
        self._now = self._between_actions(steps[-1], spare, controls)
        self._scratch = _Scratch(stepper, start.spare_crowd())

        states = self._make_states(controls, crowds, places)
        fill_in_counts(states)
        return states

    def _make_states(
        self, controls: Controls, crowds: Iterable[np.ndarray], places: Iterable[np.ndarray]
    ) -> list[State]:
        """Return a state under `controls` for each crowd. `places` are the parties, (d, N_p)."""
        scenario = self.scenario
        setup = self.schedule.named(controls.setup)
        velocities = controls.moves.T / scenario.run.dt
        return [
            State(
                space=scenario.space,
                setup=setup,
                crowd=crowd,
                count=scenario.voters.count,
                parties=parties.T.copy(),
                groups=self._groups,
                dt=scenario.run.dt,
                strategies=velocities,
            )
            for crowd, parties in zip(crowds, places, strict=True)
        ]
