"""A question's scale, and where a value on it lies in the opinion space."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import folded, tidy
from hkviewer.scenario.parameters import number


@dataclass(frozen=True)
class Scale:
    """The range of answers in the column `name`, from `start` to `end`.

    `start` lies at the low end of the axis, so a start above the end reverses it.
    """

    name: str
    start: float
    end: float
    step: float = 0.0
    """Between the answers of a coarse scale; 0 for a continuous one."""
    labels: tuple[str, ...] = ()
    """The answers in order, if they are words. They count from 1."""

    @classmethod
    def checked(cls, name: str, ends: object) -> "Scale":
        """Return the scale of the column `name` from a user's `ends`: (start, end), or labels.

        Raises:
            InputError: They are neither two different numbers, nor two or more different labels.
        """
        if not isinstance(ends, tuple | list) or len(ends) < 2:
            raise InputError(
                f"the scale of '{name}' must be its two ends, or its answers in order.",
                value=ends,
                mend='Write it like (0, 10), or like ["Left", "Centre", "Right"].',
            )
        if len(ends) > 2 or all(isinstance(end, str) for end in ends):
            labels = tuple(map(tidy, ends))
            if not all(labels) or len(set(map(folded, labels))) < len(labels):
                problem = f"the answers of '{name}' have one that is empty or listed twice"
                raise InputError(problem, value=ends, mend="list each once.")
            return cls(name, 1.0, float(len(labels)), 1.0, labels)
        start, end = (number(value, f"the scale of '{name}'", -1e12) for value in ends)
        if start == end:
            raise InputError(
                f"the scale of '{name}' has no length", mend="give two different ends, like 0:10."
            )
        return cls(name, start, end)

    @property
    def ends(self) -> tuple[float, float]:
        """The least value and the greatest."""
        return min(self.start, self.end), max(self.start, self.end)

    def holds(self, values: Any) -> Any:
        """Return a mask of the `values` that lie on the scale, its ends included."""
        return (values >= min(self.start, self.end)) & (values <= max(self.start, self.end))

    def share(self, values: np.ndarray) -> np.ndarray:
        """Return how far along the scale `values` lie, from 0 at the start to 1 at the end."""
        return (values - self.start) / (self.end - self.start)

    def fitted_to(self, values: np.ndarray) -> "Scale":
        """Return this scale with the step that the answers `values` keep to, if they do.

        A step below 1 is tried only if there are at least three answers for each distinct one.
        """
        if self.labels:
            return self
        length, distinct = abs(self.end - self.start), np.unique(values)
        repeated = len(values) >= 3 * len(distinct)
        for step, most in ((1, 100), (0.5, 20), (0.25, 20), (0.2, 20), (0.1, 20))[
            : 5 if repeated else 1
        ]:
            notches = np.append(distinct - self.start, length) / step
            if length / step <= most and np.abs(notches - notches.round()).max() < 1e-6:
                return Scale(self.name, self.start, self.end, step)
        return self

    @property
    def bin(self) -> float:
        """The width in the space of one answer's bin. The bins tile the axis."""
        return self.step / (abs(self.end - self.start) + self.step)

    def place(self, share: np.ndarray) -> np.ndarray:
        """Return the position, from 0 to 1, of answers that lie at `share` along the scale.

        An answer lands in the middle of its bin.
        """
        return self.bin / 2 + share * (1 - self.bin)
