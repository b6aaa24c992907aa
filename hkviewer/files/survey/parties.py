"""Parties from a table of their positions."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.files.survey.columns import Table, folded, tidy
from hkviewer.files.survey.row_filter import RowFilter
from hkviewer.files.survey.scales import Scale
from hkviewer.scenario.parameters import MAX_PARTIES


def only_named(table: Table, column: str, names: Collection[str]) -> Table:
    """Return the rows of `table` that have one of `names` in that `column`, or raise InputError."""
    cells, wanted = table.words(column), set(map(folded, names))
    for name in names:
        if folded(name) not in set(map(folded, cells)):
            mend = suggest(str(name), filter(None, map(tidy, cells)))
            raise InputError(f"there is no party '{name}'.", source=table.source, mend=mend)
    return table.only([folded(cell) in wanted for cell in cells])


def placed_parties(
    row_filter: RowFilter, name: str, own: list[Scale], axes: list[Scale]
) -> list[dict[str, Any]]:
    """Return a table with a name and a position for each usable party, or raise InputError.

    Args:
        row_filter: Holds the parties' rows, and drops those without a position.
        name: The column of names.
        own: The scale of each of the parties' columns.
        axes: The voters' scales, in the same order.
    """
    table = row_filter.table
    names = table.words(name)
    # Where the voters answer in words, a party may do so too, or give a number that counts them.
    own = [
        scale
        if set(map(folded, scale.labels)) & set(map(folded, table.words(scale.name)))
        else replace(scale, labels=())
        for scale in own
    ]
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
        called = "".join(filter(str.isprintable, tidy(names[row])))[:100] or "Unnamed"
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


def party_scales(columns: Sequence[str] | Mapping[str, Any], axes: list[Scale]) -> list[Scale]:
    """Return the scale of each of the parties' `columns`: its own, or else that of its axis.

    A column is reversed with its one of the `axes`.
    """
    if len(columns) != len(axes):
        raise InputError(
            f"the voters have {len(axes)} column(s) but the parties {len(columns)}",
            mend="give one for each, in order.",
        )
    scales = []
    for name, axis in zip(columns, axes, strict=True):
        ends = columns[name] if isinstance(columns, Mapping) else None
        own = Scale.checked(name, ends or axis.labels or axis.ends)
        flip = axis.start > axis.end and own.start < own.end
        scales.append(replace(own, start=own.end, end=own.start) if flip else own)
    return scales
