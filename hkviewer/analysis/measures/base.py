"""What a measure is, and what it is taken from."""

from collections.abc import Callable
from dataclasses import dataclass

from hkviewer.analysis.clusters import Cluster, find_clusters
from hkviewer.analysis.diagnostics import Diagnostics, diagnose
from hkviewer.analysis.elections import Tally, tally_of
from hkviewer.analysis.lazy import lazy
from hkviewer.analysis.state import State
from hkviewer.scenario.types import ElectionRules


@dataclass(frozen=True)
class Moment:
    """A state with the costly results that measures share. Each is worked out when first used.

    Attributes:
        state: The positions and the rules.
        rules: The rules of a vote; with None, everyone votes.
    """

    state: State
    rules: ElectionRules | None

    @lazy
    def diagnostics(self) -> Diagnostics:
        """Q_vv, D̂ and the shares of base, swing and disaffected voters."""
        return diagnose(self.state)

    @lazy
    def tally(self) -> Tally:
        """The first choices in a vote."""
        return tally_of(self.state, self.rules)

    @lazy
    def clusters(self) -> tuple[Cluster, ...]:
        """The clusters of voters, largest first. There are none beyond two dimensions."""
        return find_clusters(self.state)


@dataclass(frozen=True)
class Measure:
    """One number of a moment.

    Attributes:
        name: Its name as a column in files, and on the command line. It never changes.
        label: What it is called in the window.
        help: A sentence for tooltips and the manual.
        function: Computes it from a moment. It returns NaN where the measure is not defined.
        symbol: Its name in formulas, if it has one.
        sampled: Whether it is an estimate when `Diagnostics.estimated` is true.
        rank: Its place among the columns. The default puts it after those of release 1.0.
        on_demand: Whether plots and sweeps take it only when it is asked for, to stay fast.
        digits: The decimals with which pictures show it.
    """

    name: str
    label: str
    help: str
    function: Callable[[Moment], float]
    symbol: str = ""
    sampled: bool = False
    rank: int = 100
    on_demand: bool = False
    digits: int = 3

    @property
    def title(self) -> str:
        """The label with the symbol, for an axis or a menu."""
        return f"{self.label}, {self.symbol}" if self.symbol else self.label
