"""A question's scale, and where a value on it lies in the opinion space."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import folded, tidy
from hkviewer.scenario.parameters import number

POSITION_DECIMALS = 10
"""The positions of imported voters and parties are rounded to this many decimals."""
_LOWEST_END = -1e12
_FRACTIONAL_STEPS = (0.5, 0.25, 0.2, 0.1)
_MAX_WHOLE_STEPS = 100
_MAX_FRACTIONAL_STEPS = 20
"""A scale with more steps than these limits counts as continuous."""


@dataclass(frozen=True)
class Scale:
    """The range of answers in the column `name`, from `start` to `end`.

    `start` lies at the low end of the axis, so a start above the end reverses it.
    """

    name: str
    start: float
    end: float
    step: float = 0.0
    """The gap between the answers of a coarse scale; 0 for a continuous one."""
    labels: tuple[str, ...] = ()
    """The answers in order, if they are words. They count from 1."""

    @classmethod
    def parse(cls, name: str, given: object) -> "Scale":
        """Return the scale that a user has `given` for a column: (start, end), or its answers.

        Raises:
            InputError: They are neither two different numbers, nor two or more different labels.
        """
        if not isinstance(given, tuple | list) or len(given) < 2:
            raise InputError(
                f"the scale of '{name}' must be its two ends, or its answers in order.",
                value=given,
                mend='Write it like (0, 10), or like ["Left", "Centre", "Right"].',
            )
        if len(given) > 2 or all(isinstance(item, str) for item in given):
            return cls._from_answers(name, given)

        start = number(given[0], f"the scale of '{name}'", low=_LOWEST_END)
        end = number(given[1], f"the scale of '{name}'", low=_LOWEST_END)
        if start == end:
            raise InputError(
                f"the scale of '{name}' has no length", mend="give two different ends, like 0:10."
            )
        return cls(name, start, end)

    @classmethod
    def _from_answers(cls, name: str, answers: Sequence[object]) -> "Scale":
        labels = tuple(tidy(answer) for answer in answers)
        distinct = {folded(label) for label in labels}
        if "" in labels or len(distinct) < len(labels):
            raise InputError(
                f"the answers of '{name}' have one that is empty or listed twice",
                value=answers,
                mend="list each once.",
            )
        return cls(name, start=1.0, end=float(len(labels)), step=1.0, labels=labels)

    @property
    def ends(self) -> tuple[float, float]:
        """The least value and the greatest."""
        return min(self.start, self.end), max(self.start, self.end)

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def is_reversed(self) -> bool:
        return self.start > self.end

    @property
    def bin_width(self) -> float:
        """The share of the axis in each answer's bin: 1/5 for 1 to 5, and 0 if continuous."""
        return self.step / (self.length + self.step)

    def holds(self, values: Any) -> Any:
        """Return whether a number lies on the scale, its ends included; or a mask, for an array."""
        low, high = self.ends
        return (values >= low) & (values <= high)

    def fraction_along(self, values: np.ndarray) -> np.ndarray:
        """Return how far along the scale `values` lie, from 0 at the start to 1 at the end."""
        fractions: np.ndarray = (values - self.start) / (self.end - self.start)
        return fractions

    def position_at(self, fractions: np.ndarray) -> np.ndarray:
        """Return the positions on the axis, from 0 to 1, of answers so far along the scale.

        An answer lands in the middle of its bin.
        """
        positions: np.ndarray = self.bin_width / 2 + fractions * (1 - self.bin_width)
        return positions

    def with_step_of(self, values: np.ndarray) -> "Scale":
        """Return this scale with the step that the answers `values` keep to, if they keep to one.

        A step below 1 is tried only if there are at least three answers for each distinct one.
        """
        if self.labels:
            return self
        distinct = np.unique(values)
        if self._keeps_to_step(distinct, step=1, max_steps=_MAX_WHOLE_STEPS):
            return replace(self, step=1)
        if len(values) >= 3 * len(distinct):
            for step in _FRACTIONAL_STEPS:
                if self._keeps_to_step(distinct, step=step, max_steps=_MAX_FRACTIONAL_STEPS):
                    return replace(self, step=step)
        return self

    def _keeps_to_step(self, values: np.ndarray, *, step: float, max_steps: int) -> bool:
        """Return whether `values`, and the scale's end, are whole steps away from its start."""
        if self.length / step > max_steps:
            return False
        steps_from_start = np.append(values - self.start, self.length) / step
        errors = np.abs(steps_from_start - steps_from_start.round())
        return bool(errors.max() < 1e-6)
