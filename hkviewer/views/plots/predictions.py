"""The curves of theory, for the Theory tab and for the paper's figures."""

import numpy as np

from hkviewer.playback.snapshot import Snapshot
from hkviewer.theory.melting import Branch, Thresholds
from hkviewer.theory.stability import Stability
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.curves import Curve, Plot


def plot_widths(plot: Plot, snapshot: Snapshot, theme: Theme) -> None:
    """Fill `plot` with the std of each large cluster over time, against the prediction.

    It shows the run up to `snapshot`. Each cluster has its allegiance's colour in `theme`.
    """
    scenario, trace = snapshot.scenario, snapshot.trace.until(snapshot.step)
    times = np.broadcast_to(trace.steps[:, None] * scenario.run.dt, trace.widths.shape[:2])
    std, predicted, sides = np.moveaxis(trace.widths, -1, 0)
    curves = [
        Curve(times[sides == side], std[sides == side], colour, style="specks")
        for side, colour in theme.sides(scenario.all_parties).items()
        if (sides == side).any()
    ]
    known = np.isfinite(predicted)
    curves.append(Curve([], [], theme.muted, "measured", "specks"))
    curves.append(Curve(times[known], predicted[known], theme.ink, "predicted", "specks"))
    widths = np.fmax(std, predicted)[np.isfinite(std)]
    top = 1.9 * float(np.median(widths)) if widths.size else 0.06
    plot.x_label, plot.y_label = "Time", "Cluster std"
    plot.set_curves(
        curves, (0.0, scenario.time_at(snapshot.horizon)), (0.0, max(round(top, 2), 0.01))
    )


def plot_growth(plot: Plot, found: Stability, theme: Theme) -> None:
    """Fill `plot` with γ against |k|, with dots at the wave numbers that fit the space.

    The rates are those of the stability analysis `found`, and the colours are from `theme`.
    """
    top = float(
        np.clip(1.3 / max(found.inner_radius, 1e-3), 4 * found.lowest_k, 200 * found.lowest_k)
    )
    k, fitting = np.linspace(0, top, 160), found.wave_numbers(top)[:40]
    rates = found.growth_rate(k)
    high = max(float(rates.max()), 0.01)
    curves = [
        Curve(k, rates, theme.accent),
        Curve(fitting, found.growth_rate(fitting), theme.ink, "ripples that fit", "dots"),
    ]
    low = min(
        max(-high, float(rates.min())), -0.2 * high, 1.2 * float(found.growth_rate(found.lowest_k))
    )
    plot.x_label, plot.y_label = "Wave number |k|", "Growth rate γ"
    plot.set_curves(curves, (0.0, top), (low, 1.2 * high))


def plot_contrast(
    plot: Plot,
    thresholds: Thresholds,
    from_uniform: Branch,
    from_cluster: Branch | None,
    found: Stability,
    now: float | None,
    theme: Theme,
) -> None:
    """Fill `plot` with the contrast of voters at rest, against their noise.

    Args:
        plot: The chart to fill.
        thresholds: σ_form and σ_melt, both of which are known.
        from_uniform: The contrast that uniform voters reach.
        from_cluster: The contrast that a cluster keeps, if the thresholds differ.
        found: Gives the present noise and σ_c.
        now: The contrast of the run's own voters, if it can be measured.
        theme: Gives the colours.
    """
    form, melt, _ = thresholds
    assert form and melt
    right = max(1.5 * melt, 1.1 * found.sigma_v)
    if from_cluster:
        curves = [
            Curve([form, melt], [[0, 0], [1, 1]], theme.warning, style="band"),
            Curve(*from_cluster, theme.warning, "from a cluster"),
            Curve(*from_uniform, theme.accent, "from even"),
        ]
    else:
        right = max(right, 1.1 * found.sigma_c)
        curves = [
            Curve(*from_uniform, theme.accent),
            Curve([melt, melt], [0, 1], theme.warning, "σ_melt"),
            Curve([found.sigma_c, found.sigma_c], [0, 1], theme.muted, "σ_c", "dashed"),
        ]
    if now is not None:
        curves.append(Curve([found.sigma_v], [now], theme.ink, "run", "dots"))
    plot.x_label = "Voter noise σ_v"
    plot.y_label = "Contrast"
    plot.set_curves(curves, (0.0, right), (0.0, 1.0))
