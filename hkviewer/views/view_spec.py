"""How a run is looked at. The window, a scene and an export each hold one `ViewSpec`."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from hkviewer.analysis.influence import Agent
from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError, Name, suggest
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import COLOURINGS, View

USUAL_AXES = (0, 1)


@dataclass(frozen=True)
class ViewSpec:
    """What a picture of a run shows.

    Its fields have the names that files, flags and arguments use, except for `layers`. A scenario's
    `[view]` table chooses those with `show` and `hide`, and an export with `panels`.

    Attributes:
        layers: The names of the layers that are switched on.
        axes: The issues across and up the compass, the chart of two issues, counted from 0.
        curves: The measures that are plotted and read out.
        colour: What voters are coloured by; one of `COLOURINGS`.
        zoom: The ranges of time and of each issue that are in view.
        follow: The voter's index or the party's name whose forces are drawn.
        lasting_captions: Whether each caption stays until the next, as in a talk.
    """

    layers: frozenset[str] = frozenset()
    axes: tuple[int, int] = USUAL_AXES
    curves: tuple[str, ...] = View.curves
    colour: str = View.colour
    zoom: Zoom = field(default_factory=Zoom)
    follow: Agent | None = None
    lasting_captions: bool = False

    def check(self, scenario: Scenario, known_layers: Collection[str]) -> None:
        """Raise InputError, naming the field, unless `scenario` can be shown in this way.

        `known_layers` is `LAYERS`. The layers' types refer to this one, so importing them here
        would make a cycle.
        """
        for layer in sorted(self.layers):
            _check_name(layer, known_layers, Name("panel", "panels"))
        for curve in self.curves:
            _check_name(curve, MEASURES, Name("curve", "curves"))
        _check_name(self.colour, COLOURINGS, Name("colouring", "colour"))
        self._check_follow(scenario)
        self._check_axes(scenario)

    def without_absent_agent(self, scenario: Scenario) -> "ViewSpec":
        """Return this view, following nobody if `scenario` lacks the voter or party it follows."""
        try:
            self._check_follow(scenario)
        except InputError:
            return replace(self, follow=None)
        return self

    def _check_follow(self, scenario: Scenario) -> None:
        if self.follow is None:
            return
        if not isinstance(self.follow, str):
            last_voter = scenario.voters.count - 1
            number(self.follow, "follow", low=0, high=last_voter, whole=True)
            return
        party_names = [party.name for party in scenario.all_parties]
        if self.follow not in party_names:
            raise InputError(
                f"is '{self.follow}', and there is no such party.",
                key="follow",
                value=self.follow,
                mend=suggest(self.follow, party_names),
            )

    def _check_axes(self, scenario: Scenario) -> None:
        # A 1D run has no compass, but its view still holds the usual two axes.
        issue_count = max(scenario.space.dimensions, 2)
        all_exist = all(0 <= axis < issue_count for axis in self.axes)
        if len(set(self.axes)) != 2 or not all_exist:
            raise InputError(
                "must be two different issues",
                key=Name("the axes", "axes"),
                value=self.axes,
                mend=f"give numbers from 1 to {issue_count}.",
            )


def _check_name(name: str, known: Collection[str], kind: Name) -> None:
    if name not in known:
        problem = ("there is no ", kind, f" '{name}'.")
        raise InputError(problem, value=name, mend=suggest(str(name), known))
