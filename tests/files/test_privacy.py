"""A file that would hold a survey's answers says so, and an export can leave them out."""

import warnings
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.files.privacy import holds_answers

EXPORTS = ["a.png", "a.pdf", "a.svg", "a.mp4", "a.gif"]


def survey():
    return hk.import_survey([1, 5, 9], {"q": (0, 10)}).scenario


def export(scenario, name, **options):
    if name.endswith((".mp4", ".gif")):
        hk.save_movie(scenario, name, size=(320, 180), seconds=0.1, **options)
    else:
        hk.save_figure(scenario, name, size=(320, 180), **options)


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_warns_that_it_holds_answers(name, qapp):
    scenario = survey().replace({"run.duration": 1})
    with pytest.warns(hk.InputWarning, match="respondent.*embed=False"):
        export(scenario, name)
    assert hk.load(name) == scenario


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_can_leave_the_answers_out(name, qapp):
    scenario = survey().replace({"run.duration": 1})
    with warnings.catch_warnings(action="error", category=hk.InputWarning):
        export(scenario, name, embed=False)
    assert b"hkviewer-scenario" not in Path(name).read_bytes()


def test_the_command_can_leave_the_answers_out(cli, qapp):
    survey().save("a.toml")
    cli("figure", "a.toml", "-o", "a.png", "--size", "320x180", "--no-embed")
    assert "exported without it" in cli("run", "a.png", status=2)


def test_a_recording_warns_that_it_holds_answers():
    survey().save("a.toml")
    with pytest.warns(hk.InputWarning, match="respondent"):
        hk.save_data("a.toml", "a.h5", every=50)


def test_no_preset_holds_answers():
    assert not any(holds_answers(hk.load(name)) for name in hk.preset_names())
