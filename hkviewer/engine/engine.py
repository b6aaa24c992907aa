"""The state of a run, stepped forward, restored from checkpoints, or handed a revised scenario."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hkviewer.analysis.state import State, count_together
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

_KEPT_AT_ONCE = 4_000_000
"""The most bytes of states that one call of a kernel keeps."""


class Checkpoint(NamedTuple):
    """A run as it arrives at a step, before that step's events. Never changed once taken."""

    step: int
    crowd: np.ndarray
    """float64 (d, padded N_v), padded with NaN."""
    controls: Controls


@dataclass(slots=True)
class _Position:
    """Where a run stands. The engine goes from one to the next in a single assignment."""

    step: int
    crowd: np.ndarray
    arrived: Controls
    """Before this step's events."""
    controls: Controls
    """After them, and after any poll."""
    next_action: float
    """The step of the next event or poll."""
    rules: Rules | None = None
    state: State | None = None
    memo: dict[Hashable, Any] | None = None
    """For its states. Once there is one, others may hold `crowd`, which must then stay as it is."""


def _spare_after(left: _Position) -> np.ndarray:
    """Return memory for the next step's voters: that of the position just `left`, if it is free."""
    return left.crowd if left.memo is None else np.empty_like(left.crowd)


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
        self.scenario, self.schedule = scenario, Schedule(scenario)
        self._pollster = Pollster(scenario)
        self._stop = np.zeros(1, np.uint8) if stop is None else stop
        self._threads, self._groups = threads or cores(), group_labels(scenario)
        self._scratch: tuple[Stepper, np.ndarray] | None = None
        controls = starting_controls(self.schedule, scenario.space.dimensions)
        self._now = self._arrive(0, crowd_of(starting_voters(scenario)), controls)

    @property
    def step(self) -> int:
        """The number of steps from the start to where the run stands."""
        return self._now.step

    def listen_to(self, stop: np.ndarray) -> None:
        """From now on, be stopped by the flag `stop` instead."""
        self._stop, self._scratch = stop, None

    def _arrive(
        self, step: int, crowd: np.ndarray, arrived: Controls, memo: Any = None
    ) -> _Position:
        """Return the position at `step`, with its actions and poll done on a copy of `arrived`."""
        controls = arrived.copy()
        for action in self.schedule.at(step):
            controls.apply(action)
        self._pollster.hold(step, crowd, controls)
        due = min(self.schedule.next_after(step), self._pollster.next_poll(step, controls))
        return _Position(step, crowd, arrived, controls, due, memo=memo)

    def _borrow(self) -> tuple[Stepper, np.ndarray]:
        """Take the stepper and the spare crowd.

        They are put back only on success: after an interrupt, a thread may still write to them.
        """
        scratch, self._scratch = self._scratch, None
        return scratch or (
            Stepper(self.scenario, self._groups, self._threads, self._stop),
            np.empty_like(self._now.crowd),
        )

    def _rules(self) -> Rules:
        now = self._now
        if not now.rules or now.rules.last <= now.step:
            now.rules = pack(self.scenario, now.controls, now.step, now.next_action)
        return now.rules

    def advance(self, steps: int) -> None:
        """Take `steps` more steps, with the events on the way, even past the run's duration.

        Raises:
            Cancelled: If `stop` is set. The steps completed until then are kept.
        """
        target = self.step + steps
        while (now := self._now).step < target:
            stepper, spare = self._borrow()
            controls, rules = now.controls.copy(), self._rules()
            last = int(min(target, now.step + stepper.batch, rules.last))
            step = stepper.advance(now.crowd, spare, controls.parties, rules, now.step, last)
            if step > now.step:
                controls.progress(step)
                if step == now.next_action:
                    self._now = self._arrive(step, spare, controls)
                else:
                    self._now = _Position(step, spare, controls, controls, now.next_action, rules)
                spare = _spare_after(now)
            self._scratch = stepper, spare
            if step < last:
                raise Cancelled

    def states_at(self, steps: Sequence[int]) -> Iterator[State]:
        """Go through the strictly rising `steps`, and yield the state at each, to be measured.

        A small crowd passes many of them in one call of a kernel, so that other threads need not
        wait for Python. The engine may thus be ahead of the state that it has just yielded.

        Raises:
            Cancelled: If `stop` is set.
        """
        done = 0
        while done < len(steps):
            now, (stepper, spare) = self._now, self._borrow()
            end = min(now.next_action, now.step + stepper.batch)
            most = done + _KEPT_AT_ONCE // now.crowd.nbytes
            ahead = steps[done : min(bisect_left(steps, end, done), most)]
            if len(ahead) < 2 or ahead[0] == now.step or now.controls.ramps or not stepper.batched:
                self._scratch = stepper, spare
                self.advance(steps[done] - now.step)
                done += 1
                yield self.state()
                continue
            controls, rules = now.controls.copy(), self._rules()
            crowds, places = stepper.advance_keeping(
                now.crowd, controls.parties, rules, [now.step, *ahead]
            )
            if len(crowds) < len(ahead):
                raise Cancelled
            spare[:] = crowds[-1]
            self._now = _Position(ahead[-1], spare, controls, controls, now.next_action, rules)
            self._scratch, done = (stepper, _spare_after(now)), done + len(ahead)
            states = list(map(self._state_maker(controls), crowds, places))
            count_together(states)
            yield from states

    def _state_maker(self, controls: Controls) -> Callable[[np.ndarray, np.ndarray], State]:
        """Return what makes a state under `controls`, from a crowd and its parties."""
        scenario, setup = self.scenario, self.schedule.named(controls.setup)
        space, count, dt = scenario.space, scenario.voters.count, scenario.run.dt
        moves = controls.moves.T / dt
        return lambda crowd, parties: State(
            space, setup, crowd, count, parties.T.copy(), self._groups, dt, moves
        )

    def state(self) -> State:
        """Return the state at this step. Later steps leave it alone."""
        now = self._now
        if now.state is None:
            now.memo = {} if now.memo is None else now.memo
            now.state = self._state_maker(now.controls)(now.crowd, now.controls.parties)
            now.state.share(now.memo)
        return now.state

    def forces(self) -> Forces:
        """Return the forces at this step, summed by the same method as a step would use."""
        state, controls = self.state(), self._now.controls
        stepper = Stepper(self.scenario, self._groups, self._threads, self._stop)
        rules = pack(self.scenario, controls, self.step, self.step + 1)
        pulls = stepper.peer_pulls(self._now.crowd, rules.forces)
        free = [not (p.pinned or p.name in controls.steered) for p in controls.setup.parties]
        return forces_in(state, pulls, free)

    def checkpoint(self) -> Checkpoint:
        """Return a checkpoint from which `restore` can go on at this step."""
        return Checkpoint(self.step, self.state().crowd, self._now.arrived)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Jump to `checkpoint`, and apply its step's events from the present schedule."""
        self._now = self._arrive(checkpoint.step, checkpoint.crowd, checkpoint.controls, {})

    def revise(self, scenario: Scenario, schedule: Schedule, at: Checkpoint | None = None) -> None:
        """Go on with a `scenario` that agrees with the old one before this step.

        `schedule` is that of the new scenario. With the checkpoint `at`, the run goes on from
        there, and they need agree only before its step. Their agreement is not checked.
        """
        self.scenario, self.schedule, self._pollster = scenario, schedule, Pollster(scenario)
        if at:
            self.restore(at)
        else:
            now = self._now
            self._now = self._arrive(now.step, now.crowd, now.arrived, now.memo)
