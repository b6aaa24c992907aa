"""Saying so when a file that is to be shared would hold the answers to a survey."""

from hkviewer.errors import warn
from hkviewer.scenario.scenario import Scenario

IMPORTED = (
    "The voters start where the survey puts them. The dynamics are an illustration, not a forecast."
)
"""How the description of an imported scenario ends."""
ANSWERS = (
    "The scenario holds each imported respondent's answers, which anyone could read from the file."
)


def holds_answers(scenario: Scenario) -> bool:
    """Return whether `scenario`, or its comparison, lists voters who may come from a survey.

    An import leaves no mark of its own, so this goes by listed points on named axes. Voters who
    were painted on such axes count too.
    """
    voters = scenario.voters
    listed = voters.positions is not None or any(bloc.points for bloc in voters.blocs)
    own = listed and bool(scenario.space.axes or IMPORTED in scenario.description)
    return own or bool(scenario.comparison and holds_answers(scenario.comparison))


def warn_of_answers(scenario: Scenario, path: object, mend: str) -> None:
    """Warn that the file at `path` will hold the voters of `scenario`, if they may be people.

    The warning ends with the sentence `mend`.
    """
    if holds_answers(scenario):
        warn(
            f"{path} will hold its scenario, which lists each voter as a point. "
            f"If those are respondents' confidential answers, {mend}"
        )
