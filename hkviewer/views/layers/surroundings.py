"""The layers for the words and charts around the voters.

They have no drawing functions. `RunView` and `Pane` look for their names, and give each its room.
"""

from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import View
from hkviewer.views.layers.declaration import Layer


def _always(_scenario: Scenario) -> bool:
    return True


def _has_parties_coloured_by_allegiance(scenario: Scenario) -> bool:
    return bool(scenario.all_parties) and scenario.view.colour == "allegiance"


def _has_election(scenario: Scenario) -> bool:
    return scenario.election is not None


def _wants_curves(scenario: Scenario) -> bool:
    has_chosen_curves = scenario.view.curves != View.curves
    return has_chosen_curves or not _has_election(scenario)


TITLE = Layer(
    name="title",
    label="Title",
    help="The scenario's title.",
    rank=1,
    usual=_always,
)
CLOCK = Layer(
    name="clock",
    label="Clock",
    help="The simulated time.",
    rank=2,
    usual=_always,
)
DESCRIPTION = Layer(
    name="description",
    label="Description",
    help="The scenario's sentence on what to watch for.",
    rank=3,
)
LEGEND = Layer(
    name="legend",
    label="Legend",
    help="What the colours stand for.",
    rank=4,
    usual=_always,
)
CAPTIONS = Layer(
    name="captions",
    label="Captions",
    help="The words of the latest event.",
    rank=5,
    usual=_always,
)
PARAMETERS = Layer(
    name="parameters",
    label="Changing parameters",
    help="The present value of each parameter that events change.",
    rank=5,
    usual=_always,
)
DIAGNOSTICS = Layer(
    name="diagnostics",
    label="Curves",
    help="Measures, as curves and as numbers. With an election, they show only if chosen.",
    rank=6,
    usual=_wants_curves,
)
SHARES = Layer(
    name="shares",
    label="Base, swing, disaffected",
    help="How many voters one, several or no parties reach.",
    rank=7,
    usual=_has_parties_coloured_by_allegiance,
)
VOTES = Layer(
    name="votes",
    label="Vote shares",
    help="Each party's share of the vote over time.",
    rank=8,
    usual=_has_election,
)
SCOREBOARD = Layer(
    name="scoreboard",
    label="Scoreboard",
    help="Each party's share of the vote in large figures, with its average so far.",
    rank=8,
)
SIDE_BY_SIDE = Layer(
    name="side-by-side",
    label="Side by side",
    help="Shows the comparison beside the run, in place of dashed over it.",
    rank=9,
)
