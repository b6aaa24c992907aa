"""Each number of a scenario, declared once. Validation, sliders, sweeps and docs read this."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from hkviewer.errors import InputError, Name, brief

MAX_VOTERS = 5_000_000
# Sums over the voters are taken in fixed point, in an int64 of whose 63 bits 40 come after the
# point. That leaves room for 2²³ − 1 terms.
assert MAX_VOTERS < 2 ** (63 - 40)
MAX_PARTIES = 64
MAX_DIMENSIONS = 16
MAX_GROUPS = 8
MAX_EVENTS = 100_000
MAX_PARTIES_EVER = 1000
"""The most parties in a whole run. `MAX_PARTIES` is the most at any one time."""


@dataclass(frozen=True)
class Parameter:
    """The declaration of one number.

    Attributes:
        key: Its dotted key, such as "model.r_vv". "party." stands for any party.
        label: Its name in plain words.
        symbol: Its mathematical symbol, or "".
        help: What it does, in a sentence or two.
        default: Its value where a file gives none.
        low: The least value allowed.
        high: The greatest value allowed.
        slider: The value at the top end of its slider. Larger values can be typed.
        section: The heading under which a model parameter is listed.
        whole: Whether it must be a whole number.
    """

    key: str
    label: str
    symbol: str
    help: str
    default: float
    low: float = 0.0
    high: float = 1e6
    slider: float = 1.0
    section: str = ""
    whole: bool = False

    @property
    def name(self) -> str:
        """The last part of the key, such as "r_vv"."""
        return self.key.rpartition(".")[2]

    @property
    def live(self) -> bool:
        """Whether an event may change it during a run."""
        return self.key.startswith(("model.", "party."))

    def check(self, value: object, where: str) -> float:
        """Return `value` as a number that is allowed, or raise InputError naming field `where`."""
        return number(value, where, low=self.low, high=self.high, whole=self.whole)


_NO_QUOTES = Name(", with no quotes", plain="")
"""Only a file has quotes, so the window leaves these words out."""


def number(
    value: Any, where: str, low: float = 0.0, high: float = 1e12, whole: bool = False
) -> float:
    """Return `value` as a finite number within bounds: an int if `whole`, or else a float.

    Args:
        value: What was given. Text and booleans are refused.
        where: The field that an error names.
        low: The least value allowed.
        high: The greatest value allowed.
        whole: Whether it must be a whole number.

    Raises:
        InputError: If it is not such a number.
    """
    if not _is_number(value):
        example = max(low, 1) if whole else 0.5
        raise InputError(
            f"must be a number, not {brief(value)}.",
            key=where,
            value=value,
            mend=(f"Write it like {example:g}", _NO_QUOTES, "."),
        )

    # Messages show a plain float, not a NumPy scalar. An int stays one: it may overflow a float.
    plain = value if isinstance(value, int) else float(value)
    if isinstance(plain, float) and not math.isfinite(plain):
        shown = "NaN" if math.isnan(plain) else plain
        raise InputError(f"is {shown}", key=where, value=value, mend="give a finite number.")
    if plain < low:
        bound = "cannot be negative" if low == 0 else f"must be at least {low:g}"
        raise InputError(
            f"is {brief(plain)}, but it {bound}.",
            key=where,
            value=value,
            mend=f"Use {low:g} or more.",
        )
    if plain > high:
        raise InputError(
            f"is {brief(plain)}, but it must be at most {high:,.0f}.",
            key=where,
            value=value,
            mend="Use a smaller number.",
        )

    if not whole:
        return float(plain)
    if plain != int(plain):
        raise InputError(
            f"is {plain}, but it must be a whole number.", key=where, value=value, mend="Round it."
        )
    return int(value)  # Not `plain`: as a float, a large NumPy integer has lost digits.


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


_VOTERS_PULL_VOTERS = "Voters pull voters"
_PARTIES_PULL_VOTERS = "Parties pull voters"
_VOTERS_PULL_PARTIES = "Voters pull parties"
_PARTIES_PUSH_PARTIES = "Parties push parties"
_CHANCE = "Chance"

_DECLARED = (
    Parameter(
        key="model.mu_vv",
        label="Peer pressure",
        symbol="μ_vv",
        help="How hard a voter is drawn to the voters they listen to. More makes tighter clusters "
        "that form sooner.",
        default=1.0,
        slider=2,
        section=_VOTERS_PULL_VOTERS,
    ),
    Parameter(
        key="model.r_vv",
        label="How far voters listen",
        symbol="R_vv",
        help="Voters ignore anyone whose opinion is further away than this. Small gives many "
        "clusters, large gives one.",
        default=0.15,
        slider=0.6,
        section=_VOTERS_PULL_VOTERS,
    ),
    Parameter(
        key="model.mu_pv",
        label="Party charisma",
        symbol="μ_pv",
        help="How hard a party draws the voters it reaches. More holds its base closer.",
        default=1.0,
        slider=2,
        section=_PARTIES_PULL_VOTERS,
    ),
    Parameter(
        key="model.r_pv",
        label="How far parties reach",
        symbol="R_pv",
        help="A party draws only voters closer than this. Where two reaches overlap, voters are "
        "pulled both ways and gather in between: the swing voters.",
        default=0.1,
        slider=0.6,
        section=_PARTIES_PULL_VOTERS,
    ),
    Parameter(
        key="model.mu_vp",
        label="Vote chasing",
        symbol="μ_vp",
        help="How quickly a party moves towards the voters it sees. At 0 it ignores them.",
        default=0.03,
        slider=0.6,
        section=_VOTERS_PULL_PARTIES,
    ),
    Parameter(
        key="model.r_vp",
        label="How far parties look",
        symbol="R_vp",
        help="A party follows only voters closer than this. Parties that see the same voters drift "
        "together.",
        default=0.3,
        slider=0.6,
        section=_VOTERS_PULL_PARTIES,
    ),
    Parameter(
        key="model.mu_pp",
        label="Urge to stand out",
        symbol="μ_pp",
        help="How hard parties push away from nearby rivals. If it beats vote chasing, they never "
        "merge.",
        default=0.01,
        slider=0.6,
        section=_PARTIES_PUSH_PARTIES,
    ),
    Parameter(
        key="model.r_pp",
        label="How near rivals matter",
        symbol="R_pp",
        help="A party pushes away only from parties closer than this.",
        default=0.1,
        slider=0.6,
        section=_PARTIES_PUSH_PARTIES,
    ),
    Parameter(
        key="model.sigma_v",
        label="Voter noise",
        symbol="σ_v",
        help="How much voters change their minds at random. It widens clusters, and beyond a "
        "critical level dissolves them.",
        default=0.04,
        slider=0.35,
        section=_CHANCE,
    ),
    Parameter(
        key="model.sigma_p",
        label="Party noise",
        symbol="σ_p",
        help="How much parties wander at random.",
        default=0.005,
        slider=0.05,
        section=_CHANCE,
    ),
    Parameter(
        key="party.mu_home",
        label="Pull back home",
        symbol="μ_home",
        help="How hard the party is drawn back to its home position.",
        default=0.0,
        slider=0.6,
    ),
    Parameter(
        key="party.stride",
        label="Stride",
        symbol="",
        help="The furthest that the party's strategy moves it from one poll to the next.",
        default=0.01,
        slider=0.1,
    ),
    Parameter(
        key="voters.count",
        label="Voters",
        symbol="N_v",
        help="How many voters there are.",
        default=1000,
        low=1,
        high=MAX_VOTERS,
        whole=True,
    ),
    Parameter(
        key="space.dimensions",
        label="Dimensions",
        symbol="d",
        help="How many issues an opinion covers.",
        default=1,
        low=1,
        high=MAX_DIMENSIONS,
        whole=True,
    ),
    Parameter(
        key="run.dt",
        label="Time step",
        symbol="dt",
        help="The simulated time of one step. Smaller is more accurate and slower.",
        default=0.02,
        low=1e-9,
    ),
    Parameter(
        key="run.duration",
        label="Duration",
        symbol="T",
        help="The simulated time at which the run ends.",
        default=100.0,
        high=1e9,
    ),
    Parameter(
        key="run.poll_every",
        label="Time between polls",
        symbol="",
        help="Parties with a strategy choose a move at each poll. The first is at this time.",
        default=1.0,
        low=1e-9,
        high=1e9,
    ),
    Parameter(
        key="run.seed",
        label="Seed",
        symbol="",
        help="The same seed gives the same voters and the same noise.",
        default=1,
        high=2**63 - 1,  # The largest int64.
        whole=True,
    ),
)

PARAMETERS = {parameter.key: parameter for parameter in _DECLARED}
"""Every parameter, by its dotted key."""
MODEL = {parameter.name: parameter for parameter in _DECLARED if parameter.key.startswith("model.")}
"""The parameters of the `[model]` table, by their names within it."""

PARTY_OVERRIDES = {name: MODEL[name] for name in ("mu_pv", "r_pv", "r_vp", "sigma_p")}
"""What a party may have for itself in place of the model's value."""
GROUP_OVERRIDES = {name: MODEL[name] for name in ("mu_vv", "r_vv", "mu_pv", "sigma_v")}
"""What a group of voters may have for itself in place of the model's value."""


def label_of(field: str) -> str:
    """Return the plain words for a `field` that events can set, such as "r_vv" or "strategy"."""
    parameter = MODEL.get(field) or PARAMETERS.get(f"party.{field}")
    if parameter:
        return parameter.label
    if field == "normalise":
        return "Divide by"
    return field.title()
