"""Reading the voters and the parties of a scenario."""

from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.scenario import fields
from hkviewer.scenario.fields import Table
from hkviewer.scenario.groups import with_others
from hkviewer.scenario.influence import MAX_RINGS, NORMALISATIONS, SHAPES, Rings
from hkviewer.scenario.parameters import GROUP_OWN, MODEL, PARAMETERS
from hkviewer.scenario.types import ORIGINS, PARTY_LIVE, Bloc, Group, Party, Space, Voters
from hkviewer.strategies.registry import BUILT_IN, FORCES

PARTY_KEYS = (*(field.name for field in dataclass_fields(Party)), "color")
BLOC_KEYS = tuple(field.name for field in dataclass_fields(Bloc))
GROUP_KEYS = tuple(field.name for field in dataclass_fields(Group))


def read_party(table: Table, space: Space, number: int) -> Party:
    """Return the party in `table`, with its positions inside `space`, or raise InputError.

    It appears as the `number`-th, counting from 0, which gives it its default id and name.
    """
    own = {k: live_value(k, table[k], table.path(k), space) for k in PARTY_LIVE if k in table}
    return Party(
        int(table.number("id", number, high=2**31, whole=True)),
        table.name("name", f"Party {number + 1}"),
        table.position("position", space),
        table.colour("colour") or table.colour("color"),
        stands=fields.flag(table["stands"], table.path("stands")) if "stands" in table else True,
        **own,
    )


def live_value(field: str, value: Any, where: str, space: Space) -> Any:
    """Return the checked value of a field that events can set, or raise InputError.

    Args:
        field: The last part of a valid key, such as "r_pv" or "region".
        value: What was given for it.
        where: The field as an error names it.
        space: The space in which a home or a region must lie.
    """
    if field == "pinned":
        return fields.flag(value, where)
    if field == "strategy" and callable(value):
        mend = 'call hk.register_strategy("name", function) first, and give that name here.'
        raise InputError("takes a name, not a function", key=where, mend=mend)
    if field == "strategy":
        name = fields.name(value, where).strip()
        return name.lower() if name.lower() in (FORCES, *BUILT_IN) else name
    if field == "normalise":
        return fields.choice(value, where, NORMALISATIONS)
    if field == "influence":
        return _rings(value, where)
    if field == "home":
        return fields.position(value, where, space)
    if field == "region":
        corners = fields.positions(value, where, space).array
        if len(corners) != 2 or (corners[0] > corners[1]).any():
            raise InputError(
                "must be two corners, lowest first.",
                key=where,
                value=value,
                mend="Write it like [[0.1], [0.4]].",
            )
        return tuple(corners[0].tolist()), tuple(corners[1].tolist())
    return (MODEL.get(field) or PARAMETERS[f"party.{field}"]).check(value, where)


def _rings(value: Any, where: str) -> Rings:
    if isinstance(value, str):
        return SHAPES[fields.choice(value, where, tuple(SHAPES))]
    example = "Write it like [[0.5, 1.0], [1.0, -0.2]]."

    def refuse(problem: str, mend: str = example) -> InputError:
        return InputError(problem, key=where, value=value, mend=mend)

    try:
        rows = fields.array(value, where)
    except InputError:
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise refuse("must list an outer edge and a weight for each ring.")
    if len(rows) > MAX_RINGS:
        raise refuse(f"has {len(rows)} rings.", f"Use at most {MAX_RINGS}.")
    if (np.diff(rows[:, 0], prepend=0) <= 0).any() or rows[-1, 0] > 1:
        raise refuse("must have edges that rise from above 0 to at most 1, as shares of R_vv.")
    sizes = np.abs(rows[:, 1])
    if ((sizes > 1000) | ((sizes > 0) & (sizes < 1e-4))).any():
        raise refuse("has a weight out of range.", "Use 0, or a size from 0.0001 to 1000.")
    return tuple((edge, weight) for edge, weight in rows.tolist())


def read_voters(top: Table, space: Space) -> Voters:
    """Return the voters of the file's `top` table, inside `space`, or raise InputError."""
    table = top.table("voters", ("count", "positions", "blocs", "groups", "origin"))
    origin = table.choice("origin", ORIGINS) if "origin" in table else None
    groups = tuple(_group(t, i) for i, t in enumerate(table.tables("groups", GROUP_KEYS)))
    blocs = tuple(
        replace(_bloc(t, space), group=_tie(t, groups)) for t in table.tables("blocs", BLOC_KEYS)
    )
    if "positions" not in table:
        if not any(bloc.points for bloc in blocs):
            origin = None  # Only points can be people.
        return with_others(Voters(table.parameter("count"), None, blocs, groups, origin))
    positions = fields.positions(table["positions"], "voters.positions", space)
    PARAMETERS["voters.count"].check(len(positions), "the number of voters.positions")
    if blocs or ("count" in table and table.parameter("count") != len(positions)):
        other = "blocs" if blocs else "count"
        raise InputError(
            (Name("voters.positions"), " and ", Name(f"voters.{other}"), " disagree"),
            mend="remove one of them.",
        )
    return Voters(len(positions), positions, (), groups, origin)


def _group(table: Table, number: int) -> Group:
    own = {k: p.check(table[k], table.path(k)) for k, p in GROUP_OWN.items() if k in table}
    return Group(table.name("name", f"Group {number + 1}"), table.number("share", 1.0), **own)


def _tie(table: Table, groups: tuple[Group, ...]) -> str | None:
    if "group" not in table:
        return None
    name, names = table.name("group"), [group.name for group in groups]
    if name not in names:
        hint = suggest(name, names) if names else "Add [[voters.groups]] with that name."
        raise InputError(
            f"is '{name}', and there is no such group.",
            key=table.path("group"),
            value=name,
            mend=hint,
        )
    return name


def _bloc(table: Table, space: Space) -> Bloc:
    share, dimensions = table.number("share", 1.0), space.dimensions
    gaussian = "centre" in table or "std" in table
    listed = "points" in table or "weights" in table or "spread" in table
    if gaussian + listed + ("histogram" in table) > 1:
        raise InputError(
            "mixes kinds",
            key=table.where,
            mend="keep only centre and std, or histogram, or points.",
        )
    if gaussian:
        return Bloc(share, table.position("centre", space), table.lengths("std", dimensions))
    if "histogram" in table:
        histogram = fields.weights(table["histogram"], table.path("histogram"))
        if histogram.array.ndim > dimensions:
            raise InputError(
                "is nested deeper than space.dimensions allows",
                key=table.path("histogram"),
                mend="use one level of lists for each dimension.",
            )
        return Bloc(share, histogram=histogram)
    if not listed:
        return Bloc(share)
    points = fields.positions(table["points"], table.path("points"), space)
    weights = (
        fields.weights(table["weights"], table.path("weights")) if "weights" in table else None
    )
    if weights is not None and weights.array.shape != (len(points),):
        raise InputError(
            "must list one number for each of the points.",
            key=table.path("weights"),
            value=table["weights"],
            mend=f"Give {len(points)} of them.",
        )
    spread = table.lengths("spread", dimensions) if "spread" in table else None
    return Bloc(share, points=points, weights=weights, spread=spread)
