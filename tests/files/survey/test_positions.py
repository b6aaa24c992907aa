"""Where imported voters and parties land in the space."""

import numpy as np
import pytest

import hkviewer as hk
from tests.files.survey.samples import FRAME, PARTIES, ZERO_TO_TEN
from tests.helpers import ODD_NAMES


def import_with_parties(ends):
    return hk.import_survey(FRAME, {"lr": ends}, spread=False, parties=PARTIES, party_name="name")


@pytest.mark.parametrize(
    ("ends", "spots"), [((0, 10), [1.5, 4.5, 10.5, 0.5]), ((10, 0), [9.5, 6.5, 0.5, 10.5])]
)
def test_voters_and_parties_with_the_same_value_land_on_the_same_spot(ends, spots):
    sim = hk.Simulation(import_with_parties(ends).scenario)
    assert sim.voters[:, 0] * 11 == pytest.approx(spots)
    assert sim.parties.tolist() == sim.voters[[1, 3]].tolist()


@pytest.mark.parametrize("ends", [(0, 10), (10, 0)])
def test_a_party_without_a_position_is_dropped(ends):
    imported = import_with_parties(ends)
    assert hk.Simulation(imported.scenario).party_names == ODD_NAMES[:2]
    assert imported.report.parties_dropped == 1


@pytest.mark.parametrize("ends", [(0, 10), (10, 0)])
def test_the_space_has_walls(ends):
    imported = import_with_parties(ends)
    assert imported.scenario.space.boundary == "reflective"


def test_the_parties_to_keep_may_be_an_array():
    imported = hk.import_survey(
        FRAME,
        {"lr": ZERO_TO_TEN},
        parties=FRAME,
        party_name="town",
        keep_parties=np.array(["Oslo", "Riga"]),
    )
    assert imported.report.parties == ["Oslo", "Riga"]


def test_coarse_answers_fill_their_bins():
    imported = hk.import_survey(np.repeat([1, 7, 7], 400), {"x": (1, 7)})
    voters = hk.Simulation(imported.scenario).voters
    counts, _ = np.histogram(voters, bins=7, range=(0, 1))
    assert counts.tolist() == [400, 0, 0, 0, 0, 0, 800]
    assert len(np.unique(voters)) == 1200


def test_fine_answers_keep_their_places_on_the_named_axes():
    answers = np.random.default_rng(0).uniform(-1, 1, (50, 2))
    imported = hk.import_survey(answers, {"a": (-1, 1), "b": (-1, 1)})
    assert hk.Simulation(imported.scenario).voters == pytest.approx((answers + 1) / 2)
    assert imported.scenario.space.axes == ("a", "b")
