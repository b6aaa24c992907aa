"""The numbers that describe a moment of a run. Each `Measure` in a file of this folder is one.

The plots over time, `hkviewer run`, tables, recordings, sweeps and the manual all read `MEASURES`.
"""

import math
from collections.abc import Container

from hkviewer.analysis.measures.base import Measure, Moment
from hkviewer.discovery import discover

MEASURES = discover(__name__, Measure)
"""The measures by name, in the order of a table's columns."""


def take_measures(moment: Moment, asked: Container[str] = MEASURES) -> dict[str, float]:
    """Return the value of every measure at `moment`, by name.

    A costly measure, marked `on_demand`, is skipped and gives NaN unless its name is in `asked`.
    """
    values = {}
    for name, measure in MEASURES.items():
        if measure.on_demand and name not in asked:
            values[name] = math.nan
        else:
            values[name] = float(measure.function(moment))
    return values
