"""A command refuses bad arguments with a message, and writes nothing."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run party-bse", "Did you mean 'party-base'"),
        ("rnu party-base", "Did you mean 'run'"),
        ("run party-base --set model.r_vv=NaN", "model.r_vv is NaN"),
        ("run party-base --set model.r_vv", "KEY=VALUE"),
        ("run party-base -o nowhere/a.csv", "does not exist"),
        ("run party-base -o a.doc", ".csv"),
        ("run .", "cannot read"),
        ("run", "SCENARIO"),
        ("movie party-base -o nowhere/a.mp4", "does not exist"),
        ("movie party-base -o a.mp4 --size 641x360", "642x360"),
        ("movie party-base -o a.mp4 --size big", "WIDTHxHEIGHT"),
        ("movie party-base -o a.mp4 --fps 0", "--fps"),
        ("movie party-base -o a.mp4 --start 200", "later"),
        ("figure party-base -o a.png --panels tilte", "Did you mean 'title'"),
        ("sweep party-base -o a.csv", "--vary"),
        ("sweep party-base --vary model.r_vv=0:1 -o a.csv", "FROM:TO:COUNT"),
        ("import a.csv --column lr=5 -o a.toml", "NAME=LOW:HIGH"),
        ("import a.csv --column lr=0:10 -o a.toml", "cannot read"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, line, message):
    assert message in cli(*line.split(), status=2)
    assert not list(Path().iterdir())
