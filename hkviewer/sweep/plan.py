"""The runs that make up a sweep: their values, their seeds, and the order in which they go."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError
from hkviewer.scenario.parameters import PARAMETERS, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Vary
from hkviewer.sweep.fingerprint import digest, fingerprint

SEED = "run.seed"
SHARE_PREFIX = "share:"
MOST_RUNS = 1_000_000
_CELLS_TO_TRY = 300
"""This many of a sweep's first runs are checked, and it is refused if none is valid."""
_SEED_DIGITS = 12
"""A run's seed has this many hexadecimal digits: 48 bits, within a spreadsheet's fifteen digits."""


@dataclass(frozen=True, slots=True)
class Cell:
    """One run of a sweep.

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
        changes: dict[str, object] = dict(self.changes)
        changes[SEED] = self.seed
        changes["sweep"] = None
        scenario = replace(base, comparison=None).replace(changes)

        # Both parts are cut short, to keep the title within its limit.
        title = f"{base.title[:100]}: {self._label()[:90]}"
        return replace(scenario, title=title, description="One run of a sweep.")

    def _label(self) -> str:
        """Return the run's values, like "r_vv = 0.1, sigma_v = 0.02", or else its seed."""
        if not self.changes:
            return f"seed {self.seed}"
        phrases = []
        for key, value in self.changes:
            name = key.split(".")[-1]
            phrases.append(f"{name} = {value:g}")
        return ", ".join(phrases)


def seed_after(scenario: Scenario, count: int) -> int:
    """Return the seed that comes `count` places after that of `scenario`."""
    return (scenario.run.seed + count) % 2**63  # The largest seed is followed by 0.


def with_seed(scenario: Scenario, seed: int) -> Scenario:
    """Return `scenario` with that `seed`, which must be valid, without checking the rest again."""
    return replace(scenario, run=replace(scenario.run, seed=seed))


def key_label(key: str) -> str:
    """Return an axis label for the dotted `key`: its parameter's name and symbol, or the key."""
    parameter = PARAMETERS.get(key)
    if parameter is None:
        return key
    if not parameter.symbol:
        return parameter.label
    return f"{parameter.label}, {parameter.symbol}"


def share_column(party_name: str) -> str:
    """Return the name of the column that has a party's share of the vote."""
    return f"{SHARE_PREFIX}{party_name}"


def _rounded(value: float) -> float:
    """Round to twelve digits. Values that agree so far count as one, and give the same seed."""
    return value if isinstance(value, int) else float(f"{value:.12g}")


def _distinct_values(vary: Vary) -> list[float]:
    """Return the values to run for one key, without repeats. A count or a seed is rounded."""
    is_whole = vary.key in PARAMETERS and PARAMETERS[vary.key].whole
    by_rounded_value = {}
    for given in vary.values:
        value = round(given) if is_whole else float(given)
        by_rounded_value[_rounded(value)] = value
    return list(by_rounded_value.values())


def _measure_titles(scenario: Scenario) -> dict[str, str]:
    """Return the title of each column. Measures on demand are taken only if the view has them."""
    titles = {}
    for measure in MEASURES.values():
        if not measure.on_demand or measure.name in scenario.view.curves:
            titles[measure.name] = measure.title
    for party in scenario.all_parties:
        titles[share_column(party.name)] = f"Vote share of {party.name}"
    return titles


def _coarse_to_fine(shape: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Yield every index of a grid: first its corner, then sub-grids of ever half the spacing."""
    yield (0,) * len(shape)
    longest = max(shape, default=1)
    spacing = 2 ** (longest.bit_length() - 1)  # The greatest power of two up to that length.
    while spacing >= 1:
        axes = [range(0, length, spacing) for length in shape]
        for index in product(*axes):
            is_on_coarser_grid = all(place % (2 * spacing) == 0 for place in index)
            if not is_on_coarser_grid:
                yield index
        spacing //= 2


class Sweep:
    """The grid of runs that a scenario's sweep asks for.

    Reading an older table can change `mark` and `given_seeds`, so that the sweep goes on as that
    table began.

    Attributes:
        scenario: The scenario that is varied.
        plan: Its `sweep`.
        keys: The dotted keys that are varied. With none, there are only repeats.
        axes: The distinct values of each key, in the order given.
        shape: The number of values of each key.
        runs: The number of runs, with repeats.
        given_seeds: Whether run.seed is varied and its values are the runs' seeds. Release 1.0
            hashed them into other seeds, like the values of any key.
        identity: The sweep's fingerprint, a hash of all that decides its results.
        mark: The fingerprint in the table's `sweep` column. For a new table it is `identity`.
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
        self.scenario = scenario
        self.plan = scenario.sweep

        self.keys = [vary.key for vary in self.plan.vary]
        if len(set(self.keys)) != len(self.keys):
            repeated_key = max(self.keys, key=self.keys.count)
            raise InputError(f"{repeated_key} is varied twice", mend="name each key once.")
        self.axes = [_distinct_values(vary) for vary in self.plan.vary]
        self.shape = tuple(len(values) for values in self.axes)
        self.runs = math.prod(self.shape) * self.plan.repeats
        number(self.runs, "the number of runs", high=MOST_RUNS)  # Raises if there are too many.

        self.given_seeds = SEED in self.keys
        if self.given_seeds:
            self.identity = fingerprint(scenario, seeds="given")
        else:
            self.identity = fingerprint(scenario)
        self.mark = self.identity

        self.measures = _measure_titles(scenario)
        self._check_that_a_run_is_valid()

    def _check_that_a_run_is_valid(self) -> None:
        """Raise the first run's error if all that are tried are invalid, as with a misspelt key.

        Otherwise the sweep goes ahead, and an invalid run fails on its own.
        """
        errors = []
        for cell in islice(self.cells(), _CELLS_TO_TRY):
            try:
                cell.scenario(self.scenario)
            except InputError as error:
                errors.append(error)
            else:
                return
        raise errors[0]

    def cell(self, index: tuple[int, ...], repeat: int = 0) -> Cell:
        """Return the run at `index`, a place on each axis, in the given `repeat`, from 0."""
        values = {}
        for key, axis, place in zip(self.keys, self.axes, index, strict=True):
            values[key] = axis[place]
        return Cell(index, tuple(values.items()), repeat, seed=self._seed_for(values, repeat))

    def _seed_for(self, values: dict[str, float], repeat: int) -> int:
        """Hash the scenario's seed, the values and the repeat. The rest of the grid has no say.

        With `given_seeds`, the first repeat takes the varied seed as it is.
        """
        if self.given_seeds and repeat == 0:
            return int(values[SEED])
        # Equal values must hash alike, so each is made a float, and adding 0.0 turns −0.0 into 0.0.
        canonical = {key: float(_rounded(value)) + 0.0 for key, value in values.items()}
        hashed = digest([self.scenario.run.seed, canonical, repeat])
        return int(hashed[:_SEED_DIGITS], base=16)

    def cells(self) -> Iterator[Cell]:
        """Yield every run, coarse to fine, and one repeat of the whole grid before the next."""
        for repeat in range(self.plan.repeats):
            for index in _coarse_to_fine(self.shape):
                yield self.cell(index, repeat)
