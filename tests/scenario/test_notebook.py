"""A scenario shows its picture in a notebook, wherever it came from."""

import pickle
from pathlib import Path

import pytest

import hkviewer as hk
from tests.helpers import ROOT, in_new_process, small

SOURCES = {
    "load": lambda: hk.load("party-base"),
    "from_dict": lambda: hk.Scenario.from_dict({"voters": {"count": 20}}),
    "replace": lambda: small().replace({"run.seed": 2}),
    "pickle": lambda: pickle.loads(pickle.dumps(small())),
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_scenario_shows_its_simulation_at_the_start(source):
    scenario = SOURCES[source]()
    html = scenario._repr_html_()
    assert "<svg" in html
    assert html == hk.Simulation(scenario)._repr_html_()


def test_a_process_that_only_unpickles_a_scenario_can_show_it():
    path = Path("scenario.pickle").absolute()
    path.write_bytes(pickle.dumps(small()))
    code = f"""
import pathlib, pickle
scenario = pickle.loads(pathlib.Path({str(path)!r}).read_bytes())
print(ascii(scenario._repr_html_()))
"""
    done = in_new_process(code, cwd=ROOT)
    assert done.stdout.strip() == ascii(small()._repr_html_()), done.stderr


def test_a_process_that_imports_only_the_class_can_show_a_scenario():
    code = """
from hkviewer.scenario.scenario import Scenario
print("<svg" in Scenario.from_dict({})._repr_html_())
"""
    done = in_new_process(code, cwd=ROOT)
    assert done.stdout.strip() == "True", done.stderr


def test_a_warning_from_showing_a_scenario_points_at_the_callers_line():
    unstable = small(**{"model.mu_vp": 100})
    with pytest.warns(hk.InputWarning) as caught:
        unstable._repr_html_()
    assert [warning.filename for warning in caught] == [__file__]
