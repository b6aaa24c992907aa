"""Zooms, followed voters and colours are worked out from the run itself."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.files.recording import Recording
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.trace import BINS
from hkviewer.playback.zoom import parse_zoom
from tests.helpers import small


def detail_of(source, request):
    source.aim(request)
    assert source.refine()
    return source.snapshot(request).details[-1].trace


def assert_true_to_the_run(trace, scenario, span, voter):
    sim = hk.Simulation(scenario)
    for step, density, place in zip(trace.steps, trace.density, trace.path, strict=True):
        sim.step(int(step) - sim.steps)
        counts = np.histogram(sim.voters, BINS, span)[0]
        assert density.sum(axis=0) * len(sim.voters) / BINS == pytest.approx(counts, abs=1e-3)
        assert place == sim.voters[voter]


@pytest.mark.parametrize("budget", [0, 20_000, 10**8])
def test_a_zoom_is_recomputed_at_every_step_and_follows_edits(budget):
    scenario = small(**{"run.duration": 100})
    timeline = Timeline(scenario, budget)
    timeline.seek(scenario.steps)
    request = SnapshotRequest(zoom=parse_zoom("time=60:62,x1=0.2:0.4", scenario.space), follow=3)
    trace = detail_of(timeline, request)
    assert timeline.step == scenario.steps
    assert (
        set(range(3000, 3101)) <= set(trace.steps)
        and np.diff(timeline.snapshot(request).trace.steps)[0] > 1
    )
    assert_true_to_the_run(trace, scenario, (0.2, 0.4), 3)
    edited = scenario.replace({"events": [{"time": 61, "set": {"model.sigma_v": 0.3}}]})
    timeline.revise(edited)
    timeline.seek(edited.steps)
    assert_true_to_the_run(detail_of(timeline, request), edited, (0.2, 0.4), 3)


def test_a_recording_is_zoomed_as_finely_as_its_frames():
    hk.save_data(scenario := small(), "a.h5", every=0.1)
    request = SnapshotRequest(zoom=parse_zoom("time=2:4,x1=0.2:0.4", scenario.space), follow=3)
    with Recording("a.h5") as recording:
        trace = detail_of(recording, request)
    assert set(range(100, 201, 5)) <= set(trace.steps)
    assert_true_to_the_run(trace, scenario, (0.2, 0.4), 3)


def test_groups_and_starting_opinions_keep_their_voters():
    scenario = small("stubborn-voters")
    sim, timeline = hk.Simulation(scenario), Timeline(scenario)
    timeline.seek(scenario.steps)
    for colouring, classes in (
        ("group", sim.groups),
        ("start", (sim.voters[:, 0] * 9).astype(int)),
    ):
        last = detail_of(timeline, SnapshotRequest(colour=colouring)).density[-1]
        ends = hk.Simulation(scenario).run().voters
        for index, density in enumerate(last):
            counts = np.histogram(ends[classes == index], BINS, (0, 1))[0]
            assert density * 200 / BINS == pytest.approx(counts, abs=1e-3)


@pytest.mark.parametrize(
    "text", ["20:60", "time=5", "time=6:5", "x2=0:1", "x1=0:2", "x1=nan:1", "x1=0.5:0.5", "y=0:1"]
)
def test_a_bad_zoom_is_refused_with_its_mend(text, cli):
    assert "zoom" in cli("figure", "party-base", "-o", "a.png", "--zoom", text, status=2)
