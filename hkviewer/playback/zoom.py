"""The stretch of time and of each issue that is in view, and how a user writes it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hkviewer.errors import InputError, brief, option
from hkviewer.scenario.parameters import number
from hkviewer.scenario.types import Space

Range = tuple[float, float]
GREATEST_MAGNIFICATION = 5000
"""An issue can be magnified this many times."""
_NEARLY_ALL = 0.999
"""A length that reaches this share of another counts as the same, to allow for rounding."""
_LATEST_TIME = 1e9
_OPTION = option("the zoom", "--zoom")
_HOW_TO_WRITE_IT = "write it like time=20:60,x1=0.2:0.5, where x1 is the first issue."


def scaled(span: Range, factor: float, about: float, whole: float, least: float) -> Range:
    """Return `span` made `factor` times as long, with the value `about` kept in its place.

    It stays within 0 to `whole`, and is at least `least` long.
    """
    low, high = span
    length = high - low
    new_length = min(max(length * factor, least), whole)
    new_low = about - (about - low) * new_length / length
    return shifted((new_low, new_low + new_length), by=0.0, whole=whole)


def shifted(span: Range, by: float, whole: float) -> Range:
    """Return `span` moved `by` so much, or less if it would leave the range from 0 to `whole`."""
    low, high = span
    length = min(high - low, whole)
    new_low = min(max(low + by, 0.0), whole - length)
    return new_low, new_low + length


def _covers(span: Range, whole: float) -> bool:
    low, high = span
    return high - low > _NEARLY_ALL * whole


@dataclass(frozen=True)
class Zoom:
    """The ranges in view. An axis that has none is shown whole, and a zoom with none is false.

    Attributes:
        time: The first and last simulated time.
        issues: (axis, range) for each issue that is magnified.
    """

    time: Range | None = None
    issues: tuple[tuple[int, Range], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.time or self.issues)

    def span(self, axis: int, space: Space) -> Range:
        """Return the range in view of the issue `axis`, kept within the space."""
        whole = space.size[axis]
        span = dict(self.issues).get(axis, (0.0, whole))
        return shifted(span, by=0.0, whole=whole)

    def shows(self, position: Any, axes: tuple[int, ...], space: Space) -> bool:
        """Return whether `position` is in view on each of `axes`. In 1D, `axes` is ignored."""
        if len(position) == 1:
            axes = (0,)
        for axis in axes:
            low, high = self.span(axis, space)
            if not low - 1e-12 <= position[axis] <= high + 1e-12:
                return False
        return True

    def with_time(self, span: Range, whole: float) -> "Zoom":
        """Return this zoom with another `span` of the time axis, which ends at `whole`."""
        if _covers(span, whole):
            return replace(self, time=None)
        return replace(self, time=span)

    def with_issue(self, axis: int, span: Range, whole: float) -> "Zoom":
        """Return this zoom with another `span` of the issue `axis`, which ends at `whole`."""
        issues = dict(self.issues)
        if _covers(span, whole):
            issues.pop(axis, None)
        else:
            issues[axis] = span
        return replace(self, issues=tuple(sorted(issues.items())))


def _split_text(text: str) -> dict[str, list[float]]:
    """Turn "time=20:60,x1=0.2:0.5" into numbers by name. Raise ValueError if it is malformed."""
    numbers = {}
    for part in text.split(","):
        if part.strip():
            name, span = part.split("=")
            numbers[name.strip()] = [float(end) for end in span.split(":")]
    return numbers


def _ends_by_name(given: str | Mapping[str, Any]) -> dict[str, tuple[object, object]]:
    """Return the two ends that are given for each axis. Neither they nor the names are checked."""
    try:
        if isinstance(given, str):
            given = _split_text(given)
        return {str(name): (low, high) for name, (low, high) in given.items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError(
            f"cannot be {brief(given)}", key=_OPTION, value=given, mend=_HOW_TO_WRITE_IT
        ) from None


def _issue_named(name: str, space: Space) -> int:
    """Return the axis, counted from 0, that a name such as "x1" stands for."""
    match = re.fullmatch(r"x(\d{1,2})", name)
    if match and 1 <= int(match[1]) <= space.dimensions:
        return int(match[1]) - 1
    raise InputError(f"has no axis {brief(name)}", key=_OPTION, value=name, mend=_HOW_TO_WRITE_IT)


def _checked_span(name: str, ends: tuple[object, object], issue_size: float | None) -> Range:
    """Return the `ends` as a range of an issue of that size, or of time if the size is None."""
    low, high = (number(end, f"each end of the zoom's {name}") for end in ends)
    if issue_size is None:
        whole = _LATEST_TIME
        shortest = 1e-6 * max(high, 1e-3)
    else:
        whole = issue_size
        shortest = issue_size / GREATEST_MAGNIFICATION

    if high - low < shortest * _NEARLY_ALL or high > whole:
        raise InputError(
            f"cannot show {name} from {low:g} to {high:g}",
            key=_OPTION,
            value=ends,
            mend=f"give two values from 0 to {whole:g}, rising by at least {shortest:g}.",
        )
    return low, high


def parse_zoom(given: str | Mapping[str, Any], space: Space) -> Zoom:
    """Return the zoom that is given as "time=20:60,x1=0.2:0.5", or as a mapping to pairs.

    Raises:
        InputError: It is malformed, or does not fit the space.
    """
    zoom = Zoom()
    for name, ends in _ends_by_name(given).items():
        if name in ("time", "t"):
            zoom = replace(zoom, time=_checked_span(name, ends, issue_size=None))
        else:
            axis = _issue_named(name, space)
            size = space.size[axis]
            zoom = zoom.with_issue(axis, _checked_span(name, ends, size), size)
    return zoom
