"""Stored steps from which a run can go on, thinned out to stay within a budget of memory."""

from bisect import bisect_right
from typing import NamedTuple

from hkviewer.engine.engine import Checkpoint, Engine
from hkviewer.playback.trace import Measurements

_MOST_CHECKPOINTS = 256


class Stored(NamedTuple):
    """A checkpoint, and the latest measurements that had been taken when it was stored."""

    checkpoint: Checkpoint
    measurements: Measurements | None


class CheckpointStore:
    """Checkpoints in the order of their steps. There is none for step 0: a new engine is there."""

    def __init__(self, budget: int, spacing: int) -> None:
        """`budget` is in bytes, and `spacing` is the fewest steps between two checkpoints.

        When the store is full, it drops every other checkpoint and doubles the spacing.
        """
        self._budget = budget
        self._spacing = spacing
        self._stored: list[Stored] = []

    @property
    def nbytes(self) -> int:
        return sum(stored.checkpoint.crowd.nbytes for stored in self._stored)

    def add_if_due(self, engine: Engine, measurements: Measurements | None) -> None:
        """Store the engine's present step, if it is far enough beyond the last one stored."""
        last_step = self._stored[-1].checkpoint.step if self._stored else 0
        if engine.step < last_step + self._spacing:
            return

        capacity = min(self._budget // engine.state().crowd.nbytes, _MOST_CHECKPOINTS)
        if capacity > 1 and len(self._stored) >= capacity:
            del self._stored[::2]
            self._spacing *= 2
        if len(self._stored) < capacity:
            self._stored.append(Stored(engine.checkpoint(), measurements))

    def latest_until(self, step: float) -> Stored | None:
        """Return the last checkpoint at or before `step`, if there is one."""
        count = bisect_right(self._stored, step, key=lambda stored: stored.checkpoint.step)
        return self._stored[count - 1] if count else None

    def forget_after(self, step: float) -> None:
        self._stored = [stored for stored in self._stored if stored.checkpoint.step <= step]

    def clear(self) -> None:
        self._stored = []
