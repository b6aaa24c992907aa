"""The numbers that the paper states, each beside what our presets give.

Q_vv is the share of pairs of voters who listen to each other, so it is 1 for a single cluster.
D̂ measures consensus: near 0 for an even spread, and 1 when all agree. The critical noise σ_c is
the least noise at which no ripple in evenly spread voters grows; γ is a ripple's rate of growth.
"""

import unicodedata
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.diagnostics import Diagnostics, diagnose
from hkviewer.engine.engine import Engine
from hkviewer.files.loading import load
from hkviewer.scripting.simulation import Simulation
from hkviewer.theory.stability import Stability

# The widths of the table's columns, in characters.
_QUANTITY_WIDTH = 45
_PUBLISHED_WIDTH = 12
_OBTAINED_WIDTH = 10


class _Row(NamedTuple):
    quantity: str
    published: str
    obtained: float
    note: str = ""


def _median_width(preset: str) -> float:
    """Return the median width of the clusters that parties reach, in the second half of the run."""
    simulation = Simulation(load(preset))
    shares_of_run = np.linspace(0.5, 1, num=26)
    times = shares_of_run * simulation.scenario.run.duration

    widths = []
    for time in times:
        simulation.run(time)
        widths += [cluster.width for cluster in simulation.clusters() if cluster.parties]
    return float(np.median(widths))


def _merging_time(preset: str) -> float:
    """Return the first time at which Q_vv reaches 0.8, or else the end of the run."""
    simulation = Simulation(load(preset))
    duration = simulation.scenario.run.duration
    while simulation.diagnostics().q_vv < 0.8 and simulation.time < duration:
        simulation.step(10)
    return simulation.time


def _final_diagnostics(preset: str) -> Diagnostics:
    return Simulation(load(preset)).run().diagnostics()


def _width_rows() -> list[_Row]:
    return [
        _Row(
            "Width of a base, two parties",
            published="0.113",
            obtained=_median_width("party-base"),
        ),
        _Row(
            "Width of a base, three parties",
            published="0.104",
            obtained=_median_width("three-party-base"),
        ),
        _Row(
            "Width of a swing cluster, three parties",
            published="0.085",
            obtained=_median_width("three-party-swing-voters"),
        ),
    ]


def _consensus_rows() -> list[_Row]:
    end = _final_diagnostics("consensus-1d")
    return [
        _Row(
            "1D consensus: time at which the bases merge",
            published="about 150",
            obtained=_merging_time("consensus-1d"),
            note="first Q_vv > 0.8",
        ),
        _Row(
            "1D consensus: Q_vv at the end",
            published="above 0.95",
            obtained=end.q_vv,
            note="varies with the seed",
        ),
        _Row("1D consensus: D̂ at the end", published="about 0.9", obtained=end.d_hat),
    ]


def _noise_rows() -> list[_Row]:
    end = _final_diagnostics("noise-dominated")
    return [
        _Row("Too much noise: Q_vv", published="about 0.1", obtained=end.q_vv),
        _Row(
            "Too much noise: D̂",
            published="about 0.028",
            obtained=end.d_hat,
            note="follows the parties; 0.01 to 0.14 by seed",
        ),
    ]


def _noiseless_rows() -> list[_Row]:
    consensus = _final_diagnostics("deterministic-consensus")

    # The run has walls, but the published D̂ is measured with periodic distances.
    engine = Engine(load("deterministic-repulsion"))
    engine.advance(engine.scenario.steps)
    state = engine.state()
    periodic_space = replace(state.space, boundary="periodic")
    as_published = diagnose(replace(state, space=periodic_space))
    with_walls = diagnose(state)

    return [
        _Row("Noiseless consensus: D̂", published="1", obtained=consensus.d_hat, note="at t = 50"),
        _Row(
            "Noiseless repulsion: D̂",
            published="0.45",
            obtained=as_published.d_hat,
            note=f"periodic distances; with the walls' own, {with_walls.d_hat:.2f}",
        ),
    ]


def _critical_noise_rows() -> list[_Row]:
    line = Stability(size=(1.0,), mu_vv=1, r_vv=0.3, mu_pv=0.1, sigma_v=0)
    plane = Stability(size=(1.0, 1.0), mu_vv=1, r_vv=0.2, mu_pv=0, sigma_v=0)
    return [
        _Row(
            "Critical noise, 1D, R_vv = 0.3",
            published="0.2",
            obtained=line.sigma_c_small_radius,
            note=f"root of γ: {line.sigma_c:.4f}",
        ),
        _Row(
            "Critical noise, 2D, R_vv = 0.2, no parties",
            published="0.112",
            obtained=plane.sigma_c_small_radius,
            note="power d + 2 in place of 3",
        ),
    ]


def _table_line(quantity: str, published: str, obtained: str, note: str) -> str:
    # The hat of D̂ is a character of its own, which takes up no column.
    accents = sum(1 for character in quantity if unicodedata.combining(character))
    cells = [
        quantity.ljust(_QUANTITY_WIDTH + accents),
        published.ljust(_PUBLISHED_WIDTH),
        obtained.ljust(_OBTAINED_WIDTH),
        note,
    ]
    return "".join(cells).rstrip()


def comparison_table() -> str:
    """Run the presets, and return a text table of each published number, ours, and a note."""
    rows = [
        *_width_rows(),
        *_consensus_rows(),
        *_noise_rows(),
        *_noiseless_rows(),
        *_critical_noise_rows(),
    ]
    lines = [_table_line("quantity", "published", "obtained", "note")]
    for row in rows:
        lines.append(_table_line(row.quantity, row.published, f"{row.obtained:.4g}", row.note))
    return "\n".join(lines)
