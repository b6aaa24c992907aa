"""The manual's examples run, its links lead somewhere, and its generated parts are current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import hkviewer as hk
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These install the app, open its window or take minutes, or are tested from their source.
NOT_RUN = ("README.md", "install.md", "performance.md", "api.md", "architecture.md")
EXAMPLES = [
    pytest.param(language, code, id=f"{page.stem}-{language}-{number}")
    for page in PAGES
    for number, (language, code) in enumerate(
        re.findall(r"```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    )
    if page.name not in NOT_RUN
]


@pytest.mark.parametrize(("language", "code"), EXAMPLES)
def test_an_example_runs(language, code, cli, qapp):
    Path("survey.csv").write_text("lrscale,weight\n2,1\n5,2\n88,1\n9,0.5\n")
    Path("class.csv").write_text("Taxes,Votes,year\nAgree,Never,2\nDisagree,Always,2\nAgree,,1\n")
    Path("parties.csv").write_text("name,country,lrscale\nA,DEU,3.5\nB,DEU,7\nC,FRA,1\n")
    talk = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "talks.md").read_text("utf-8"), re.S)[1]
    Path("my-talk.toml").write_text(talk)
    if code == talk:
        assert hk.load_talk("my-talk.toml").scenes[0].captions
    elif language == "toml":
        assert hk.Simulation(hk.Scenario.from_dict(tomllib.loads(code))).run().time == 100
    elif language == "python":
        exec(code, {})
    else:
        for line in code.splitlines():
            program, command, *arguments = shlex.split(line)
            assert program == "hkviewer"
            cli(command, *arguments)
    for written in re.findall(r'(?:-o |save\w*\(.*?")([\w.]+\.\w+)', code):
        assert Path(written).stat().st_size > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def test_generated_parts_are_current_and_every_public_name_is_described():
    script = runpy.run_path(str(ROOT / "scripts" / "pages.py"))
    for name in script["GENERATED"]:
        assert script["with_generated_part"](name) == (ROOT / "docs" / name).read_text(
            encoding="utf-8"
        )
    manual = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")
    assert all(name in manual and getattr(hk, name) for name in hk.__all__ if name != "__version__")
