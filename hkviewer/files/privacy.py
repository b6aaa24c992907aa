"""Warning people when a file that they share or keep would hold the answers to a survey.

The origin of a scenario's voters is SURVEY if they are imported respondents, UNKNOWN if they may
be, and otherwise OTHER. A scenario may carry a comparison: a second scenario, kept for "what if".
"""

from collections.abc import Iterable, Iterator

from hkviewer.errors import warn
from hkviewer.scenario.origin import origin_of
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import OTHER, SURVEY, UNKNOWN, Numbers


def _with_comparisons(scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
    for scenario in scenarios:
        yield scenario
        if scenario.comparison:
            yield scenario.comparison


def answers_in(scenarios: Iterable[Scenario]) -> set[Numbers]:
    """Return the lists of voters' points, comparisons included, that may be survey answers."""
    answers: set[Numbers] = set()
    for scenario in _with_comparisons(scenarios):
        if origin_of(scenario) != OTHER:
            answers.update(scenario.voters.listed_points)
    return answers


def origin_among(scenarios: Iterable[Scenario]) -> str:
    """Return the most confidential origin of any voters in `scenarios` or their comparisons."""
    origins = {origin_of(scenario) for scenario in _with_comparisons(scenarios)}
    if SURVEY in origins:
        return SURVEY
    if UNKNOWN in origins:
        return UNKNOWN
    return OTHER


def holds_answers(scenario: Scenario) -> bool:
    """Return whether `scenario`, or its comparison, lists voters who are or may be respondents."""
    return origin_among([scenario]) != OTHER


def answers_sentence(subject: str, scenarios: Iterable[Scenario]) -> str:
    """Return a sentence which says that `subject` holds, or may hold, the answers in `scenarios`.

    It is empty if they hold none.
    """
    origin = origin_among(scenarios)
    if origin == SURVEY:
        return f"{subject} holds each imported respondent's answers."
    if origin == UNKNOWN:
        return f"{subject} lists its voters as points, which may be respondents' answers."
    return ""


def sharing_warning(scenario: Scenario) -> str:
    """Return the window's warning about a file that would hold `scenario`, or "" for none."""
    sentence = answers_sentence("The scenario", [scenario])
    if not sentence:
        return ""
    return f"{sentence} Anyone could read them from the file."


def warn_of_answers(scenario: Scenario, path: object, mend: str) -> None:
    """Warn that the file at `path` will hold the voters of `scenario`, if they may be people.

    `mend` completes the warning's last sentence, which starts "If they are confidential,".
    """
    sentence = answers_sentence("That scenario", [scenario])
    if sentence:
        warn(f"{path} will hold its scenario. {sentence} If they are confidential, {mend}")
