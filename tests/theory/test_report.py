"""Theory's results as data: in JSON, and pickled."""

import json
import pickle

import pytest

from tests.helpers import eventful
from tests.theory.cases import theory_of


def test_the_json_has_both_thresholds(cli):
    report = json.loads(cli("theory", "classical", "--json"))
    thresholds = (report["sigma_form"], report["sigma_melt"])
    assert thresholds == pytest.approx((0.0358, 0.0426), rel=0.005)


def test_a_missing_threshold_is_null_in_the_json(cli):
    assert json.loads(cli("theory", "stubborn-voters", "--json"))["sigma_melt"] is None


def test_a_theory_can_be_pickled():
    theory = theory_of(eventful())
    assert pickle.loads(pickle.dumps(theory)).to_dict() == theory.to_dict()
