"""The mean field that is solved alongside a run."""

import numpy as np

from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests.helpers import small


def in_32_bins(density):
    return density.reshape(32, -1).mean(axis=1)


def test_the_live_mean_field_keeps_up_with_the_voters():
    timeline = Timeline(small(**{"voters.count": 20_000}))
    request = SnapshotRequest(mean_field=True)
    timeline.snapshot(request)  # This starts the field.

    timeline.seek(500)

    snapshot = timeline.snapshot(request)
    solved = in_32_bins(snapshot.mean_field)
    counted = in_32_bins(snapshot.density)
    assert np.abs(counted - 1).mean() > 0.4
    assert np.abs(counted - solved).mean() < 0.06
