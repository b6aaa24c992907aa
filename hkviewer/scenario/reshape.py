"""Carrying a scenario over into a space of another size or dimension."""

from dataclasses import replace
from typing import Any

import numpy as np

from hkviewer.scenario.base import S
from hkviewer.scenario.events import Add, Drag, Event, Move, Set
from hkviewer.scenario.types import Bloc, Numbers, Party, Point


class _Mapping:
    """Shared axes stretch with the space. On a new axis, things sit in the middle."""

    def __init__(self, old: Point, new: Point) -> None:
        self.size = np.array(new)
        self.shared = min(len(old), len(new))
        self.stretch = self.size[: self.shared] / old[: self.shared]

    def rows(self, values: Any, fill: float = 0.5, inside: bool = True) -> np.ndarray:
        """Return `values` (..., old d) as (..., new d), cut off at the far walls if `inside`.

        A new axis gets the share `fill` of its side.
        """
        values = np.asarray(values)
        out = np.empty((*values.shape[:-1], len(self.size)))
        out[...] = self.size * fill
        out[..., : self.shared] = values[..., : self.shared] * self.stretch
        return np.minimum(out, self.size) if inside else out

    def point(self, point: Point, fill: float = 0.5, inside: bool = True) -> Point:
        return tuple(self.rows(point, fill, inside).tolist())

    def field(self, name: str, value: Any) -> Any:
        if value is None or name not in ("home", "region"):
            return value
        if name == "home":
            return self.point(value)
        return self.point(value[0], 0.0), self.point(value[1], 1.0)

    def party(self, party: Party) -> Party:
        return replace(
            party,
            position=self.point(party.position),
            home=self.field("home", party.home),
            region=self.field("region", party.region),
        )

    def bloc(self, bloc: Bloc) -> Bloc:
        if bloc.centre and bloc.std:
            std = self.point(bloc.std, 0.15, inside=False)
            return replace(bloc, centre=self.point(bloc.centre), std=std)
        if bloc.histogram:
            counts = bloc.histogram.array
            dropped = tuple(range(len(self.size), counts.ndim))
            return replace(bloc, histogram=Numbers(counts.sum(axis=dropped)))
        if bloc.points:
            spread = self.point(bloc.spread or (0.0,) * self.shared, 1.0, inside=False)
            return replace(bloc, points=Numbers(self.rows(bloc.points)), spread=spread)
        return bloc

    def event(self, event: Event) -> Event:
        action = event.action
        match action:
            case Set(values):
                action = Set(tuple((key, self.field(key.field, value)) for key, value in values))
            case Move(name, to):
                action = Move(name, self.point(to))
            case Drag(name, path):
                action = Drag(name, tuple((time, self.point(at)) for time, at in path))
            case Add(party):
                action = Add(self.party(party))
        return replace(event, action=action)


def reshaped(scenario: S, size: Point) -> S:
    """Return `scenario` in a space whose sides are `size`, one for each dimension, unchecked.

    Positions stretch with the axes that both spaces share. On a new axis, parties and Gaussian
    blocs sit in the middle, while regions and all other voters span it. Outside 2 and 3 dimensions,
    the method becomes "exact".
    """
    space, voters, dimensions = scenario.space, scenario.voters, len(size)
    if size == space.size:
        return scenario
    mapping = _Mapping(space.size, size)
    if voters.positions and dimensions > space.dimensions:
        voters = replace(voters, positions=None, blocs=(Bloc(points=voters.positions),))
    elif voters.positions:
        voters = replace(voters, positions=Numbers(mapping.rows(voters.positions)))
    added = (f"Issue {axis + 1}" for axis in range(space.dimensions, dimensions))
    axes = (*space.axes, *added)[:dimensions] if space.axes else ()
    ends = (*space.ends, *[()] * dimensions)[:dimensions]
    return replace(
        scenario,
        space=replace(space, dimensions=dimensions, size=size, axes=axes, ends=ends * any(ends)),
        voters=replace(voters, blocs=tuple(map(mapping.bloc, voters.blocs))),
        parties=tuple(map(mapping.party, scenario.parties)),
        events=tuple(map(mapping.event, scenario.events)),
        run=scenario.run if dimensions in (2, 3) else replace(scenario.run, method="exact"),
        comparison=scenario.comparison and reshaped(scenario.comparison, size),
    )
