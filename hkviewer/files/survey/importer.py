"""`import_survey`, which makes a self-contained scenario from a survey and a table of parties."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hkviewer.errors import InputError, Name, option
from hkviewer.files.survey.columns import Table, TableRequest, printable
from hkviewer.files.survey.parties import PlacedParties, party_scales, place_parties, select_parties
from hkviewer.files.survey.questions import proposed_scale
from hkviewer.files.survey.readers.reading import read_table
from hkviewer.files.survey.row_filter import RowFilter, filter_rows
from hkviewer.files.survey.scales import POSITION_DECIMALS, Scale
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.origin import IMPORT_NOTE
from hkviewer.scenario.parameters import MAX_VOTERS, PARAMETERS
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import SURVEY
from hkviewer.sequences import shortened, without_repeats

Ends = tuple[float, float] | Sequence[str] | None
"""A scale as the user gives it: its two ends, its answers in order, or None for the default."""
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
}
"""The strengths, reaches and noises that every import gets. They are not fitted to the survey."""
_MIN_WEIGHTED_VOTERS = 1000
"""A few weighted rows need many voters for their weights to show."""
_MAX_UNMERGED_POINTS = 500
_MAX_TITLE_LENGTH = 200
_MAX_AXIS_NAME_LENGTH = 100
_MAX_END_LABEL_LENGTH = 40


@dataclass(frozen=True)
class Report:
    """What an import used and dropped. Printing it gives a summary.

    Attributes:
        rows_used: The number of the survey's rows that voters are drawn from.
        rows_dropped: The number of its other rows.
        dropped: The number of dropped rows by the first reason found: "blank or NA",
            "not a number", "off the scale", "several answers", "not on the list of answers",
            "labelled as no answer" or "no positive weight". Rows that a filter leaves out are not
            counted.
        means: The mean answer by column, on the survey's scale, and weighted if there are weights.
            Answers in words count from 1.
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
        means = "; ".join(f"{mean:.4g} for '{name}'" for name, mean in self.means.items())
        rows = f"{self.rows_used:,} rows used, {self.rows_dropped:,} dropped"
        lines = [
            f"{rows}: {self.voters:,} voters, {len(self.parties)} parties.",
            f"The mean answer is {means}.",
            *self.notes,
        ]
        return "\n".join(lines)


@dataclass(frozen=True)
class Imported:
    """What `import_survey` returns.

    Attributes:
        scenario: The voters and parties, ready to run or to save.
        report: What was used and dropped.
    """

    scenario: Scenario
    report: Report


class _Respondents(NamedTuple):
    """The usable rows of a survey."""

    answers: np.ndarray
    """(rows, issues), on the survey's own scales."""
    weights: np.ndarray | None
    axes: list[Scale]
    """The scale of each issue, with the step that its answers keep to."""
    dropped: dict[str, int]
    """The number of other rows, by the reason why they were dropped."""
    notes: list[str]


def import_survey(
    source: Any,
    columns: Mapping[str, Ends],
    *,
    weight: str | None = None,
    count: int | None = None,
    spread: bool = True,
    parties: Any = None,
    party_name: str | None = None,
    party_columns: Sequence[str] | Mapping[str, Ends] | None = None,
    party_filter: Mapping[str, Any] | None = None,
    keep_parties: Collection[str] | None = None,
    voter_filter: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress | bool | None = None,
) -> Imported:
    """Turn the answers to a survey into a self-contained scenario, with a voter for each person.

    The space has reflective walls and named axes. Its forces are only a starting point. A row is
    dropped, and counted in the report, if an answer is blank or off the scale, or if its weight is
    not positive.

    Args:
        source: The path of a table of up to 2 GB, of a kind that docs/surveys.md lists; a
            DataFrame; a dict of columns; or an array with a row a person, whose columns are those
            of `columns` in order, then the weight, and then those of `voter_filter`.
        columns: Maps the name of each issue's column to its scale, and each becomes an axis. A
            scale is its (low, high) ends, which (high, low) reverses; or a list of its answers in
            order, such as ["Left", "Centre", "Right"]; or None to have one proposed.
        weight: The name of a column of weights, by which rows are resampled.
        count: The number of voters; by default, one for each usable row, and at least 1,000 if
            there are weights.
        spread: Whether, on a coarse scale such as whole numbers, voters are spread within their
            answer's bin. Otherwise they stand in its middle.
        parties: A table with a row a party, of any kind that `source` may be.
        party_name: That table's column of names. It is needed with `parties`.
        party_columns: That table's columns of positions in the order of the axes, if they are not
            named as in `columns`. Give a list of names, or a mapping from each name to the ends of
            its scale. None in place of the ends means the scale of its axis.
        party_filter: Maps some of that table's columns to the value that a row must have to be
            kept, such as {"country": "DEU"}.
        keep_parties: The names of the only parties to keep; by default, all.
        voter_filter: As `party_filter`, but for the rows of `source`.
        encoding: The encoding of text files. By default, Unicode is recognised, and other text is
            read as Windows-1252.
        decimal: The decimal mark, "." or ","; by default, it is recognised.
        progress: A function of (done, total) in bytes of each file, or True for a tqdm bar. If
            the function raises, the import stops.

    Returns:
        An `Imported`, with the `scenario` and a `report` of the rows that were used and dropped.

    Raises:
        InputError: If a file cannot be read or is ambiguous, a column is missing, words that
            seem part of a scale would be dropped, no row is usable, the parties are too many or
            incompletely given, or an option is not allowed.

    Example:
        >>> answers = np.array([[1, 0.2], [7, -0.9], [99, 0.0], [4, 0.5]])
        >>> imported = hk.import_survey(answers, {"economy": (1, 7), "morals": (-1, 1)}, count=30)
        >>> imported.report.rows_used, imported.report.dropped
        (3, {'off the scale': 1})
        >>> imported.scenario.voters.count, imported.scenario.space.axes
        (30, ('economy', 'morals'))
        >>> poll = {"Taxes": ["Agree", "disagree ", "Strongly agree", "Agree"]}
        >>> print(hk.import_survey(poll, {"Taxes": None}).report.notes[0])
        The order of 'Taxes' was proposed: Strongly agree | Agree | disagree | Strongly disagree.
    """
    _check_columns_and_decimal(columns, decimal)
    given_scales = {
        name: Scale.parse(name, ends) for name, ends in columns.items() if ends is not None
    }
    _check_filter(voter_filter)
    _check_filter(party_filter)
    if count is not None:
        count = int(PARAMETERS["voters.count"].check(count, "the voter count"))
    if isinstance(keep_parties, str):
        keep_parties = [keep_parties]
    _check_parties_are_complete(
        parties, party_name, other_options=[party_columns, party_filter, keep_parties]
    )

    table = _read_voters(
        source,
        list(columns),
        weight_column=weight,
        row_values=voter_filter or {},
        encoding=encoding,
        progress=progress,
    )
    scales = [given_scales.get(name) or _guess_scale(table, name, decimal) for name in columns]
    respondents = _usable_respondents(table, scales, weight, decimal)
    if count is None:
        count = _default_count(respondents)

    placed_parties = PlacedParties()
    if party_name is not None:
        placed_parties = _import_parties(
            parties,
            respondents.axes,
            name_column=party_name,
            columns=party_columns or list(columns),
            row_values=party_filter or {},
            keep=keep_parties,
            encoding=encoding,
            decimal=decimal,
            progress=progress,
        )

    voters = _voters_section(respondents, count, spread=spread)
    scenario = _build_scenario(_title_for(source), respondents.axes, voters, placed_parties)
    return Imported(scenario, _build_report(respondents, count, placed_parties))


def _check_columns_and_decimal(columns: object, decimal: object) -> None:
    if not isinstance(columns, Mapping) or decimal not in (None, ".", ","):
        raise InputError(
            "the columns or the decimal mark cannot be understood",
            mend='columns maps names to scales, like {"lrscale": (0, 10)}; decimal is "." or ",".',
        )
    PARAMETERS["space.dimensions"].check(len(columns), "the number of columns")


def _check_filter(row_values: object) -> None:
    if not isinstance(row_values, Mapping | None):
        raise InputError(
            "a filter cannot be understood", mend='map columns to values, like {"country": "DEU"}.'
        )


def _check_parties_are_complete(
    parties: object, party_name: str | None, other_options: list[object]
) -> None:
    if parties is not None and party_name is not None:
        return
    if parties is not None or party_name is not None or any(other_options):
        raise InputError(
            "are incomplete",
            key=Name("the parties", key="parties"),
            mend=(
                "they need both ",
                option("their table", "--parties"),
                " and ",
                option("its column of names", "--party-name"),
                ".",
            ),
        )


def _read_columns(
    source: Any, names: list[str], encoding: str | None, progress: Progress | bool | None
) -> Table:
    request = TableRequest(names=tuple(without_repeats(names)), encoding=encoding)
    with reporting(progress, "bytes") as report:
        return read_table(source, request, report)


def _read_voters(
    source: Any,
    issues: list[str],
    *,
    weight_column: str | None,
    row_values: Mapping[str, Any],
    encoding: str | None,
    progress: Progress | bool | None,
) -> Table:
    """Read the survey, and keep only the rows that have `row_values` in those columns."""
    names = list(issues)  # An array's columns are taken to be in the order of these names.
    if weight_column:
        names.append(weight_column)
    names.extend(row_values)
    table = _read_columns(source, names, encoding, progress)
    if not row_values:
        return table

    kept = filter_rows(table, row_values)
    kept.notes.append(f"The filter kept {len(kept):,} of {len(table):,} rows.")
    return kept


def _guess_scale(table: Table, name: str, decimal: str | None) -> Scale:
    return Scale.parse(name, proposed_scale(table, name, decimal))


def _usable_respondents(
    table: Table, scales: list[Scale], weight_column: str | None, decimal: str | None
) -> _Respondents:
    row_filter = RowFilter(table, decimal)
    all_answers = np.column_stack([row_filter.read_answers(scale) for scale in scales])
    row_filter.leave_out_mean_row(all_answers)

    weights = None
    if weight_column:
        all_weights = row_filter.read_weights(weight_column)
        weights = all_weights[row_filter.keep]
    row_filter.require_rows()
    answers = all_answers[row_filter.keep]
    axes = [scale.with_step_of(answers[:, issue]) for issue, scale in enumerate(scales)]

    notes = []
    if row_filter.dropped:
        notes.append(f"Dropped: {row_filter.describe_dropped()}.")
    notes += table.notes
    return _Respondents(
        answers=answers, weights=weights, axes=axes, dropped=dict(row_filter.dropped), notes=notes
    )


def _default_count(respondents: _Respondents) -> int:
    count = len(respondents.answers)
    if respondents.weights is not None:
        count = max(count, _MIN_WEIGHTED_VOTERS)
    return min(count, MAX_VOTERS)


def _import_parties(
    source: Any,
    axes: list[Scale],
    *,
    name_column: str,
    columns: Sequence[str] | Mapping[str, Ends],
    row_values: Mapping[str, Any],
    keep: Collection[str] | None,
    encoding: str | None,
    decimal: str | None,
    progress: Progress | bool | None,
) -> PlacedParties:
    scales = party_scales(columns, axes)
    table = _read_columns(source, [name_column, *columns, *row_values], encoding, progress)
    table = filter_rows(table, row_values)
    if keep is not None:
        table = select_parties(table, name_column, keep)
    return place_parties(table, name_column=name_column, scales=scales, axes=axes, decimal=decimal)


def _voters_section(respondents: _Respondents, count: int, *, spread: bool) -> dict[str, Any]:
    """Return the scenario's [voters].

    If each row is exactly one voter, they are listed as positions. Otherwise they are a bloc: a
    list of weighted points, from which `count` voters are drawn.
    """
    coordinates = []
    for issue, axis in enumerate(respondents.axes):
        fractions = axis.fraction_along(respondents.answers[:, issue])
        coordinates.append(axis.position_at(fractions))
    points = np.column_stack(coordinates).round(POSITION_DECIMALS)
    weights = respondents.weights
    spreads = [axis.bin_width * spread for axis in respondents.axes]  # 0 if `spread` is False.

    if weights is None and count == len(points) and not any(spreads):
        return {"positions": points, "origin": SURVEY}

    # Equal answers are stored once, so that a big survey makes a small file.
    if len(points) > _MAX_UNMERGED_POINTS:
        distinct_points, point_of_row = np.unique(points, axis=0, return_inverse=True)
        mostly_repeats = 2 * len(distinct_points) < len(points)
        if mostly_repeats:
            points = distinct_points
            weights = np.bincount(point_of_row.ravel(), weights=weights)
    bloc = {"points": points, "weights": weights, "spread": spreads}
    return {"count": count, "blocs": [bloc], "origin": SURVEY}


def _title_for(source: Any) -> str:
    if isinstance(source, str | PathLike):
        return printable(Path(source).stem)[:_MAX_TITLE_LENGTH]
    return "Survey"


def _build_scenario(
    title: str, axes: list[Scale], voters: dict[str, Any], parties: PlacedParties
) -> Scenario:
    space = {
        "dimensions": len(axes),
        "boundary": "reflective",
        "axes": [_axis_name(axis) for axis in axes],
        "ends": [_end_labels(axis) for axis in axes],
    }
    return Scenario.from_dict(
        {
            **_STARTING_POINT,
            "title": title,
            "description": IMPORT_NOTE,
            "space": space,
            "voters": voters,
            "parties": parties.entries,
            "election": {} if parties.entries else None,  # {} means the default rules.
        }
    )


def _axis_name(axis: Scale) -> str:
    name = axis.name[:_MAX_AXIS_NAME_LENGTH]
    return f"{name} (reversed)" if axis.is_reversed else name


def _end_labels(axis: Scale) -> list[str]:
    """Return the words to write at the two ends of an axis, if its answers are words."""
    if not axis.labels:
        return []
    return [_short_label(axis.labels[0]), _short_label(axis.labels[-1])]


def _short_label(answer: str) -> str:
    label = printable(answer).strip() or "?"
    return shortened(label, _MAX_END_LABEL_LENGTH)


def _build_report(respondents: _Respondents, count: int, parties: PlacedParties) -> Report:
    names = [axis.name for axis in respondents.axes]
    means = np.average(respondents.answers, axis=0, weights=respondents.weights)
    return Report(
        rows_used=len(respondents.answers),
        rows_dropped=sum(respondents.dropped.values()),
        dropped=respondents.dropped,
        means=dict(zip(names, means.tolist(), strict=True)),
        voters=count,
        parties=[entry["name"] for entry in parties.entries],
        parties_dropped=parties.dropped,
        notes=respondents.notes + parties.notes,
    )
