"""The sweep window runs a grid of scenarios, draws it, saves it and opens its runs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint

import hkviewer as hk
from hkviewer.views.plots.sweep_chart import SweepChart
from tests.gui.driver import dialog_of, drop, wait_until
from tests.helpers import small

SIX_RUNS = {"vary": ["model.r_vv=0:0.2:3", "model.sigma_v=0:0.1:2"]}


def open_sweep_window(driver):
    driver.key("Ctrl+P")
    return dialog_of(driver)


def run_six_runs(driver):
    window = open_sweep_window(driver)
    driver.click(window.start)
    wait_until(lambda: len(window.results) == 6 and window.save.isEnabled())
    return window


def test_theory_is_shown_before_any_run(app):
    window = open_sweep_window(app("phase-strength"))
    wait_until(lambda: not window.predictor.task)

    chart = window.chart_grid.chart
    assert not window.results
    assert np.isfinite(chart.predicted).mean() > 0.9
    assert any("theory" in curve.label for curve in chart.curves)


def test_a_click_on_a_cell_opens_the_very_run_that_the_table_has(app, answers):
    driver = app(small(sweep=SIX_RUNS))
    window = run_six_runs(driver)
    answers.append("a.csv")
    driver.click(window.save)
    row = pd.read_csv("a.csv").iloc[-1]

    chart = window.chart_grid.chart
    last_cell = QPoint(round(float(chart.px(0.2))), round(float(chart.py(0.1))))
    driver.click(window.chart_grid.viewport(), last_cell)

    assert driver.scenario.model.r_vv == 0.2
    assert driver.scenario.model.sigma_v == 0.1
    assert driver.scenario.run.seed == row["seed"]
    assert chart.summary.mean[2, 1] == pytest.approx(row["d_hat"])


def test_the_exported_figure_holds_the_scenario(app, answers):
    scenario = small(sweep=SIX_RUNS)
    driver = app(scenario)
    window = run_six_runs(driver)

    answers.append("a.pdf")
    driver.click(window.export)

    assert hk.load("a.pdf") == scenario


def test_a_saved_table_opens_in_another_window(app, answers):
    driver = app(small(sweep=SIX_RUNS))
    window = run_six_runs(driver)
    answers.append("a.csv")
    driver.click(window.save)

    other = app(small())
    drop(other, "a.csv")

    assert len(dialog_of(other).results) == 6


def test_a_chosen_slice_of_three_parameters_is_shown(app):
    vary = ["model.r_pv=0.1,0.4", "model.sigma_v=0.01,0.1", "model.mu_pv=0.5,1"]
    driver = app(small(**{"sweep.vary": vary, "run.duration": 0.5}))
    window = open_sweep_window(driver)
    driver.click(window.start)
    wait_until(lambda: len(window.results) == 8 and not window.background.task)

    driver.key("Down", window.slice_choosers["model.mu_pv"])

    results = {result.cell.index: result for result in window.results}
    assert window.chart_grid.chart.summary.mean[1, 0] == results[1, 0, 1].values["d_hat"]


def test_a_stored_sweep_of_listed_values_resumes(app):
    values = [0.01, 0.02, 0.3]
    hk.run_sweep(small(), {"model.r_vv": values, "model.sigma_v": (0, 0.1, 2)}, output="a.csv")
    path = Path("a.csv").absolute()
    whole = path.read_bytes()
    first_lines = whole.splitlines(keepends=True)[:3]
    path.write_bytes(b"".join(first_lines))

    driver = app(small())
    driver.window.tools.open_file(path)
    window = driver.window.tools.sweep_window
    driver.click(window.start)
    wait_until(lambda: not window.background.task)

    assert path.read_bytes() == whole
    assert list(window.chart_grid.chart.ticks[0].items()) == list(enumerate(values))


@pytest.fixture
def drawn_themes(monkeypatch):
    """The name of the theme of each drawing of a sweep's chart."""
    names = []
    show_results = SweepChart.show_results

    def record(chart, results, measure, theme, predicted):
        names.append(theme.name)
        show_results(chart, results, measure, theme, predicted)

    monkeypatch.setattr(SweepChart, "show_results", record)
    return names


def closed_sweep_window(driver):
    window = open_sweep_window(driver)
    assert window.close()
    wait_until(lambda: not window.predictor.task)
    driver.activate()
    return window


def test_a_closed_sweep_window_is_not_redrawn(app, drawn_themes):
    driver = app(small(sweep=SIX_RUNS))
    closed_sweep_window(driver)
    drawn_themes.clear()
    driver.key("Ctrl+D")
    driver.key("Ctrl++")
    assert not drawn_themes


def test_a_sweep_window_opens_again_in_the_present_theme(app, drawn_themes):
    driver = app(small(sweep=SIX_RUNS))
    closed_sweep_window(driver)
    driver.key("Ctrl+D")
    open_sweep_window(driver)
    assert drawn_themes[0] != drawn_themes[-1] == driver.window.view_options.theme.name
