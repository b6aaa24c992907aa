"""The curves of theory, for the Theory tab and for the paper's figures."""

import numpy as np

from hkviewer.playback.snapshot import Snapshot
from hkviewer.theory.melting import Branch, Thresholds
from hkviewer.theory.stability import Stability
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.curves import Curve, Plot

_GROWTH_CURVE_POINTS = 160
_MOST_RIPPLES = 40


def _highest_std_shown(measured: np.ndarray, predicted: np.ndarray) -> float:
    """Return a round top for the axis, at about twice the usual std of a cluster."""
    stds = np.fmax(measured, predicted)[np.isfinite(measured)]
    if stds.size == 0:
        return 0.06
    top = 1.9 * float(np.median(stds))
    return max(round(top, 2), 0.01)


def plot_widths(plot: Plot, snapshot: Snapshot, theme: Theme) -> None:
    """Fill `plot` with the std of each large cluster over the run so far, and its prediction.

    Each cluster has the colour of its side: one party's, the swing voters' or the disaffected's.
    """
    scenario = snapshot.scenario
    trace = snapshot.trace.until(snapshot.step)

    # These four arrays have a row for each sample and a column for each cluster.
    measured = trace.widths[..., 0]
    predicted = trace.widths[..., 1]
    sides = trace.widths[..., 2]
    times = np.broadcast_to(trace.steps[:, None] * scenario.run.dt, measured.shape)

    curves = []
    for side, colour in theme.sides(scenario.all_parties).items():
        on_side = sides == side
        if on_side.any():
            curves.append(Curve(times[on_side], measured[on_side], colour, style="specks"))
    # The measured specks have many colours, so an empty curve stands for them in the key.
    curves.append(Curve([], [], theme.muted, label="measured", style="specks"))
    known = np.isfinite(predicted)
    curves.append(
        Curve(times[known], predicted[known], theme.ink, label="predicted", style="specks")
    )

    plot.x_label = "Time"
    plot.y_label = "Cluster std"
    plot.set_curves(
        curves,
        x=(0.0, scenario.time_at(snapshot.horizon)),  # The horizon is where time axes end.
        y=(0.0, _highest_std_shown(measured, predicted)),
    )


def plot_growth(plot: Plot, stability: Stability, theme: Theme) -> None:
    """Fill `plot` with γ, the rate at which a ripple in evenly spread voters grows.

    It is drawn against the wave number |k|, the ripple's waves in a unit of opinion. Dots mark the
    wave numbers that fit the space.
    """
    # The axis reaches just beyond ripples as short as the radius, within bounds.
    beyond_radius = 1.3 / max(stability.inner_radius, 1e-3)
    highest_k = float(np.clip(beyond_radius, 4 * stability.lowest_k, 200 * stability.lowest_k))

    wave_numbers = np.linspace(0, highest_k, _GROWTH_CURVE_POINTS)
    rates = stability.growth_rate(wave_numbers)
    fitting_wave_numbers = stability.wave_numbers(highest_k)[:_MOST_RIPPLES]
    fitting_rates = stability.growth_rate(fitting_wave_numbers)
    curves = [
        Curve(wave_numbers, rates, theme.accent),
        Curve(
            fitting_wave_numbers, fitting_rates, theme.ink, label="ripples that fit", style="dots"
        ),
    ]

    # Below zero, the axis follows the curve, but by no more than the peak's height and no less
    # than a fifth of it. It goes lower still only to show the longest ripple.
    peak = max(float(rates.max()), 0.01)
    trough = max(-peak, float(rates.min()))
    longest_ripples_rate = float(stability.growth_rate(stability.lowest_k))
    bottom = min(trough, -0.2 * peak, 1.2 * longest_ripples_rate)

    plot.x_label = "Wave number |k|"
    plot.y_label = "Growth rate γ"
    plot.set_curves(curves, x=(0.0, highest_k), y=(bottom, 1.2 * peak))


def plot_contrast(
    plot: Plot,
    thresholds: Thresholds,
    from_uniform: Branch,
    from_cluster: Branch | None,
    stability: Stability,
    now: float | None,
    theme: Theme,
) -> None:
    """Fill `plot` with the contrast of voters who have settled, against their noise σ_v.

    The contrast is the share of voters who would have to move to make their spread even.

    Args:
        thresholds: The greatest noise at which clusters form from an even spread, σ_form, and the
            greatest at which any last, σ_melt. Both must be known.
        from_uniform: The contrast that uniform voters reach.
        from_cluster: The contrast that a cluster keeps, if the thresholds differ.
        stability: Gives the present noise, and σ_c, the least noise at which no ripple grows.
        now: The contrast of the run's own voters, if it can be measured.
    """
    sigma_form = thresholds.sigma_form
    sigma_melt = thresholds.sigma_melt
    assert sigma_form and sigma_melt
    highest_noise = max(1.5 * sigma_melt, 1.1 * stability.sigma_v)

    if from_cluster:
        curves = [
            Curve([sigma_form, sigma_melt], [[0, 0], [1, 1]], theme.warning, style="band"),
            Curve(
                from_cluster.noises, from_cluster.contrasts, theme.warning, label="from a cluster"
            ),
            Curve(from_uniform.noises, from_uniform.contrasts, theme.accent, label="from even"),
        ]
    else:
        sigma_c = stability.sigma_c
        highest_noise = max(highest_noise, 1.1 * sigma_c)
        curves = [
            Curve(from_uniform.noises, from_uniform.contrasts, theme.accent),
            Curve([sigma_melt, sigma_melt], [0, 1], theme.warning, label="σ_melt"),
            Curve([sigma_c, sigma_c], [0, 1], theme.muted, label="σ_c", style="dashed"),
        ]
    if now is not None:
        curves.append(Curve([stability.sigma_v], [now], theme.ink, label="run", style="dots"))

    plot.x_label = "Voter noise σ_v"
    plot.y_label = "Contrast"
    plot.set_curves(curves, x=(0.0, highest_noise), y=(0.0, 1.0))
