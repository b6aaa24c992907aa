"""Reading the voters and the parties of a scenario, and the values that events can set.

A bloc says where some of the voters start, and a group gives some of them parameters of their own.
A bloc that names a group is tied to it. A field is live if events can set it during a run.

Whatever is not valid raises InputError.
"""

from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.scenario import fields
from hkviewer.scenario.fields import Table
from hkviewer.scenario.groups import with_others
from hkviewer.scenario.influence import MAX_RINGS, NORMALISATIONS, SHAPES, Rings
from hkviewer.scenario.parameters import GROUP_OVERRIDES, MODEL, PARAMETERS
from hkviewer.scenario.types import (
    ORIGINS,
    PARTY_LIVE,
    Bloc,
    Group,
    Numbers,
    Party,
    Point,
    Space,
    Voters,
)
from hkviewer.strategies.registry import BUILT_IN, FORCES


def _field_names(dataclass: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclass_fields(dataclass))


PARTY_KEYS = (*_field_names(Party), "color")
_VOTERS_KEYS = ("count", "positions", "blocs", "groups", "origin")
_BLOC_KEYS = _field_names(Bloc)
_GROUP_KEYS = _field_names(Group)
_MAX_PARTY_ID = 2**31
_LEAST_RING_WEIGHT = 1e-4
_GREATEST_RING_WEIGHT = 1000


def read_party(table: Table, space: Space, index: int) -> Party:
    """Return the party in `table`. Its `index` among all parties gives its default id and name."""
    live_values = {}
    for field in PARTY_LIVE:
        if field in table:
            live_values[field] = live_value(field, table[field], table.path(field), space)

    return Party(
        id=int(table.number("id", default=index, high=_MAX_PARTY_ID, whole=True)),
        name=table.name("name", default=f"Party {index + 1}"),
        position=table.position("position", space),
        colour=table.colour("colour") or table.colour("color"),
        stands=fields.flag(table.get("stands", default=True), table.path("stands")),
        **live_values,
    )


def live_value(field: str, value: Any, where: str, space: Space) -> Any:
    """Return the checked value of a field that events can set.

    `field` is the last part of a valid key, such as "r_pv" or "region". `where` is how an error
    names it.
    """
    match field:
        case "pinned":
            return fields.flag(value, where)
        case "strategy":
            return _strategy_name(value, where)
        case "normalise":
            return fields.choice(value, where, NORMALISATIONS)
        case "influence":
            return _rings(value, where)
        case "home":
            return fields.position(value, where, space)
        case "region":
            return _region(value, where, space)
        case _:
            parameter = MODEL.get(field) or PARAMETERS[f"party.{field}"]
            return parameter.check(value, where)


def _strategy_name(value: Any, where: str) -> str:
    """Return the name of a strategy. Case is ignored only in the names of built-in ones."""
    if callable(value):
        raise InputError(
            "takes a name, not a function",
            key=where,
            mend='call hk.register_strategy("name", function) first, and give that name here.',
        )
    name = fields.name(value, where).strip()
    if name.lower() in (FORCES, *BUILT_IN):
        return name.lower()
    return name


def _region(value: Any, where: str, space: Space) -> tuple[Point, Point]:
    corners = fields.positions(value, where, space).array
    if len(corners) != 2 or (corners[0] > corners[1]).any():
        raise InputError(
            "must be two corners, lowest first.",
            key=where,
            value=value,
            mend="Write it like [[0.1], [0.4]].",
        )
    low, high = corners.tolist()
    return tuple(low), tuple(high)


def _rings(value: Any, where: str) -> Rings:
    """Read how much a voter's neighbours count, in rings of distance around it.

    `value` is a name in `SHAPES`, or a row of [outer edge, weight] for each ring. The edges are
    shares of R_vv, the radius within which voters pull each other.
    """
    if isinstance(value, str):
        return SHAPES[fields.choice(value, where, tuple(SHAPES))]

    def error(problem: str, mend: str = "Write it like [[0.5, 1.0], [1.0, -0.2]].") -> InputError:
        return InputError(problem, key=where, value=value, mend=mend)

    try:
        rows = fields.array(value, where)
    except InputError:
        rows = None  # The message below says what is wanted more exactly.
    if rows is None or rows.ndim != 2 or rows.shape[1] != 2:
        raise error("must list an outer edge and a weight for each ring.")
    if len(rows) > MAX_RINGS:
        raise error(f"has {len(rows)} rings.", mend=f"Use at most {MAX_RINGS}.")

    edges = rows[:, 0]
    ring_widths = np.diff(edges, prepend=0)
    if (ring_widths <= 0).any() or edges[-1] > 1:
        raise error("must have edges that rise from above 0 to at most 1, as shares of R_vv.")

    for weight in rows[:, 1]:
        if weight != 0 and not _LEAST_RING_WEIGHT <= abs(weight) <= _GREATEST_RING_WEIGHT:
            raise error(
                "has a weight out of range.",
                mend=f"Use 0, or a size from {_LEAST_RING_WEIGHT} to {_GREATEST_RING_WEIGHT}.",
            )
    return tuple((edge, weight) for edge, weight in rows.tolist())


def read_voters(top: Table, space: Space) -> Voters:
    """Return the voters of the file whose top-level table is `top`."""
    table = top.table("voters", _VOTERS_KEYS)
    origin = table.choice("origin", ORIGINS) if "origin" in table else None
    groups = _groups(table)
    blocs = _blocs(table, space, groups)

    if "positions" in table:
        positions = _listed_positions(table, space, blocs)
        return Voters(count=len(positions), positions=positions, groups=groups, origin=origin)

    if not any(bloc.points for bloc in blocs):
        origin = None  # Only voters at listed points can be a survey's respondents.
    voters = Voters(count=table.parameter("count"), blocs=blocs, groups=groups, origin=origin)
    return with_others(voters)


def _listed_positions(table: Table, space: Space, blocs: tuple[Bloc, ...]) -> Numbers:
    """Return voters.positions. With them, blocs are refused, and so is a count that differs."""
    positions = fields.positions(table["positions"], "voters.positions", space)
    PARAMETERS["voters.count"].check(len(positions), "the number of voters.positions")
    if blocs:
        raise _disagrees_with_positions("voters.blocs")
    if "count" in table and table.parameter("count") != len(positions):
        raise _disagrees_with_positions("voters.count")
    return positions


def _disagrees_with_positions(key: str) -> InputError:
    return InputError(
        (Name("voters.positions"), " and ", Name(key), " disagree"), mend="remove one of them."
    )


def _groups(voters_table: Table) -> tuple[Group, ...]:
    tables = voters_table.tables("groups", _GROUP_KEYS)
    return tuple(_group(table, index) for index, table in enumerate(tables))


def _group(table: Table, index: int) -> Group:
    own_values = {}
    for field, parameter in GROUP_OVERRIDES.items():
        if field in table:
            own_values[field] = parameter.check(table[field], table.path(field))

    return Group(
        name=table.name("name", default=f"Group {index + 1}"),
        share=table.number("share", default=1.0),
        **own_values,
    )


def _blocs(voters_table: Table, space: Space, groups: tuple[Group, ...]) -> tuple[Bloc, ...]:
    blocs = []
    for table in voters_table.tables("blocs", _BLOC_KEYS):
        bloc = _untied_bloc(table, space)
        blocs.append(replace(bloc, group=_tied_group(table, groups)))
    return tuple(blocs)


def _tied_group(table: Table, groups: tuple[Group, ...]) -> str | None:
    """Return the name of the group that the bloc in `table` is tied to, if any."""
    if "group" not in table:
        return None
    name = table.name("group")
    group_names = [group.name for group in groups]
    if name in group_names:
        return name

    mend = suggest(name, group_names) if groups else "Add [[voters.groups]] with that name."
    raise InputError(
        f"is '{name}', and there is no such group.", key=table.path("group"), value=name, mend=mend
    )


def _untied_bloc(table: Table, space: Space) -> Bloc:
    """Return the bloc without its group.

    Its keys show whether it is a Gaussian, a histogram or points. Otherwise it is uniform.
    """
    share = table.number("share", default=1.0)
    is_gaussian = "centre" in table or "std" in table
    is_histogram = "histogram" in table
    is_points = "points" in table or "weights" in table or "spread" in table
    if sum([is_gaussian, is_histogram, is_points]) > 1:
        raise InputError(
            "mixes kinds",
            key=table.where,
            mend="keep only centre and std, or histogram, or points.",
        )

    if is_gaussian:
        centre = table.position("centre", space)
        std = table.lengths("std", space.dimensions)
        return Bloc(share, centre=centre, std=std)
    if is_histogram:
        return Bloc(share, histogram=_histogram(table, space))
    if is_points:
        points = fields.positions(table["points"], table.path("points"), space)
        weights = _point_weights(table, len(points)) if "weights" in table else None
        spread = table.lengths("spread", space.dimensions) if "spread" in table else None
        return Bloc(share, points=points, weights=weights, spread=spread)
    return Bloc(share)


def _histogram(table: Table, space: Space) -> Numbers:
    where = table.path("histogram")
    histogram = fields.weights(table["histogram"], where)
    if histogram.array.ndim > space.dimensions:
        raise InputError(
            "is nested deeper than space.dimensions allows",
            key=where,
            mend="use one level of lists for each dimension.",
        )
    return histogram


def _point_weights(table: Table, point_count: int) -> Numbers:
    where = table.path("weights")
    weights = fields.weights(table["weights"], where)
    if weights.array.shape != (point_count,):
        raise InputError(
            "must list one number for each of the points.",
            key=where,
            value=table["weights"],
            mend=f"Give {point_count} of them.",
        )
    return weights
