"""Every computed figure of Cahill and Gottwald's paper, redrawn, and its numbers beside ours."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSizeF

from hkviewer.export.image_files import write_canvas
from hkviewer.export.options import SWEEP_SIZE, ExportOptions
from hkviewer.export.saving import save_figure
from hkviewer.export.sweep_figure import write_sweep_figure
from hkviewer.files.loading import load
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.progress import Progress
from hkviewer.reproduce.published_values import comparison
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

_PANELS = {
    "two-parties": "Two parties",
    "three-parties": "Three parties",
    "noiseless": "Without noise",
}
_COMPASS_TIMES = (0, 80, 120, 160, 300, 410, 450, 1000)
_FORMATS = (".png", ".pdf")
_DPI = 300
"""The figures are 2,000 pixels or 170 mm wide."""
_COARSE = 5
"""Unless the full grids are asked for, every fifth published value is taken."""


def _end_of(name: str) -> Snapshot:
    timeline = Timeline(load(name), budget=0)
    request = replace(request_for(timeline.scenario, LIGHT, ViewSpec()), fine=(1000, 600))
    timeline.aim(request)
    timeline.seek(timeline.scenario.steps)
    return timeline.snapshot(request)


def _parameters(scenario: Scenario, among: Sequence[Scenario] = ()) -> str:
    """Those in which the scenarios `among` differ, or else all."""

    def differs(name: str) -> bool:
        return len({getattr(other.model, name) for other in among}) != 1

    return ", ".join(
        f"{p.symbol} = {getattr(scenario.model, name):g}"
        for name, p in MODEL.items()
        if differs(name)
    )


@contextmanager
def _chart_grid(path: Path, title: str, columns: int, height: int) -> Iterator[ChartGrid]:
    """Yield a grid to fill, 1,000 by `height` pixels, then write it to `path` in each format."""
    chart_grid = ChartGrid(Style(LIGHT, 14, lettered=True), QSizeF(1000, height), title, columns)
    try:
        yield chart_grid
        for suffix in _FORMATS:
            write_canvas(chart_grid, path.with_suffix(suffix), (2000, 2 * height), dpi=_DPI)
    finally:
        chart_grid.dispose()


def _forces_figure(folder: Path) -> None:
    """The paper's opening sketch, but with the true forces of a small crowd."""
    places = {"A": [0.3, 0.62], "B": [0.58, 0.72], "C": [0.75, 0.25]}
    scenario = Scenario.from_dict(
        {
            "space": {"dimensions": 2, "boundary": "reflective"},
            "voters": {"count": 250, "blocs": [{"centre": [0.45, 0.42], "std": [0.22, 0.2]}]},
            "parties": [{"name": name, "position": at} for name, at in places.items()],
            "model": {"r_vv": 0.2, "r_pv": 0.3, "r_vp": 0.25, "r_pp": 0.35}
            | {"mu_vv": 1, "mu_pv": 0.1, "mu_vp": 1, "mu_pp": 0.1},
        }
    )
    timeline = Timeline(scenario, budget=0)
    voters = timeline.snapshot(SnapshotRequest()).state.voters
    voter = int(np.linalg.norm(voters - [0.2, 0.38], axis=1).argmin())
    with _chart_grid(folder / "forces.png", "The four forces", 2, 560) as chart_grid:
        for title, agent in (("On a voter", voter), ("On a party", "A")):
            spec, compass = ViewSpec(follow=agent), Compass()
            snapshot = timeline.snapshot(request_for(scenario, LIGHT, spec, (860, 860)))
            compass.refresh(ViewState(snapshot, spec))
            chart_grid.add_chart(compass, title, 1.0)


def _scenario_figures(folder: Path) -> None:
    for file, group in _PANELS.items():
        names = catalogue()[group]
        with _chart_grid(folder / f"{file}.png", group, len(names) // 3, 900) as chart_grid:
            for snapshot in map(_end_of, names):
                chart = SpaceTime()
                chart.x_label = "Time"
                chart.refresh(ViewState(snapshot, ViewSpec()))
                note = _parameters(snapshot.scenario, [load(name) for name in names])
                chart_grid.add_chart(chart, snapshot.scenario.title, note=note)
    with _chart_grid(folder / "cluster-widths.png", "Cluster widths", 2, 420) as chart_grid:
        for snapshot in map(_end_of, ("party-base", "three-party-base")):
            plot = Plot()
            plot_widths(plot, snapshot, LIGHT)
            model = snapshot.scenario.model
            note = f"μ_vv = {model.mu_vv:g}, μ_pv = {model.mu_pv:g}, σ_v = {model.sigma_v:g}"
            chart_grid.add_chart(plot, snapshot.scenario.title, note=note)
    for suffix in _FORMATS:
        for name in ("consensus-1d", "consensus-2d", "noise-dominated"):
            scenario = replace(load(name), description=_parameters(load(name)))
            save_figure(
                scenario,
                folder / f"{name}{suffix}",
                panels=["+description"],
                width=170,
                size="1080p",
            )
        path = folder / f"consensus-2d-snapshots{suffix}"
        save_figure("consensus-2d", path, times=_COMPASS_TIMES, width=170)


def _growth_figure(folder: Path) -> None:
    base, s = Stability((1.0,), mu_vv=1, r_vv=0.3, mu_pv=0.1, sigma_v=0), np.linspace(0, 10, 300)
    lowest = 2 * np.pi * base.r_vv
    curves = [
        Curve(s, replace(base, sigma_v=sigma).growth_rate(s / lowest), colour, f"σ_v = {sigma}")
        for sigma, colour in zip((0.05, 0.1, 0.15, 0.2, 0.25), LIGHT.parties, strict=False)
    ]
    plot = Plot("s = 2π R_vv k", "Growth rate γ")
    plot.set_curves(
        [*curves, Curve([lowest] * 2, [-2, 2], LIGHT.ink, "k = 1", "dashed")], (0, 10), (-1.5, 1)
    )
    with _chart_grid(
        folder / "growth-rates.png", "Growth rates around the uniform state", 1, 560
    ) as chart_grid:
        chart_grid.add_chart(plot)


def reproduce(path: PathLike, full: bool, progress: Progress) -> str:
    """Write the paper's figures, and a table of its numbers beside ours.

    Args:
        path: The folder to write to, which is made if need be. Sweeps found there are resumed.
        full: Whether the phase diagrams have the published grids, or only every fifth value.
        progress: Hears of the runs of each phase diagram in turn.

    Returns:
        The table, which is also written to values.txt.
    """
    folder = make_folder(path)
    check_writable(folder / "values.txt")
    _forces_figure(folder)
    _scenario_figures(folder)
    _growth_figure(folder)
    table = comparison()
    write_text(folder / "values.txt", table + "\n")
    for name in ("phase-radius", "phase-strength"):
        sweep = Sweep(load(name))
        if not full:
            ranges = [
                f"{v.key}={v.start}:{v.stop}:{(v.count - 1) // _COARSE + 1}"
                for v in sweep.plan.vary
            ]
            sweep = runner.planned(sweep.scenario, ranges, None)
        results = runner.run(
            sweep, folder / f"{name}{'' if full else '-coarse'}.csv", progress=progress
        )
        for suffix in _FORMATS:
            options = ExportOptions(SWEEP_SIZE, dpi=_DPI)
            write_sweep_figure(sweep, results, "d_hat", folder / f"{name}{suffix}", options)
    return table
