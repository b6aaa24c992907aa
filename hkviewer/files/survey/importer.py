"""A self-contained scenario from a survey, and from a table of parties."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, option, suggest
from hkviewer.files.survey.columns import Table, TableRequest, folded, tidy
from hkviewer.files.survey.file_types import read_table
from hkviewer.files.survey.scales import OFF_SCALE, RowFilter, Scale
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.parameters import MAX_PARTIES, MAX_VOTERS, PARAMETERS
from hkviewer.scenario.scenario import Scenario

Ends = tuple[float, float]
_STARTING_POINT = {
    "model": {
        "mu_vv": 0.5,
        "r_vv": 0.08,
        "r_pv": 0.2,
        "mu_vp": 0.02,
        "mu_pp": 0.02,
        "sigma_v": 0.03,
        "sigma_p": 0.002,
    },
    "run": {"dt": 0.05},
    "description": (
        "The voters start where the survey puts them. The dynamics are an illustration, not a "
        "forecast."
    ),
}


@dataclass(frozen=True)
class Report:
    """What an import used and dropped. Printing it gives a summary.

    Attributes:
        rows_used: The number of the survey's rows that voters are drawn from.
        rows_dropped: The number of its other rows.
        dropped: Those by the first reason found: "blank or NA", "not a number", "off the scale"
            or "no positive weight".
        means: The mean answer by column, on the survey's scale, and weighted if there are weights.
        voters: The number of voters in the scenario.
        parties: The names of its parties.
        parties_dropped: The number of parties that passed the filter but had no usable position.
        notes: Sentences on what was dropped, and on how the files were read.
    """

    rows_used: int
    rows_dropped: int
    dropped: dict[str, int]
    means: dict[str, float]
    voters: int
    parties: list[str] = field(default_factory=list)
    parties_dropped: int = 0
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        means = ", ".join(f"{name} {mean:.4g}" for name, mean in self.means.items())
        used = f"{self.rows_used:,} rows used, {self.rows_dropped:,} dropped"
        return "\n".join(
            [
                f"{used}: {self.voters:,} voters, {len(self.parties)} parties.",
                f"Means: {means}.",
                *self.notes,
            ]
        )


@dataclass(frozen=True)
class Imported:
    """What `import_survey` returns.

    Attributes:
        scenario: The voters and parties, ready to run or to save.
        report: What was used and dropped.
    """

    scenario: Scenario
    report: Report


def _voters(
    points: np.ndarray, weights: np.ndarray | None, spread: list[float], count: int
) -> dict[str, Any]:
    if weights is None and count == len(points) and not any(spread):
        return {"positions": points}
    if len(points) > 500:  # Equal answers are stored once, so that a big survey makes a small file.
        distinct, which = np.unique(points, axis=0, return_inverse=True)
        if 2 * len(distinct) < len(points):
            points, weights = distinct, np.bincount(which.ravel(), weights)
    return {"count": count, "blocs": [{"points": points, "weights": weights, "spread": spread}]}


def _filtered(table: Table, wanted: Mapping[str, Any]) -> np.ndarray:
    keep = np.ones(len(table), bool)
    for name, value in wanted.items():
        matches = np.array([folded(cell) == folded(value) for cell in table.columns[name]], bool)
        if not matches.any():
            hint = suggest(tidy(value), filter(None, map(tidy, dict.fromkeys(table.columns[name]))))
            raise InputError(
                f"the filter finds no row whose {name} is '{value}'.",
                source=table.source,
                mend=hint,
            )
        keep &= matches
    return keep


def _parties(
    row_filter: RowFilter, name: str, own: list[Scale], axes: list[Scale]
) -> list[dict[str, Any]]:
    values = [row_filter.answers(scale) for scale in own]
    row_filter.require_rows()
    rows = np.flatnonzero(row_filter.keep).tolist()
    if len(rows) > MAX_PARTIES:
        raise InputError(
            f"{len(rows):,} parties are more than the {MAX_PARTIES} that a run can have.",
            source=row_filter.table.source,
            mend=(
                "Narrow them with a row filter, such as ",
                Name("a country (--party-filter NAME=VALUE)", "party_filter", "a country"),
                ".",
            ),
        )
    parties, seen = [], Counter[str]()
    for row in rows:
        called = (
            "".join(filter(str.isprintable, tidy(row_filter.table.columns[name][row])))[:100]
            or "Unnamed"
        )
        seen[called] += 1
        at = [
            axis.place(scale.share(v[row]))
            for axis, scale, v in zip(axes, own, values, strict=True)
        ]
        parties.append(
            {
                "name": called if seen[called] == 1 else f"{called} ({seen[called]})",
                "position": np.round(at, 10),
            }
        )
    return parties


def _party_scales(
    columns: Sequence[str] | Mapping[str, Ends | None], axes: list[Scale]
) -> list[Scale]:
    """A party column has its axis's scale unless it is given another, and is reversed with
    its axis.
    """
    if len(columns) != len(axes):
        raise InputError(
            f"the voters have {len(axes)} column(s) but the parties {len(columns)}",
            mend="give one for each, in order.",
        )
    scales = []
    for name, axis in zip(columns, axes, strict=True):
        ends = columns[name] if isinstance(columns, Mapping) else None
        own = Scale.checked(name, ends or sorted((axis.start, axis.end)))
        flip = axis.start > axis.end and own.start < own.end
        scales.append(Scale(name, own.end, own.start) if flip else own)
    return scales


def import_survey(
    source: Any,
    columns: Mapping[str, Ends],
    *,
    weight: str | None = None,
    count: int | None = None,
    spread: bool = True,
    parties: Any = None,
    party_name: str | None = None,
    party_columns: Sequence[str] | Mapping[str, Ends | None] | None = None,
    party_filter: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress | bool | None = None,
) -> Imported:
    """Turn the answers to a survey into a self-contained scenario, with a voter for each person.

    The space has reflective walls and named axes. Its forces are only a starting point. A row is
    dropped, and counted in the report, if an answer is blank, not a number or off the scale, or
    if its weight is not positive.

    Args:
        source: The path of a CSV, TSV, xlsx, Stata or SPSS file of up to 2 GB; a DataFrame; a
            dict of columns; or an array with a row a person, whose columns are those of
            `columns` in order, and then the weight.
        columns: Maps the name of each issue's column to the (low, high) ends of its scale. Each
            becomes an axis, and (high, low) reverses it.
        weight: The name of a column of weights, by which rows are resampled.
        count: The number of voters; by default, one for each usable row, and at least 1,000 if
            there are weights.
        spread: Whether, on a coarse scale such as whole numbers, voters are spread within their
            answer's bin. Otherwise they stand in its middle.
        parties: A table with a row a party, of any kind that `source` may be.
        party_name: Its column of names. It is needed with `parties`.
        party_columns: Its columns of positions in the order of the axes, if they are not named as
            in `columns`. Give a list, or a mapping from each name to the ends of a scale of its
            own, or to None for that of its axis.
        party_filter: Maps some of its columns to the value that a row must have to be kept, such
            as {"country": "DEU"}.
        encoding: That of text files. By default, Unicode is recognised, and other text is read
            as Windows-1252.
        decimal: The decimal mark, "." or ","; by default, it is recognised.
        progress: A function of (done, total) in bytes of each file, or True for a tqdm bar. If
            the function raises, the import stops.

    Returns:
        An `Imported`, with the `scenario` and a `report` of the rows that were used and dropped.

    Raises:
        InputError: If a file cannot be read or is ambiguous, a column is missing, no row is
            usable, the parties are too many or incompletely given, or an option is not allowed.

    Example:
        >>> answers = np.array([[1, 0.2], [7, -0.9], [99, 0.0], [4, 0.5]])
        >>> imported = hk.import_survey(answers, {"economy": (1, 7), "morals": (-1, 1)}, count=30)
        >>> imported.report.rows_used, imported.report.dropped
        (3, {'off the scale': 1})
        >>> imported.scenario.voters.count, imported.scenario.space.axes
        (30, ('economy', 'morals'))
    """
    if not isinstance(columns, Mapping) or decimal not in (None, ".", ","):
        raise InputError(
            "the columns or the decimal mark cannot be understood",
            mend='columns maps names to scales, like {"lrscale": (0, 10)}; decimal is "." or ",".',
        )
    PARAMETERS["space.dimensions"].check(len(columns), "the number of columns")
    axes = [Scale.checked(name, ends) for name, ends in columns.items()]
    if count is not None:
        count = int(PARAMETERS["voters.count"].check(count, "the voter count"))
    if (parties is None) != (party_name is None) or (
        parties is None and (party_columns or party_filter)
    ):
        raise InputError(
            "are incomplete",
            key=Name("the parties", "parties"),
            mend=(
                "they need both ",
                option("their table", "--parties"),
                " and ",
                option("its column of names", "--party-name"),
                ".",
            ),
        )
    names = tuple(dict.fromkeys([*columns, *([weight] if weight else [])]))
    with reporting(progress, "bytes") as hear:
        table = read_table(source, TableRequest(names, encoding=encoding), hear)
    row_filter = RowFilter(table, decimal, np.ones(len(table), bool))
    answers = np.column_stack([row_filter.answers(axis) for axis in axes])
    weights = row_filter.weights(weight)[row_filter.keep] if weight else None
    row_filter.require_rows()
    answers = answers[row_filter.keep]
    axes = [axis.fitted_to(values) for axis, values in zip(axes, answers.T, strict=True)]
    points = np.column_stack(
        [a.place(a.share(v)) for a, v in zip(axes, answers.T, strict=True)]
    ).round(10)
    # A few weighted rows need many voters for the weights to show.
    count = count or min(max(len(points), 1000 if weight else 1), MAX_VOTERS)
    notes = [*([f"Dropped: {row_filter.account()}."] if row_filter.dropped else []), *table.notes]
    listed, lost = [], 0
    if party_name is not None:
        own, wanted = _party_scales(party_columns or list(columns), axes), party_filter or {}
        names = tuple(dict.fromkeys([party_name, *(scale.name for scale in own), *wanted]))
        with reporting(progress, "bytes") as hear:
            request = TableRequest(names, (party_name, *wanted), encoding=encoding)
            rivals = read_table(parties, request, hear)
        second = RowFilter(rivals, decimal, _filtered(rivals, wanted))
        listed, lost = _parties(second, party_name, own, axes), second.dropped.total()
        notes += [*([f"Parties dropped: {second.account()}."] if lost else []), *rivals.notes]
        if second.dropped[OFF_SCALE]:
            scales = ", ".join(f"{scale.start:g} to {scale.end:g}" for scale in own)
            notes.append(
                f"Check the parties' scale: {scales} was used. If theirs differs, all are "
                "misplaced."
            )
    title = Path(source).stem if isinstance(source, str | PathLike) else "Survey"
    scenario = Scenario.from_dict(
        {
            **_STARTING_POINT,
            "title": "".join(filter(str.isprintable, title))[:200],
            "space": {
                "dimensions": len(axes),
                "boundary": "reflective",
                "axes": [a.name[:100] + (" (reversed)" if a.start > a.end else "") for a in axes],
            },
            "voters": _voters(points, weights, [axis.bin * spread for axis in axes], count),
            "parties": listed,
            "election": {} if listed else None,
        }
    )
    means = dict(zip(columns, np.average(answers, axis=0, weights=weights).tolist(), strict=True))
    called = [party["name"] for party in listed]
    report = Report(
        len(points),
        row_filter.dropped.total(),
        dict(row_filter.dropped),
        means,
        count,
        called,
        lost,
        notes,
    )
    return Imported(scenario, report)
