"""Stata, SPSS and R store answers as codes with labels, and both are understood."""

import pandas as pd
import pyreadstat
import pytest

import hkviewer as hk
from hkviewer.files.survey.columns import TableRequest
from hkviewer.files.survey.questions import question_in
from hkviewer.files.survey.readers.reading import read_table
from tests.files.survey.samples import ZERO_TO_TEN
from tests.helpers import FIXTURES

CODES = pd.DataFrame({"q": [1, 3, 11, 11, 12], "land": [1, 1, 1, 2, 1], "w": [1, 2, 3, 3, 4]})
LABELS = {
    # A scale of 0 to 10, stored as the codes 1 to 11.
    "q": {1: "Low", **{code: str(code - 1) for code in range(2, 11)}, 11: "High", 12: "Refused"},
    "land": {1: "Here", 2: "There", 3: "Here"},
    "w": {1: "Agree", 2: "Neutral", 3: "Disagree", 4: "Don't know"},
}


@pytest.fixture(scope="module", params=[".sav", ".dta"])
def path(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("labelled") / f"a{request.param}"
    write = pyreadstat.write_sav if request.param == ".sav" else pyreadstat.write_dta
    write(CODES, str(path), column_labels={"q": "How?"}, variable_value_labels=LABELS)
    return path


def mean(path, name, scale, **options):
    return hk.import_survey(path, {name: scale}, **options).report.means[name]


@pytest.mark.parametrize("scale", [ZERO_TO_TEN, None])
def test_codes_that_are_labelled_with_numbers_are_read_as_those(path, scale):
    assert mean(path, "q", scale) == 5.5


def test_the_codes_are_used_if_only_they_fit_the_scale(path):
    assert mean(path, "q", (1, 11)) == 6.5


def test_a_filter_matches_a_label(path):
    assert mean(path, "q", ZERO_TO_TEN, voter_filter={"land": "here"}) == 4


def test_a_filter_matches_a_code(path):
    assert mean(path, "q", ZERO_TO_TEN, voter_filter={"land": 2}) == 10


def test_a_code_on_the_scale_is_dropped_if_its_label_is_a_refusal(path):
    assert mean(path, "w", (1, 4)) == 2.25


def test_listed_answers_match_labels(path):
    assert mean(path, "w", ["Disagree", "Neutral", "Agree"]) == 1.75


def test_a_columns_label_is_its_wording(path):
    assert question_in(read_table(path, TableRequest()), "q").wording == "How?"


@pytest.mark.parametrize("name", ["survey.rds", "survey.RData"])
def test_factors_and_labelled_columns_from_r_are_read(name):
    columns = {"mood": None, "coded": ZERO_TO_TEN}
    imported = hk.import_survey(FIXTURES / name, columns, voter_filter={"town": "Köln"})
    assert imported.report.means == {"mood": 3, "coded": 1}
