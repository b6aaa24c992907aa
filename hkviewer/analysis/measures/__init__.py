"""The numbers that describe a moment of a run. Each `Measure` in a file of this folder is one.

The trace, the plots, `hkviewer run`, tables, recordings, sweeps and the manual all read `MEASURES`.
"""

from hkviewer.analysis.measures.base import Measure, Moment
from hkviewer.discovery import discover

MEASURES = discover(__name__, Measure)
"""By name, in the order of a table's columns."""


def take_measures(moment: Moment) -> dict[str, float]:
    """Return every measure of `moment`, by name."""
    return {name: float(measure.function(moment)) for name, measure in MEASURES.items()}
