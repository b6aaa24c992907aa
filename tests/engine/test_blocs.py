"""Where the voters of a bloc start, and which groups they join."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.scenario import edits, naming
from tests.helpers import small


def starting_opinions(blocs, count):
    scenario = small(**{"voters.count": count, "voters.blocs": blocs})
    return hk.Simulation(scenario).voters[:, 0]


def test_a_gaussian_bloc_has_its_share_centre_and_std():
    blocs = [{"share": 3, "centre": [0.3], "std": 0.04}, {"centre": [0.8], "std": 0.01}]
    opinions = starting_opinions(blocs, count=20_000)
    left = opinions[opinions < 0.6]
    assert [len(left), left.mean(), left.std()] == pytest.approx([15_000, 0.3, 0.04], abs=1e-3)


def test_a_histogram_is_filled_exactly():
    opinions = starting_opinions([{"histogram": [1, 0, 6, 3]}], count=100)
    assert np.histogram(opinions, 4, (0, 1))[0].tolist() == [10, 0, 60, 30]


def test_points_are_taken_in_proportion_to_their_weights():
    opinions = starting_opinions([{"points": [0.1, 0.9], "weights": [1, 3]}], count=4)
    assert sorted(opinions) == [0.1, 0.9, 0.9, 0.9]


EDGE = {"name": "Edge", "share": 9}


@pytest.fixture
def scenario():
    """A quarter of the voters are in a bloc that is tied to the second of three groups."""
    changes = {
        "space.boundary": "reflective",
        "voters.blocs": [{"share": 3}, {"points": [[1.0]], "group": "Edge"}],
        "voters.groups": [{"name": "A", "share": 2}, EDGE, {"name": "B"}],
    }
    return small(**changes)


def sizes(scenario):
    return np.bincount(hk.Simulation(scenario).groups).tolist()


def test_voters_of_untied_blocs_are_dealt_among_the_other_groups(scenario):
    assert sizes(scenario) == [100, 50, 50]
    shares = np.array([group.share for group in scenario.setup.groups])
    assert shares / shares.sum() == pytest.approx([0.5, 0.25, 0.25])


def test_a_renamed_group_keeps_its_bloc(scenario):
    assert sizes(naming.rename_group(scenario, "Edge", "Rim")) == [100, 50, 50]


def test_the_bloc_of_a_removed_group_is_dealt_among_the_others(scenario):
    assert sizes(edits.remove_group(scenario, "Edge")) == [133, 67]


def test_a_tied_group_can_be_resized(scenario):
    assert sizes(edits.resize_group(scenario, "Edge", 5)) == [50, 125, 25]


def test_placing_groups_keeps_their_sizes(scenario):
    placed = edits.place_group(scenario, "A", [0.2])
    placed = edits.place_group(placed, "B", [0.4])
    assert np.unique(hk.Simulation(placed).voters).tolist() == [0.2, 0.4, 1.0]
    assert sizes(placed) == sizes(edits.place_group(placed, "A", None)) == [100, 50, 50]


def test_untied_voters_get_a_group_of_their_own_if_no_other_is_left(scenario):
    alone = scenario.replace({"voters.groups": [EDGE]})
    assert [group.name for group in alone.voters.groups] == ["Edge", "Others"]
    assert sizes(alone) == [50, 150]
    assert hk.Scenario.from_dict(alone.to_dict()) == alone
