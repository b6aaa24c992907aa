"""A new name reaches everything in a scenario that holds the old one."""

import pytest

import hkviewer as hk
from hkviewer.scenario import edits, naming
from tests.helpers import ODD_NAMES, eventful, small, state_of


@pytest.mark.parametrize("name", [*ODD_NAMES, "Dr. Who"])
def test_a_sweep_goes_on_varying_a_renamed_party(name):
    ranges = ["parties.Left.r_pv=0.1,0.2", "parties.Right.r_pv=0.1,0.2"]
    renamed = small(sweep={"vary": ranges}).replace({"parties.Left.name": name})
    assert [vary.key for vary in renamed.sweep.vary] == [
        f"parties.{name}.r_pv",
        "parties.Right.r_pv",
    ]


def test_a_sweep_goes_on_varying_a_renamed_group():
    scenario = hk.load("radicals").replace({"sweep": {"vary": ["voters.groups.Radicals.r_vv=0,1"]}})
    renamed = naming.rename_group(scenario, "Radicals", "Few")
    assert renamed.sweep.vary[0].key == "voters.groups.Few.r_vv"


def test_the_comparison_takes_a_groups_new_name():
    renamed = naming.rename_group(hk.load("radicals"), "Radicals", "Few")
    assert [group.name for group in renamed.comparison.voters.groups] == ["Moderates", "Few"]


def test_the_comparison_takes_a_partys_new_name():
    scenario = edits.with_comparison(small(), small(**{"model.r_pv": 0.3}))
    assert naming.rename_party(scenario, "Left", "Red").comparison.parties[0].name == "Red"


def test_the_comparison_keeps_a_name_if_it_has_the_new_one_already():
    scenario = edits.with_comparison(small(), small().with_party("Red", [0.5]))
    other = naming.rename_party(scenario, "Left", "Red").comparison
    assert [party.name for party in other.parties] == ["Left", "Right", "Red"]


def test_renaming_and_recolouring_change_no_result():
    renamed = naming.rename_group(eventful(), "Open", "Wide")
    renamed = naming.rename_party(renamed, "Left", "Red")
    renamed = naming.recolour(renamed, "New", "#123456")
    assert state_of(renamed, 200) == state_of(eventful(), 200)
