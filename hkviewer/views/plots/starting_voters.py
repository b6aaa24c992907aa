"""A scenario's starting voters and parties at a glance."""

import numpy as np

from hkviewer.engine.electorate import starting_voters
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.chart import step_corners
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.curves import Curve, Plot

_MOST_VOTERS = 4000
_FEW_VOTERS = 300
"""Fewer voters than this are drawn as dots, and more as specks."""
_USUAL_BINS = 44
_NARROWEST_ANSWER_BAR = 0.02


def plot_electorate(plot: Plot, scenario: Scenario, theme: Theme) -> None:
    """Fill `plot` with the starting voters and parties of `scenario`.

    It shows up to 4,000 voters: as a histogram in 1D, and otherwise as dots on the first two
    issues. Each issue is shown from 0 to 1, whatever the size of the space.
    """
    count = min(scenario.voters.count, _MOST_VOTERS)
    voters = starting_voters(scenario.replace({"voters.count": count}))

    plot.symbols = False
    plot.x_label = scenario.space.axis_name(0)
    if scenario.space.dimensions == 1:
        _plot_histogram(plot, scenario, voters, theme)
    else:
        _plot_scatter(plot, scenario, voters, theme)


def _bin_count(scenario: Scenario) -> int:
    """Return the number of bars. A survey's answers on a coarse scale get a bar each."""
    # A bloc's `spread` is the width over which the voters who gave one answer are scattered.
    answer_widths = [bloc.spread[0] for bloc in scenario.voters.blocs if bloc.spread]
    if answer_widths and answer_widths[0] > _NARROWEST_ANSWER_BAR:
        return round(1 / answer_widths[0])
    return _USUAL_BINS


def _plot_histogram(plot: Plot, scenario: Scenario, voters: np.ndarray, theme: Theme) -> None:
    density, edges = np.histogram(voters, bins=_bin_count(scenario), range=(0, 1), density=True)
    heights = np.repeat(density, 2)
    lower_and_upper = np.array([np.zeros_like(heights), heights])
    curves = [Curve(step_corners(edges), lower_and_upper, theme.voters, style="band")]

    top = 1.1 * density.max()
    near_the_floor = top / 20
    for party in scenario.parties:
        curves.append(
            Curve([party.position[0]], [near_the_floor], theme.party(party), style="dots")
        )

    plot.y_label = "Density"
    plot.set_curves(curves, x=(0.0, 1.0), y=(0.0, top))


def _plot_scatter(plot: Plot, scenario: Scenario, voters: np.ndarray, theme: Theme) -> None:
    few_voters = len(voters) < _FEW_VOTERS
    curves = [
        Curve(voters[:, 0], voters[:, 1], theme.muted, style="dots" if few_voters else "specks")
    ]
    for party in scenario.parties:
        x, y = party.position[:2]
        curves.append(Curve([x], [y], theme.party(party), style="dots"))

    plot.y_label = scenario.space.axis_name(1)
    plot.set_curves(curves, x=(0.0, 1.0), y=(0.0, 1.0))
