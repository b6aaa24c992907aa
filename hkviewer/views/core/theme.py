"""Colours. The first parties take Okabe and Ito's colour-blind-safe set."""

import math
from dataclasses import dataclass

from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.scenario.types import Party

_LEAST_CONTRAST = 60
"""A colour vanishes against a background that is nearer than this in RGB space."""
_GROUP_COLOUR_INDICES = (2, 3, 5, 7, 4, 6, 9)
"""Which of a theme's party colours the groups of voters take, in turn."""


@dataclass(frozen=True)
class Theme:
    """A set of colours, each written as #rrggbb.

    Attributes:
        name: Its key in `THEMES`.
        paper: The background of a canvas.
        panel: The background of the window around it.
        plot: The background inside a chart's frame.
        ink: Ordinary text, and the first curve.
        muted: Axis labels and other lesser text.
        rule: Frames, axes and ticks.
        accent: What is to stand out, such as the brush.
        voters: Voters, where their allegiance is not shown.
        swing: Voters whom several parties reach.
        disaffected: Voters whom no party reaches.
        second: The second of two curves; the first has the colour `ink`.
        warning: Warnings and failures.
        parties: The colours that parties take in turn, by id.
    """

    name: str
    paper: str
    panel: str
    plot: str
    ink: str
    muted: str
    rule: str
    accent: str
    voters: str
    swing: str
    disaffected: str
    second: str
    warning: str
    parties: tuple[str, ...]

    def party(self, party: Party) -> str:
        """Return the colour of `party`: its own if it has one, or else the theme's for its id.

        A colour that would vanish, as black does in the dark theme, is moved towards `ink`.
        """
        colour = party.colour or self.parties[party.id % len(self.parties)]
        contrast = math.dist(rgb_of(colour), rgb_of(self.plot))
        if contrast >= _LEAST_CONTRAST:
            return colour
        ink_share = 0.85 if self.name == "dark" else 0.4
        return mixed(colour, self.ink, ink_share)

    def curve(self, index: int) -> str:
        """Return the colour of the measure that is plotted as number `index`, from 0."""
        colours = (self.ink, self.second, *reversed(self.parties))
        return colours[index % len(colours)]

    def classes(self, colouring: str, groups: int) -> tuple[str, ...]:
        """Return a colour for each class of voters, which is a set that is coloured alike.

        Under the colouring "start", the classes are ranges of starting opinion, and run from blue,
        through teal and gold, to red. Under "group" they are the groups of voters, whose number is
        `groups`. Otherwise there is one class here; `sides` has the colours that depend on parties.
        """
        if colouring == "start":
            return _STARTING_OPINION_COLOURS[self.name]
        if colouring == "group" and groups > 1:
            colours = [self.parties[index] for index in _GROUP_COLOUR_INDICES]
            colours.append(self.voters)
            return tuple(colours[group % len(colours)] for group in range(groups))
        return (self.voters,)

    def sides(self, parties: tuple[Party, ...]) -> dict[int, str]:
        """Return the colour of each side that a voter can be on.

        The keys are the ids of `parties`, and SWING and DISAFFECTED.
        """
        colours = {SWING: self.swing, DISAFFECTED: self.disaffected}
        for party in parties:
            colours[party.id] = self.party(party)
        return colours


def faded(colour: str, alpha: float) -> str:
    """Return `colour`, given as #rrggbb, with the opacity `alpha` from 0 to 1, as #aarrggbb."""
    return f"#{round(255 * alpha):02x}{colour[-6:]}"


def mixed(colour: str, other: str, share: float) -> str:
    """Return `colour` with that `share` of `other` in it. All three are written #rrggbb."""
    channels = []
    for start, end in zip(rgb_of(colour), rgb_of(other), strict=True):
        channels.append(round(start + (end - start) * share))
    red, green, blue = channels
    return f"#{red:02x}{green:02x}{blue:02x}"


def rgb_of(colour: str) -> tuple[int, ...]:
    """Return the red, green and blue of `colour`, each from 0 to 255."""
    return tuple(bytes.fromhex(colour[-6:]))


def premultiplied_argb(colour: str, opacity: float) -> int:
    """Return `colour` with an `opacity` from 0 to 1, as a pixel for `Painter.image`."""
    red, green, blue = rgb_of(colour)
    pixel = 0
    for channel in (255, red, green, blue):
        pixel = pixel << 8 | int(channel * opacity)
    return pixel


LIGHT = Theme(
    name="light",
    paper="#ffffff",
    panel="#f3f4f7",
    plot="#f7f8fb",
    ink="#1b2230",
    muted="#596377",
    rule="#d3d8e2",
    accent="#0a6cb5",
    voters="#3d4866",
    swing="#d9a400",
    disaffected="#8f97a6",
    second="#8250df",
    warning="#b3401a",
    parties=(
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#56b4e9",
        "#6a4fc9",
        "#882255",
        "#7a7a1f",
        "#117788",
        "#8c564b",
    ),
)
DARK = Theme(
    name="dark",
    paper="#14171f",
    panel="#1d212c",
    plot="#0d1016",
    ink="#e9ecf3",
    muted="#a0a9bb",
    rule="#363d4e",
    accent="#4aa3e8",
    voters="#c3cde6",
    swing="#f0d742",
    disaffected="#7c8598",
    second="#b794ff",
    warning="#ff9068",
    parties=(
        "#3d9bea",
        "#f5792a",
        "#1fc496",
        "#e591c0",
        "#9adcff",
        "#9c85f5",
        "#d9578f",
        "#b8b84a",
        "#3fc1d4",
        "#c69284",
    ),
)
_STARTING_OPINION_COLOURS = {
    "light": (
        "#2c2f8f",
        "#1f5fbf",
        "#1590c0",
        "#17a394",
        "#63ab45",
        "#c2a50e",
        "#e67e17",
        "#d6452a",
        "#9c1040",
    ),
    "dark": (
        "#7d7bff",
        "#4a97f5",
        "#35bce8",
        "#2fd1b5",
        "#8fd35f",
        "#ecd23c",
        "#ffa23e",
        "#ff6a4d",
        "#f0457f",
    ),
}
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}


@dataclass(frozen=True)
class Style:
    """The colours and the size of text with which a view is drawn."""

    theme: Theme = LIGHT
    em: float = 13
    """The height of ordinary text, in the view's own pixels. Everything else scales with it."""
    lettered: bool = False
    """Whether charts are marked (a), (b), … where there are several."""

    @property
    def line_unit(self) -> float:
        """The width of an ordinary line, in pixels. It is one pixel at the default size of text."""
        return self.em / 13
