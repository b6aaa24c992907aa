"""A scenario's starting voters and parties at a glance."""

import numpy as np

from hkviewer.engine.electorate import starting_voters
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.curves import Curve, Plot


def plot_electorate(plot: Plot, scenario: Scenario, theme: Theme) -> None:
    """Fill `plot` with the starting voters and parties of `scenario`, coloured by `theme`.

    It shows up to 4,000 voters: as a histogram in 1D, and otherwise as dots on the first two
    issues. Each issue is shown from 0 to 1, whatever the size of the space.
    """
    plot.symbols = False
    voters = starting_voters(scenario.replace({"voters.count": min(scenario.voters.count, 4000)}))
    plot.x_label, flat, top = (
        scenario.space.axis_name(0),
        scenario.space.dimensions == 1,
        1.0,
    )
    if flat:
        # Answers on a coarse scale get a bar each.
        width = next((bloc.spread[0] for bloc in scenario.voters.blocs if bloc.spread), 0)
        bins = round(1 / width) if width > 0.02 else 44
        density, edges = np.histogram(voters, bins, (0, 1), density=True)
        heights, top, plot.y_label = np.repeat(density, 2), 1.1 * density.max(), "Density"
        curves = [
            Curve(
                np.repeat(edges, 2)[1:-1],
                np.array([0 * heights, heights]),
                theme.voters,
                style="band",
            )
        ]
    else:
        curves, plot.y_label = (
            [
                Curve(
                    voters[:, 0],
                    voters[:, 1],
                    theme.muted,
                    style="dots" if len(voters) < 300 else "specks",
                )
            ],
            scenario.space.axis_name(1),
        )
    for party in scenario.parties:
        curves.append(
            Curve(
                [party.position[0]],
                [top / 20 if flat else party.position[1]],
                theme.party(party),
                style="dots",
            )
        )
    plot.set_curves(curves, (0.0, 1.0), (0.0, top))
