"""The manual's examples run, its links lead somewhere, and its generated parts are current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import hkviewer as hk
from tests.helpers import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
# These install the app, open its window or take minutes, or are tested from their source.
NOT_RUN = ("README.md", "install.md", "performance.md", "api.md", "architecture.md")

CODE_BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.DOTALL)
LOCAL_LINK = re.compile(r'(?:\]\(|src=")([^)"#:]+)[)"#]')
"""The target of a Markdown link or of a picture, without any #heading. A URL does not match."""
OUTPUT_FILE = re.compile(r'(?:-o |save\w*\(.*?")([\w.]+\.\w+)')
"""A file that is named after -o, or in a call of a function such as save_figure."""


def read_page(name):
    return (DOCS / name).read_text(encoding="utf-8")


# The first TOML block of talks.md is a talk, which other examples use. All others are scenarios.
TALK = re.search(r"```toml\n(.*?)```", read_page("talks.md"), re.DOTALL).group(1)


def examples_by_kind():
    """Every block of code that is run, as a test case. What is not TOML or Python is commands."""
    examples = {"toml": [], "python": [], "commands": []}
    for page in PAGES:
        if page.name in NOT_RUN:
            continue
        blocks = CODE_BLOCK.findall(page.read_text(encoding="utf-8"))
        for index, (language, code) in enumerate(blocks):
            if code == TALK:
                continue
            kind = language if language in ("toml", "python") else "commands"
            examples[kind].append(pytest.param(code, id=f"{page.stem}-{index}"))
    return examples


EXAMPLES = examples_by_kind()


@pytest.fixture
def input_files():
    """The files that the examples expect a reader to have."""
    Path("survey.csv").write_text("lrscale,weight\n2,1\n5,2\n88,1\n9,0.5\n")
    Path("class.csv").write_text("Taxes,Votes,year\nAgree,Never,2\nDisagree,Always,2\nAgree,,1\n")
    Path("parties.csv").write_text("name,country,lrscale\nA,DEU,3.5\nB,DEU,7\nC,FRA,1\n")
    Path("my-talk.toml").write_text(TALK)


def assert_outputs_were_written(code):
    for written in OUTPUT_FILE.findall(code):
        assert Path(written).stat().st_size > 0


def test_the_example_talk_opens(input_files, qapp):
    assert hk.load_talk("my-talk.toml").scenes[0].captions


@pytest.mark.parametrize("code", EXAMPLES["toml"])
def test_an_example_scenario_runs(code):
    assert hk.Simulation(hk.Scenario.from_dict(tomllib.loads(code))).run().time == 100


@pytest.mark.parametrize("code", EXAMPLES["python"])
def test_an_example_script_runs(code, input_files, qapp):
    if "import_survey" in code and "save_sweep_figure" in code:
        # The figure embeds its scenario, and with it the survey.
        with pytest.warns(hk.InputWarning, match="holds each imported respondent's answers"):
            exec(code, {})
    else:
        exec(code, {})
    assert_outputs_were_written(code)


@pytest.mark.parametrize("code", EXAMPLES["commands"])
def test_example_commands_run(code, input_files, cli, qapp):
    for line in code.splitlines():
        program, command, *arguments = shlex.split(line)
        assert program == "hkviewer"
        cli(command, *arguments)
    assert_outputs_were_written(code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in LOCAL_LINK.findall(page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def test_generated_parts_are_current():
    script = runpy.run_path(str(ROOT / "scripts" / "pages.py"))
    with_generated_part = script["with_generated_part"]
    for name in script["GENERATED"]:
        assert with_generated_part(name) == read_page(name)


@pytest.mark.parametrize("name", sorted(set(hk.__all__) - {"__version__"}))
def test_a_public_name_is_described(name):
    assert getattr(hk, name)
    assert name in read_page("scripting.md")
