"""Remake the generated parts of the manual: the presets, the tables and the API reference.

    .venv/bin/python scripts/pages.py

In each page, the part between <!-- generated --> and <!-- end --> is replaced.
"""

import inspect
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import hkviewer as hk
from hkviewer.analysis.measures import MEASURES
from hkviewer.scenario.parameters import PARAMETERS, Parameter
from hkviewer.scenario.presets import catalogue
from hkviewer.views.layers import LAYERS

DOCS = Path(__file__).resolve().parent.parent / "docs"
START_MARK = "<!-- generated -->"
END_MARK = "<!-- end -->"

LARGEST_LIMIT_SHOWN = 1e7
CLASSES_THAT_USERS_CALL = ("Simulation", "MeanField")
"""The reference shows the constructors of only these. Other objects are returned or loaded."""
LIST_SECTIONS = {
    "Args": "Arguments",
    "Attributes": "Attributes",
    "Raises": "Raises",
    "Warns": "Warns",
}
"""The sections of a docstring that become lists, with their headings in the manual."""


def table_row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |\n"


def table_header(*titles: str) -> str:
    rules = ["---"] * len(titles)
    return table_row(*titles) + table_row(*rules)


def preset_row(name: str) -> str:
    scenario = hk.load(name)
    picture = f'<img src="../resources/thumbnails/{name}-light.png" width="58" alt="">'
    credit = f" {scenario.credit}".rstrip()
    return table_row(picture, f"`{name}`", scenario.description + credit)


def gallery() -> str:
    sections = []
    for group, names in catalogue().items():
        section = f"## {group}\n\n"
        section += "| | preset | what to watch for |\n| --- | --- | --- |\n"
        for name in names:
            section += preset_row(name)
        sections.append(section)
    return "\n".join(sections)


def range_of(parameter: Parameter) -> str:
    if parameter.whole and parameter.high < LARGEST_LIMIT_SHOWN:
        return f"{parameter.low:g} to {parameter.high:,}"
    return f"≥ {parameter.low:g}"


def parameter_table() -> str:
    table = table_header("key", "symbol", "default", "range", "live", "meaning")
    for parameter in PARAMETERS.values():
        key = parameter.key.replace("party.", "parties.NAME.")
        table += table_row(
            f"`{key}`",
            parameter.symbol,
            f"{parameter.default:g}",
            range_of(parameter),
            "yes" if parameter.live else "no",
            parameter.help,
        )
    return table


def measure_table() -> str:
    table = table_header("name", "in the window", "is")
    for name, measure in MEASURES.items():
        table += table_row(f"`{name}`", measure.title, measure.help)
    return table


def layer_table() -> str:
    table = table_header("layer", "after `--panels`", "shows")
    for name, layer in LAYERS.items():
        table += table_row(layer.label, f"`{name}`", layer.help)
    return table


def section_as_markdown(heading: str, indented_body: str) -> str:
    # The empty first line makes `cleandoc` unindent all lines alike.
    body = inspect.cleandoc("\n" + indented_body)
    if heading.startswith("Example"):
        return f"```pycon\n{body}\n```"
    if heading in LIST_SECTIONS:
        one_line_each = re.sub(r"\n +", " ", body)
        items = re.sub(r"^([\w*, ]+):", r"- `\1`:", one_line_each, flags=re.MULTILINE)
        return f"**{LIST_SECTIONS[heading]}**\n\n{items}"
    return f"**{heading}** {body}"


def as_markdown(docstring: str) -> str:
    """Turn a Google-style docstring's sections into lists, and its examples into code blocks."""
    # This gives the opening text, and then each section's heading and its body in turn.
    opening, *pieces = re.split(r"^(\w+):\n", inspect.cleandoc(docstring), flags=re.MULTILINE)
    headings = pieces[0::2]
    bodies = pieces[1::2]

    paragraphs = [opening.strip()]
    for heading, body in zip(headings, bodies, strict=True):
        paragraphs.append(section_as_markdown(heading, body))
    return "\n\n".join(paragraphs)


def signature_of(function: Callable[..., Any]) -> str:
    """Return the parameters in brackets, without `self` and without annotations."""
    parameters = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name != "self":
            parameters.append(parameter.replace(annotation=parameter.empty))
    return str(inspect.Signature(parameters))


def entry(heading_mark: str, name: str, value: Any) -> str:
    """Return the heading and the docstring of a class, a function, a method or a property."""
    signature = ""
    text = as_markdown(value.__doc__ or "")
    if inspect.isfunction(value):
        signature = signature_of(value)
    elif name in CLASSES_THAT_USERS_CALL:
        signature = signature_of(value.__init__)
        if value.__init__.__doc__:
            text += "\n\n" + as_markdown(value.__init__.__doc__)
    return f"{heading_mark} `{name}{signature}`\n\n{text}\n"


def result_classes() -> list[type]:
    """Return the classes that users get as results, but that `hkviewer` does not export."""
    sim = hk.Simulation(hk.load("party-base")).run(20)
    theory = sim.theory()
    results = [
        sim.clusters()[0],
        theory.stability,
        theory.consensus,
        theory.regimes[0],
        sim.forces(),
        hk.equilibrium(sim.scenario),
    ]
    return [type(result) for result in results]


def public_members(cls: type) -> dict[str, Any]:
    """Return the public methods and properties of a class, by name."""
    members = {}
    for name, member in inspect.getmembers(cls):
        if name.startswith("_"):
            continue
        if inspect.isfunction(member) or isinstance(member, property | cached_property):
            members[name] = member
    return members


def api_reference() -> str:
    documented = {name: getattr(hk, name) for name in hk.__all__ if name != "__version__"}
    for cls in result_classes():
        documented[cls.__name__] = cls

    entries = []
    for name, value in documented.items():
        entries.append(entry("##", name, value))
        if inspect.isclass(value) and not issubclass(value, Exception):
            for member_name, member in public_members(value).items():
                entries.append(entry("###", f"{name}.{member_name}", member))
    return "\n".join(entries)


GENERATED = {
    "api.md": api_reference,
    "model.md": measure_table,
    "presets.md": gallery,
    "scenarios.md": parameter_table,
    "window.md": layer_table,
}


def with_generated_part(name: str) -> str:
    """Return the text of the page `name`, with its generated part made afresh."""
    text = (DOCS / name).read_text(encoding="utf-8")
    before = text[: text.index(START_MARK)]
    after = text[text.rindex(END_MARK) :]
    generate = GENERATED[name]
    return f"{before}{START_MARK}\n{generate()}{after}"


def main() -> None:
    for name in GENERATED:
        (DOCS / name).write_text(with_generated_part(name), encoding="utf-8")


if __name__ == "__main__":
    main()
