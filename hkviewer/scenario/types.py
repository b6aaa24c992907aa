"""The parts of a scenario: the space, the agents and the model's numbers."""

import dataclasses
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, suggest
from hkviewer.scenario.influence import EVEN, NORMALISATIONS, Rings
from hkviewer.scenario.parameters import GROUP_OWN, MODEL, PARAMETERS, PARTY_OWN
from hkviewer.strategies.registry import FORCES

Point = tuple[float, ...]
BOUNDARIES = ("periodic", "reflective")
METHODS = ("exact", "mesh")
SURVEY = "survey"
OTHER = "other"
UNKNOWN = "unknown"
ORIGINS = (SURVEY, OTHER, UNKNOWN)
"""Where voters who are listed as points can come from."""
PARTY_LIVE = (*PARTY_OWN, "pinned", "home", "mu_home", "region", "strategy", "stride")
MODEL_KEYS = (*MODEL, "normalise", "influence")


class Numbers:
    """A read-only array that compares by value, so that a frozen dataclass can hold it."""

    def __init__(self, values: Any) -> None:
        """Keep a read-only float64 copy of `values` as `array`."""
        self.array = np.array(values, dtype=np.float64)
        self.array.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Numbers) and (
            other is self or np.array_equal(self.array, other.array)
        )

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
    """A name for each axis, or none at all."""
    ends: tuple[tuple[str, ...], ...] = ()
    """For each axis, the words at its low and its high end, or no words. Or none at all."""

    @property
    def unnamed(self) -> "Space":
        """The same space without its words, which do not bear on a run."""
        return Space(self.dimensions, self.boundary, self.size)

    @property
    def periodic(self) -> bool:
        """Whether the space wraps, rather than having walls."""
        return self.boundary == "periodic"

    def axis_name(self, axis: int) -> str:
        """Return the name of `axis`, counted from 0: its own, or "Opinion" or "Issue 1" and on."""
        if self.axes:
            return self.axes[axis]
        return "Opinion" if self.dimensions == 1 else f"Issue {axis + 1}"

    def displacement(self, start: Any, end: Any) -> np.ndarray:
        """Return `end` − `start`, by the shortest way where the space wraps.

        The two broadcast against each other. The last axis is the issue.
        """
        step = np.subtract(end, start, dtype=np.float64)
        size = np.asarray(self.size)
        return step - size * np.round(step / size) if self.periodic else step


@dataclass(frozen=True)
class Bloc:
    """One part of the starting electorate: Gaussian, histogram, points, or else uniform.

    Attributes:
        share: Its size, relative to the shares of the other blocs.
        centre: The mean of a Gaussian.
        std: Its standard deviation along each axis.
        histogram: The weights of equal cells that span the space. It may cover only the first axes,
            and voters are then uniform along the rest.
        points: Positions (any number, d) from which voters are drawn.
        weights: How often each point is drawn, relative to the others; equally if None.
        spread: Along each axis, the full width of the uniform scatter around a point.
        group: The name of the group that its voters are in. If None, they are dealt at random.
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

    They start at `positions` (count, d), or are drawn from `blocs`, or else uniformly. Groups are
    dealt at random, except to the voters of a bloc that names one.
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
    """A party as it enters the run. None means the model's value."""

    id: int
    """Picks its noise and its default colour, and outlives a change of name."""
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
    """Where `mu_home` draws it; None means `position`."""
    mu_home: float = 0.0
    region: tuple[Point, Point] | None = None
    """The lowest and the highest corner of the box that it is kept in."""
    strategy: str = FORCES
    """The name of the rule that moves it in place of the voters' pull and its rivals' push."""
    stride: float = PARAMETERS["party.stride"].default
    """The furthest that its strategy moves it from one poll to the next."""
    stands: bool = True
    """False for a media outlet, which pulls as a party does, but gets no votes."""


@dataclass(frozen=True)
class Model:
    """The model's strengths (mu), radii (r) and noise (sigma), as set out in docs/model.md.

    In a suffix the source comes first, so `mu_pv` is the parties' effect on voters. Strengths are
    per unit of simulated time, radii are lengths, and noise is a length per √time.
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
    """How much a neighbour counts, by its distance."""

    @property
    def by_neighbours(self) -> bool:
        """Whether the voters' pull is divided by their neighbours."""
        return self.normalise == "neighbours"

    @property
    def heaviest(self) -> float:
        """The most by which the rings of influence multiply the rate μ_vv."""
        return 1.0 if self.by_neighbours else max(abs(weight) for _, weight in self.influence)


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
    """`count` values of one key: evenly spaced, or else as `listed`."""

    key: str
    start: float
    stop: float
    count: int
    listed: tuple[float, ...] = ()

    def __str__(self) -> str:
        """As in a file, and after --vary."""
        span = f"{self.start!r}:{self.stop!r}:{self.count}"
        return f"{self.key}={','.join(map(repr, self.listed)) or span}"

    @property
    def values(self) -> tuple[float, ...]:
        """The values to run: those listed, or else from `start` to `stop`, both included."""
        if self.listed:
            return self.listed
        # Rounded, so that the same value on two different grids is the same number.
        return tuple(float(f"{v:.12g}") for v in np.linspace(self.start, self.stop, self.count))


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
        fields: dict[str, Any] = {
            "model": MODEL_KEYS,
            "parties": PARTY_LIVE,
            "voters.groups": GROUP_OWN,
        }
        for owner, allowed in fields.items():
            if text.startswith(owner + "."):
                name, _, field = text[len(owner) + 1 :].rpartition(".")
                if field not in allowed:
                    raise InputError(
                        ("unknown key '", Name(text), "'."), mend=suggest(field, allowed)
                    )
                if bool(name) == (owner != "model"):
                    return cls(owner, name, field)
        hint = suggest(text, (f"model.{name}" for name in MODEL_KEYS))
        raise InputError(
            (
                "'",
                Name(text),
                "' cannot change during a run: only model.*, parties.NAME.* and "
                "voters.groups.NAME.* can.",
            ),
            mend=hint,
        )

    def __str__(self) -> str:
        return ".".join(part for part in (self.owner, self.name, self.field) if part)


@dataclass(frozen=True)
class Setup:
    """All that events can change, positions aside: the rules in force at one moment."""

    model: Model
    parties: tuple[Party, ...]
    groups: tuple[Group, ...]

    def own(self, agent: Party | Group, field: str) -> float:
        """Return the party or group `agent`'s own value of `field`, or else the model's."""
        value = getattr(agent, field)
        found: float = getattr(self.model, field) if value is None else value
        return found

    def charisma(self, group: Group, party: Party) -> float:
        """Return the μ_pv of `party` on `group`.

        Where both have their own, each scales the model's: their product is divided by it, unless
        it is 0.
        """
        if group.mu_pv is None or party.mu_pv is None:
            return self.own(party if group.mu_pv is None else group, "mu_pv")
        return group.mu_pv * party.mu_pv / (self.model.mu_pv + (self.model.mu_pv == 0))

    @property
    def voter_groups(self) -> tuple[Group, ...]:
        """The groups, or a single one that holds everyone."""
        return self.groups or (Group("All"),)

    def index(self, name: str, owner: str = "parties") -> int:
        """Return the place of the party called `name`, or raise InputError if there is none.

        With `owner` as "voters.groups", it looks among the groups instead.
        """
        names = [agent.name for agent in (self.parties if owner == "parties" else self.groups)]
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
        agents = self.parties if key.owner == "parties" else self.groups
        return self.own(agents[self.index(key.name, key.owner)], key.field)

    def with_value(self, key: Key, value: Any) -> "Setup":
        """Return a copy in which `key` has `value`. The value is not checked."""
        if key.owner == "model":
            return Setup(replace(self.model, **{key.field: value}), self.parties, self.groups)
        field = "parties" if key.owner == "parties" else "groups"
        agents = list(getattr(self, field))
        at = self.index(key.name, key.owner)
        agents[at] = replace(agents[at], **{key.field: value})
        changed: dict[str, Any] = {field: tuple(agents)}
        return replace(self, **changed)

    def with_party(self, party: Party) -> "Setup":
        """Return a copy with `party` after the others."""
        return replace(self, parties=(*self.parties, party))

    def without_party(self, name: str) -> "Setup":
        """Return a copy without the party called `name`, or raise InputError if there is none."""
        at = self.index(name)
        return replace(self, parties=self.parties[:at] + self.parties[at + 1 :])
