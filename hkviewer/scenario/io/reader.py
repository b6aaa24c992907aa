"""From the tables of a file to a valid Scenario. Whatever is not valid raises InputError.

The voters and parties are read in `agent_tables`, and the events in `event_tables`.
"""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, brief
from hkviewer.scenario import fields
from hkviewer.scenario.base import FORMAT, S, ScenarioData
from hkviewer.scenario.events import Event, values_set_by
from hkviewer.scenario.fields import TOP_LEVEL, Table
from hkviewer.scenario.io.agent_tables import PARTY_KEYS, live_value, read_party, read_voters
from hkviewer.scenario.io.event_tables import EVENT_KEYS, read_event
from hkviewer.scenario.parameters import MODEL, number
from hkviewer.scenario.types import (
    BOUNDARIES,
    METHODS,
    MODEL_KEYS,
    ElectionRules,
    Model,
    Party,
    Point,
    Run,
    Space,
    SweepPlan,
    Vary,
    rounded_grid,
)
from hkviewer.scenario.validation import check_event_count, checked
from hkviewer.scenario.view import COLOURINGS, View
from hkviewer.sequences import without_repeats
from hkviewer.strategies.registry import FORCES, strategy_named

TOP_KEYS = ("format", *(field.name for field in dataclass_fields(ScenarioData)))
_SPACE_KEYS = ("dimensions", "boundary", "size", "axes", "ends")
_RUN_KEYS = ("dt", "duration", "seed", "method", "poll_every")
_ELECTION_KEYS = ("abstain", "seats", "threshold")
_SWEEP_KEYS = ("vary", "repeats")
_VIEW_KEYS = ("colour", "show", "hide", "curves")
_COMPARISON_KEYS = ("title", "voters", "parties", "events", "model", "run")

MAX_VALUES = 10_000
"""The most values that a sweep may give one key."""
_MAX_RANGES = 20
_MAX_RANGE_LENGTH = 300_000
"""The most characters in the text of one range, which may list all its values."""
_MAX_REPEATS = 10_000
_MAX_SEATS = 10_000
_MAX_TITLE_LENGTH = 200
_MAX_VIEW_NAMES = 50
LEAST_VARIED = -1e12
"""The lowest value that a sweep's range may have."""
LARGEST_SEED = 2**63 - 1
"""The highest value that a sweep may list. It is this high because the values may be seeds."""


def read(data: Mapping[str, Any], kind: type[S], runnable: bool = True) -> S:
    """Return the scenario in the tables `data`, as an instance of the class `kind`.

    Missing values get their defaults, and events are sorted by time. If it need not be `runnable`,
    it may name strategies that are not registered.

    Raises:
        InputError: If it is not valid, or its format is newer than `FORMAT`.
    """
    # This comes first, because a newer format may have keys that would be refused as unknown.
    if isinstance(data, Mapping):
        _check_format(data)

    top = Table(data, where=TOP_LEVEL, known=TOP_KEYS)
    space = _space(top.table("space", _SPACE_KEYS))
    model_table = top.table("model", MODEL_KEYS)
    run_table = top.table("run", _RUN_KEYS)
    parties = _parties(top, space)
    events = _events(top, space, starting_parties=len(parties))
    scenario = kind(
        title=top.text("title", default="Untitled", limit=_MAX_TITLE_LENGTH),
        description=top.text("description"),
        credit=top.text("credit"),
        space=space,
        voters=read_voters(top, space),
        parties=parties,
        model=_model(model_table, space),
        run=_run(run_table),
        events=events,
        election=_election(top),
        sweep=_sweep(top),
        view=_view(top.table("view", _VIEW_KEYS)),
    )

    scenario = checked(scenario)
    if runnable:
        _check_strategies(scenario)
    if "comparison" in top:
        return replace(scenario, comparison=_comparison(top, kind, runnable=runnable))
    return scenario


def _check_format(data: Mapping[str, Any]) -> None:
    version = number(data.get("format", FORMAT), "format", low=1, whole=True)
    if version > FORMAT:
        raise InputError(
            f"{version} is newer than this hkviewer reads (format {FORMAT}).",
            key="format",
            value=version,
            mend="Update hkviewer to open it.",
        )


def _space(table: Table) -> Space:
    dimensions = table.parameter("dimensions")
    return Space(
        dimensions=dimensions,
        size=read_size(table, dimensions),
        axes=_axes(table, dimensions),
        boundary=table.choice("boundary", BOUNDARIES),
        ends=_ends(table, dimensions),
    )


def read_size(table: Table, dimensions: int) -> Point:
    """Return the length of each side, from the `[space]` table. By default they are all 1."""
    if "size" not in table:
        return (1.0,) * dimensions
    return table.lengths("size", dimensions, low=0.1, high=10)


def _is_empty_or_of_length(value: Any, length: int) -> bool:
    """Return whether `value` is a list with either no items or `length` of them."""
    return isinstance(value, list | tuple) and len(value) in (0, length)


def _axes(table: Table, dimensions: int) -> tuple[str, ...]:
    axes = table.get("axes", [])
    if not _is_empty_or_of_length(axes, dimensions):
        raise InputError(
            f"must list {dimensions} name(s)",
            key="space.axes",
            value=axes,
            mend="give one for each dimension.",
        )
    return tuple(fields.name(axis, "space.axes") for axis in axes)


def _ends(table: Table, dimensions: int) -> tuple[tuple[str, ...], ...]:
    """Return the words at the low and the high end of each axis, or () if no axis has any."""
    ends = table.get("ends", [])
    is_list = _is_empty_or_of_length(ends, dimensions)
    if not is_list or not all(_is_empty_or_of_length(pair, length=2) for pair in ends):
        raise InputError(
            f"must list {dimensions} pair(s) of words",
            key="space.ends",
            value=ends,
            mend='give one for each dimension, like [["Left", "Right"]], with [] for no words.',
        )

    pairs = []
    for pair in ends:
        pairs.append(tuple(fields.name(word, "space.ends") for word in pair))
    return tuple(pairs) if any(pairs) else ()


def _parties(top: Table, space: Space) -> tuple[Party, ...]:
    tables = top.tables("parties", PARTY_KEYS)
    return tuple(read_party(table, space, index) for index, table in enumerate(tables))


def _events(top: Table, space: Space, starting_parties: int) -> tuple[Event, ...]:
    """Return the events in order of time. Parties that they add are numbered in that order."""
    raw_events = top.get("events", [])
    if isinstance(raw_events, list | tuple):
        check_event_count(len(raw_events))  # Too many are refused before time is spent on them.

    tables = top.tables("events", EVENT_KEYS)
    tables.sort(key=lambda table: table.number("time"))
    events = []
    next_party_index = starting_parties
    for table in tables:
        events.append(read_event(table, space, next_party_index))
        if "add" in table:
            next_party_index += 1
    return tuple(events)


def _model(table: Table, space: Space) -> Model:
    values = {}
    for key in MODEL_KEYS:
        if key in MODEL:
            values[key] = table.parameter(key)
        elif key in table:  # This field is no number. If it is missing, `Model` has a default.
            values[key] = live_value(key, table[key], table.path(key), space)
    return Model(**values)


def _run(table: Table) -> Run:
    return Run(
        dt=table.parameter("dt"),
        duration=table.parameter("duration"),
        seed=table.parameter("seed"),
        method=table.choice("method", METHODS),
        poll_every=table.parameter("poll_every"),
    )


def _election(top: Table) -> ElectionRules | None:
    if "election" not in top:
        return None
    table = top.table("election", _ELECTION_KEYS)
    defaults = ElectionRules()
    return ElectionRules(
        abstain=fields.flag(table.data.get("abstain", defaults.abstain), "election.abstain"),
        seats=int(table.number("seats", defaults.seats, low=1, high=_MAX_SEATS, whole=True)),
        threshold=table.number("threshold", defaults.threshold, high=1),
    )


def _view(table: Table) -> View:
    """Names of layers and measures are not checked: a later release may know more of them."""
    defaults = View()
    return View(
        colour=table.choice("colour", tuple(COLOURINGS)),
        show=_distinct_names(table, "show", defaults.show, example="landscape"),
        hide=_distinct_names(table, "hide", defaults.hide, example="landscape"),
        curves=_distinct_names(table, "curves", defaults.curves, example="q_vv"),
    )


def _distinct_names(
    table: Table, key: str, default: tuple[str, ...], example: str
) -> tuple[str, ...]:
    """Return the list of names at `key`, without repeats. A single name needs no list."""
    where = table.path(key)
    values = table.get(key, default)
    if isinstance(values, str):
        values = [values]
    if not isinstance(values, list | tuple) or len(values) > _MAX_VIEW_NAMES:
        raise InputError(
            f"must be a list of up to {_MAX_VIEW_NAMES} names",
            key=where,
            value=values,
            mend=f'write it like {key} = ["{example}"].',
        )

    names = [fields.name(value, where) for value in values]
    return tuple(without_repeats(names))


def _check_strategies(scenario: ScenarioData) -> None:
    """Raise InputError if a party or an event names a strategy that is not registered."""
    for party in scenario.all_parties:
        if party.strategy != FORCES:
            strategy_named(party.strategy, where=f"parties.{party.name}.strategy")
    for event in scenario.events:
        for key, value in values_set_by(event):
            if key.field == "strategy" and value != FORCES:
                strategy_named(value, where=str(key))


def _comparison(top: Table, kind: type[S], runnable: bool) -> S:
    """Return the comparison: a second scenario, of which the file gives only what differs.

    The scenario's tables are read again, with those under `comparison` in their place.
    The model and the run are merged key by key, and other tables are replaced whole.
    """
    table = top.table("comparison", _COMPARISON_KEYS)
    run_table = table.table("run", _RUN_KEYS)
    if "dt" in run_table:
        raise InputError(
            "cannot be set: both runs share one time step",
            key=run_table.path("dt"),
            mend="remove it.",
        )
    model_table = table.table("model", MODEL_KEYS)

    data = dict(top.data)
    for key in ("comparison", "view", "sweep"):
        data.pop(key, None)
    for key in _COMPARISON_KEYS:
        if key in table:
            data[key] = table[key]
    data["model"] = {**top.get("model", {}), **model_table.data}
    data["run"] = {**top.get("run", {}), **run_table.data}

    try:
        return read(data, kind, runnable=runnable)
    except InputError as error:
        raise error.within("comparison") from None


def _sweep(top: Table) -> SweepPlan | None:
    if "sweep" not in top:
        return None
    table = top.table("sweep", _SWEEP_KEYS)

    # A sweep that gives its repeats need not vary anything.
    texts = table.get("vary", []) if "repeats" in table else table["vary"]
    if not isinstance(texts, list | tuple) or len(texts) > _MAX_RANGES:
        raise InputError(
            f"must list up to {_MAX_RANGES} ranges.",
            key="sweep.vary",
            value=texts,
            mend='Write it like ["model.r_vv=0:0.2:41"].',
        )

    ranges = [_parse_vary(fields.text(text, "sweep.vary", _MAX_RANGE_LENGTH)) for text in texts]
    repeats = table.number("repeats", default=1, low=1, high=_MAX_REPEATS, whole=True)
    return SweepPlan(vary=tuple(ranges), repeats=int(repeats))


def _parse_vary(text: str) -> Vary:
    """Parse KEY=FROM:TO:COUNT, KEY=FROM:TO:COUNT:log for even ratios, or KEY=A,B,C.

    Whether the key exists is not checked.
    """
    key, _, values_text = (part.strip() for part in text.rpartition("="))
    is_log_range = values_text.endswith(":log") and values_text.count(":") == 3
    if is_log_range:
        without_log = text.rstrip().removesuffix(":log")
        return _log_spaced(_parse_vary(without_log))
    if not key:
        raise _cannot_vary(text)

    if ":" in values_text:
        try:
            start, stop, count = (float(word) for word in values_text.split(":"))
        except ValueError:
            raise _cannot_vary(text) from None
        return _evenly_spaced(key, start, stop, count)

    try:
        values = [_int_or_float(word) for word in values_text.split(",")]
    except ValueError:
        raise _cannot_vary(text) from None
    return _listed(key, values)


def _cannot_vary(text: str) -> InputError:
    return InputError(
        f"cannot vary {brief(text)}",
        value=text,
        mend="write KEY=FROM:TO:COUNT, like model.sigma_v=0:0.15:16, or list the values, "
        "like model.sigma_v=0.01,0.03,0.1.",
    )


def _int_or_float(word: str) -> float:
    """Keep a whole number as an int, because a seed may have more digits than a float holds."""
    return int(word) if word.strip().isdecimal() else float(word)


def _evenly_spaced(key: str, start: float, stop: float, count: float) -> Vary:
    return Vary(
        key,
        start=number(start, f"FROM of {key}", low=LEAST_VARIED),
        stop=number(stop, f"TO of {key}", low=LEAST_VARIED),
        count=int(number(count, f"COUNT of {key}", low=1, high=MAX_VALUES, whole=True)),
    )


def _log_spaced(even: Vary) -> Vary:
    if min(even.start, even.stop) <= 0:
        raise InputError(
            "cannot be log-spaced through 0", key=even.key, mend="make FROM and TO positive."
        )
    values = rounded_grid(np.geomspace(even.start, even.stop, even.count))
    return Vary(even.key, start=values[0], stop=values[-1], count=even.count, listed=values)


def _listed(key: str, values: list[float]) -> Vary:
    number(len(values), f"the number of values of {key}", low=1, high=MAX_VALUES)
    for value in values:
        number(value, f"a value of {key}", low=LEAST_VARIED, high=LARGEST_SEED)
    return Vary(key, start=values[0], stop=values[-1], count=len(values), listed=tuple(values))
