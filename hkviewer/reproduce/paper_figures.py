"""Every computed figure of Cahill and Gottwald's paper, redrawn, and its numbers beside ours.

In the model's parameters, μ is the strength of a pull, R its radius and σ a noise. A subscript
names the source and then the target, so μ_pv is the parties' pull on voters.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSizeF

from hkviewer.export.image_files import write_canvas
from hkviewer.export.options import SWEEP_SIZE, PictureOptions
from hkviewer.export.saving import save_figure
from hkviewer.export.sweep_figure import write_sweep_figure
from hkviewer.files.loading import load
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.progress import Progress
from hkviewer.reproduce.published_values import comparison_table
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.presets import catalogue
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, check_writable, make_folder, write_text
from hkviewer.sweep import runner
from hkviewer.sweep.plan import Sweep
from hkviewer.theory.stability import Stability
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import LIGHT, Style
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.curves import Curve, Plot
from hkviewer.views.plots.predictions import plot_widths
from hkviewer.views.plots.space_time import SpaceTime
from hkviewer.views.requests import request_for
from hkviewer.views.view_spec import ViewSpec
from hkviewer.views.view_state import ViewState

_CATALOGUE_SECTIONS = {
    "two-parties": "Two parties",
    "three-parties": "Three parties",
    "noiseless": "Without noise",
}
"""The name of each figure's file, and the section of the presets' catalogue that it shows."""
_COMPASS_TIMES = (0, 80, 120, 160, 300, 410, 450, 1000)
_SUFFIXES = (".png", ".pdf")
# A figure is laid out 1,000 pixels wide, and written at twice that. At 300 dpi that is 170 mm.
_PAGE_WIDTH = 1000
_DPI = 300
_WIDTH_MM = 170
_COARSE_STRIDE = 5
"""Unless the full grids are asked for, every fifth published value is taken."""


def reproduce(path: PathLike, full: bool, progress: Progress) -> str:
    """Write the paper's figures, and a table of its numbers beside ours.

    Args:
        path: The folder to write to, which is made if need be. Sweeps found there are resumed.
        full: Whether the phase diagrams have the published grids, or only every fifth value.
        progress: Is called for the runs of each phase diagram in turn.

    Returns:
        The table, which is also written to values.txt.
    """
    folder = make_folder(path)
    table_path = folder / "values.txt"
    check_writable(table_path)

    _write_forces(folder)
    for name, section in _CATALOGUE_SECTIONS.items():
        _write_space_time_plots(folder / name, section)
    _write_cluster_widths(folder)
    _write_single_runs(folder)
    _write_growth_rates(folder)

    table = comparison_table()
    write_text(table_path, table + "\n")

    for preset in ("phase-radius", "phase-strength"):
        _write_phase_diagram(folder, preset, full=full, progress=progress)
    return table


@contextmanager
def _chart_grid(stem: Path, title: str, *, columns: int, height: int) -> Iterator[ChartGrid]:
    """Yield a grid to fill, and then write it in each format. `stem` is a path without a suffix."""
    plot_style = Style(LIGHT, em=14, lettered=True)
    page = QSizeF(_PAGE_WIDTH, height)
    chart_grid = ChartGrid(plot_style, page, title=title, columns=columns)
    try:
        yield chart_grid
        size = (2 * _PAGE_WIDTH, 2 * height)
        for suffix in _SUFFIXES:
            write_canvas(chart_grid, stem.with_suffix(suffix), size, dpi=_DPI)
    finally:
        chart_grid.dispose()


def _final_snapshot(scenario: Scenario) -> Snapshot:
    timeline = Timeline(scenario, budget=0)  # It never rewinds, so it needs no checkpoints.
    request = replace(request_for(scenario, LIGHT, ViewSpec()), print_pixels=(1000, 600))
    timeline.aim(request)  # It then collects the request's samples on its way.
    timeline.seek(scenario.steps)
    return timeline.snapshot(request)


def _differing_parameters(scenarios: list[Scenario]) -> list[str]:
    """Return the names of the model's parameters that are not the same in all the scenarios."""
    names = []
    for name in MODEL:
        values = {getattr(scenario.model, name) for scenario in scenarios}
        if len(values) > 1:
            names.append(name)
    return names


def _parameter_text(scenario: Scenario, names: Iterable[str]) -> str:
    """Return text such as "μ_vv = 1, R_vv = 0.1"."""
    settings = [f"{MODEL[name].symbol} = {getattr(scenario.model, name):g}" for name in names]
    return ", ".join(settings)


def _small_electorate() -> Scenario:
    return Scenario.from_dict(
        {
            "space": {"dimensions": 2, "boundary": "reflective"},
            "voters": {"count": 250, "blocs": [{"centre": [0.45, 0.42], "std": [0.22, 0.2]}]},
            "parties": [
                {"name": "A", "position": [0.3, 0.62]},
                {"name": "B", "position": [0.58, 0.72]},
                {"name": "C", "position": [0.75, 0.25]},
            ],
            "model": {
                "r_vv": 0.2,
                "r_pv": 0.3,
                "r_vp": 0.25,
                "r_pp": 0.35,
                "mu_vv": 1,
                "mu_pv": 0.1,
                "mu_vp": 1,
                "mu_pp": 0.1,
            },
        }
    )


def _write_forces(folder: Path) -> None:
    """Redraw the paper's opening sketch, but with the true forces in a small electorate."""
    scenario = _small_electorate()
    timeline = Timeline(scenario, budget=0)
    voters = timeline.snapshot(SnapshotRequest()).state.voters
    place_to_follow = [0.2, 0.38]
    distances = np.linalg.norm(voters - place_to_follow, axis=1)
    nearest_voter = int(distances.argmin())

    with _chart_grid(folder / "forces", "The four forces", columns=2, height=560) as chart_grid:
        for title, agent in (("On a voter", nearest_voter), ("On a party", "A")):
            spec = ViewSpec(follow=agent)
            request = request_for(scenario, LIGHT, spec, pixels=(860, 860))
            compass = Compass()
            compass.refresh(ViewState(timeline.snapshot(request), spec))
            chart_grid.add_chart(compass, title, aspect=1.0)


def _write_space_time_plots(stem: Path, section: str) -> None:
    """Draw all presets in a section of the catalogue, in three rows."""
    scenarios = [load(preset) for preset in catalogue()[section]]
    differing = _differing_parameters(scenarios)

    with _chart_grid(stem, section, columns=len(scenarios) // 3, height=900) as chart_grid:
        for scenario in scenarios:
            chart = SpaceTime()
            chart.x_label = "Time"
            chart.refresh(ViewState(_final_snapshot(scenario), ViewSpec()))
            chart_grid.add_chart(chart, scenario.title, note=_parameter_text(scenario, differing))


def _write_cluster_widths(folder: Path) -> None:
    stem = folder / "cluster-widths"
    with _chart_grid(stem, "Cluster widths", columns=2, height=420) as chart_grid:
        for preset in ("party-base", "three-party-base"):
            scenario = load(preset)
            plot = Plot()
            plot_widths(plot, _final_snapshot(scenario), LIGHT)
            note = _parameter_text(scenario, ["mu_vv", "mu_pv", "sigma_v"])
            chart_grid.add_chart(plot, scenario.title, note=note)


def _write_single_runs(folder: Path) -> None:
    """Draw three runs whole, each under its parameters, and the 2D consensus at several times."""
    for suffix in _SUFFIXES:
        for preset in ("consensus-1d", "consensus-2d", "noise-dominated"):
            scenario = load(preset)
            described = replace(scenario, description=_parameter_text(scenario, MODEL))
            path = folder / f"{preset}{suffix}"
            save_figure(described, path, panels=["+description"], width=_WIDTH_MM, size="1080p")

        path = folder / f"consensus-2d-snapshots{suffix}"
        save_figure("consensus-2d", path, times=_COMPASS_TIMES, width=_WIDTH_MM)


def _write_growth_rates(folder: Path) -> None:
    """Draw γ, the rate at which a ripple in evenly spread voters grows, for several noises.

    It is drawn against s = 2π R_vv k, where k is the number of the ripple's waves in the space.
    """
    noiseless = Stability(size=(1.0,), mu_vv=1, r_vv=0.3, mu_pv=0.1, sigma_v=0)
    s_values = np.linspace(0, 10, 300)
    s_of_one_wave = 2 * np.pi * noiseless.r_vv
    wave_numbers = s_values / s_of_one_wave

    curves = []
    for sigma_v, colour in zip((0.05, 0.1, 0.15, 0.2, 0.25), LIGHT.parties, strict=False):
        rates = replace(noiseless, sigma_v=sigma_v).growth_rate(wave_numbers)
        curves.append(Curve(s_values, rates, colour, label=f"σ_v = {sigma_v}"))
    rule = Curve([s_of_one_wave, s_of_one_wave], [-2, 2], LIGHT.ink, label="k = 1", style="dashed")
    curves.append(rule)

    plot = Plot(x_label="s = 2π R_vv k", y_label="Growth rate γ")
    plot.set_curves(curves, x=(0, 10), y=(-1.5, 1))
    title = "Growth rates around the uniform state"
    with _chart_grid(folder / "growth-rates", title, columns=1, height=560) as chart_grid:
        chart_grid.add_chart(plot)


def _coarsened(sweep: Sweep) -> Sweep:
    ranges = []
    for vary in sweep.plan.vary:
        count = (vary.count - 1) // _COARSE_STRIDE + 1
        ranges.append(f"{vary.key}={vary.start}:{vary.stop}:{count}")
    return runner.plan_sweep(sweep.scenario, ranges, repeats=None)


def _write_phase_diagram(folder: Path, preset: str, *, full: bool, progress: Progress) -> None:
    sweep = Sweep(load(preset))
    results_path = folder / f"{preset}.csv"
    if not full:
        sweep = _coarsened(sweep)
        results_path = folder / f"{preset}-coarse.csv"
    results = runner.run(sweep, results_path, progress=progress)

    options = PictureOptions(size=SWEEP_SIZE, dpi=_DPI)
    for suffix in _SUFFIXES:
        path = folder / f"{preset}{suffix}"
        write_sweep_figure(sweep, results, measure="d_hat", path=path, options=options)
