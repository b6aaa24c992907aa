"""The measures that a script defines itself: checking them, and taking them of a run."""

from collections.abc import Callable, Mapping

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError, brief
from hkviewer.scenario.missing_values import REAL_KINDS, array_with_nan
from hkviewer.scripting.datasets import COORDINATES, VARIABLE_DIMENSIONS
from hkviewer.scripting.simulation import Simulation

OwnMeasures = Mapping[str, Callable[[Simulation], float]]
"""A script's own measures: functions of the simulation, by name."""

_RESERVED_NAMES = {*MEASURES, *VARIABLE_DIMENSIONS, *COORDINATES}


def checked_measures(measures: OwnMeasures | None) -> OwnMeasures:
    """Return a script's `measures` as a dict, or raise InputError if they cannot be used."""
    if measures is None:
        return {}
    if not isinstance(measures, Mapping):
        raise InputError(
            f"cannot be {brief(measures)}",
            key="measures",
            mend='give functions by name, like {"mine": lambda sim: sim.voters.std()}. '
            "All built-in measures are taken anyway.",
        )

    for name, function in measures.items():
        if not isinstance(name, str):
            raise bad_name_error(name, mend="use a text.")
        if name in _RESERVED_NAMES:
            raise bad_name_error(name, mend="it is built in, so pick another.")
        if not callable(function):
            raise InputError(f"has no function for {name!r}", key="measures", mend="give one.")
    return dict(measures)


def bad_name_error(name: object, mend: str) -> InputError:
    return InputError(f"cannot use the name {name!r}", key="measures", mend=mend)


def take_own_measures(measures: OwnMeasures, sim: Simulation) -> dict[str, float]:
    """Return the value of each measure now. None, pandas.NA and a masked number become NaN.

    Raises:
        InputError: A measure moves the run, or gives anything but one real number.
    """
    return {name: _take(name, function, sim) for name, function in measures.items()}


def _take(name: str, function: Callable[[Simulation], float], sim: Simulation) -> float:
    steps_before = sim.steps
    try:
        value = array_with_nan(function(sim))
    except Exception as error:
        error.add_note(f"This happened in the measure {name!r}, at time {sim.time:g}.")
        raise

    if sim.steps != steps_before:
        raise InputError(f"the measure {name!r} moved the run", mend="let it only read from `sim`.")
    if value.size != 1 or value.dtype.kind not in REAL_KINDS:
        raise InputError(
            f"the measure {name!r} gave {brief(value.tolist())}", mend="return one number."
        )
    return float(value.item())
