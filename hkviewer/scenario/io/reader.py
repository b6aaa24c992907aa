"""From the tables of a file to a valid Scenario."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, brief
from hkviewer.scenario import fields
from hkviewer.scenario.base import FORMAT, S, ScenarioData
from hkviewer.scenario.events import Set
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.agent_tables import PARTY_KEYS, live_value, read_party, read_voters
from hkviewer.scenario.io.event_tables import EVENT_KEYS, read_event
from hkviewer.scenario.parameters import MODEL, number
from hkviewer.scenario.types import (
    BOUNDARIES,
    METHODS,
    MODEL_KEYS,
    ElectionRules,
    Model,
    Run,
    Space,
    SweepPlan,
    Vary,
)
from hkviewer.scenario.validation import check_event_count, checked
from hkviewer.scenario.view import COLOURINGS, View
from hkviewer.strategies.registry import FORCES, strategy_named

TOP_KEYS = ("format", *(field.name for field in dataclass_fields(ScenarioData)))
_RUN_KEYS = ("dt", "duration", "seed", "method", "poll_every")
MAX_VALUES = 10_000
"""Of one key in a sweep."""


def read(data: Mapping[str, Any], kind: type[S], runnable: bool = True) -> S:
    """Return the scenario in the tables `data`, as an instance of the class `kind`.

    Missing values get their defaults, and events are sorted by time. Unless it must be
    `runnable`, it may name strategies that are not known.

    Raises:
        InputError: If it is not valid, or its format is newer than `FORMAT`.
    """
    if isinstance(data, Mapping):
        version = number(data.get("format", FORMAT), "format", 1, whole=True)
        if version > FORMAT:
            raise InputError(
                f"{version} is newer than this hkviewer reads (format {FORMAT}).",
                key="format",
                value=version,
                mend="Update hkviewer to open it.",
            )
    top = Table(data, "", TOP_KEYS)
    space = _space(top.table("space", ("dimensions", "boundary", "size", "axes", "ends")))
    model = top.table("model", MODEL_KEYS)
    run = top.table("run", _RUN_KEYS)
    parties = [read_party(t, space, i) for i, t in enumerate(top.tables("parties", PARTY_KEYS))]
    if isinstance(listed := data.get("events"), list | tuple):
        check_event_count(len(listed))
    events, next_id = [], len(parties)
    for table in sorted(top.tables("events", EVENT_KEYS), key=lambda t: t.number("time")):
        events.append(read_event(table, space, next_id))
        next_id += "add" in table
    scenario = checked(
        kind(
            title=top.text("title", "Untitled", 200),
            description=top.text("description"),
            credit=top.text("credit"),
            space=space,
            voters=read_voters(top, space),
            parties=tuple(parties),
            model=_model(model, space),
            run=Run(
                run.parameter("dt"),
                run.parameter("duration"),
                run.parameter("seed"),
                run.choice("method", METHODS),
                run.parameter("poll_every"),
            ),
            events=tuple(events),
            election=_election(top) if "election" in top else None,
            sweep=_sweep(top) if "sweep" in top else None,
            view=_view(top.table("view", ("colour", "show", "hide", "curves"))),
        )
    )
    if runnable:
        _check_strategies(scenario)
    if "comparison" in top:
        return replace(scenario, comparison=_comparison(top, kind, runnable))
    return scenario


def _model(table: Table, space: Space) -> Model:
    rules = (key for key in MODEL_KEYS if key not in MODEL and key in table)
    return Model(
        **{name: table.parameter(name) for name in MODEL},
        **{key: live_value(key, table[key], table.path(key), space) for key in rules},
    )


def _check_strategies(scenario: ScenarioData) -> None:
    named = [(f"parties.{party.name}.strategy", party.strategy) for party in scenario.all_parties]
    for event in scenario.events:
        values = event.action.values if isinstance(event.action, Set) else ()
        named += [(str(key), value) for key, value in values if key.field == "strategy"]
    for where, name in named:
        if name != FORCES:
            strategy_named(name, where)


def _view(table: Table) -> View:
    """Names of layers and measures are not checked: a later release may know more of them."""

    def names(key: str) -> tuple[str, ...]:
        listed = table[key] if key in table else getattr(View, key)
        listed = [listed] if isinstance(listed, str) else listed
        if not isinstance(listed, list | tuple) or len(listed) > 50:
            raise InputError(
                "must be a list of up to 50 names",
                key=table.path(key),
                value=listed,
                mend=f'write it like {key} = ["{"q_vv" if key == "curves" else "landscape"}"].',
            )
        return tuple(dict.fromkeys(fields.name(name, table.path(key)) for name in listed))

    return View(table.choice("colour", tuple(COLOURINGS)), *map(names, ("show", "hide", "curves")))


def _comparison(top: Table, kind: type[S], runnable: bool) -> S:
    """The scenario's own tables, with those under `comparison` in their place."""
    own = top.table("comparison", ("title", "voters", "parties", "events", "model", "run"))
    data = {k: v for k, v in top.data.items() if k not in ("comparison", "view", "sweep")}
    data |= {key: own[key] for key in own.data if key in own}
    if "dt" in (run := own.table("run", _RUN_KEYS)):
        raise InputError(
            "cannot be set: both runs share one time step", key=run.path("dt"), mend="remove it."
        )
    for key, known in (("model", MODEL_KEYS), ("run", _RUN_KEYS)):
        data[key] = {**(top.data.get(key) or {}), **own.table(key, known).data}
    try:
        return read(data, kind, runnable)
    except InputError as error:
        raise error.within("comparison") from None


def _space(table: Table) -> Space:
    dimensions = table.parameter("dimensions")
    size = table.lengths("size", dimensions, 0.1, 10) if "size" in table else (1.0,) * dimensions
    axes = [] if table.data.get("axes") is None else table["axes"]
    if not isinstance(axes, list | tuple) or len(axes) not in (0, dimensions):
        raise InputError(
            f"must list {dimensions} name(s)",
            key="space.axes",
            value=axes,
            mend="give one for each dimension.",
        )
    names = tuple(fields.name(axis, "space.axes") for axis in axes)
    return Space(
        dimensions, table.choice("boundary", BOUNDARIES), size, names, _ends(table, dimensions)
    )


def _ends(table: Table, dimensions: int) -> tuple[tuple[str, ...], ...]:
    ends = [] if table.data.get("ends") is None else table["ends"]
    listed = isinstance(ends, list | tuple) and len(ends) in (0, dimensions)
    if not (
        listed and all(isinstance(pair, list | tuple) and len(pair) in (0, 2) for pair in ends)
    ):
        raise InputError(
            f"must list {dimensions} pair(s) of words",
            key="space.ends",
            value=ends,
            mend='give one for each dimension, like [["Left", "Right"]], with [] for no words.',
        )
    pairs = tuple(tuple(fields.name(word, "space.ends") for word in pair) for pair in ends)
    return pairs if any(pairs) else ()


def _election(top: Table) -> ElectionRules:
    table, usual = top.table("election", ("abstain", "seats", "threshold")), ElectionRules()
    return ElectionRules(
        fields.flag(table.data.get("abstain", usual.abstain), "election.abstain"),
        int(table.number("seats", usual.seats, low=1, high=10_000, whole=True)),
        table.number("threshold", usual.threshold, high=1),
    )


def _sweep(top: Table) -> SweepPlan:
    table = top.table("sweep", ("vary", "repeats"))
    vary = table["vary"] if "vary" in table or "repeats" not in table else []
    if not isinstance(vary, list | tuple) or len(vary) > 20:
        raise InputError(
            "must list up to 20 ranges.",
            key="sweep.vary",
            value=vary,
            mend='Write it like ["model.r_vv=0:0.2:41"].',
        )
    return SweepPlan(
        tuple(parse_vary(fields.text(item, "sweep.vary", 300_000)) for item in vary),
        int(table.number("repeats", 1, low=1, high=10_000, whole=True)),
    )


def _log_spaced(even: Vary) -> Vary:
    if min(even.start, even.stop) <= 0:
        raise InputError(
            "cannot be log-spaced through 0", key=even.key, mend="make FROM and TO positive."
        )
    values = tuple(float(f"{v:.12g}") for v in np.geomspace(even.start, even.stop, even.count))
    return Vary(even.key, values[0], values[-1], even.count, values)


def parse_vary(text: str) -> Vary:
    """Return the `Vary` in `text`: KEY=FROM:TO:COUNT, or KEY=A,B,C for just those values.

    With ":log" after COUNT, the values are in even ratios.
    Raises InputError for any other form. Whether the key exists is not checked.
    """
    key, _, span = (part.strip() for part in text.rpartition("="))
    if span.endswith(":log") and span.count(":") == 3:
        return _log_spaced(parse_vary(text.rstrip().removesuffix(":log")))
    try:
        if ":" in span:
            start, stop, count = (float(part) for part in span.split(":"))
        else:
            listed = [int(w) if w.strip().isdecimal() else float(w) for w in span.split(",")]
    except ValueError:
        key = ""
    if not key:
        raise InputError(
            f"cannot vary {brief(text)}",
            value=text,
            mend="write KEY=FROM:TO:COUNT, like model.sigma_v=0:0.15:16, or list the values, "
            "like model.sigma_v=0.01,0.03,0.1.",
        )
    if ":" not in span:
        number(len(listed), f"the number of values of {key}", 1, MAX_VALUES)
        for value in listed:
            number(value, f"a value of {key}", -1e12, 2**63 - 1)
        return Vary(key, listed[0], listed[-1], len(listed), tuple(listed))
    return Vary(
        key,
        number(start, f"FROM of {key}", -1e12),
        number(stop, f"TO of {key}", -1e12),
        int(number(count, f"COUNT of {key}", 1, MAX_VALUES, whole=True)),
    )
