"""A command never silently takes a number in another style for a different number."""

import pytest

from hkviewer.cli import main
from hkviewer.cli.number_checks import check_numbers
from hkviewer.cli.parser import parse
from hkviewer.errors import InputWarning

SWEEP = "sweep party-base -o runs.csv --vary"
FIGURE = "figure consensus-2d -o a.png"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run party-base --set voters.count=10,000", "must be a number"),
        ("run party-base --set voters.count=1.500", "whole number"),
        ("run party-base --set model.mu_vv=1,500", "must be a number"),
        ("run party-base --set parties.Left.position=0,5", "must be a number"),
        ("run party-base --every 0,5", "--every"),
        (f"{SWEEP} model.sigma_v=0:0,1:3", "cannot vary"),
        (f"{FIGURE} --zoom time=0:12,5", "time=20:60"),
    ],
)
def test_a_number_in_another_style_is_refused(line, message, capsys):
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run party-base --set voters.count=10.000", "read as 10. If you mean 10000"),
        ("party-base --set election.seats=1.000", "read as 1. If you mean 1000"),
        (f"{SWEEP} voters.count=1.000:5.000:5", "read as 1. If you mean 1000"),
        (f"{SWEEP} voters.count=500,1.000", "read as 1. If you mean 1000"),
        (f"{SWEEP} voters.count=1,000,2,000", "1,000 is read as two numbers"),
        (f"{SWEEP} model.sigma_v=0:0.1:1.000", "read as 1. If you mean 1000"),
        (f"{SWEEP} model.sigma_v=0,05", "0,05 is read as two numbers"),
        (f"{FIGURE} --times 1,000", "1,000 is read as two numbers"),
    ],
)
def test_a_number_with_two_readings_gets_a_warning(line, message):
    with pytest.warns(InputWarning) as warned:
        check_numbers(parse(line.split()))
    assert message in str(warned[0].message)


def test_the_command_goes_on_after_the_warning(capsys):
    assert main(["run", "party-base", "--set", "voters.count=10.000"]) == 0
    assert "is read as 10." in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        f"{SWEEP} model.sigma_v=0,1,0,2",
        f"{SWEEP} voters.count=1,500,2,500",
        f"{FIGURE} --times 12,5",
    ],
)
def test_a_list_that_may_hold_decimal_commas_is_spelled_out(line):
    with pytest.warns(InputWarning, match=r"is read as \d numbers"):
        check_numbers(parse(line.split()))


@pytest.mark.parametrize(
    "line",
    [
        "run party-base --set voters.count=10000 --set run.duration=10.000",
        "run party-base --set title=voters.count=10.000",
        f"{SWEEP} model.mu_vv=1.000:2.000:3 voters.count=100,200",
        f"{SWEEP} model.sigma_v=0,0.05,0.1 run.seed=7,3,42 model.mu_vv=2,1,0",
        f"{FIGURE} --times 0,80,160",
        f"{FIGURE} --times 005,010,020",
    ],
)
def test_plain_numbers_pass_without_a_word(line, recwarn):
    check_numbers(parse(line.split()))
    assert not recwarn.list
