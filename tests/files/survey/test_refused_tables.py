"""A table that cannot be imported is refused with its cause."""

import re
from pathlib import Path

import pytest

import hkviewer as hk
from tests.files.survey.samples import CLEAN, PARTIES, SCALE, ZERO_TO_TEN, column, report_on


def check_refusal(content, message, **options):
    Path("a.csv").write_text(content, encoding="utf-8")
    with pytest.raises(hk.InputError, match=re.escape(message)):
        hk.import_survey("a.csv", SCALE, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("lr", "lrs"), "no column 'lr'. Did you mean 'lrs'"),
        ("lr,x\n77,1\n88,1\n", "no usable row. Dropped: 2 off the scale (77, 88)"),
        ("lr,x\n", "no usable row"),
        ("", "empty"),
        ("lr,lr\n1,2\n", "ambiguous"),
    ],
)
def test_a_table_without_one_usable_column_is_refused(content, message):
    check_refusal(content, message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('id,lr,why\n1,1,"so\n2,2,b\n', "line 2 opens a quote"),
        ('id,lr,why\n1,1,a\n2,2,"so\n3,3,b\n4,4,5"\n5,5,c\n', "line 3 opens a quote"),
        ('id,lr,"why\n1,1,a\n', "line 1 opens a quote"),
        ("lr,wt\n1,1\n2,1,5\n", "line 3 has 3 cells"),
        ("when;lr\n1/2 10:00;Ann;1\n1/2 10:01;Bo;2\n", "line 2 has 3 cells"),
    ],
)
def test_a_malformed_line_is_named(content, message):
    check_refusal(content, message)


def test_a_comma_that_may_group_thousands_is_refused():
    check_refusal('lr,wt\n1,"1,234"\n', "decimals or thousands", weight="wt")


def test_a_misspelt_party_filter_gets_a_suggestion():
    check_refusal(
        CLEAN,
        "Did you mean 'Here'",
        parties=PARTIES,
        party_name="name",
        party_filter={"land": "Hear"},
    )


def test_too_many_parties_get_the_advice_to_filter_them():
    parties = {"n": range(65), "lr": [5] * 65}
    check_refusal(CLEAN, "--party-filter", parties=parties, party_name="n")


@pytest.mark.parametrize(
    ("text", "scale", "words"),
    [
        (column(2, "1,3", 5), (1, 5), "line 3, it is ambiguous whether 1,3"),
        (column("Left", 3, "Centre"), ZERO_TO_TEN, "“Centre”, first in line 4"),
        (column("Bad", 1, 9, "Good"), ZERO_TO_TEN, "|1|2|3|4|5|6|7|8|9|"),
        (column("Agree", "Disagree"), (1, 5), '"q=Agree|Disagree"'),
        (column("Tea", "Coffee", "Tea"), None, "“Tea” (2), “Coffee” (1)"),
        (column("Sometimes", "Never"), ["Never", "Somtimes"], "Spell it"),
        (column("a"), ["a", "A "], "listed twice"),
    ],
)
def test_answers_that_cannot_be_placed_on_the_scale_are_refused(text, scale, words):
    with pytest.raises(hk.InputError) as caught:
        report_on(text, scale)
    assert words in str(caught.value)
