"""The numbers that the paper states, each beside what our presets give."""

from dataclasses import replace

import numpy as np

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.engine.engine import Engine
from hkviewer.files.loading import load
from hkviewer.scripting.simulation import Simulation
from hkviewer.theory.stability import Stability


def _width(name: str) -> float:
    """Return the median width of the clusters that parties reach in the preset `name`.

    It is taken over the second half of the run.
    """
    sim, widths = Simulation(load(name)), []
    for time in np.linspace(0.5, 1, 26) * sim.scenario.run.duration:
        widths += [cluster.width for cluster in sim.run(time).clusters() if cluster.parties]
    return float(np.median(widths))


def _merging_time() -> float:
    sim = Simulation(load("consensus-1d"))
    while sim.diagnostics().q_vv < 0.8 and sim.time < sim.scenario.run.duration:
        sim.step(10)
    return sim.time


def _repulsion() -> tuple[float, float]:
    """D̂ with periodic distances, as published, and with the space's own."""
    engine = Engine(load("deterministic-repulsion"))
    engine.advance(engine.scenario.steps)
    state = engine.state()
    return diagnose(
        replace(state, space=replace(state.space, boundary="periodic"))
    ).d_hat, diagnose(state).d_hat


def comparison() -> str:
    """Run the presets, and return a text table of each published number, ours, and a note."""
    names = ("consensus-1d", "noise-dominated", "deterministic-consensus")
    merged, noisy, met = (Simulation(load(name)).run().diagnostics() for name in names)
    line, plane = Stability((1.0,), 1, 0.3, 0.1, 0), Stability((1.0, 1.0), 1, 0.2, 0, 0)
    periodic, walled = _repulsion()
    rows = [
        ("Width of a base, two parties", "0.113", _width("party-base"), ""),
        ("Width of a base, three parties", "0.104", _width("three-party-base"), ""),
        (
            "Width of a swing cluster, three parties",
            "0.085",
            _width("three-party-swing-voters"),
            "",
        ),
        (
            "1D consensus: time at which the bases merge",
            "about 150",
            _merging_time(),
            "first Q_vv > 0.8",
        ),
        ("1D consensus: Q_vv at the end", "above 0.95", merged.q_vv, "varies with the seed"),
        ("1D consensus: D̂ at the end", "about 0.9", merged.d_hat, ""),
        ("Too much noise: Q_vv", "about 0.1", noisy.q_vv, ""),
        (
            "Too much noise: D̂",
            "about 0.028",
            noisy.d_hat,
            "follows the parties; 0.01 to 0.14 by seed",
        ),
        ("Noiseless consensus: D̂", "1", met.d_hat, "at t = 50"),
        (
            "Noiseless repulsion: D̂",
            "0.45",
            periodic,
            f"periodic distances; with the walls' own, {walled:.2f}",
        ),
        (
            "Critical noise, 1D, R_vv = 0.3",
            "0.2",
            line.sigma_c_small_radius,
            f"root of γ: {line.sigma_c:.4f}",
        ),
        (
            "Critical noise, 2D, R_vv = 0.2, no parties",
            "0.112",
            plane.sigma_c_small_radius,
            "power d + 2 in place of 3",
        ),
    ]
    lines = [f"{'quantity':45}{'published':12}{'obtained':10}note"]
    lines += [
        f"{name:{45 + name.count(chr(0x302))}}{paper:12}{ours:<10.4g}{note}".rstrip()
        for name, paper, ours, note in rows
    ]
    return "\n".join(lines)
