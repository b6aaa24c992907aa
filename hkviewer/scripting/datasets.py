"""Labelling the arrays of a run, or of an ensemble of runs, as an xarray Dataset."""

from typing import Any

import numpy as np

from hkviewer.analysis.measures import MEASURES
from hkviewer.engine.electorate import group_labels
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Space

CONSENSUS = 0.8
"""The least D̂ that counts as consensus. The measure D̂ is 0 for an even spread, and 1 if all agree.

At 0.8, voters and parties are a fifth as far apart as by chance.
"""
VARIABLE_DIMENSIONS = {
    "voters": ("time", "voter", "axis"),
    "parties": ("time", "party", "axis"),
    "share": ("time", "party"),
    "winner": (),
    "time_to_consensus": (),
}
"""The dimensions of each variable of one run. Any other is a measure, which has only "time"."""
COORDINATES = ("time", "voter", "party", "axis", "run", "seed", "group")
"""The names of all dimensions and coordinates that a Dataset may have."""


def dataset_of(
    scenario: Scenario, steps: np.ndarray, arrays: dict[str, Any], seeds: list[int] | None = None
) -> Any:
    """Return the Dataset of a run, from `arrays` such as `course_of` gives for `steps`.

    For an ensemble, give its `seeds`. Each array then has a leading axis with an entry for each.
    """
    import xarray

    times = np.array([scenario.time_at(int(step)) for step in steps])
    party_names = [party.name for party in scenario.all_parties]
    coordinates = _coordinates(scenario, times, party_names, seeds)
    outcomes = {
        "time_to_consensus": _time_to_consensus(times, arrays["d_hat"]),
        "winner": _winner(party_names, arrays["share"]),
    }

    variables = {}
    for name, array in (arrays | outcomes).items():
        dimensions = VARIABLE_DIMENSIONS.get(name, ("time",))
        if seeds:
            dimensions = ("run", *dimensions)
        variables[name] = xarray.Variable(dimensions, array, attrs=_attributes_of(name))

    attributes = {"title": scenario.title, "scenario": scenario.to_toml()}
    return xarray.Dataset(variables, coords=coordinates, attrs=attributes)


def _coordinates(
    scenario: Scenario, times: np.ndarray, party_names: list[str], seeds: list[int] | None
) -> dict[str, Any]:
    coordinates: dict[str, Any] = {
        "time": ("time", times, {"long_name": "Time"}),
        "party": np.array(party_names, str),
        "axis": _distinct_axis_names(scenario.space),
    }
    if seeds:
        coordinates["run"] = np.arange(len(seeds))
        coordinates["seed"] = ("run", np.array(seeds, np.int64))
    elif scenario.voters.groups:
        group_names = np.array([group.name for group in scenario.voters.groups])
        coordinates["group"] = ("voter", group_names[group_labels(scenario)])
    return coordinates


def _distinct_axis_names(space: Space) -> list[str]:
    """Return the names of the axes. If two are the same, all are numbered."""
    names = [space.axis_name(axis) for axis in range(space.dimensions)]
    if len(set(names)) == len(names):
        return names
    return [f"{name} ({number})" for number, name in enumerate(names, start=1)]


def _attributes_of(variable: str) -> dict[str, str]:
    """Return a variable's `long_name`, if it has one. xarray's plots label an axis with it."""
    if variable == "share":
        return {"long_name": "Vote share"}
    if variable in MEASURES:
        return {"long_name": MEASURES[variable].label}
    return {}


def _time_to_consensus(times: np.ndarray, d_hat: np.ndarray) -> np.ndarray:
    """Return the time from which D̂ stays at `CONSENSUS` or above, or NaN if it ends below.

    `d_hat` has the shape (time,) or (run, time).
    """
    in_consensus = d_hat >= CONSENSUS
    backwards = np.flip(in_consensus, axis=-1)
    unbroken_backwards = np.logical_and.accumulate(backwards, axis=-1)
    lasts_to_the_end = np.flip(unbroken_backwards, axis=-1)

    first_lasting = lasts_to_the_end.argmax(axis=-1)
    ends_in_consensus = in_consensus[..., -1]
    return np.where(ends_in_consensus, times[first_lasting], np.nan)


def _winner(party_names: list[str], shares: np.ndarray) -> Any:
    """Return the name of the party with the most votes at the end, or "" if none has any.

    `shares` has the shape (time, party) or (run, time, party).
    """
    final_shares = np.nan_to_num(shares[..., -1, :])

    # "Nobody" stands first with a share of 0. On a tie the first wins, so it wins if all have 0.
    candidates = np.array(["", *party_names])
    candidate_shares = np.insert(final_shares, 0, values=0.0, axis=-1)
    return candidates[candidate_shares.argmax(axis=-1)]
