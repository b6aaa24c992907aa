"""Rules of influence, blocs and polls that make no sense are refused."""

import pytest

import hkviewer as hk
from tests.helpers import small


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("model.normalise", "neighbors", "Did you mean 'neighbours'"),
        ("model.influence", [1.0, 1.0], "an outer edge and a weight"),
        ("model.influence", [[1, 1], [0.5, 1]], "edges that rise"),
        ("model.influence", [[2, 1]], "at most 1"),
        ("model.influence", [[k / 5, 1] for k in range(1, 6)], "at most 4"),
        ("model.influence", [[1, 1e9]], "out of range"),
        ("model.influence", [[1, 200]], "greatest weight"),
        ("voters.blocs", [{"group": "Radicals"}], "no such group"),
        ("parties.Left.stands", "no", "true or false"),
        ("run.poll_every", 0, "at least"),
    ],
)
def test_bad_rules_are_refused_by_name(key, value, words):
    with pytest.raises(hk.InputError, match=words):
        small(**{key: value})
