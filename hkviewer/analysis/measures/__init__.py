"""The numbers that describe a moment of a run. Each `Measure` in a file of this folder is one.

The trace, the plots, `hkviewer run`, tables, recordings, sweeps and the manual all read `MEASURES`.
"""

import math
from collections.abc import Container

from hkviewer.analysis.measures.base import Measure, Moment
from hkviewer.discovery import discover

MEASURES = discover(__name__, Measure)
"""By name, in the order of a table's columns."""


def take_measures(moment: Moment, asked: Container[str] = MEASURES) -> dict[str, float]:
    """Return every measure of `moment`, by name. One on demand is NaN unless it is `asked` for."""
    return {
        name: float(measure.function(moment))
        if name in asked or not measure.on_demand
        else math.nan
        for name, measure in MEASURES.items()
    }
