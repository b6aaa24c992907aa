"""Remake the generated parts of the manual: the presets, the tables and the API reference.

.venv/bin/python scripts/pages.py
"""

import inspect
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import hkviewer as hk
from hkviewer.analysis.measures import MEASURES
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.presets import catalogue
from hkviewer.views.layers import LAYERS

DOCS = Path(__file__).resolve().parent.parent / "docs"


def gallery() -> str:
    lines = []
    for group, names in catalogue().items():
        lines += [f"## {group}", "", "| | preset | what to watch for |", "| --- | --- | --- |"]
        for name in names:
            scenario = hk.load(name)
            credit = f" {scenario.credit}".rstrip()
            picture = f'<img src="../resources/thumbnails/{name}-light.png" width="58" alt="">'
            lines.append(f"| {picture} | `{name}` | {scenario.description}{credit} |")
        lines.append("")
    return "\n".join(lines)


def parameter_table() -> str:
    lines = [
        "| key | symbol | default | range | live | meaning |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for p in PARAMETERS.values():
        key = p.key.replace("party.", "parties.NAME.")
        span = f"{p.low:g} to {p.high:,}" if p.high < 1e7 and p.whole else f"≥ {p.low:g}"
        lines.append(
            f"| `{key}` | {p.symbol} | {p.default:g} | {span} | "
            f"{'yes' if p.live else 'no'} | {p.help} |"
        )
    return "\n".join(lines) + "\n"


def measure_table() -> str:
    rows = (f"| `{name}` | {m.title} | {m.help} |\n" for name, m in MEASURES.items())
    return "| name | in the window | is |\n| --- | --- | --- |\n" + "".join(rows)


def layer_table() -> str:
    rows = (f"| {layer.label} | `{name}` | {layer.help} |\n" for name, layer in LAYERS.items())
    return "| layer | after `--panels` | shows |\n| --- | --- | --- |\n" + "".join(rows)


def as_markdown(docstring: str) -> str:
    """Google-style sections become lists, and an example becomes a block of code."""
    text, *sections = re.split(r"^(\w+):\n", inspect.cleandoc(docstring), flags=re.M)
    parts = [text.strip()]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        body = inspect.cleandoc("\n" + body)
        if heading.startswith("Example"):
            parts.append(f"```pycon\n{body}\n```")
        elif heading in ("Args", "Attributes", "Raises", "Warns"):
            items = re.sub(r"^([\w*, ]+):", r"- `\1`:", re.sub(r"\n +", " ", body), flags=re.M)
            parts.append(f"**{heading.replace('Args', 'Arguments')}**\n\n{items}")
        else:
            parts.append(f"**{heading}** {body}")
    return "\n\n".join(parts)


def entry(level: str, name: str, value: Any) -> str:
    """A heading with the signature, without its annotations, and then the docstring."""
    called = value.__init__ if inspect.isclass(value) else value
    built = inspect.isclass(value) and name not in ("Simulation", "MeanField")
    signature = ""
    if inspect.isfunction(called) and not built:
        parameters = inspect.signature(called).parameters.values()
        bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
        signature = str(inspect.Signature(bare))
    text = as_markdown(getattr(value, "func", value).__doc__ or "")
    if signature and called is not value and called.__doc__:
        text += "\n\n" + as_markdown(called.__doc__)
    return f"{level} `{name}{signature}`\n\n{text}\n"


def api_reference() -> str:
    found = hk.Simulation(hk.load("party-base")).run(20)
    theory = found.theory()
    results = (found.clusters()[0], theory.stability, theory.consensus, theory.regimes[0])
    more = (found.forces(), hk.equilibrium(found.scenario))
    named = {name: getattr(hk, name) for name in hk.__all__ if name != "__version__"}
    named |= {type(result).__name__: type(result) for result in (*results, *more)}
    entries = []
    for name, value in named.items():
        entries.append(entry("##", name, value))
        for part, member in inspect.getmembers(value if inspect.isclass(value) else None):
            described = inspect.isfunction(member) or isinstance(member, property | cached_property)
            if part[0] != "_" and described and not issubclass(value, Exception):
                entries.append(entry("###", f"{name}.{part}", member))
    return "\n".join(entries)


GENERATED = {
    "api.md": api_reference,
    "model.md": measure_table,
    "presets.md": gallery,
    "scenarios.md": parameter_table,
    "window.md": layer_table,
}


def with_generated_part(name: str) -> str:
    text = (DOCS / name).read_text(encoding="utf-8")
    part = f"<!-- generated -->\n{GENERATED[name]()}<!-- end -->"
    return re.sub(r"<!-- generated -->.*<!-- end -->", lambda _: part, text, flags=re.S)


if __name__ == "__main__":
    for name in GENERATED:
        (DOCS / name).write_text(with_generated_part(name), encoding="utf-8")
