"""The fingerprint, or mark, that ties each row of a sweep's table to its scenario.

It is "v1-" and twelve hexadecimal digits of a hash of the scenario's TOML tables. A key that was
added after format 1 counts only while it differs from its default, so adding a parameter leaves
every stored mark as it is.
"""

import hashlib
import json
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from hkviewer.scenario.events import Add, Event
from hkviewer.scenario.io.writer import to_dict
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import ElectionRules, SweepPlan

VERSION = 1
"""The version of the format of a sweep's table."""

_ALWAYS_HASHED = {
    "space": "dimensions boundary",
    "voters": "count",
    "model": "mu_vv r_vv mu_pv r_pv mu_vp r_vp mu_pp r_pp sigma_v sigma_p",
    "run": "dt duration seed",
    "election": "abstain seats threshold",
    "sweep": "vary repeats",
}
"""By table, the keys that format 1 writes even at their default. This list must never change."""


def digest(content: object) -> str:
    """Return a hexadecimal hash of `content`: anything that JSON can hold, and arrays."""
    text = json.dumps(content, sort_keys=True, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()


def _defaults_by_key() -> dict[str, object]:
    defaults: dict[str, object] = {key: parameter.default for key, parameter in PARAMETERS.items()}
    for name, value in asdict(ElectionRules()).items():
        defaults[f"election.{name}"] = value
    return defaults


def _remove_newer_defaults(tables: dict[str, Any]) -> None:
    """Remove each key that is newer than format 1 and has its default value."""
    defaults = _defaults_by_key()
    for table_name, always_hashed in _ALWAYS_HASHED.items():
        table = tables.get(table_name, {})
        newer_names = table.keys() - set(always_hashed.split())
        for name in newer_names:
            key = f"{table_name}.{name}"
            if key in defaults and table[name] == defaults[key]:
                del table[name]


def literal_fingerprint(scenario: Scenario, **extra: object) -> str:
    """Return the mark that release 1.0 gave to the table of a scenario, which must have a sweep.

    All of the scenario counts, except its title, description, credit, view, comparison and number
    of repeats. Any `extra` values are hashed with it.
    """
    assert scenario.sweep
    one_repeat = SweepPlan(scenario.sweep.vary, repeats=1)  # More may be added to the same table.
    tables = to_dict(replace(scenario, title="", description="", credit="", sweep=one_repeat))
    tables.pop("view", None)
    tables.pop("comparison", None)
    tables["voters"].pop("origin", None)  # It has no bearing on a run.
    _remove_newer_defaults(tables)

    hashed = digest(tables | {"format": 1, **extra})
    return f"v{VERSION}-{hashed[:12]}"


def _without_caption_or_colour(event: Event) -> Event:
    action = event.action
    if isinstance(action, Add):
        action = Add(replace(action.party, colour=None))
    return replace(event, action=action, caption="")


def fingerprint(scenario: Scenario, **extra: object) -> str:
    """Return a mark of what decides the table's numbers and columns.

    It is like `literal_fingerprint`, but colours, axis names and captions do not count. Nor do the
    election's rules, apart from whether voters abstain.
    """
    election = None
    if scenario.election and scenario.election.abstain:
        election = ElectionRules(abstain=True)
    acting_events = [event for event in scenario.events if event.action]
    undecorated = replace(
        scenario,
        space=scenario.space.unnamed,
        parties=tuple(replace(party, colour=None) for party in scenario.parties),
        events=tuple(_without_caption_or_colour(event) for event in acting_events),
        election=election,
    )
    return literal_fingerprint(undecorated, **extra)
