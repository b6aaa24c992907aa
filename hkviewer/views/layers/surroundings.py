"""The words and charts around the voters. `RunView` gives each its room."""

from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import View
from hkviewer.views.layers.declaration import Layer


def _always(_scenario: Scenario) -> bool:
    return True


TITLE = Layer("title", "Title", "The scenario's title.", 1, _always)
CLOCK = Layer("clock", "Clock", "The simulated time.", 2, _always)
DESCRIPTION = Layer(
    "description", "Description", "The scenario's sentence on what to watch for.", 3
)
LEGEND = Layer("legend", "Legend", "What the colours stand for.", 4, _always)
CAPTIONS = Layer("captions", "Captions", "The words of the latest event.", 5, _always)
PARAMETERS = Layer(
    "parameters",
    "Changing parameters",
    "The present value of each parameter that events change.",
    5,
    _always,
)
DIAGNOSTICS = Layer(
    "diagnostics",
    "Curves",
    "Measures, as curves and as numbers. With an election, they show only if chosen.",
    6,
    lambda scenario: scenario.election is None or scenario.view.curves != View.curves,
)
SHARES = Layer(
    "shares",
    "Base, swing, disaffected",
    "How many voters one, several or no parties reach.",
    7,
    lambda scenario: bool(scenario.all_parties) and scenario.view.colour == "allegiance",
)
VOTES = Layer(
    "votes",
    "Vote shares",
    "Each party's share of the vote over time.",
    8,
    lambda scenario: scenario.election is not None,
)
SCOREBOARD = Layer(
    "scoreboard",
    "Scoreboard",
    "Each party's share of the vote in large figures, with its average so far.",
    8,
)
SIDE_BY_SIDE = Layer(
    "side-by-side",
    "Side by side",
    "Shows the comparison beside the run, in place of dashed over it.",
    9,
)
