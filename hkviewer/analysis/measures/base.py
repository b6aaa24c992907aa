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
        state: One step of a run: where the voters and parties are, and the model's parameters.
        election_rules: How a vote is held. With None, everyone votes.
    """

    state: State
    election_rules: ElectionRules | None

    @lazy
    def diagnostics(self) -> Diagnostics:
        """Clustering, consensus, and the shares of voters whom one, several or no parties reach."""
        return diagnose(self.state)

    @lazy
    def tally(self) -> Tally:
        """Each party's votes if an election were held now, with the turnout."""
        return tally_of(self.state, self.election_rules)

    @lazy
    def clusters(self) -> tuple[Cluster, ...]:
        """The clusters of voters, largest first.

        They are looked for only in 1D and 2D, so in more dimensions this is empty.
        """
        return find_clusters(self.state)


@dataclass(frozen=True)
class Measure:
    """A quantity that can be computed at each moment of a run and plotted, such as the turnout.

    Attributes:
        name: Its name as a column in files, and on the command line. It never changes.
        label: What it is called in the window.
        help: A sentence for tooltips and the manual.
        function: Computes it from a moment. It returns NaN where the measure is not defined.
        symbol: Its name in formulas, if it has one.
        sampled: Whether it is computed from pairs of voters. With many voters in two or more
            dimensions only a sample of the pairs is taken, and it is then shown with "≈".
        rank: Its place among the columns: lower comes first, and equal ranks go by name. The
            default comes after all of the built-in measures.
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
