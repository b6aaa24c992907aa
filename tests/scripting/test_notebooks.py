"""Scenarios and simulations show themselves in a notebook."""

from xml.etree import ElementTree

import pytest

import hkviewer as hk
from tests.helpers import ODD_NAMES, ROOT, small


@pytest.fixture(params=[1, 2, 3], ids=["1D", "2D", "3D"])
def scenario(request):
    changes = {
        "title": ODD_NAMES[0],
        "parties.Left.name": "<i>&",
        "space.dimensions": request.param,
    }
    return small(**changes)


@pytest.fixture(params=["scenario", "simulation"])
def shown(request, scenario):
    if request.param == "scenario":
        return scenario
    return hk.Simulation(scenario).run(2)


def parse_html(shown):
    return ElementTree.fromstring(f"<p>{shown._repr_html_()}</p>")


def test_names_stay_text(shown):
    text = "".join(parse_html(shown).itertext())
    assert ODD_NAMES[0] in text
    assert "<i>&" in text


def test_the_picture_has_a_circle_for_each_party(shown):
    page = parse_html(shown)
    assert len(page.findall(".//{*}circle")) == 2


def test_the_plain_repr_is_short(shown):
    assert len(repr(shown)) < 120


def read_example():
    import nbformat

    return nbformat.read(ROOT / "examples" / "spoiler.ipynb", as_version=4)


def test_the_example_notebook_is_stored_without_outputs():
    notebook = read_example()
    assert not any(cell.get("outputs") for cell in notebook.cells)


def test_the_example_notebook_runs_in_a_real_kernel():
    from nbclient import NotebookClient

    notebook = read_example()
    NotebookClient(notebook, timeout=300).execute()

    shown = []
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            shown.append(output.get("data", {}))
    pages = "".join(data.get("text/html", "") for data in shown)
    assert pages.count("<svg") == 2
    assert "<video" in pages
    assert sum("image/png" in data for data in shown) == 2
