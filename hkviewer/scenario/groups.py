"""How blocs and groups divide the voters between them.

A bloc says where voters start, and a group says which parameters they have. A bloc that names a
group is *tied* to it: its voters are in that group. The voters of all other blocs are *dealt* at
random among the groups that no bloc names, by their shares.

So the size of a tied group comes from its blocs, and its own `share` is not used.
"""

from dataclasses import replace

import numpy as np

from hkviewer.scenario.types import Bloc, Group, Numbers, Point, Voters


def tied_groups(voters: Voters) -> set[str]:
    """Return the names of the groups that any bloc is tied to."""
    return {bloc.group for bloc in voters.blocs if bloc.group}


def dealing_shares(voters: Voters) -> list[float]:
    """Return each group's share of the voters who are dealt. They need not add up to 1."""
    tied = tied_groups(voters)
    return [0.0 if group.name in tied else group.share for group in voters.groups]


def with_others(voters: Voters) -> Voters:
    """Return `voters`, with a plain group called "Others" if some would otherwise have no group."""
    if not tied_groups(voters):
        return voters
    has_voters_to_deal = any(bloc.share and not bloc.group for bloc in voters.blocs)
    has_group_to_take_them = any(dealing_shares(voters))
    if not has_voters_to_deal or has_group_to_take_them:
        return voters

    taken = {group.name for group in voters.groups}
    name = "Others"
    number = 1
    while name in taken:
        number += 1
        name = f"Others {number}"
    return replace(voters, groups=(*voters.groups, Group(name)))


def _bloc_shares(voters: Voters, group_name: str | None) -> list[float]:
    """Return the shares of the blocs tied to `group_name`. None picks the blocs that are untied."""
    return [bloc.share for bloc in voters.blocs if bloc.group == group_name]


def sized_groups(voters: Voters) -> tuple[Group, ...]:
    """Return the groups, with shares that are in proportion to their real sizes."""
    if not tied_groups(voters):
        return voters.groups

    shares = dealing_shares(voters)
    size_to_deal = sum(_bloc_shares(voters, group_name=None))
    groups = []
    for group, share in zip(voters.groups, shares, strict=True):
        tied_size = sum(_bloc_shares(voters, group.name))
        dealt_size = size_to_deal * share / sum(shares) if share else 0.0
        groups.append(replace(group, share=tied_size + dealt_size))
    return tuple(groups)


def with_group_rules(voters: Voters, groups: tuple[Group, ...]) -> Voters:
    """Return `voters` with the parameters of `groups`, such as their noise, but not their shares.

    `groups` come from a `Setup`, where `sized_groups` has replaced the shares by the real sizes.
    """
    updated = []
    for new, old in zip(groups, voters.groups, strict=True):
        updated.append(replace(new, share=old.share))
    return replace(voters, groups=tuple(updated))


def _sizes(voters: Voters) -> dict[str, float]:
    return {group.name: group.share for group in sized_groups(voters)}


def _with_sizes(voters: Voters, sizes: dict[str, float]) -> Voters:
    """Return `voters` with the shares of groups and blocs set to give each group its size.

    The blocs of one group keep their proportions, and so do the blocs that are not tied.
    """
    tied = tied_groups(voters)
    size_to_deal = sum(size for name, size in sizes.items() if name not in tied)

    blocs = []
    for bloc in voters.blocs:
        total_size = sizes[bloc.group] if bloc.group else size_to_deal
        sibling_shares = _bloc_shares(voters, bloc.group)
        if any(sibling_shares):
            fraction = bloc.share / sum(sibling_shares)
        else:
            fraction = 1 / len(sibling_shares)
        blocs.append(replace(bloc, share=total_size * fraction))

    groups = tuple(replace(group, share=sizes[group.name]) for group in voters.groups)
    return replace(voters, groups=groups, blocs=tuple(blocs))


def with_group_size(voters: Voters, name: str, share: float) -> Voters:
    """Return `voters` with the group `name` given that `share`, on the scale of `sized_groups`."""
    sizes = _sizes(voters)
    sizes[name] = share
    resized = _with_sizes(voters, sizes)
    if tied_groups(voters):
        return resized
    return replace(resized, blocs=voters.blocs)  # With no ties, blocs have no say in group sizes.


def with_positions(voters: Voters, positions: np.ndarray, labels: np.ndarray) -> Voters:
    """Return `voters` starting at `positions`, a row for each, in place of their blocs.

    `labels` has the index of each voter's group. If any bloc was tied, each voter stays in that
    group, through a tied bloc that lists the group's members.
    """
    count = len(positions)
    if not tied_groups(voters):
        return replace(voters, count=count, positions=Numbers(positions), blocs=())

    blocs = []
    for index, group in enumerate(voters.groups):
        members = positions[labels == index]
        if len(members) > 0:
            blocs.append(Bloc(share=float(len(members)), points=Numbers(members), group=group.name))
    return replace(voters, count=count, positions=None, blocs=tuple(blocs))


def with_group_start(voters: Voters, name: str, start: Point | None) -> Voters:
    """Return `voters` with all of the group `name` starting at `start`.

    If `start` is None, the group is untied, and starts among the rest. Every group keeps its size.
    """
    blocs = [bloc for bloc in voters.blocs if bloc.group != name]
    if all(bloc.group for bloc in blocs):
        # The voters who are dealt need a bloc too: their listed positions, or else a uniform one.
        blocs.append(Bloc(points=voters.positions))
    if start is not None:
        blocs.append(Bloc(points=Numbers([start]), group=name))

    placed = replace(voters, positions=None, blocs=tuple(blocs))
    return _with_sizes(placed, _sizes(voters))
