"""A view checks itself, so a scene and an export refuse the same things in the same words."""

from dataclasses import replace

import pytest

import hkviewer as hk
from hkviewer.views.view_spec import ViewSpec
from tests.helpers import small


def scene_of(scenario, **keys):
    return hk.Talk.from_dict({"scenes": [{"scenario": scenario, **keys}]}).scenes[0]


@pytest.mark.parametrize("follow", ["Lft", 200, -1])
def test_a_scene_and_a_figure_refuse_an_absent_agent_alike(follow):
    with pytest.raises(hk.InputError) as scene_error:
        scene_of(small(), follow=follow)
    with pytest.raises(hk.InputError) as figure_error:
        hk.save_figure(small(), "a.png", follow=follow)
    assert scene_error.value.key == figure_error.value.key == "follow"
    assert str(scene_error.value).endswith(str(figure_error.value))


@pytest.mark.parametrize(
    ("follow", "kept"), [("Left", "Left"), (0, 0), (199, 199), ("Lft", None), (200, None)]
)
def test_only_an_absent_agent_is_dropped(follow, kept):
    assert ViewSpec(follow=follow).without_absent_agent(small()).follow == kept


def test_a_scene_given_another_scenario_takes_its_colour_and_keeps_its_own_zoom():
    scene = scene_of(small(), zoom={"time": [1, 4]})
    other = replace(scene, scenario=small(**{"view.colour": "start"}))
    assert other.view.colour == "start"
    assert other.view.zoom.time == (1, 4)
