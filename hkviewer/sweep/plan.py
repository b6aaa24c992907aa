"""The runs that make up a sweep."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError
from hkviewer.scenario.parameters import PARAMETERS, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.fingerprint import digest, fingerprint

SEED = "run.seed"
MOST_RUNS = 1_000_000


@dataclass(frozen=True, slots=True)
class Cell:
    """One run.

    Attributes:
        index: Its place among the values of each varied key, from 0.
        changes: Each varied key, with its value in this run.
        repeat: Which run with these values it is, from 0.
        seed: The run's own seed.
    """

    index: tuple[int, ...]
    changes: tuple[tuple[str, float], ...]
    repeat: int
    seed: int

    def scenario(self, base: Scenario) -> Scenario:
        """Return `base` with this run's values, seed and title, and no sweep or comparison.

        Raises:
            InputError: The values are not valid in that scenario.
        """
        where = ", ".join(f"{key.rpartition('.')[2]} = {value:g}" for key, value in self.changes)
        changes = {**dict(self.changes), "run.seed": self.seed, "sweep": None}
        cell = replace(base, comparison=None).replace(changes)
        return replace(
            cell,
            title=f"{base.title[:100]}: {where[:90] or f'seed {self.seed}'}",
            description="One run of a sweep.",
        )


def seed_after(scenario: Scenario, count: int) -> int:
    """Return the seed that comes `count` places after that of `scenario`."""
    return (scenario.run.seed + count) % 2**63


def with_seed(scenario: Scenario, seed: int) -> Scenario:
    """Return `scenario` with that `seed`, which must be valid, without checking the rest again."""
    return replace(scenario, run=replace(scenario.run, seed=seed))


def key_label(key: str) -> str:
    """Return an axis label for the dotted `key`: its parameter's name and symbol, or itself."""
    declared = PARAMETERS.get(key)
    return f"{declared.label}, {declared.symbol}".strip(", ") if declared else key


def _rounded(value: float) -> float:
    """Values that agree to twelve digits are the same value, and give the same seed."""
    return value if isinstance(value, int) else float(f"{value:.12g}")


class Sweep:
    """The grid of runs that a scenario's sweep asks for.

    Attributes:
        keys: The dotted keys that are varied. With none, there are only repeats.
        axes: The distinct values of each key, in the order given.
        shape: The number of values of each key.
        runs: The number of runs, with repeats.
        identity: The sweep's fingerprint.
        measures: The title of each measure and vote share, by its column.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Plan the sweep of `scenario`.

        Raises:
            InputError: It varies nothing, varies a key twice, has too many runs, or has no valid
                run among its first 300.
        """
        if not scenario.sweep:
            raise InputError(
                "nothing is varied",
                mend="add --vary KEY=FROM:TO:COUNT, like model.sigma_v=0:0.15:16, or --repeats.",
            )
        self.scenario, self.plan = scenario, scenario.sweep
        self.keys = [vary.key for vary in self.plan.vary]
        if len(set(self.keys)) != len(self.keys):
            twice = max(self.keys, key=self.keys.count)
            raise InputError(f"{twice} is varied twice", mend="name each key once.")
        self.axes: list[list[float]] = []
        for vary in self.plan.vary:
            whole = vary.key in PARAMETERS and PARAMETERS[vary.key].whole
            values = (round(value) if whole else float(value) for value in vary.values)
            self.axes.append(list({_rounded(value): value for value in values}.values()))
        self.shape = tuple(map(len, self.axes))
        self.runs = math.prod(self.shape) * self.plan.repeats
        number(self.runs, "the number of runs", high=MOST_RUNS)
        self.given_seeds = SEED in self.keys
        """Whether the varied values of run.seed are the seeds. Release 1.0 hashed them too."""
        self.identity = fingerprint(scenario, **({"seeds": "given"} if self.given_seeds else {}))
        self.mark = self.identity
        """What stands in the table's `sweep` column. An older table may have another."""
        taken = (m for m in MEASURES.values() if not m.on_demand or m.name in scenario.view.curves)
        self.measures = {measure.name: measure.title for measure in taken} | {
            f"share:{p.name}": f"Vote share of {p.name}" for p in scenario.all_parties
        }
        self._check_keys()

    def _check_keys(self) -> None:
        """Raise if every cell that is tried is invalid, since the request is then wrong.

        Otherwise some cells may be invalid, and fail alone.
        """
        errors = []
        for cell in islice(self.cells(), 300):
            try:
                cell.scenario(self.scenario)
                return
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def cell(self, index: tuple[int, ...], repeat: int = 0) -> Cell:
        """Return the run at `index`, a place on each axis, in the given `repeat`, from 0.

        Its seed is a hash of the scenario's seed, the values and the repeat, so it does not depend
        on the rest of the grid. With `given_seeds`, the first repeat takes the varied seed as it
        is.
        """
        changes = tuple(
            (key, axis[i]) for key, axis, i in zip(self.keys, self.axes, index, strict=True)
        )
        if self.given_seeds and repeat == 0:
            return Cell(index, changes, repeat, int(dict(changes)[SEED]))
        named = {key: float(_rounded(value)) + 0.0 for key, value in changes}
        # 48 bits, which a spreadsheet's fifteen digits can hold.
        seed = int(digest([self.scenario.run.seed, named, repeat])[:12], 16)
        return Cell(index, changes, repeat, seed)

    def cells(self) -> Iterator[Cell]:
        """Yield every run: coarse to fine, and one repeat of every cell before the next.

        They are made as they are wanted.
        """
        coarsest = 2 ** max(self.shape, default=1).bit_length()
        for repeat in range(self.plan.repeats):
            spacing = coarsest
            while spacing:
                for index in product(*(range(0, length, spacing) for length in self.shape)):
                    if spacing == coarsest or any(i & spacing for i in index):
                        yield self.cell(index, repeat)
                spacing //= 2
