"""The mark that ties each row of a table to its sweep.

It is a hash of the scenario's tables. A key that format 1 did not have counts only while it differs
from its default, so adding a parameter leaves every stored mark as it is.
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
"""Of the table's format."""

_ALWAYS_HASHED = {
    "space": "dimensions boundary",
    "voters": "count",
    "model": "mu_vv r_vv mu_pv r_pv mu_vp r_vp mu_pp r_pp sigma_v sigma_p",
    "run": "dt duration seed",
    "election": "abstain seats threshold",
    "sweep": "vary repeats",
}
"""The keys that format 1 writes even at their default. This list never changes."""


def digest(content: object) -> str:
    """Return a hexadecimal hash of `content`: anything that JSON can hold, and arrays."""
    text = json.dumps(content, sort_keys=True, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()


def _without_new_defaults(data: dict[str, Any]) -> dict[str, Any]:
    defaults = {key: parameter.default for key, parameter in PARAMETERS.items()}
    defaults |= {f"election.{name}": value for name, value in asdict(ElectionRules()).items()}
    for table, always in _ALWAYS_HASHED.items():
        for name in data.get(table, {}).keys() - set(always.split()):
            if (key := f"{table}.{name}") in defaults and data[table][name] == defaults[key]:
                del data[table][name]
    return data


def literal_fingerprint(scenario: Scenario, **more: object) -> str:
    """Return a mark of all of `scenario` but its words, its view and comparison, and repeats.

    The scenario must have a sweep. Any `more` is hashed with it. Release 1.0 marked its tables with
    this.
    """
    assert scenario.sweep
    plan = SweepPlan(scenario.sweep.vary, 1)  # More repeats may be added to the same file.
    data = to_dict(replace(scenario, title="", description="", credit="", sweep=plan))
    data = {key: table for key, table in data.items() if key not in ("view", "comparison")}
    data["voters"].pop("origin", None)  # It has no bearing on a run.
    return f"v{VERSION}-{digest(_without_new_defaults(data) | {'format': 1, **more})[:12]}"


def fingerprint(scenario: Scenario, **more: object) -> str:
    """Return a mark of what in `scenario` decides the table's numbers and columns.

    No colour, axis name or caption counts. The scenario must have a sweep. Any `more` is hashed
    with it. The mark is "v1-" and twelve hexadecimal digits.
    """

    def bare(event: Event) -> Event:
        action = event.action
        action = Add(replace(action.party, colour=None)) if isinstance(action, Add) else action
        return replace(event, action=action, caption="")

    abstain = scenario.election and scenario.election.abstain
    undecorated = replace(
        scenario,
        space=scenario.space.unnamed,
        parties=tuple(replace(party, colour=None) for party in scenario.parties),
        events=tuple(bare(event) for event in scenario.events if event.action),
        election=ElectionRules(abstain=True) if abstain else None,
    )
    return literal_fingerprint(undecorated, **more)
