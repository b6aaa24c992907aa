"""The export commands hand their flags to the Python functions by name."""

import inspect

import pytest

import hkviewer as hk
from hkviewer.cli.parser import parse

EXPORTS = [
    pytest.param("movie", hk.save_movie, id="movie"),
    pytest.param("figure", hk.save_figure, id="figure"),
    pytest.param("talk", hk.save_talk, id="talk"),
]
WHAT_AND_WHERE = {"command", "scenario", "set", "talk", "output"}
WRITTEN_DIFFERENTLY = {"axes", "times"}


def defaults_of_flags(command):
    flags = vars(parse([command, "source", "-o", "output"]))
    return {name: value for name, value in flags.items() if name not in WHAT_AND_WHERE}


def defaults_of_keywords(function):
    defaults = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and name != "progress":
            defaults[name] = parameter.default
    return defaults


@pytest.mark.parametrize(("command", "function"), EXPORTS)
def test_the_flags_are_the_keywords(command, function):
    assert defaults_of_flags(command).keys() == defaults_of_keywords(function).keys()


@pytest.mark.parametrize(("command", "function"), EXPORTS)
def test_a_flag_has_the_default_of_its_keyword(command, function):
    keywords = defaults_of_keywords(function)
    for name, default in defaults_of_flags(command).items():
        if name not in WRITTEN_DIFFERENTLY:
            assert default == keywords[name], name
