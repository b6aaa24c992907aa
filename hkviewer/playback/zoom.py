"""The stretch of time and of each issue that is in view."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hkviewer.errors import InputError, brief, option
from hkviewer.scenario.parameters import number
from hkviewer.scenario.types import Space

Range = tuple[float, float]
DEEPEST = 5000
"""An issue can be magnified this many times."""
_ZOOM = option("the zoom", "--zoom")


def scaled(span: Range, factor: float, about: float, whole: float, least: float) -> Range:
    """Return `span` made `factor` times as long, with the value `about` kept in its place.

    It stays within 0 to `whole`, and is at least `least` long.
    """
    length = min(max((span[1] - span[0]) * factor, least), whole)
    low = about - (about - span[0]) * length / (span[1] - span[0])
    return shifted((low, low + length), 0.0, whole)


def shifted(span: Range, by: float, whole: float) -> Range:
    """Return `span` moved `by` so much, as far as it stays within 0 to `whole`."""
    length = min(span[1] - span[0], whole)
    low = min(max(span[0] + by, 0.0), whole - length)
    return low, low + length


@dataclass(frozen=True)
class Zoom:
    """What is left out shows whole.

    Attributes:
        time: The first and last simulated time.
        issues: (axis, range) for each issue that is magnified.
    """

    time: Range | None = None
    issues: tuple[tuple[int, Range], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.time or self.issues)

    def span(self, axis: int, space: Space) -> Range:
        """Return the range in view of the issue `axis` of `space`."""
        whole = space.size[axis]
        return shifted(dict(self.issues).get(axis, (0.0, whole)), 0.0, whole)

    def shows(self, position: Any, axes: tuple[int, ...], space: Space) -> bool:
        """Return whether `position` in `space` is in view on each of `axes`; in 1D, on the one."""
        spans = ((self.span(a, space), position[a]) for a in (axes if len(position) > 1 else (0,)))
        return all(low - 1e-12 <= x <= high + 1e-12 for (low, high), x in spans)

    def with_time(self, span: Range, whole: float) -> "Zoom":
        """Return this zoom with the time `span`, out of a time axis that ends at `whole`."""
        return replace(self, time=None if span[1] - span[0] > 0.999 * whole else span)

    def with_issue(self, axis: int, span: Range, whole: float) -> "Zoom":
        """Return this zoom with that `span` of the issue `axis`, which is `whole` wide."""
        issues = dict(self.issues) | {axis: span}
        if span[1] - span[0] > 0.999 * whole:
            del issues[axis]
        return replace(self, issues=tuple(sorted(issues.items())))


def parse_zoom(given: str | Mapping[str, Any], space: Space) -> Zoom:
    """Return the zoom into `space` that is `given` as "time=20:60,x1=0.2:0.5", or as a mapping."""
    mend = "write it like time=20:60,x1=0.2:0.5, where x1 is the first issue."
    try:
        if isinstance(given, str):
            pairs = (part.split("=") for part in given.split(",") if part.strip())
            given = {name.strip(): [float(x) for x in span.split(":")] for name, span in pairs}
        ranges = {str(name): (low, high) for name, (low, high) in given.items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"cannot be {brief(given)}", key=_ZOOM, value=given, mend=mend) from None
    zoom = Zoom()
    for name, ends in ranges.items():
        axis = int(found[1]) - 1 if (found := re.fullmatch(r"x(\d{1,2})", name)) else -1
        if name not in ("time", "t") and not 0 <= axis < space.dimensions:
            raise InputError(f"has no axis {brief(name)}", key=_ZOOM, value=name, mend=mend)
        whole = space.size[axis] if axis >= 0 else 1e9
        low, high = (number(end, f"each end of the zoom's {name}") for end in ends)
        least = whole / DEEPEST if axis >= 0 else 1e-6 * max(high, 1e-3)
        if high - low < least * 0.999 or high > whole:
            raise InputError(
                f"cannot show {name} from {low:g} to {high:g}",
                key=_ZOOM,
                value=ends,
                mend=f"give two values from 0 to {whole:g}, rising by at least {least:g}.",
            )
        span = (low, high)
        zoom = zoom.with_issue(axis, span, whole) if axis >= 0 else replace(zoom, time=span)
    return zoom
