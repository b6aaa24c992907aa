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

SPAN = (0.2, 0.4)
VOTER = 3
BUDGETS = [0, 20_000, 10**8]


def zoomed_request(scenario, times):
    zoom = parse_zoom({"time": times, "x1": SPAN}, scenario.space)
    return SnapshotRequest(zoom=zoom, follow=VOTER)


def timeline_at_end(scenario, **options):
    timeline = Timeline(scenario, **options)
    timeline.seek(scenario.steps)
    return timeline


def detail_of(source, request):
    source.aim(request)
    assert source.refine()
    return source.snapshot(request).details[-1].trace


def assert_true_to_the_run(trace, scenario, span, voter):
    sim = hk.Simulation(scenario)
    for step, density, place in zip(trace.steps, trace.density, trace.path, strict=True):
        sim.step(int(step) - sim.steps)
        counts, _ = np.histogram(sim.voters, BINS, span)
        assert density.sum(axis=0) * len(sim.voters) / BINS == pytest.approx(counts, abs=1e-3)
        assert place == sim.voters[voter]


@pytest.mark.parametrize("budget", BUDGETS)
def test_a_zoom_is_recomputed_at_every_step(budget):
    scenario = small(**{"run.duration": 100})
    timeline = timeline_at_end(scenario, budget=budget)
    request = zoomed_request(scenario, times=(60, 62))

    trace = detail_of(timeline, request)

    assert timeline.step == scenario.steps
    assert set(range(3000, 3101)) <= set(trace.steps)
    assert np.diff(timeline.snapshot(request).trace.steps)[0] > 1  # The main trace is coarser.
    assert_true_to_the_run(trace, scenario, SPAN, VOTER)


@pytest.mark.parametrize("budget", BUDGETS)
def test_a_zoom_follows_an_edit(budget):
    scenario = small(**{"run.duration": 100})
    timeline = timeline_at_end(scenario, budget=budget)
    request = zoomed_request(scenario, times=(60, 62))
    detail_of(timeline, request)

    edited = scenario.replace({"events": [{"time": 61, "set": {"model.sigma_v": 0.3}}]})
    timeline.revise(edited)
    timeline.seek(edited.steps)

    assert_true_to_the_run(detail_of(timeline, request), edited, SPAN, VOTER)


def test_a_recording_is_zoomed_as_finely_as_its_frames():
    scenario = small()
    hk.save_data(scenario, "a.h5", every=0.1)
    with Recording("a.h5") as recording:
        trace = detail_of(recording, zoomed_request(scenario, times=(2, 4)))
    assert set(range(100, 201, 5)) <= set(trace.steps)
    assert_true_to_the_run(trace, scenario, SPAN, VOTER)


def assert_classes_keep_their_voters(scenario, colouring, classes):
    detail = detail_of(timeline_at_end(scenario), SnapshotRequest(colour=colouring))
    final_opinions = hk.Simulation(scenario).run().voters
    for index, density in enumerate(detail.density[-1]):
        counts, _ = np.histogram(final_opinions[classes == index], BINS, (0, 1))
        assert density * 200 / BINS == pytest.approx(counts, abs=1e-3)


def test_the_colour_of_a_group_stays_with_its_voters():
    scenario = small("stubborn-voters")
    assert_classes_keep_their_voters(scenario, "group", hk.Simulation(scenario).groups)


def test_the_colour_of_a_starting_opinion_stays_with_its_voters():
    scenario = small("stubborn-voters")
    starting_opinions = hk.Simulation(scenario).voters[:, 0]
    assert_classes_keep_their_voters(scenario, "start", (starting_opinions * 9).astype(int))
