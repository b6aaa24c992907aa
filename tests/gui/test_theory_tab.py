"""The Theory tab, and the mark that theory puts on the noise slider."""

import numpy as np
import pytest

import hkviewer as hk
from tests.gui.driver import wait_until

STILL_PARTIES = {"model.mu_vp": 0, "model.mu_pp": 0, "model.sigma_p": 0}


def at_the_start(app, scenario):
    driver = app(scenario)
    driver.pause_at(0)
    return driver


def melting_noise(scenario):
    return hk.Simulation(scenario).theory().stability.sigma_melt


def test_the_verdict_on_consensus_follows_the_run(app):
    driver = at_the_start(app, "deterministic-consensus")
    theory = driver.tab(driver.control_tabs.theory)
    driver.unfold(theory.consensus)
    wait_until(lambda: "✗ R &gt; diam E (corrected)" in theory.consensus_text.text())

    driver.scrub(20)
    wait_until(lambda: "Consensus is guaranteed" in theory.consensus_text.text())


def test_the_mean_field_can_be_switched_on(app):
    driver = app("deterministic-consensus")
    driver.pause_at(20)
    theory = driver.tab(driver.control_tabs.theory)
    driver.unfold(theory.mean_field)

    driver.click(theory.switches["mean-field"])

    wait_until(lambda: driver.snapshot.mean_field is not None)


def test_the_melting_mark_moves_down_when_the_parties_pull_less(app):
    driver = app("deterministic-consensus")
    driver.pause_at(20)
    rows = driver.control_tabs.model.rows
    slider = rows["sigma_v"].slider
    wait_until(lambda: slider.mark)
    before = slider.mark.place

    driver.type(rows["mu_pv"].entry, "0.01")

    wait_until(lambda: slider.mark.place < before)


def test_the_melting_mark_names_the_noise_that_theory_gives(app):
    driver = at_the_start(app, hk.load("party-base").replace(STILL_PARTIES))
    rows = driver.control_tabs.model.rows
    slider = rows["sigma_v"].slider
    wait_until(lambda: slider.mark and slider.mark.text == "σ_melt = 0.0863")

    driver.type(rows["r_pv"].entry, "0.35")

    expected = melting_noise(driver.scenario)
    wait_until(lambda: slider.mark and slider.mark.text == f"σ_melt = {expected:.3g}")


def test_the_contrast_curve_falls_to_a_fifth_at_the_melting_noise(app):
    scenario = hk.load("party-base").replace(STILL_PARTIES | {"model.r_pv": 0.35})
    driver = at_the_start(app, scenario)
    theory = driver.tab(driver.control_tabs.theory)
    wait_until(lambda: theory.contrast.curves)

    curve, _, bound, run = theory.contrast.curves
    expected = melting_noise(scenario)
    assert np.interp(expected, curve.x, curve.y) == pytest.approx(0.2, abs=0.005)
    assert bound.x[0] > expected
    assert run.x == [0.04]


def test_the_words_on_melting_follow_the_scenario_that_is_opened(app):
    driver = at_the_start(app, "party-base")
    theory = driver.tab(driver.control_tabs.theory)
    wait_until(lambda: theory.contrast.curves)

    driver.window.file_actions.open("stubborn-voters")

    wait_until(lambda: "noise of their own" in theory.melting_text.text())


def test_the_noise_slider_shows_the_band_between_forming_and_melting(app):
    driver = at_the_start(app, "classical")
    row = driver.control_tabs.model.rows["sigma_v"]
    wait_until(lambda: row.slider.mark)

    mark = row.slider.mark
    band = np.array([mark.band_start, mark.place]) * row.parameter.slider
    assert band == pytest.approx([0.0358, 0.0426], abs=1e-4)
    assert mark.text == "form 0.0358, melt 0.0426"


def test_both_branches_are_shown_with_the_run_on_one(app):
    one_cluster = np.full((3000, 1), 0.5)
    changes = {"model.sigma_v": 0.039, "voters.positions": one_cluster, "run.duration": 40}
    driver = app(hk.load("classical").replace(changes))
    driver.pause_at(40)
    theory = driver.tab(driver.control_tabs.theory)
    wait_until(lambda: theory.contrast.curves)

    _, from_cluster, from_even, run = theory.contrast.curves
    assert run.y[0] == pytest.approx(np.interp(0.039, from_cluster.x, from_cluster.y), abs=0.04)
    assert np.interp(0.039, from_even.x, from_even.y) < 0.01
    assert "between the two" in theory.melting_text.text()
