"""A state as HTML for notebooks: a small picture beside a short table. It needs no Qt."""

from html import escape

import numpy as np

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.analysis.state import State
from hkviewer.files.xml_text import xml_text
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import LIGHT

_WIDTH, _MARGIN = 260, 14
_MOST_DOTS = 1500


def _picture(state: State) -> str:
    """A histogram in 1D, and otherwise the first two issues."""
    size, flat = state.space.size, state.space.dimensions == 1
    scale = _WIDTH / max(size[:2])
    width, height = size[0] * scale, 150 if flat else size[1] * scale

    def spot(at: np.ndarray) -> tuple[float, float]:
        return round(at[0] * scale, 1), height if flat else round(height - at[1] * scale, 1)

    if flat:
        density = state.density(65)
        tops = enumerate(density * (height - 30) / max(density.max(), 2))
        path, pen = (
            "".join(f"M{4 * i + 2} {height}v-{top:.1f}" for i, top in tops),
            'stroke-width="4"',
        )
    else:
        some = state.voters[:: -(-state.count // _MOST_DOTS)]
        path, pen = (
            "".join("M{} {}h0".format(*spot(v)) for v in some),
            'stroke-width="3" stroke-linecap="round"',
        )
    parts = [
        f'<rect x="{-_MARGIN}" y="{-_MARGIN}" width="100%" height="100%" fill="{LIGHT.paper}"/>',
        f'<rect width="{width}" height="{height}" fill="{LIGHT.plot}" stroke="{LIGHT.rule}"/>',
        f'<path d="{path}" stroke="{LIGHT.voters}" opacity="0.5" {pen}/>',
    ]
    for party, position in zip(state.setup.parties, state.parties, strict=True):
        x, y = spot(position)
        parts.append(
            f'<circle cx="{x}" cy="{y}" r="6" fill="{LIGHT.party(party)}" stroke="white"/>'
        )
    outer = f'width="{width + 2 * _MARGIN}" height="{height + 2 * _MARGIN}"'
    inner = f'<g transform="translate({_MARGIN} {_MARGIN})">{"".join(parts)}</g>'
    kind = 'xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Voters and parties"'
    return f"<svg {kind} {outer}>{inner}</svg>"


def _literal(text: str) -> str:
    """HTML for a person's text. It keeps its own direction, and $…$ is not set as mathematics."""
    return f'<bdi class="tex2jax_ignore mathjax_ignore">{escape(xml_text(text))}</bdi>'


def summary_html(scenario: Scenario, time: float, state: State) -> str:
    """Return HTML that shows `state`, the run of `scenario` at `time`."""
    found, space = diagnose(state), state.space
    parties = [
        f'<span style="color: {LIGHT.party(party)}">●</span> {_literal(party.name)}'
        for party in state.setup.parties
    ]
    rows = {
        "Time": f"{time:g} of {scenario.run.duration:g}",
        "Voters": f"{state.count:,} in {space.dimensions}D, {space.boundary}",
        "Parties": " ".join(parties) or "none",
        "Events, seed": f"{len(scenario.events):,}, {scenario.run.seed}",
        "Q<sub>vv</sub>, D̂": f"{'≈ ' * found.estimated}{found.q_vv:.3f}, {found.d_hat:.3f}",
    }
    cells = "".join(f"<tr><th>{name}</th><td>{text}</td></tr>" for name, text in rows.items())
    return (
        f"<b>{_literal(scenario.title)}</b>"
        '<div style="display: flex; gap: 1em; align-items: center">'
        f"{_picture(state)}<table>{cells}</table></div>"
    )
