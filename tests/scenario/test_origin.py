"""Whether a scenario's voters are a survey's respondents, through edits and files."""

import random
import tomllib
import warnings

import pytest

import hkviewer as hk
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.scenario import edits
from hkviewer.scenario.origin import origin_of
from tests.helpers import FIXTURES


def poll(*, spread=True):
    """An imported survey of four respondents."""
    scenario = hk.import_survey([1, 2, 2, 5], {"Taxes": (1, 5)}, spread=spread).scenario
    return scenario.replace({"run.duration": 1})


def unmarked_poll():
    """The same import as an older file holds it, without voters.origin."""
    tables = poll().to_dict()
    del tables["voters"]["origin"]
    return hk.Scenario.from_dict(tables)


def placed_by_script():
    return hk.load("spoiler").replace({"voters.positions": [[0.2], [0.4]]})


def with_placed_group(scenario):
    if not scenario.voters.groups:
        groups = [{"name": "Few", "share": 1}, {"name": "Many", "share": 3}]
        scenario = scenario.replace({"voters.groups": groups})
    return edits.place_group(scenario, "Few", [0.1] * scenario.space.dimensions)


def with_named_axes(scenario):
    names = [f"Question {axis}" for axis in range(scenario.space.dimensions)]
    return scenario.replace({"space.axes": names})


def through_a_talk(scenario):
    talk = hk.Talk.from_dict({"scenes": [{"scenario": scenario}]})
    read_back = hk.Talk.from_dict(tomllib.loads(talk.to_toml()))
    return read_back.scenes[0].played


def through_a_comparison(scenario):
    """Save and read it as the comparison of a scenario with other voters, and named axes."""
    tables = scenario.to_dict() | {"voters": {"count": 10}}
    host = with_named_axes(hk.Scenario.from_dict(tables))
    return saved_and_read(edits.with_comparison(host, scenario)).comparison


def saved_and_read(scenario):
    return hk.Scenario.from_dict(tomllib.loads(scenario.to_toml()))


EDITS = [
    saved_and_read,
    through_a_talk,
    through_a_comparison,
    with_placed_group,
    with_named_axes,
    lambda scenario: scenario.replace({"space.axes": [], "description": "Mine"}),
    lambda scenario: scenario.replace({"voters.count": scenario.voters.count + 3}),
    lambda scenario: scenario.replace({"space.dimensions": 2}),
    lambda scenario: scenario.replace({"space.dimensions": 1, "space.size": 2}),
    lambda scenario: edits.add_caption(scenario, 3, "Look"),
]
# For each kind of scenario, the function that makes it, and the origin of its voters.
STARTS = {
    "an import": (poll, "survey"),
    "an import of exact positions": (lambda: poll(spread=False), "survey"),
    "an older import": (unmarked_poll, "unknown"),
    "a script's points": (placed_by_script, "other"),
    "a preset's points": (lambda: hk.load("hegselmann-krause"), "other"),
    "a public survey's histogram": (lambda: hk.load("us-1996"), "other"),
}


@pytest.mark.parametrize("name", STARTS)
def test_no_chain_of_edits_changes_where_the_voters_come_from(name):
    make_scenario, origin = STARTS[name]
    for seed in range(6):
        scenario = make_scenario()
        shuffled_edits = random.Random(seed).sample(EDITS, len(EDITS))
        for edit in shuffled_edits:
            scenario = edit(scenario)
            assert origin_of(scenario) == origin, (seed, EDITS.index(edit))


@pytest.mark.parametrize(
    ("changes", "origin"),
    [
        ({"voters.blocs": [{"centre": [0.5], "std": 0.1}]}, "other"),
        ({"voters": {"count": 30}}, "other"),
        ({"voters.positions": [[0.123]]}, "unknown"),
        ({"voters.positions": [[0.1]]}, "survey"),
        ({"voters.positions": [[0.123]], "voters.origin": "other"}, "other"),
    ],
)
def test_the_mark_goes_when_others_replace_the_respondents(changes, origin):
    assert origin_of(poll().replace(changes)) == origin


def test_a_comparison_of_respondents_counts_after_the_voters_are_replaced():
    without_respondents = poll().replace({"voters": {"count": 5}})
    both = edits.with_comparison(without_respondents, poll())
    assert "holds each" in sharing_warning(both.replace({"run.seed": 3}))


def test_an_older_file_may_hold_answers():
    with pytest.warns(hk.InputWarning, match="may be respondents' answers"):
        hk.save_data(unmarked_poll(), "a.h5", every=1)


def test_a_recording_keeps_the_mark():
    with pytest.warns(hk.InputWarning, match="holds each imported respondent's answers"):
        hk.save_data(poll(), "a.h5", every=1)
    assert hk.load("a.h5").voters.origin == "survey"


def test_a_picture_keeps_the_mark(qapp):
    hk.save_figure(poll(), "a.png", size=(320, 180), embed=True)
    assert hk.load("a.png").voters.origin == "survey"


def test_points_that_are_no_answers_bring_no_warning():
    with warnings.catch_warnings(action="error", category=hk.InputWarning):
        hk.save_data(placed_by_script().replace({"run.duration": 1}), "a.h5", every=1)
    assert not holds_answers(hk.load("a.h5"))


def test_an_import_equals_the_same_import_from_an_older_file():
    assert poll() == unmarked_poll()


def test_a_sweep_of_an_older_import_resumes_with_a_new_one(tmp_path):
    table = tmp_path / "table.csv"
    vary = {"model.sigma_v": [0.01, 0.02]}
    hk.run_sweep(unmarked_poll(), vary, output=table)
    written = table.read_bytes()
    hk.run_sweep(poll(), vary, output=table)
    assert table.read_bytes() == written


def test_an_unknown_origin_is_refused_by_name():
    with pytest.raises(hk.InputError, match=r"voters\.origin"):
        poll().replace({"voters.origin": "poll"})


def test_the_fixture_with_origins_opens():
    scenario = hk.load(FIXTURES / "scenario-1-origin.toml")
    assert origin_of(scenario) == "survey"
    assert origin_of(scenario.comparison) == "other"
