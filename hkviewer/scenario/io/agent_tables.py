"""Reading the voters and the parties of a scenario."""

from dataclasses import fields as dataclass_fields
from typing import Any

from hkviewer.errors import InputError, Name
from hkviewer.scenario import fields
from hkviewer.scenario.fields import Table
from hkviewer.scenario.parameters import GROUP_OWN, MODEL, PARAMETERS
from hkviewer.scenario.types import PARTY_LIVE, Bloc, Group, Party, Space, Voters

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


def read_voters(top: Table, space: Space) -> Voters:
    """Return the voters of the file's `top` table, inside `space`, or raise InputError."""
    table = top.table("voters", ("count", "positions", "blocs", "groups"))
    blocs = tuple(_bloc(t, space) for t in table.tables("blocs", BLOC_KEYS))
    groups = tuple(_group(t, i) for i, t in enumerate(table.tables("groups", GROUP_KEYS)))
    if "positions" not in table:
        return Voters(table.parameter("count"), None, blocs, groups)
    positions = fields.positions(table["positions"], "voters.positions", space)
    PARAMETERS["voters.count"].check(len(positions), "the number of voters.positions")
    if blocs or ("count" in table and table.parameter("count") != len(positions)):
        other = "blocs" if blocs else "count"
        raise InputError(
            (Name("voters.positions"), " and ", Name(f"voters.{other}"), " disagree"),
            mend="remove one of them.",
        )
    return Voters(len(positions), positions, (), groups)


def _group(table: Table, number: int) -> Group:
    own = {k: p.check(table[k], table.path(k)) for k, p in GROUP_OWN.items() if k in table}
    return Group(table.name("name", f"Group {number + 1}"), table.number("share", 1.0), **own)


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
