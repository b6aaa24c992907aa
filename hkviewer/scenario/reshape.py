"""Carrying a scenario over into a space of another size or dimension.

A bloc is a part of the starting electorate, and a region is the box that a party is kept in.
"""

from dataclasses import replace
from typing import Any, assert_never

import numpy as np

from hkviewer.scenario.base import MESH_DIMENSIONS, S
from hkviewer.scenario.events import Action, Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.types import Bloc, Numbers, Party, Point, Space, Voters

# The position and the standard deviation along a new axis, as shares of the length of that axis.
_MIDDLE = 0.5
_GAUSSIAN_STD = 0.15


def reshaped(scenario: S, size: Point) -> S:
    """Return `scenario` in a space whose sides are `size`, one for each dimension, unchecked.

    Positions stretch with the axes that both spaces share. On a new axis, parties and Gaussian
    blocs sit in the middle, while regions and all other voters span it. Outside 2 and 3 dimensions,
    the method becomes "exact".
    """
    if size == scenario.space.size:
        return scenario

    run = scenario.run
    if len(size) not in MESH_DIMENSIONS:
        run = replace(run, method="exact")
    comparison = scenario.comparison
    if comparison is not None:
        comparison = reshaped(comparison, size)

    mapping = _SpaceMapping(scenario.space.size, size)
    return replace(
        scenario,
        space=_resized_space(scenario.space, size),
        voters=mapping.voters(scenario.voters),
        parties=tuple(mapping.party(party) for party in scenario.parties),
        events=tuple(mapping.event(event) for event in scenario.events),
        run=run,
        comparison=comparison,
    )


def _resized_space(space: Space, size: Point) -> Space:
    """Return the space with another size. Its axes keep their names and the words at their ends."""
    dimensions = len(size)

    axes = list(space.axes[:dimensions])
    if axes:  # Either every axis has a name, or none has.
        for axis in range(space.dimensions, dimensions):
            axes.append(f"Issue {axis + 1}")

    ends = list(space.ends[:dimensions])
    while len(ends) < dimensions:
        ends.append(())
    if not any(ends):
        ends = []

    return replace(space, dimensions=dimensions, size=size, axes=tuple(axes), ends=tuple(ends))


class _SpaceMapping:
    """Maps each part of a scenario from a space of one size into a space of another."""

    def __init__(self, old_size: Point, new_size: Point) -> None:
        self._new_size = np.array(new_size)
        self._adds_axes = len(new_size) > len(old_size)
        self._shared_count = min(len(old_size), len(new_size))  # Axes that both spaces have.
        self._stretch = self._new_size[: self._shared_count] / old_size[: self._shared_count]

    def _stretched(self, values: Any, new_axis_share: float) -> np.ndarray:
        """Return `values` of shape (..., old dimensions) as (..., new dimensions).

        Shared axes stretch with the space. A new axis gets `new_axis_share` of its side.
        """
        old = np.asarray(values)
        new = np.empty((*old.shape[:-1], len(self._new_size)))
        new[...] = self._new_size * new_axis_share
        new[..., : self._shared_count] = old[..., : self._shared_count] * self._stretch
        return new

    def _positions(self, positions: Any, new_axis_share: float = _MIDDLE) -> np.ndarray:
        """Stretch the positions, and keep rounding from putting any beyond the far walls."""
        stretched = self._stretched(positions, new_axis_share)
        inside: np.ndarray = np.minimum(stretched, self._new_size)
        return inside

    def _point(self, point: Point, new_axis_share: float = _MIDDLE) -> Point:
        return tuple(self._positions(point, new_axis_share).tolist())

    def _lengths(self, lengths: Point, new_axis_share: float) -> Point:
        """Stretch a width for each axis. Unlike a position, it may exceed the space."""
        return tuple(self._stretched(lengths, new_axis_share).tolist())

    def _field(self, field: str, value: Any) -> Any:
        """Map the value of a field that events can set. Only two of those hold positions."""
        if value is None:
            return None
        if field == "home":
            return self._point(value)
        if field == "region":
            low, high = value
            return self._point(low, new_axis_share=0.0), self._point(high, new_axis_share=1.0)
        return value

    def party(self, party: Party) -> Party:
        return replace(
            party,
            position=self._point(party.position),
            home=self._field("home", party.home),
            region=self._field("region", party.region),
        )

    def voters(self, voters: Voters) -> Voters:
        positions = voters.positions
        blocs = voters.blocs
        if positions and self._adds_axes:
            # Listed positions become a bloc, whose spread can scatter them along the new axes.
            blocs = (Bloc(points=positions),)
            positions = None
        elif positions:
            positions = Numbers(self._positions(positions))
        return replace(voters, positions=positions, blocs=tuple(self._bloc(bloc) for bloc in blocs))

    def _bloc(self, bloc: Bloc) -> Bloc:
        if bloc.centre and bloc.std:
            std = self._lengths(bloc.std, new_axis_share=_GAUSSIAN_STD)
            return replace(bloc, centre=self._point(bloc.centre), std=std)
        if bloc.histogram:
            # Its cells span the space whatever the size, and it is uniform along any new axis.
            weights = bloc.histogram.array
            dropped_axes = tuple(range(len(self._new_size), weights.ndim))
            return replace(bloc, histogram=Numbers(weights.sum(axis=dropped_axes)))
        if bloc.points:
            no_spread = (0.0,) * self._shared_count
            spread = self._lengths(bloc.spread or no_spread, new_axis_share=1.0)
            return replace(bloc, points=Numbers(self._positions(bloc.points)), spread=spread)
        return bloc

    def event(self, event: Event) -> Event:
        return replace(event, action=self._action(event.action))

    def _action(self, action: Action) -> Action:
        match action:
            case Set(values):
                return Set(tuple((key, self._field(key.field, value)) for key, value in values))
            case Move(name, to):
                return Move(name, self._point(to))
            case Drag(name, path):
                return Drag(name, tuple((time, self._point(point)) for time, point in path))
            case Add(party):
                return Add(self.party(party))
            case Remove() | None:
                return action
            case _:
                assert_never(action)
