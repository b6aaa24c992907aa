"""The parts of a scenario: the space, the agents, the model's numbers and the keys that name them.

They are frozen, and do not check their own values. The reader in `io` does that. `Model` explains
the names of parameters, such as `mu_pv`. In the shape of an array, d is the number of dimensions.
"""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.scenario.influence import EVEN, NORMALISATIONS, Rings
from hkviewer.scenario.parameters import GROUP_OVERRIDES, MODEL, PARAMETERS, PARTY_OVERRIDES
from hkviewer.strategies.registry import FORCES

Point = tuple[float, ...]

BOUNDARIES = ("periodic", "reflective")
METHODS = ("exact", "mesh")

SURVEY = "survey"
OTHER = "other"
UNKNOWN = "unknown"
ORIGINS = (SURVEY, OTHER, UNKNOWN)
"""Where voters who are listed as points can come from."""

PARTY_LIVE = (*PARTY_OVERRIDES, "pinned", "home", "mu_home", "region", "strategy", "stride")
"""The fields of a party that events can set."""
MODEL_KEYS = (*MODEL, "normalise", "influence")
"""The fields of the model. Events can set them all."""
_LIVE_FIELDS: dict[str, Collection[str]] = {
    "model": MODEL_KEYS,
    "parties": PARTY_LIVE,
    "voters.groups": GROUP_OVERRIDES,
}
"""The fields that events can set, for each owner of a `Key`."""


class Numbers:
    """A read-only float64 array that compares by value, so that a frozen dataclass can hold it."""

    def __init__(self, values: Any) -> None:
        self.array = np.array(values, dtype=np.float64)
        self.array.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Numbers):
            return False
        return other is self or np.array_equal(self.array, other.array)

    def __hash__(self) -> int:
        return hash(self.array.shape)

    def __len__(self) -> int:
        return len(self.array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.array, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"Numbers(shape={self.array.shape})"


@dataclass(frozen=True)
class Space:
    """The rectangle of opinions, which runs from 0 to `size` along each axis."""

    dimensions: int
    boundary: str
    """One of `BOUNDARIES`."""
    size: Point
    axes: tuple[str, ...] = ()
    """A name for each axis. It is empty if the axes have no names."""
    ends: tuple[tuple[str, ...], ...] = ()
    """For each axis, the words at its low and its high end, or (). Empty if no axis has any."""

    @property
    def unnamed(self) -> "Space":
        """The same space without the names of its axes and ends, which do not bear on a run."""
        return Space(self.dimensions, self.boundary, self.size)

    @property
    def periodic(self) -> bool:
        """Whether the space wraps, rather than having walls."""
        return self.boundary == "periodic"

    def axis_name(self, axis: int) -> str:
        """Return the name of `axis`, counted from 0: its own, or "Opinion" in 1D, or "Issue N"."""
        if self.axes:
            return self.axes[axis]
        return "Opinion" if self.dimensions == 1 else f"Issue {axis + 1}"

    def displacement(self, start: Any, end: Any) -> np.ndarray:
        """Return `end` − `start`, by the shortest way where the space wraps.

        The two broadcast against each other. The last axis is the issue.
        """
        difference: np.ndarray = np.subtract(end, start, dtype=np.float64)
        if self.periodic:
            size = np.asarray(self.size)
            difference = difference - size * np.round(difference / size)
        return difference


@dataclass(frozen=True)
class Bloc:
    """One part of the starting electorate: Gaussian, histogram, points, or else uniform.

    Attributes:
        share: Its size, relative to the shares of the other blocs.
        centre: The mean of a Gaussian.
        std: The Gaussian's standard deviation along each axis.
        histogram: The weights of equal cells that span the space. It may cover only the first axes,
            and voters are then uniform along the rest.
        points: Positions, of shape (points, d), from which voters are drawn.
        weights: How often each point is drawn, relative to the others; equally if None.
        spread: Along each axis, the full width of the uniform scatter around a point.
        group: The name of the group that its voters are in. If None, each gets a random group.
    """

    share: float = 1.0
    centre: Point | None = None
    std: Point | None = None
    histogram: Numbers | None = None
    points: Numbers | None = None
    weights: Numbers | None = None
    spread: Point | None = None
    group: str | None = None


@dataclass(frozen=True)
class Group:
    """A share of the voters with parameters of their own. None means the model's value."""

    name: str
    share: float = 1.0
    """Its size, relative to the shares of the other groups."""
    mu_vv: float | None = None
    r_vv: float | None = None
    mu_pv: float | None = None
    sigma_v: float | None = None


@dataclass(frozen=True)
class Voters:
    """How many voters there are, where they start, and which groups they form.

    They start at `positions` (count, d), or are drawn from `blocs`, or else uniformly. Each voter
    is put in a group at random, unless its bloc names one.
    """

    count: int
    positions: Numbers | None = None
    blocs: tuple[Bloc, ...] = ()
    groups: tuple[Group, ...] = ()
    origin: str | None = dataclasses.field(default=None, compare=False)
    """One of `ORIGINS`, or None if not recorded. It has no bearing on a run, or on equality."""

    @property
    def listed_points(self) -> list[Numbers]:
        """The `positions`, or else the points of each bloc that has some."""
        if self.positions:
            return [self.positions]
        return [bloc.points for bloc in self.blocs if bloc.points]

    @property
    def lists_points(self) -> bool:
        """Whether any voters start at listed points."""
        return bool(self.listed_points)


@dataclass(frozen=True)
class Party:
    """A party as it enters the run. A parameter such as `mu_pv` is None to use the model's."""

    id: int
    """It picks the party's noise and default colour, and stays the same if it is renamed."""
    name: str
    position: Point
    colour: str | None = None
    mu_pv: float | None = None
    r_pv: float | None = None
    r_vp: float | None = None
    sigma_p: float | None = None
    pinned: bool = False
    """Whether the forces and the noise leave it where it is. Events still move it."""
    home: Point | None = None
    """The point that it is drawn back to, with the strength `mu_home`; None means `position`."""
    mu_home: float = 0.0
    region: tuple[Point, Point] | None = None
    """The lowest and the highest corner of the box that it is kept in."""
    strategy: str = FORCES
    """The name of the rule that moves it in place of the voters' pull and its rivals' push."""
    stride: float = PARAMETERS["party.stride"].default
    """The furthest that its strategy moves it from one poll to the next."""
    stands: bool = True
    """Whether it stands for election. If not, it is a media outlet: it pulls, but gets no votes."""


@dataclass(frozen=True)
class Model:
    """The model's strengths (mu), radii (r) and noise (sigma), as set out in docs/model.md.

    In a suffix, v means voters and p parties, and the source comes first. So `mu_pv` is how hard
    parties pull voters, and `r_pv` is how far that pull reaches. Strengths are per unit of
    simulated time, radii are lengths, and noise is a length per √time.
    """

    mu_vv: float
    r_vv: float
    mu_pv: float
    r_pv: float
    mu_vp: float
    r_vp: float
    mu_pp: float
    r_pp: float
    sigma_v: float
    sigma_p: float
    normalise: str = NORMALISATIONS[0]
    """Whether the voters' pull is divided by the whole "population", or by their "neighbours"."""
    influence: Rings = EVEN
    """How much a neighbour counts: a weight for each ring of distances within `r_vv`."""

    @property
    def by_neighbours(self) -> bool:
        """Whether the pull on a voter is divided by its neighbours, rather than by all voters."""
        return self.normalise == "neighbours"

    @property
    def heaviest(self) -> float:
        """The most by which the weights in `influence` can multiply the voters' pull, `mu_vv`.

        It is the largest absolute weight: 3 for the weights 1 and -3. When dividing by neighbours
        it is 1, because the divisor grows with the weights.
        """
        if self.by_neighbours:
            return 1.0
        return max(abs(weight) for _, weight in self.influence)


@dataclass(frozen=True)
class Run:
    """How a run is computed. The time step `dt` and the `duration` are in simulated time."""

    dt: float
    duration: float
    seed: int
    method: str = "exact"
    """One of `METHODS`, as asked for. `Scenario.method` is the one really used."""
    poll_every: float = PARAMETERS["run.poll_every"].default
    """The simulated time of the first poll, and between polls."""


@dataclass(frozen=True)
class ElectionRules:
    """Who votes, and how votes become seats."""

    abstain: bool = False
    """Whether the voters whom no party reaches stay at home."""
    seats: int = 100
    threshold: float = 0.05
    """The least share of the votes cast, from 0 to 1, with which a party can get seats."""


@dataclass(frozen=True)
class Vary:
    """The `count` values that a sweep gives one key: those `listed`, or else evenly spaced ones."""

    key: str
    start: float
    stop: float
    count: int
    listed: tuple[float, ...] = ()

    def __str__(self) -> str:
        """Return it as it is written in a file, and after --vary."""
        if self.listed:
            values = ",".join(repr(value) for value in self.listed)
            return f"{self.key}={values}"
        return f"{self.key}={self.start!r}:{self.stop!r}:{self.count}"

    @property
    def values(self) -> tuple[float, ...]:
        """The values to run: those listed, or else from `start` to `stop`, both included."""
        if self.listed:
            return self.listed
        return rounded_grid(np.linspace(self.start, self.stop, self.count))


def rounded_grid(values: np.ndarray) -> tuple[float, ...]:
    """Round to 12 digits, so that the same value on two different grids is the same float."""
    return tuple(float(f"{value:.12g}") for value in values)


@dataclass(frozen=True)
class SweepPlan:
    """A sweep: the keys to `vary`, and how many `repeats` each combination gets."""

    vary: tuple[Vary, ...]
    repeats: int = 1


@dataclass(frozen=True)
class Key:
    """What an event can set: a model parameter, or a field of a party or a group."""

    owner: str
    """'model', 'parties' or 'voters.groups'."""
    name: str
    """The party's or the group's name; empty for the model."""
    field: str

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Return the key written as `text`, such as "model.r_vv" or "parties.Left.pinned".

        Raises InputError if no event can set it. Whether the party or group exists is not checked.
        """
        for owner, live_fields in _LIVE_FIELDS.items():
            if not text.startswith(f"{owner}."):
                continue
            # A name may hold dots itself, so the field is what follows the last one.
            name, _, field = text.removeprefix(f"{owner}.").rpartition(".")
            if field not in live_fields:
                raise InputError(
                    ("unknown key '", Name(text), "'."), mend=suggest(field, live_fields)
                )
            needs_name = owner != "model"
            if bool(name) == needs_name:
                return cls(owner, name, field)

        raise InputError(
            (
                "'",
                Name(text),
                "' cannot change during a run: only model.*, parties.NAME.* and "
                "voters.groups.NAME.* can.",
            ),
            mend=suggest(text, [f"model.{field}" for field in MODEL_KEYS]),
        )

    def __str__(self) -> str:
        return ".".join(part for part in (self.owner, self.name, self.field) if part)


@dataclass(frozen=True)
class Setup:
    """The rules in force at one moment of a run: all that events can change, except positions."""

    model: Model
    parties: tuple[Party, ...]
    groups: tuple[Group, ...]

    def own(self, agent: Party | Group, field: str) -> float:
        """Return the value of the parameter `field` that applies to a party or a group.

        A party or a group may override a parameter with a value of its own. If it does not, the
        model's value applies. So `own(party, "r_pv")` is `party.r_pv`, or else `model.r_pv`.
        """
        own_value: float | None = getattr(agent, field)
        if own_value is not None:
            return own_value
        model_value: float = getattr(self.model, field)
        return model_value

    def charisma(self, group: Group, party: Party) -> float:
        """Return how hard `party` pulls the voters of `group`: the strength `mu_pv` for this pair.

        The party and the group may each override the model's `mu_pv`. If both do, each scales the
        model's value, so the result is their product over the model's: 4 and 3, with 2 for the
        model, give 6. If the model's is 0, it is just their product.
        """
        if group.mu_pv is None:
            return self.own(party, "mu_pv")
        if party.mu_pv is None:
            return group.mu_pv
        product = group.mu_pv * party.mu_pv
        # While an event changes a value gradually, that value is an array with an entry for each
        # step, so an `if` would not do. Adding the comparison turns a divisor of 0 into 1.
        one_where_zero = self.model.mu_pv == 0
        return product / (self.model.mu_pv + one_where_zero)

    @property
    def voter_groups(self) -> tuple[Group, ...]:
        """The groups, or a single one that holds everyone."""
        return self.groups or (Group("All"),)

    def _agents(self, owner: str) -> tuple[Party, ...] | tuple[Group, ...]:
        return self.parties if owner == "parties" else self.groups

    def index(self, name: str, owner: str = "parties") -> int:
        """Return the index of the party called `name`, or raise InputError if there is none.

        With `owner` as "voters.groups", it looks among the groups instead.
        """
        names = [agent.name for agent in self._agents(owner)]
        if name not in names:
            kind = "party" if owner == "parties" else "group"
            raise InputError(
                f"there is no {kind} named '{name}'.", value=name, mend=suggest(name, names)
            )
        return names.index(name)

    def value(self, key: Key) -> float:
        """Return the number in force for `key`: the model's, if an agent has none of its own."""
        if key.owner == "model":
            return float(getattr(self.model, key.field))
        index = self.index(key.name, key.owner)
        agent = self._agents(key.owner)[index]
        return self.own(agent, key.field)

    def with_value(self, key: Key, value: Any) -> "Setup":
        """Return a copy in which `key` has `value`. The value is not checked."""
        change = {key.field: value}
        if key.owner == "model":
            return Setup(replace(self.model, **change), self.parties, self.groups)

        index = self.index(key.name, key.owner)
        if key.owner == "parties":
            parties = list(self.parties)
            parties[index] = replace(parties[index], **change)
            return Setup(self.model, tuple(parties), self.groups)

        groups = list(self.groups)
        groups[index] = replace(groups[index], **change)
        return Setup(self.model, self.parties, tuple(groups))

    def with_party(self, party: Party) -> "Setup":
        """Return a copy with `party` after the others."""
        return replace(self, parties=(*self.parties, party))

    def without_party(self, name: str) -> "Setup":
        """Return a copy without the party called `name`, or raise InputError if there is none."""
        parties = list(self.parties)
        del parties[self.index(name)]
        return replace(self, parties=tuple(parties))
