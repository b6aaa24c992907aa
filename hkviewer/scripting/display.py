"""Showing a state in a notebook, as HTML: a small SVG picture beside a table. It needs no Qt."""

import math
from html import escape

import numpy as np

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.analysis.state import State
from hkviewer.files.xml_text import xml_text
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Space
from hkviewer.views.core.theme import LIGHT

# Sizes are in pixels.
_LONGER_SIDE = 260
_MARGIN = 14
_HISTOGRAM_HEIGHT = 150
_TALLEST_BAR = 120
_BAR_WIDTH = 4

_MAX_DOTS = 1500


class _Plot:
    """The rectangle that shows a space: its one issue, or else its first two."""

    def __init__(self, space: Space) -> None:
        self.is_histogram = space.dimensions == 1
        self._scale = _LONGER_SIDE / max(space.size[:2])
        self.width = space.size[0] * self._scale
        self.height = _HISTOGRAM_HEIGHT if self.is_histogram else space.size[1] * self._scale

    def pixel_of(self, position: np.ndarray) -> tuple[float, float]:
        """Return (x, y) from the top left corner. In a histogram, all lies on the bottom edge."""
        x = round(position[0] * self._scale, 1)
        if self.is_histogram:
            return x, self.height
        return x, round(self.height - position[1] * self._scale, 1)


def summary_html(scenario: Scenario, time: float, state: State) -> str:
    """Return HTML that shows `state`, the run of `scenario` at `time`."""
    table = _table(scenario, time, state)
    return (
        f"<b>{_literal(scenario.title)}</b>"
        '<div style="display: flex; gap: 1em; align-items: center">'
        f"{_picture(state)}{table}</div>"
    )


def _literal(text: str) -> str:
    """Return HTML for a user's text. It keeps its own direction, and $…$ is not set as maths."""
    return f'<bdi class="tex2jax_ignore mathjax_ignore">{escape(xml_text(text))}</bdi>'


def _table(scenario: Scenario, time: float, state: State) -> str:
    diagnostics = diagnose(state)
    about = "≈ " if diagnostics.estimated else ""
    parties = [
        f'<span style="color: {LIGHT.party(party)}">●</span> {_literal(party.name)}'
        for party in state.setup.parties
    ]
    rows = {
        "Time": f"{time:g} of {scenario.run.duration:g}",
        "Voters": f"{state.count:,} in {state.space.dimensions}D, {state.space.boundary}",
        "Parties": " ".join(parties) or "none",
        "Events, seed": f"{len(scenario.events):,}, {scenario.run.seed}",
        "Q<sub>vv</sub>, D̂": f"{about}{diagnostics.q_vv:.3f}, {diagnostics.d_hat:.3f}",
    }
    body = "".join(f"<tr><th>{heading}</th><td>{text}</td></tr>" for heading, text in rows.items())
    return f"<table>{body}</table>"


def _picture(state: State) -> str:
    plot = _Plot(state.space)
    plot_size = f'width="{plot.width}" height="{plot.height}"'
    shapes = [
        f'<rect x="{-_MARGIN}" y="{-_MARGIN}" width="100%" height="100%" fill="{LIGHT.paper}"/>',
        f'<rect {plot_size} fill="{LIGHT.plot}" stroke="{LIGHT.rule}"/>',
        _histogram(state) if plot.is_histogram else _dots(state, plot),
    ]
    for party, position in zip(state.setup.parties, state.parties, strict=True):
        x, y = plot.pixel_of(position)
        colour = LIGHT.party(party)
        shapes.append(f'<circle cx="{x}" cy="{y}" r="6" fill="{colour}" stroke="white"/>')

    return (
        '<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Voters and parties" '
        f'width="{plot.width + 2 * _MARGIN}" height="{plot.height + 2 * _MARGIN}">'
        f'<g transform="translate({_MARGIN} {_MARGIN})">{"".join(shapes)}</g>'
        "</svg>"
    )


def _histogram(state: State) -> str:
    """Draw each bar as a thick stroke up from the bottom edge."""
    density = state.density(_LONGER_SIDE // _BAR_WIDTH)
    # Evenly spread voters have the density 1, and reach at most half way up.
    heights = density * _TALLEST_BAR / max(density.max(), 2)

    strokes = []
    for index, height in enumerate(heights):
        centre = index * _BAR_WIDTH + _BAR_WIDTH // 2
        strokes.append(f"M{centre} {_HISTOGRAM_HEIGHT}v-{height:.1f}")
    return _voters_path(strokes, pen=f'stroke-width="{_BAR_WIDTH}"')


def _dots(state: State, plot: _Plot) -> str:
    """Draw each voter as a stroke of no length with round ends. A big crowd is thinned."""
    stride = math.ceil(state.count / _MAX_DOTS)
    strokes = []
    for voter in state.voters[::stride]:
        x, y = plot.pixel_of(voter)
        strokes.append(f"M{x} {y}h0")
    return _voters_path(strokes, pen='stroke-width="3" stroke-linecap="round"')


def _voters_path(strokes: list[str], pen: str) -> str:
    return f'<path d="{"".join(strokes)}" stroke="{LIGHT.voters}" opacity="0.5" {pen}/>'
