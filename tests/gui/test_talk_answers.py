"""What the window says of respondents when a talk is saved goes by each scene's `voters.origin`."""

import pytest

import hkviewer as hk
from tests.helpers import small

HOLDS = ". The talk holds each imported respondent's answers."
MAY_HOLD = ". The talk lists its voters as points, which may be respondents' answers."


@pytest.mark.parametrize(
    ("origin", "warning"),
    [("survey", HOLDS), ("unknown", MAY_HOLD), (None, MAY_HOLD), ("other", "")],
)
def test_saving_warns_by_the_origin_of_the_voters(app, origin, warning):
    voters = {"positions": [[0.2], [0.7]]}
    if origin:
        voters["origin"] = origin
    listed_voters = {"space": {"axes": ["Taxes"]}, "voters": voters}
    scenes = [{"scenario": small()}, {"scenario": listed_voters, "set": {"model.r_vv": 0.3}}]
    hk.Talk.from_dict({"scenes": scenes}).save("talk.toml")

    driver = app(small())
    driver.window.talks.open("talk.toml")
    driver.key("Ctrl+S")

    assert driver.notice.message_label.text().endswith(f"talk.toml{warning}")
