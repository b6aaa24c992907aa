"""An InputError carries its field, value, advice and file, and can be worded for the window."""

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
    raised = error_of(lambda: small().replace(changes))
    error = pickle.loads(pickle.dumps(raised))  # That is how it leaves a child process.
    assert (error.key, error.value) == (key, value)
    assert error.mend
    assert str(error).lower().endswith(error.mend.lower())


def test_an_error_in_a_file_carries_that_file_too():
    Path("a.toml").write_text("[model]\nr_vv = -1")
    error = error_of(lambda: hk.load("a.toml"))
    assert (error.source, error.key, error.value) == ("a.toml", "model.r_vv", -1)
    assert str(error) == "a.toml: model.r_vv is -1, but it cannot be negative. Use 0 or more."


def test_the_window_names_fields_by_their_labels():
    message = window_message(error_of(lambda: small(**{"run.dt": 5})))
    assert "(“Peer pressure” + “Party charisma”)" in message
    assert "Make “Time step”" in message


def test_the_window_leaves_a_name_alone_that_looks_like_a_field():
    twins = [{"name": "run.dt (--x)", "position": [0.5]}] * 2
    message = window_message(error_of(lambda: small(parties=twins)))
    assert message.startswith("Two parties have the name 'run.dt (--x)'")


def test_the_window_names_an_option_without_its_flag():
    message = window_message(error_of(lambda: hk.save_movie(small(), "a.mp4", fps=0)))
    assert message.startswith("The frame rate is 0")


def test_an_error_can_be_made_from_a_plain_message():
    error = hk.InputError("no {good}")
    assert str(error) == "no {good}"
    assert error.args == ("no {good}",)
    assert error.key is None
    assert error.mend == ""
