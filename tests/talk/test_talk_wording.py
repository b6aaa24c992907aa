"""The shipped talks are of a lecture's length, and their captions suit an audience."""

import pytest

import hkviewer as hk
from hkviewer.scenario.presets import TALKS


@pytest.fixture(scope="module", params=TALKS)
def talk(request):
    return hk.load_talk(request.param)


def test_a_talk_takes_five_to_ten_minutes(talk):
    assert 300 <= talk.seconds <= 600


def test_every_scene_has_captions_and_notes(talk):
    for scene in talk.scenes:
        assert scene.captions, scene.title
        assert scene.notes, scene.title


def test_every_scene_asks_something(talk):
    for scene in talk.scenes:
        words = " ".join(scene.captions.values())
        assert any(sign in words for sign in ("?", "Predict", "Try")), scene.title


def test_no_caption_uses_a_symbol(talk):
    for scene in talk.scenes:
        words = " ".join(scene.captions.values())
        assert not set(words) & set("μσγ_")


def test_no_caption_says_that_something_is_about_to_happen_while_it_does(talk):
    for scene in talk.scenes:
        scenario = scene.scenario
        action_steps = [scenario.step_at(event.time) for event in scenario.events if event.action]
        for step, caption in scene.captions.items():
            later_steps = [other for other in scene.captions if other > step]
            replaced_at = min(later_steps, default=scene.last_step)
            if any(action_step < replaced_at for action_step in action_steps):
                assert "about to" not in caption
                assert "will now" not in caption
