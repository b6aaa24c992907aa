"""How a run is looked at. The window, the command line and Python each fill in one of these."""

from dataclasses import dataclass, field

from hkviewer.analysis.influence import Agent
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario.view import View


@dataclass(frozen=True)
class ViewSpec:
    """What a picture of a run shows.

    Attributes:
        layers: The names of the layers that are switched on.
        axes: The issues across and up the compass, counted from 0.
        curves: The measures that are plotted and read out.
        colour: What voters are coloured by; one of `COLOURINGS`.
        zoom: What is in view.
        follow: The voter or party whose forces are drawn.
        lasting_captions: Whether each caption stays until the next, as in a talk.
    """

    layers: frozenset[str] = frozenset()
    axes: tuple[int, int] = (0, 1)
    curves: tuple[str, ...] = View.curves
    colour: str = View.colour
    zoom: Zoom = field(default_factory=Zoom)
    follow: Agent | None = None
    lasting_captions: bool = False
