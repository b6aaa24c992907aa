"""The declaration of a layer, which each of the other files of this folder fills in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hkviewer.playback.snapshot import Snapshot, Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Space

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

Draw = Callable[["Painter", "OpinionChart"], None]
"""Draws a layer on a chart, whose `view_state` holds the snapshot."""


def _never(_scenario: Scenario) -> bool:
    return False


def _anywhere(_space: Space) -> bool:
    return True


def up_to_2d(space: Space) -> bool:
    return space.dimensions <= 2


@dataclass(frozen=True)
class Layer:
    """One part of the picture, which can be switched on and off.

    Attributes:
        name: Its word after `--panels`. It never changes.
        label: What its switches say.
        help: A sentence for tooltips and the manual.
        rank: Lower ranks are listed and drawn first.
        usual: Tells whether a scenario shows it unasked. By default none does.
        applies: Tells whether it can be drawn in a space. By default it always can.
        task: What the worker thread must add to each snapshot for it.
        needs_mean_field: Whether it draws `snapshot.mean_field`.
        needs_lines: Whether it draws the voters' paths, which take the place of their shading.
        on_compass: Draws it on the chart of two issues, in two or more dimensions.
        on_histogram: Draws it on the histogram, in 1D.
        on_space_time: Draws it on the plot of opinions over time, in 1D.
        beside_histogram: Draws it in a strip of its own, in 1D, that runs from 0 to 1 across.
        under_voters: Whether it is drawn before the voters.
        key: Gives a few words for the legend.
        section: The section of the Theory tab that has a switch for it, if any.
    """

    name: str
    label: str
    help: str
    rank: int = 100
    usual: Callable[[Scenario], bool] = _never
    applies: Callable[[Space], bool] = _anywhere
    task: Task | None = None
    needs_mean_field: bool = False
    needs_lines: bool = False
    on_compass: Draw | None = None
    on_histogram: Draw | None = None
    on_space_time: Draw | None = None
    beside_histogram: Draw | None = None
    under_voters: bool = False
    key: Callable[[Snapshot], str] | None = None
    section: str = ""
