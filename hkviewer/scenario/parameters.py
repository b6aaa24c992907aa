"""Each number of a scenario, declared once. Validation, sliders, sweeps and docs read this."""

import math
from dataclasses import dataclass
from numbers import Real

from hkviewer.errors import InputError, Name, brief

MAX_VOTERS = 5_000_000
# The kernels add lengths with 40 bits after the point in an int64, which ends at 2²³ − 1 terms.
assert MAX_VOTERS < 2 ** (63 - 40)
MAX_PARTIES = 64
MAX_DIMENSIONS = 16
MAX_GROUPS = 8
MAX_EVENTS = 100_000
MAX_PARTIES_EVER = 1000
"""Over a whole run, with those that events add and remove."""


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
    """Where the slider ends; larger values can be typed."""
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
        return number(value, where, self.low, self.high, self.whole)


_NO_QUOTES = Name(", with no quotes", plain="")
"""Only a file has quotes, so the window leaves these words out."""


def number(
    value: object, where: str, low: float = 0.0, high: float = 1e12, whole: bool = False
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
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(
            f"must be a number, not {brief(value)}.",
            key=where,
            value=value,
            mend=(f"Write it like {max(low, 1) if whole else 0.5:g}", _NO_QUOTES, "."),
        )
    plain = value if isinstance(value, int) else float(value)
    if isinstance(plain, float) and not math.isfinite(plain):
        raise InputError(
            f"is {'NaN' if math.isnan(plain) else plain}",
            key=where,
            value=value,
            mend="give a finite number.",
        )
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
    if whole and plain != int(plain):
        raise InputError(
            f"is {plain}, but it must be a whole number.", key=where, value=value, mend="Round it."
        )
    return int(value) if whole else float(plain)  # type: ignore[call-overload]


VV, PV, VP, PP = (
    "Voters pull voters",
    "Parties pull voters",
    "Voters pull parties",
    "Parties push parties",
)

# fmt: off
_DECLARED = (
    Parameter("model.mu_vv", "Peer pressure", "μ_vv",
              "How hard a voter is drawn to the voters they listen to. "
              "More makes tighter clusters that form sooner.", 1.0, slider=2, section=VV),
    Parameter("model.r_vv", "How far voters listen", "R_vv",
              "Voters ignore anyone whose opinion is further away than this. "
              "Small gives many clusters, large gives one.", 0.15, slider=0.6, section=VV),
    Parameter("model.mu_pv", "Party charisma", "μ_pv",
              "How hard a party draws the voters it reaches. "
              "More holds its base closer.", 1.0, slider=2, section=PV),
    Parameter("model.r_pv", "How far parties reach", "R_pv",
              "A party draws only voters closer than this. Where two reaches overlap, voters are "
              "pulled both ways and gather in between: the swing voters.",
              0.1, slider=0.6, section=PV),
    Parameter("model.mu_vp", "Vote chasing", "μ_vp",
              "How quickly a party moves towards the voters it sees. "
              "At 0 it ignores them.", 0.03, slider=0.6, section=VP),
    Parameter("model.r_vp", "How far parties look", "R_vp",
              "A party follows only voters closer than this. "
              "Parties that see the same voters drift together.", 0.3, slider=0.6, section=VP),
    Parameter("model.mu_pp", "Urge to stand out", "μ_pp",
              "How hard parties push away from nearby rivals. "
              "If it beats vote chasing, they never merge.", 0.01, slider=0.6, section=PP),
    Parameter("model.r_pp", "How near rivals matter", "R_pp",
              "A party pushes away only from parties closer than this.",
              0.1, slider=0.6, section=PP),
    Parameter("model.sigma_v", "Voter noise", "σ_v",
              "How much voters change their minds at random. It widens clusters, and beyond a "
              "critical level dissolves them.", 0.04, slider=0.35, section="Chance"),
    Parameter("model.sigma_p", "Party noise", "σ_p",
              "How much parties wander at random.", 0.005, slider=0.05, section="Chance"),
    Parameter("party.mu_home", "Pull back home", "μ_home",
              "How hard the party is drawn back to its home position.", 0.0, slider=0.6),
    Parameter("party.stride", "Stride", "",
              "The furthest that the party's strategy moves it from one poll to the next.",
              0.01, slider=0.1),
    Parameter("voters.count", "Voters", "N_v", "How many voters there are.",
              1000, low=1, high=MAX_VOTERS, whole=True),
    Parameter("space.dimensions", "Dimensions", "d", "How many issues an opinion covers.",
              1, low=1, high=MAX_DIMENSIONS, whole=True),
    Parameter("run.dt", "Time step", "dt",
              "The simulated time of one step. Smaller is more accurate and slower.",
              0.02, low=1e-9),
    Parameter("run.duration", "Duration", "T", "The simulated time at which the run ends.",
              100.0, high=1e9),
    Parameter("run.poll_every", "Time between polls", "",
              "Parties with a strategy choose a move at each poll. The first is at this time.",
              1.0, low=1e-9, high=1e9),
    Parameter("run.seed", "Seed", "", "The same seed gives the same voters and the same noise.",
              1, high=2**63 - 1, whole=True),
)
# fmt: on

PARAMETERS = {parameter.key: parameter for parameter in _DECLARED}
MODEL = {p.name: p for p in _DECLARED if p.key.startswith("model.")}

PARTY_OWN = {name: MODEL[name] for name in ("mu_pv", "r_pv", "r_vp", "sigma_p")}
"""What a party may have for itself in place of the model's value."""
GROUP_OWN = {name: MODEL[name] for name in ("mu_vv", "r_vv", "mu_pv", "sigma_v")}
"""What a group of voters may have for itself in place of the model's value."""


def label_of(field: str) -> str:
    """Return the plain words for a `field` that events can set, such as "r_vv" or "strategy"."""
    declared = MODEL.get(field) or PARAMETERS.get(f"party.{field}")
    return declared.label if declared else {"normalise": "Divide by"}.get(field, field.title())
