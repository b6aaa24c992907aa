import pickle
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.gui.state.error_messages import window_message
from tests.helpers import small


def error_of(work):
    with pytest.raises(hk.InputError) as caught:
        work()
    return caught.value


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"model.r_vv": -1}, "model.r_vv", -1),
        ({"model.r_v": 1}, "model.r_v", 1),
        ({"voters.count": 1.5}, "voters.count", 1.5),
        ({"space.boundary": "round"}, "space.boundary", "round"),
        ({"parties.Left.position": [7]}, "parties[0].position", [7]),
        ({"run.dt": 5}, "run.dt", 5),
        ({"events": [{"time": 1, "set": {"model.sigma_v": "x"}}]}, "model.sigma_v", "x"),
    ],
)
def test_an_error_carries_its_key_value_and_mend(changes, key, value):
    error = pickle.loads(pickle.dumps(error_of(lambda: small().replace(changes))))
    assert (error.key, error.value) == (key, value)
    assert error.mend and str(error).lower().endswith(error.mend.lower())


def test_the_file_is_added_and_the_rest_kept():
    Path("a.toml").write_text("[model]\nr_vv = -1")
    error = error_of(lambda: hk.load("a.toml"))
    assert (error.source, error.key, error.value) == ("a.toml", "model.r_vv", -1)
    assert str(error) == "a.toml: model.r_vv is -1, but it cannot be negative. Use 0 or more."


def test_the_window_says_fields_by_their_labels_and_leaves_peoples_words_alone():
    twins = [{"name": "run.dt (--x)", "position": [0.5]}] * 2
    said = [
        window_message(error_of(work))
        for work in (
            lambda: small(**{"run.dt": 5}),
            lambda: small(parties=twins),
            lambda: hk.save_movie(small(), "a.mp4", fps=0),
        )
    ]
    assert "(“Peer pressure” + “Party charisma”)" in said[0] and "Make “Time step”" in said[0]
    assert said[1].startswith("Two parties have the name 'run.dt (--x)'")
    assert said[2].startswith("The frame rate is 0")


def test_a_plain_message_is_still_an_error():
    error = hk.InputError("no {good}")
    assert (str(error), error.args, error.key, error.mend) == (
        "no {good}",
        ("no {good}",),
        None,
        "",
    )
