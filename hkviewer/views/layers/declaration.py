"""What a layer is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hkviewer.playback.snapshot import Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Space

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

Draw = Callable[["Painter", "OpinionChart"], None]
"""Draws a layer on a chart, whose `view_state` holds the snapshot."""


def up_to_2d(space: Space) -> bool:
    """Return whether `space` has one or two dimensions."""
    return space.dimensions <= 2


@dataclass(frozen=True)
class Layer:
    """One part of the picture.

    Attributes:
        name: Its word after `--panels`. It never changes.
        label: What its switches say.
        help: A sentence for tooltips and the manual.
        rank: Lower ranks are listed and drawn first.
        usual: Whether a scenario shows it unasked.
        applies: Whether it can be drawn in a space.
        task: What the worker must work out for it.
        needs_mean_field: Whether it draws `snapshot.mean_field`.
        on_compass: Draws it in two or more dimensions.
        on_histogram: Draws it on the histogram, in 1D.
        on_space_time: Draws it on the space-time plot, in 1D.
        under_voters: Whether it is drawn before the voters.
        section: The section of the Theory tab that has a switch for it, if any.
    """

    name: str
    label: str
    help: str
    rank: int = 100
    usual: Callable[[Scenario], bool] = lambda scenario: False
    applies: Callable[[Space], bool] = lambda space: True
    task: Task | None = None
    needs_mean_field: bool = False
    on_compass: Draw | None = None
    on_histogram: Draw | None = None
    on_space_time: Draw | None = None
    under_voters: bool = False
    section: str = ""
