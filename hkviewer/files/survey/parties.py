"""Placing parties on a survey's axes, from a table of their names and positions."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.files.survey.columns import Table, filled_texts, folded, printable, tidy
from hkviewer.files.survey.row_filter import OFF_SCALE, RowFilter
from hkviewer.files.survey.scales import POSITION_DECIMALS, Scale
from hkviewer.scenario.parameters import MAX_PARTIES

_MAX_NAME_LENGTH = 100


@dataclass(frozen=True)
class PlacedParties:
    """The parties that a table gives.

    Attributes:
        entries: The name and the position of each, as `Scenario.from_dict` takes them.
        dropped: The number of rows without a usable position.
        notes: Sentences on what was dropped, and on how the table was read.
    """

    entries: list[dict[str, Any]] = field(default_factory=list)
    dropped: int = 0
    notes: list[str] = field(default_factory=list)


def party_scales(columns: Sequence[str] | Mapping[str, Any], axes: list[Scale]) -> list[Scale]:
    """Return the scale of each of the parties' `columns`, which go with `axes` in order.

    A column has the scale that a mapping gives it, or else that of its axis. If the axis is
    reversed, so is the column.
    """
    if len(columns) != len(axes):
        raise InputError(
            f"the voters have {len(axes)} column(s) but the parties {len(columns)}",
            mend="give one for each, in order.",
        )

    scales = []
    for name, axis in zip(columns, axes, strict=True):
        if isinstance(columns, Mapping) and columns[name]:
            scale = Scale.parse(name, columns[name])
        elif axis.labels:
            scale = Scale.parse(name, axis.labels)
        else:
            scale = Scale.parse(name, axis.ends)

        if axis.is_reversed and not scale.is_reversed:
            scale = replace(scale, start=scale.end, end=scale.start)
        scales.append(scale)
    return scales


def select_parties(table: Table, name_column: str, names: Collection[str]) -> Table:
    """Return the rows of the parties with these `names`. A missing one raises InputError."""
    cells = table.labelled_cells(name_column)
    available = {folded(cell) for cell in cells}
    for name in names:
        if folded(name) not in available:
            raise InputError(
                f"there is no party '{name}'.",
                source=table.source,
                mend=suggest(str(name), filled_texts(cells)),
            )
    wanted = {folded(name) for name in names}
    return table.select_rows([folded(cell) in wanted for cell in cells])


def place_parties(
    table: Table, *, name_column: str, scales: list[Scale], axes: list[Scale], decimal: str | None
) -> PlacedParties:
    """Put each party where a voter with the same answers would stand.

    `scales` are those of the parties' columns, and `axes` are the voters', in the same order.

    Raises:
        InputError: A column cannot be read, no party has a position, or there are too many.
    """
    row_filter = RowFilter(table, decimal)
    answers = [row_filter.read_answers(_scale_as_used(table, scale)) for scale in scales]
    row_filter.require_rows()
    rows = np.flatnonzero(row_filter.keep).tolist()
    _check_party_count(len(rows), table.source)

    coordinates = []
    for axis, scale, values in zip(axes, scales, answers, strict=True):
        fractions = scale.fraction_along(values[rows])
        coordinates.append(axis.position_at(fractions))
    positions = np.column_stack(coordinates).round(POSITION_DECIMALS)

    name_cells = table.labelled_cells(name_column)
    names = _unique_names([name_cells[row] for row in rows])
    entries = [
        {"name": name, "position": position}
        for name, position in zip(names, positions, strict=True)
    ]
    return PlacedParties(entries, row_filter.dropped.total(), _notes(row_filter, scales))


def _scale_as_used(table: Table, scale: Scale) -> Scale:
    """Return `scale` without its labels if the parties' column uses none of them.

    Where the voters answer in words, a party may do so too, or give a number: 1 for the first of
    those answers, 2 for the second, and so on.
    """
    labels = {folded(label) for label in scale.labels}
    if any(folded(cell) in labels for cell in table.labelled_cells(scale.name)):
        return scale
    return replace(scale, labels=())


def _check_party_count(count: int, source: str) -> None:
    if count > MAX_PARTIES:
        raise InputError(
            f"{count:,} parties are more than the {MAX_PARTIES} that a run can have.",
            source=source,
            mend=(
                "Narrow them with a row filter, such as ",
                Name(
                    "a country (--party-filter NAME=VALUE)", key="party_filter", plain="a country"
                ),
                ".",
            ),
        )


def _unique_names(cells: list[Any]) -> list[str]:
    """Return a name for each cell. Repeats are numbered, as in "Greens" and "Greens (2)"."""
    names = []
    uses = Counter[str]()
    for cell in cells:
        name = printable(tidy(cell))[:_MAX_NAME_LENGTH] or "Unnamed"
        uses[name] += 1
        if uses[name] == 1:
            names.append(name)
        else:
            names.append(f"{name} ({uses[name]})")
    return names


def _notes(row_filter: RowFilter, scales: list[Scale]) -> list[str]:
    notes = []
    if row_filter.dropped:
        notes.append(f"Parties dropped: {row_filter.describe_dropped()}.")
    notes += row_filter.table.notes
    if OFF_SCALE in row_filter.dropped:
        ranges = ", ".join(f"{scale.start:g} to {scale.end:g}" for scale in scales)
        notes.append(
            f"Check the parties' scale: {ranges} was used. If theirs differs, all are misplaced."
        )
    return notes
