"""A followed voter or party has its forces named and measured."""

import pytest

import hkviewer as hk
from tests import reference as ref
from tests.views.figures import words_in

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def scenario():
    """The first voter hears one other voter and the party, each 0.1 away."""
    voters = [[0.5], [0.6], [0.9]]
    parties = [[0.4]]
    return ref.quiet(voters, parties, periodic=False, mu_vv=3, r_vv=0.2, mu_pv=2, r_pv=0.2)


def test_a_followed_voter_has_its_forces_measured(scenario):
    words = words_in(scenario, follow=0, times=[0])
    assert "Peer pressure 0.1" in words
    assert "Party charisma 0.2" in words
    assert "Listens to 1 voter" in words


def test_a_followed_party_has_its_forces_named(scenario):
    assert "Vote chasing" in words_in(scenario, follow=scenario.parties[0].name, times=[0])


def test_the_legend_says_when_the_followed_voter_is_out_of_view(scenario):
    assert "out of view" in words_in(scenario, follow=0, times=[0], zoom="x1=0:0.3")


@pytest.mark.parametrize("absent", [3, "Nobody"])
def test_an_absent_agent_cannot_be_followed(scenario, absent):
    with pytest.raises(hk.InputError, match=r"follow|party"):
        words_in(scenario, follow=absent)
