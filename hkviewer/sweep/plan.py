"""The runs that make up a sweep."""

import hashlib
import json
import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product

import numpy as np

from hkviewer.errors import InputError
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.parameters import PARAMETERS, number
from hkviewer.scenario.parts import SweepPlan
from hkviewer.scenario.writer import to_dict

VERSION = 1
MOST_RUNS = 1_000_000
MEASURES = {
    "d_hat": "Consensus, D̂",
    "q_vv": "Clustering, Q_vv",
    "base": "Party base",
    "swing": "Swing voters",
    "disaffected": "Disaffected voters",
    "turnout": "Turnout",
    "effective_parties": "Effective number of parties",
}


@dataclass(frozen=True)
class Cell:
    """One run."""

    index: tuple[int, ...]
    changes: tuple[tuple[str, float], ...]
    repeat: int
    seed: int

    def scenario(self, base: Scenario) -> Scenario:
        where = ", ".join(f"{key.rpartition('.')[2]} = {value:g}" for key, value in self.changes)
        cell = base.replace({**dict(self.changes), "run.seed": self.seed, "sweep": None})
        return replace(
            cell, title=f"{base.title[:100]}: {where}", description="One run of a sweep."
        )


def key_label(key: str) -> str:
    declared = PARAMETERS.get(key)
    return f"{declared.label}, {declared.symbol}".strip(", ") if declared else key


def _digest(content: object) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, default=np.ndarray.tolist).encode()
    ).hexdigest()


class Sweep:
    def __init__(self, scenario: Scenario) -> None:
        if not scenario.sweep:
            raise InputError(
                "nothing is varied: add --vary KEY=FROM:TO:COUNT, like model.sigma_v=0:0.15:16."
            )
        self.scenario, self.plan = scenario, scenario.sweep
        self.keys = [vary.key for vary in self.plan.vary]
        if len(set(self.keys)) != len(self.keys):
            raise InputError(f"{self.keys[0]} is varied twice: name two different keys.")
        self.axes: list[list[float]] = []
        for vary in self.plan.vary:
            whole = vary.key in PARAMETERS and PARAMETERS[vary.key].whole
            self.axes.append(list(dict.fromkeys(round(v) if whole else v for v in vary.values)))
        self.shape = tuple(map(len, self.axes))
        number(math.prod(self.shape) * self.plan.repeats, "the number of runs", high=MOST_RUNS)
        self.measures = MEASURES | {
            f"share:{p.name}": f"Vote share of {p.name}" for p in scenario.all_parties
        }
        self._check_keys()

    def _check_keys(self) -> None:
        """Some cells may be invalid, and fail alone. If all that are tried are, the request
        is wrong.
        """
        errors = []
        for cell in islice(self.cells, 300):
            try:
                cell.scenario(self.scenario)
                return
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def cell(self, index: tuple[int, ...], repeat: int = 0) -> Cell:
        changes = tuple(
            (key, axis[i]) for key, axis, i in zip(self.keys, self.axes, index, strict=True)
        )
        named = {key: float(value) + 0.0 for key, value in changes}
        # 48 bits, which a spreadsheet keeps whole.
        return Cell(
            index, changes, repeat, int(_digest([self.scenario.run.seed, named, repeat])[:12], 16)
        )

    @cached_property
    def cells(self) -> list[Cell]:
        """Coarse to fine, and one repeat of every cell before the next."""

        def spacing(index: tuple[int, ...]) -> int:
            return min((i & -i) or 1 << 30 for i in index)

        indices = sorted(product(*map(range, self.shape)), key=spacing, reverse=True)
        return [
            self.cell(index, repeat) for repeat in range(self.plan.repeats) for index in indices
        ]

    @cached_property
    def identity(self) -> str:
        """Names the format and this sweep in every row of its file. Wording does not count."""
        plan = SweepPlan(self.plan.vary, 1)  # More repeats may be added to the same file.
        bare = replace(self.scenario, title="", description="", credit="", sweep=plan)
        return f"v{VERSION}-{_digest(to_dict(bare))[:12]}"
