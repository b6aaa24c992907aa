"""A self-contained scenario from a survey, and from a table of parties."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, option
from hkviewer.files.survey.columns import TableRequest
from hkviewer.files.survey.parties import only_named, party_scales, placed_parties
from hkviewer.files.survey.questions import proposed_scale
from hkviewer.files.survey.readers.file_types import read_table
from hkviewer.files.survey.row_filter import OFF_SCALE, RowFilter, filtered
from hkviewer.files.survey.scales import Scale
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.origin import IMPORTED
from hkviewer.scenario.parameters import MAX_VOTERS, PARAMETERS
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import SURVEY

Ends = tuple[float, float] | Sequence[str] | None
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


@dataclass(frozen=True)
class Report:
    """What an import used and dropped. Printing it gives a summary.

    Attributes:
        rows_used: The number of the survey's rows that voters are drawn from.
        rows_dropped: The number of its other rows.
        dropped: Those by the first reason found: "blank or NA", "not a number", "off the scale",
            "several answers", "not on the list of answers", "labelled as no answer" or
            "no positive weight". Rows that a filter leaves out are not counted.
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
        used = f"{self.rows_used:,} rows used, {self.rows_dropped:,} dropped"
        return "\n".join(
            [
                f"{used}: {self.voters:,} voters, {len(self.parties)} parties.",
                f"The mean answer is {means}.",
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


def _printable(text: str, most: int) -> str:
    text = "".join(filter(str.isprintable, text)).strip() or "?"
    return text if len(text) <= most else text[: most - 1] + "…"


def _ends(axis: Scale) -> list[str]:
    """Which way an issue in words runs."""
    return [_printable(axis.labels[end], 40) for end in (0, -1)] if axis.labels else []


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
        party_name: Its column of names. It is needed with `parties`.
        party_columns: Its columns of positions in the order of the axes, if they are not named as
            in `columns`. Give a list, or a mapping from each name to the ends of a scale of its
            own, or to None for that of its axis.
        party_filter: Maps some of its columns to the value that a row must have to be kept, such
            as {"country": "DEU"}.
        keep_parties: The names of the only parties to keep; by default, all.
        voter_filter: As `party_filter`, but for the rows of `source`.
        encoding: That of text files. By default, Unicode is recognised, and other text is read
            as Windows-1252.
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
    if not isinstance(columns, Mapping) or decimal not in (None, ".", ","):
        raise InputError(
            "the columns or the decimal mark cannot be understood",
            mend='columns maps names to scales, like {"lrscale": (0, 10)}; decimal is "." or ",".',
        )
    PARAMETERS["space.dimensions"].check(len(columns), "the number of columns")
    given = {name: Scale.checked(name, ends) for name, ends in columns.items() if ends is not None}
    if not all(isinstance(each, Mapping | None) for each in (voter_filter, party_filter)):
        mend = 'map columns to values, like {"country": "DEU"}.'
        raise InputError("a filter cannot be understood", mend=mend)
    keep_parties = [keep_parties] if isinstance(keep_parties, str) else keep_parties
    if count is not None:
        count = int(PARAMETERS["voters.count"].check(count, "the voter count"))
    if (parties is None) != (party_name is None) or (
        parties is None and (party_columns or party_filter or keep_parties)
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
    names = tuple(dict.fromkeys([*columns, *([weight] if weight else []), *(voter_filter or {})]))
    with reporting(progress, "bytes") as hear:
        table = read_table(source, TableRequest(names, encoding=encoding), hear)
    if voter_filter:
        before, table = len(table), filtered(table, voter_filter)
        table.notes.append(f"The filter kept {len(table):,} of {before:,} rows.")
    axes = [
        given.get(name) or Scale.checked(name, proposed_scale(table, name, decimal))
        for name in columns
    ]
    row_filter = RowFilter(table, decimal, np.ones(len(table), bool))
    answers = np.column_stack([row_filter.answers(axis) for axis in axes])
    row_filter.drop_mean_row(answers)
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
        own, wanted = party_scales(party_columns or list(columns), axes), party_filter or {}
        names = tuple(dict.fromkeys([party_name, *(scale.name for scale in own), *wanted]))
        with reporting(progress, "bytes") as hear:
            rivals = read_table(parties, TableRequest(names, encoding=encoding), hear)
        rivals = filtered(rivals, wanted)
        rivals = rivals if keep_parties is None else only_named(rivals, party_name, keep_parties)
        second = RowFilter(rivals, decimal, np.ones(len(rivals), bool))
        listed, lost = placed_parties(second, party_name, own, axes), second.dropped.total()
        notes += [*([f"Parties dropped: {second.account()}."] if lost else []), *rivals.notes]
        if second.dropped[OFF_SCALE]:
            scales = ", ".join(f"{scale.start:g} to {scale.end:g}" for scale in own)
            notes.append(
                f"Check the parties' scale: {scales} was used. If theirs differs, all are "
                "misplaced."
            )
    title = Path(source).stem if isinstance(source, str | PathLike) else "Survey"
    voters = _voters(points, weights, [axis.bin * spread for axis in axes], count)
    scenario = Scenario.from_dict(
        {
            **_STARTING_POINT,
            "title": "".join(filter(str.isprintable, title))[:200],
            "description": IMPORTED,
            "space": {
                "dimensions": len(axes),
                "boundary": "reflective",
                "axes": [a.name[:100] + (" (reversed)" if a.start > a.end else "") for a in axes],
                "ends": [_ends(axis) for axis in axes],
            },
            "voters": {**voters, "origin": SURVEY},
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
