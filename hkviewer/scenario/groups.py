"""How blocs and groups divide the voters between them.

A bloc that names a group is tied to it: its voters are in that group. The voters of all other blocs
are dealt at random among the groups that no bloc names, by their shares.
"""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from hkviewer.scenario.types import Bloc, Group, Numbers, Point, Voters


def tied_groups(voters: Voters) -> set[str]:
    """Return the names of the groups that the blocs of `voters` are tied to."""
    return {bloc.group for bloc in voters.blocs if bloc.group}


def dealing_shares(voters: Voters) -> list[float]:
    """Return, for each group of `voters`, its share of those whose bloc is not tied. Not scaled."""
    tied = tied_groups(voters)
    return [0.0 if group.name in tied else group.share for group in voters.groups]


def with_others(voters: Voters) -> Voters:
    """Return `voters`, with a plain group called "Others" if some would otherwise have no group."""
    left = any(bloc.share and not bloc.group for bloc in voters.blocs)
    if not (left and tied_groups(voters)) or any(dealing_shares(voters)):
        return voters
    taken = {group.name for group in voters.groups}
    names = chain(["Others"], (f"Others {number}" for number in count(2)))
    return replace(voters, groups=(*voters.groups, Group(next(n for n in names if n not in taken))))


def sized_groups(voters: Voters) -> tuple[Group, ...]:
    """Return the groups of `voters`, with shares that are in proportion to their real sizes."""
    if not tied_groups(voters):
        return voters.groups
    dealt = dealing_shares(voters)

    def tied_to(name: str | None) -> float:
        return sum(bloc.share for bloc in voters.blocs if bloc.group == name)

    return tuple(
        replace(group, share=tied_to(group.name) + (share and tied_to(None) * share / sum(dealt)))
        for group, share in zip(voters.groups, dealt, strict=True)
    )


def with_group_rules(voters: Voters, groups: tuple[Group, ...]) -> Voters:
    """Return `voters` with the parameters of `groups`, from a `Setup`. Shares stay as they are."""
    pairs = zip(groups, voters.groups, strict=True)
    return replace(voters, groups=tuple(replace(new, share=old.share) for new, old in pairs))


def _with_sizes(voters: Voters, sizes: dict[str, float]) -> Voters:
    """Blocs keep their proportions within a group, and among those that are not tied."""
    tied = tied_groups(voters)

    def scaled(bloc: Bloc) -> Bloc:
        alike = [other.share for other in voters.blocs if other.group == bloc.group]
        whole = sizes[bloc.group] if bloc.group else sum(sizes[n] for n in sizes if n not in tied)
        part = bloc.share / sum(alike) if any(alike) else 1 / len(alike)
        return replace(bloc, share=whole * part)

    groups = tuple(replace(group, share=sizes[group.name]) for group in voters.groups)
    return replace(voters, groups=groups, blocs=tuple(map(scaled, voters.blocs)))


def _sizes(voters: Voters) -> dict[str, float]:
    return {group.name: group.share for group in sized_groups(voters)}


def with_group_size(voters: Voters, name: str, share: float) -> Voters:
    """Return `voters` with the group `name` given that `share`, on the scale of `sized_groups`."""
    resized = _with_sizes(voters, _sizes(voters) | {name: share})
    return resized if tied_groups(voters) else replace(resized, blocs=voters.blocs)


def with_positions(voters: Voters, positions: np.ndarray, labels: np.ndarray) -> Voters:
    """Return `voters` starting at `positions`, (N_v, d), in place of their blocs.

    If any bloc was tied, each voter stays in the group that `labels` gives for it.
    """
    if not tied_groups(voters):
        return replace(voters, count=len(positions), positions=Numbers(positions), blocs=())
    members = {group.name: positions[labels == i] for i, group in enumerate(voters.groups)}
    blocs = (
        Bloc(float(len(at)), points=Numbers(at), group=n) for n, at in members.items() if len(at)
    )
    return replace(voters, count=len(positions), positions=None, blocs=tuple(blocs))


def with_group_start(voters: Voters, name: str, start: Point | None) -> Voters:
    """Return `voters` with all of the group `name` starting at `start`, or if None among the rest.

    Every group keeps its size.
    """
    blocs = [bloc for bloc in voters.blocs if bloc.group != name]
    if all(bloc.group for bloc in blocs):
        blocs.append(Bloc(points=voters.positions))
    if start is not None:
        blocs.append(Bloc(points=Numbers([start]), group=name))
    return _with_sizes(replace(voters, positions=None, blocs=tuple(blocs)), _sizes(voters))
