"""Zooming, following, colouring and comparing, with real mouse and key events."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import hkviewer as hk
from hkviewer.gui.export.export_dialog import ExportDialog
from hkviewer.gui.sweep.sweep_window import SweepWindow
from hkviewer.scenario.types import Key
from tests.gui.driver import LEFT, wait_until
from tests.helpers import shown_by, small, state_of


def wheel(d, point, notches):
    d.wheel(point, notches)
    d.settle()


def at_time(app, scenario, time):
    d = app(scenario)
    d.pause()
    d.scrub(time)
    return d


def test_the_wheel_zooms_about_the_pointer_and_time_axes_stay_linked(app):
    d = at_time(app, "party-base", 80)
    pane, options = d.run_view.pane, d.window.view_options
    wheel(d, d.point(0.25), 12)
    (start, end), (low, high) = pane.space_time.x_range, pane.space_time.y_range
    assert (end - start, high - low) == pytest.approx((100 / 1.25**12, 1 / 1.25**12))
    assert (0.25 - low) / (high - low) == pytest.approx(0.25, abs=0.05)
    assert pane.diagnostics.x_range == (start, end) and pane.profile.y_range == (low, high)
    wait_until(lambda: d.snapshot.details and d.player.complete)
    assert set(np.diff(d.snapshot.details[-1].trace.steps)) == {1}
    corner = pane.space_time.area.bottomLeft().toPoint() + QPoint(20, -20)
    QTest.mousePress(d.canvas, LEFT, pos=corner)
    QTest.mouseMove(d.canvas, corner + QPoint(100, 0))
    d.release()
    moved = 100 * (end - start) / pane.space_time.area.width()
    assert options.zoom.time == pytest.approx((start - moved, end - moved))
    assert not d.scenario.events and d.snapshot.time == pytest.approx(80, abs=0.2)
    d.key("Ctrl+0")
    assert pane.space_time.x_range == (0, 100) and not options.zoom


def test_keys_and_a_pinch_zoom_and_a_party_is_dragged_while_zoomed(app):
    d = at_time(app, small("consensus-2d"), 5)
    compass = d.run_view.pane.compass
    d.key("]")
    name = d.window.view_options.selected
    for _ in range(3):
        d.key("Ctrl+=")
    assert np.ptp(compass.x_range) == pytest.approx(1 / 8) and compass.shows(d.place_of(name))
    goal = np.mean(compass.x_range) + 0.02, np.mean(compass.y_range) - 0.01
    d.drag(name, *goal)
    assert d.place_of(name) == pytest.approx(goal, abs=5e-4)
    low = compass.y_range[0]
    d.key("Alt+Up")
    assert compass.y_range[0] == pytest.approx(low + 1 / 40)
    at, kind = compass.area.center(), Qt.NativeGestureType.ZoomNativeGesture
    pinch = QNativeGestureEvent(
        kind, QPointingDevice.primaryPointingDevice(), 2, at, at, at, 1.0, QPointF()
    )
    QApplication.sendEvent(d.canvas, pinch)
    assert np.ptp(compass.x_range) == pytest.approx(1 / 16)


def test_a_click_on_a_time_plot_seeks_and_the_pointer_reads_it(app):
    d = at_time(app, "party-base", 80)
    chart = d.run_view.pane.diagnostics
    at = QPointF(float(chart.px(30)), chart.area.center().y())
    QTest.mouseMove(d.canvas, at.toPoint())
    assert d.run_view.view_state.pointer
    words = " ".join(text for text, _ in d.run_view.crosshair.lines())
    assert f"{hk.Simulation(d.scenario).run(30).diagnostics().q_vv:.2f}" in words
    d.click(d.canvas, at.toPoint())
    wait_until(lambda: d.snapshot.time == pytest.approx(30, abs=0.3))


def test_a_clicked_voter_is_followed_until_escape(app):
    d = at_time(app, small("consensus-2d"), 5)
    voters, parties = d.snapshot.state.voters, d.snapshot.state.parties
    voter = int(np.linalg.norm(voters[:, None] - parties, axis=2).min(axis=1).argmax())
    d.click(d.canvas, d.point(*voters[voter]))
    wait_until(lambda: d.snapshot.influence and d.player.complete)
    sim = hk.Simulation(d.scenario)
    assert d.snapshot.details[-1].trace.path[0] == pytest.approx(sim.voters[voter])
    sim.step(d.snapshot.step)
    assert d.snapshot.influence.forces["mu_vv"] == pytest.approx(sim.forces().vv[voter])
    d.key("V")
    wait_until(lambda: d.snapshot.influence.agent == (voter + 1) % 200)
    d.key("Esc")
    wait_until(lambda: d.snapshot.influence is None)


def test_pointing_at_a_radius_slider_shows_that_radius(app):
    d = at_time(app, small("consensus-2d"), 5)
    rows, before = d.control_tabs.model.rows, d.run_view.grab().toImage()
    QTest.mouseMove(d.window.windowHandle(), rows["r_pv"].mapTo(d.window, QPoint(20, 10)))
    wait_until(lambda: d.run_view.view_state.radius == "r_pv")
    assert d.run_view.grab().toImage() != before
    QTest.mouseMove(d.window.windowHandle(), rows["mu_pv"].mapTo(d.window, QPoint(20, 10)))
    wait_until(lambda: d.run_view.view_state.radius is None)


def test_the_melting_mark_follows_sliders_and_scenarios(app):
    d = at_time(
        app,
        hk.load("party-base").replace({"model.mu_vp": 0, "model.mu_pp": 0, "model.sigma_p": 0}),
        0,
    )
    rows = d.control_tabs.model.rows

    def marked():
        return (rows["sigma_v"].slider.mark or (0, ""))[1]

    wait_until(lambda: marked() == "σ_melt = 0.0863")
    d.type(rows["r_pv"].entry, "0.35")
    expected = hk.Simulation(d.scenario).theory().stability.sigma_melt
    wait_until(lambda: marked() == f"σ_melt = {expected:.3g}")
    theory = d.tab(d.control_tabs.theory)
    wait_until(lambda: theory.contrast.curves)
    curve, _, bound, run = theory.contrast.curves
    assert np.interp(expected, curve.x, curve.y) == pytest.approx(0.2, abs=0.005)
    assert bound.x[0] > expected and run.x == [0.04]
    d.window.document.history.setClean()
    d.window.file_actions.open("stubborn-voters")
    wait_until(lambda: "noise of their own" in theory.melting_text.text())


def test_the_noise_slider_shows_the_band_between_forming_and_melting(app):
    row = at_time(app, hk.load("classical"), 0).control_tabs.model.rows["sigma_v"]
    wait_until(lambda: row.slider.mark)
    mark = row.slider.mark
    band = np.array([mark.band_start, mark.place]) * row.parameter.slider
    assert band == pytest.approx([0.0358, 0.0426], abs=1e-4)
    assert mark.text == "form 0.0358, melt 0.0426"


def test_the_theory_tab_shows_both_branches_with_the_run_on_one(app):
    changes = {"model.sigma_v": 0.039, "voters.positions": np.full((3000, 1), 0.5)}
    d = app(hk.load("classical").replace(changes | {"run.duration": 40}))
    d.pause()
    d.scrub(40)
    theory = d.tab(d.control_tabs.theory)
    wait_until(lambda: theory.contrast.curves)
    _, from_cluster, from_even, run = theory.contrast.curves
    assert run.y[0] == pytest.approx(np.interp(0.039, from_cluster.x, from_cluster.y), abs=0.04)
    assert np.interp(0.039, from_even.x, from_even.y) < 0.01
    assert "between the two" in theory.melting_text.text()


def test_a_comparison_goes_side_by_side_and_is_saved_with_the_view(app, answers):
    d = at_time(app, original := small(), 10)
    d.scrub(3)
    d.window.editor.set_value(Key("model", "", "r_pv"), 0.5)
    d.key("S")
    d.key("C")
    d.scrub(8)
    wait_until(lambda: d.snapshot.beside and d.player.complete)
    assert shown_by(d.snapshot.beside) == state_of(original, d.snapshot.step)
    wheel(d, d.point(0.4), 3)
    left, right = (pane.space_time for pane in d.run_view.panes)
    assert (left.x_range, left.y_range) == (right.x_range, right.y_range) != ((0, 10), (0, 1))
    answers.append("a.toml")
    d.key("Ctrl+S")
    saved = hk.load("a.toml")
    assert (saved.comparison, saved.view.colour, saved.view.show) == (
        original,
        "vote",
        ("side-by-side",),
    )
    d.window.file_actions.open("classical")
    d.settle()
    assert not (d.player.comparison or d.window.view_options.zoom)
    d.window.file_actions.open("a.toml")
    wait_until(lambda: d.snapshot and d.snapshot.beside and len(d.player.comparison.trace.steps))
    assert d.snapshot.request.colour == "vote"


def test_an_export_takes_the_present_view(app, answers):
    d = at_time(app, small(), 10)
    for key in ("Ctrl+=", "V", "L", "Ctrl+E"):
        d.key(key)
    dialog, requests = d.window.findChild(ExportDialog), []
    dialog.requested.disconnect()
    dialog.requested.connect(requests.append)
    wait_until(lambda: not dialog.preview.image.isNull())
    answers.append("a.mp4")
    d.click(dialog.export)
    options, seen = requests[0].options, d.window.view_options
    assert (options.view.zoom, options.view.follow) == (seen.zoom, seen.follow)
    assert "landscape" in options.view.layers and (options.start, options.end) == (5, 10)


def test_a_notice_covers_nothing(app):
    d = app("germany")
    assert d.notice.isVisible()
    assert d.run_view.pane.compass.area.bottom() + 2.9 * d.run_view.plot_style.em < d.notice.y()
    d.key("Esc")
    assert d.run_view.reserved == 0


def test_a_sweep_shows_theory_before_any_run(app):
    d = app("phase-strength")
    d.key("Ctrl+P")
    window = d.window.findChild(SweepWindow)
    wait_until(lambda: not window.predictor.task)
    chart = window.chart_grid.chart
    assert not window.results and np.isfinite(chart.predicted).mean() > 0.9
    assert any("theory" in curve.label for curve in chart.curves)


def test_a_zoomed_time_axis_keeps_up_with_a_playing_run(app):
    d = at_time(app, "party-base", 10)
    for _ in range(5):
        d.key("Ctrl+=")
    d.key("Space")
    d.run_on(200)
    d.pause()
    start, end = d.window.view_options.zoom.time
    assert start > 10 and end - start == pytest.approx(100 / 32)


def test_a_new_space_ends_the_zoom_and_undo_brings_the_comparison_back(app):
    d = at_time(app, small(**{"comparison.model.r_pv": 0.5}), 5)
    for key in ("L", "S", "V", "Ctrl+="):
        d.key(key)
    d.settle()
    d.window.editor.set_up("more issues", {"space.dimensions": 3})
    d.settle()
    assert not (d.notice.isVisible() or d.window.view_options.zoom or d.player.comparison)
    d.key("Ctrl+Z")
    wait_until(lambda: d.snapshot and d.snapshot.beside)
    assert d.snapshot.beside.scenario.model.r_pv == 0.5


@pytest.mark.parametrize(("before", "after"), [(2, 1), (3, 1), (1, 2)])
def test_dragging_a_chart_that_has_gone_moves_nothing(app, before, after):
    d = app(small("classical", **{"space.dimensions": before}))
    d.pause()
    QTest.mousePress(d.canvas, LEFT, pos=d.point(*[0.5, 0.5][:before]))
    d.window.editor.set_up("other issues", {"space.dimensions": after})
    d.settle()
    d.key("Ctrl+=")
    d.settle()
    zoom = d.window.view_options.zoom
    QTest.mouseMove(d.canvas, d.canvas.rect().center() + QPoint(40, 90))
    assert d.window.view_options.zoom == zoom


def test_other_seeds_arrive_as_a_band_whose_outlier_can_be_watched(app):
    d = at_time(app, small(**{"run.duration": 2}), 2)
    seeds, chart = d.window.band_runner, d.run_view.pane.diagnostics
    d.key("T")
    wait_until(lambda: seeds.band and not seeds.running)
    assert "30 other seeds" in d.notice.words.text() and "Most votes" in d.notice.words.text()
    _, curve = chart.spreads()[1][1].outliers[0]
    at = QPointF(float(chart.px(seeds.band.times[60])), float(chart.py(curve[60]))).toPoint()
    seed = chart.outlier_at(QPointF(at))
    d.click(d.canvas, at)
    d.settle()
    assert d.scenario.run.seed == seed != 1 and d.run_view.view_state.band
    d.key("Shift+T")
    d.pause()
    assert d.scenario.run.seed != seed
    d.drag("Left", 0.5)
    assert not (seeds.band or d.notice.isVisible())


def test_the_sweep_window_shows_a_chosen_slice(app):
    vary = ["model.r_pv=0.1,0.4", "model.sigma_v=0.01,0.1", "model.mu_pv=0.5,1"]
    d = app(small(**{"sweep.vary": vary, "run.duration": 0.5}))
    d.key("Ctrl+P")
    window = d.window.findChild(SweepWindow)
    d.click(window.start)
    wait_until(lambda: len(window.results) == 8 and not window.background.task)
    d.key("Down", window.held["model.mu_pv"])
    last = next(r for r in window.results if r.cell.index == (1, 0, 1))
    assert window.chart_grid.chart.summary.mean[1, 0] == last.values["d_hat"]


def test_a_figure_for_print_has_a_title_only_if_its_box_is_ticked_again(app):
    d = at_time(app, small(), 5)
    d.key("Ctrl+Shift+E")
    dialog = d.window.findChild(ExportDialog)
    title = dialog.layers["title"]
    d.key("Down", dialog.paper)
    assert not title.isChecked()
    d.key("Up", dialog.paper)
    assert title.isChecked() and not dialog.dpi.isVisible()
    d.key("Down", dialog.paper)
    d.click(title)
    d.key("Down", dialog.paper)
    options = dialog._options()
    assert options.printed and "title" in options.view.layers
    d.key("Esc", dialog)


def test_the_dialog_makes_a_compass_for_one_column_upright(app):
    d = at_time(app, hk.load("aggregators"), 1)
    d.key("Ctrl+Shift+E")
    dialog = d.window.findChild(ExportDialog)
    d.key("Down", dialog.paper)
    wait_until(lambda: dialog.preview.image.height() > dialog.preview.image.width())
    assert not dialog.picture_size.isVisible()
    d.key("Esc", dialog)


def test_the_dialog_exports_a_figure_for_print(app, answers):
    d = at_time(app, small(), 5)
    d.key("Ctrl+Shift+E")
    dialog = d.window.findChild(ExportDialog)
    d.key("Down", dialog.paper)
    wait_until(lambda: dialog.dpi.isVisible() and not dialog.preview.image.isNull())
    answers.append("a.png")
    d.click(dialog.export)
    wait_until(lambda: "Exported" in d.notice.words.text())
    assert Image.open("a.png").width == round(85 / 25.4 * 300)
