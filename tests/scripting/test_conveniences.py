"""Names in place of scenarios, parties added and removed, and notebooks."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import ODD_NAMES, ROOT, eventful, small


def test_whatever_takes_a_scenario_takes_a_path_or_a_preset(qapp, tmp_path):
    small().save(path := tmp_path / "a.toml")
    assert hk.Simulation(path).scenario == small()
    assert hk.MeanField("party-base").density.shape == (256,) and hk.equilibrium(path).converged
    hk.save_data(path, "a.h5")
    hk.save_figure(path, "a.png", size=(320, 180), compare="party-base")
    assert hk.load("a.h5") == hk.load("a.png") == small()
    assert len(hk.run_sweep(str(path), {"model.r_pv": [0.1]})) == 1
    with pytest.raises(hk.InputError, match="party-base"):
        hk.Simulation("party-bass")
    with pytest.raises(TypeError, match="not dict"):
        hk.Simulation({})


def test_a_scenario_goes_through_json():
    assert hk.Scenario.from_dict(json.loads(json.dumps(eventful().to_dict()))) == eventful()


def test_a_party_is_added_and_removed_without_disturbing_the_others():
    before = hk.load("spoiler")
    after = before.with_party("Blue", np.array([0.9]), pinned=True)
    assert set(before.all_parties) < set(after.all_parties) and after.parties[-1].pinned
    assert after.without_party("Blue") == before
    assert hk.Simulation(before.without_party("Green")).run().party_names == ["Left", "Right"]
    with pytest.raises(hk.InputError, match="Left"):
        before.with_party("Left", [0.5])
    with pytest.raises(hk.InputError, match="Did you mean 'Left'"):
        before.without_party("Lefd")


def test_a_plus_adds_panels_as_on_the_command_line(cli, qapp):
    small().save("a.toml")
    cli("figure", "a.toml", "-o", "a.svg", "--panels", "+description")
    hk.save_figure("a.toml", "b.svg", panels=["+description"])
    a, b = ("".join(ElementTree.parse(name).getroot().itertext()) for name in ("a.svg", "b.svg"))
    assert a == b and "loyal cluster" in a and "Clustering" in a


def test_a_mean_field_run_in_a_loop_keeps_time_with_a_simulation():
    field = hk.MeanField("party-base", cells=32)
    for time in (0.1, 0.2, 0.3, 0.25):
        field.run(time)
    other = hk.MeanField("party-base", cells=32)
    other.advance(0.3)
    assert field.time == 0.3 and field.density == pytest.approx(other.density, rel=1e-3)


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_a_notebook_gets_a_picture_in_which_names_stay_text(dimensions):
    scenario = small(
        **{"title": ODD_NAMES[0], "parties.Left.name": "<i>&", "space.dimensions": dimensions}
    )
    for shown in (scenario, hk.Simulation(scenario).run(2)):
        page = ElementTree.fromstring(f"<p>{shown._repr_html_()}</p>")
        assert all(name in "".join(page.itertext()) for name in (ODD_NAMES[0], "<i>&"))
        assert len(page.findall(".//{*}circle")) == 2 and len(repr(shown)) < 120


def test_the_example_notebook_runs_in_a_real_kernel():
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples" / "spoiler.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300).execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    pages = "".join(data.get("text/html", "") for data in shown)
    assert pages.count("<svg") == 2 and "<video" in pages
    assert sum("image/png" in data for data in shown) == 2
