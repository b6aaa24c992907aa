"""A scene's movie stands still at each caption, for long enough to read it."""

import hkviewer as hk
from tests.helpers import small
from tests.talk.short_talk import short_talk


def test_a_movie_waits_at_each_caption_within_its_length():
    scene = short_talk().scenes[0]
    steps = scene.frame_steps(30)
    assert len(steps) == 60
    assert steps == sorted(steps)
    assert 10 < steps.count(0) < 20
    assert 10 < steps.count(100) < 20
    assert len(set(steps)) >= 30


def test_a_movie_waits_longer_at_a_longer_caption():
    captions = [[0, "Short"], [2, "A caption that takes the room much longer to read"]]
    scene = {"scenario": small(), "end": 4, "seconds": 20, "captions": captions}
    talk = hk.Talk.from_dict({"scenes": [scene]})
    steps = talk.scenes[0].frame_steps(30)
    assert steps.count(0) >= 30
    assert steps.count(100) > 2 * steps.count(0)
