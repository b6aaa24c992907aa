"""Any text in a scenario gives a well-formed file, and comes back if the format can hold it."""

import csv
from html.parser import HTMLParser
from xml.etree import ElementTree

import h5py
import pytest

import hkviewer as hk
from tests.export.awkward_text import SEEDS, as_in_xml, awkward_scenario, ignore_missing_fonts

pytestmark = [pytest.mark.usefixtures("qapp"), ignore_missing_fonts]


@pytest.mark.parametrize("seed", SEEDS)
def test_an_svg_is_well_formed(seed):
    scenario = awkward_scenario(seed)
    hk.save_figure(scenario, "a.svg", size=(640, 360), panels=["+description"])
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    assert hk.load("a.svg") == scenario


@pytest.mark.parametrize("path", ["a.png", "a.pdf"])
def test_a_picture_gives_its_text_back(path):
    scenario = awkward_scenario(0)
    hk.save_figure(scenario, path, size=(320, 180), times=[0.1, 0.2])
    assert hk.load(path) == scenario


@pytest.mark.parametrize("seed", SEEDS)
def test_a_recording_gives_its_names_back(seed):
    scenario = awkward_scenario(seed)
    hk.save_data(scenario, "a.h5")
    with h5py.File("a.h5") as file:
        assert list(file["party_names"].asstr()) == [party.name for party in scenario.parties]
    assert hk.load("a.h5") == scenario


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_gives_its_names_back(seed):
    scenario = awkward_scenario(seed)
    hk.save_data(scenario, "a.csv")
    with open("a.csv", encoding="utf-8-sig", newline="") as file:
        header = next(csv.reader(file))
    assert {f"share:{party.name}" for party in scenario.parties} <= set(header)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sweep_resumes(seed):
    scenario = awkward_scenario(seed)
    vary = {"model.sigma_v": (0, 0.1, 2)}
    hk.run_sweep(scenario, vary, output="a.csv")

    runs_done = []
    hk.run_sweep(scenario, vary, output="a.csv", progress=lambda done, _: runs_done.append(done))
    assert runs_done[0] == 2


@pytest.mark.parametrize("seed", SEEDS)
def test_a_notebook_shows_the_text_literally(seed):
    scenario = awkward_scenario(seed)
    shown = []
    parser = HTMLParser()
    parser.handle_data = shown.append
    parser.feed(hk.Simulation(scenario)._repr_html_())
    for text in (scenario.title, *(party.name for party in scenario.parties)):
        assert as_in_xml(text) in shown
