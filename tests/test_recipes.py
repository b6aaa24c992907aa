"""The recipes of docs/architecture.md are followed, on a copy of the package.

A measure and a layer take one file each, and a parameter takes two. recipes_script.py then uses the
copy, once for all these tests.
"""

import os
import pickle
import re
import shutil

import numpy as np
import pytest

from tests.helpers import FIXTURES, ROOT, in_new_process

KERNELS = ROOT / "hkviewer" / "kernels"
SCRIPT = ROOT / "tests" / "recipes_script.py"
ONE_FILE_RECIPE = re.compile(r"such as `(hkviewer/\S+\.py)`.*?```python\n(.*?)```", re.DOTALL)
"""It matches the path of the file to add, and its code."""


def copy_package(copy):
    for folder in ("hkviewer", "presets", "resources"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("kernels"))
    (copy / "hkviewer" / "kernels").symlink_to(KERNELS)  # These are compiled already.


def add_measure_and_layer(copy):
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    recipes = ONE_FILE_RECIPE.findall(manual)
    assert len(recipes) == 2
    for path, code in recipes:
        (copy / path).write_text(code, encoding="utf-8")


def insert_after(path, mark, text):
    source = path.read_text(encoding="utf-8")
    assert mark in source
    path.write_text(source.replace(mark, mark + text, 1), encoding="utf-8")


def add_parameter(copy):
    folder = copy / "hkviewer" / "scenario"
    declaration = '    Parameter("model.mu_new", "New", "μ", "Help.", 0.5, section="New"),\n'
    insert_after(folder / "parameters.py", "_DECLARED = (\n", declaration)
    insert_after(folder / "types.py", "    sigma_p: float\n", "    mu_new: float = 0.5\n")


@pytest.fixture(scope="module")
def observed(tmp_path_factory):
    """What the script observed, by name, and what it "printed"."""
    copy = tmp_path_factory.mktemp("copy")
    copy_package(copy)
    add_measure_and_layer(copy)
    add_parameter(copy)

    work = tmp_path_factory.mktemp("work")
    shutil.copytree(FIXTURES, work / "old")
    # The kernels are imported under their own path, because that names their cache.
    code = f"""
import runpy, sys
sys.path.insert(0, {str(copy)!r})
import hkviewer.kernels
hkviewer.kernels.__path__[:] = [{str(KERNELS)!r}]
runpy.run_path({str(SCRIPT)!r})
"""
    environment = os.environ | {"HKVIEWER_HOME": str(work / "home")}
    done = in_new_process(code, cwd=work, env=environment)
    assert done.returncode == 0, done.stderr
    assert (work / "a.h5").exists()

    observed = pickle.loads((work / "observed.pickle").read_bytes())
    assert observed["package"].startswith(str(copy))
    return observed | {"printed": done.stdout}


def test_a_table_has_the_new_measure(observed):
    assert abs(observed["mean in table"] - observed["mean"]) < 1e-12


def test_a_recording_has_the_new_measure(observed):
    assert observed["mean in recording"] == observed["mean"]


def test_the_run_command_prints_the_new_measure(observed):
    assert "mean_opinion = 0." in observed["printed"]


def test_a_stored_recording_opens_without_the_new_measure(observed):
    assert np.isnan(observed["means in stored recording"]).all()


def test_a_stored_sweep_resumes_with_the_new_measure_in_its_new_rows(observed):
    table = observed["resumed sweep"]
    assert observed["runs done on resuming"] == 4
    assert list(table) == [*observed["stored sweep"], "mean_opinion"]
    assert table["mean_opinion"].notna().tolist() == [False, False, True] * 2


def test_a_new_parameter_at_its_default_is_left_out_of_files(observed):
    assert "mu_new" not in observed["file at default"]


def test_a_new_parameter_at_its_default_leaves_a_sweeps_fingerprint_alone(observed):
    assert set(observed["resumed sweep"]["sweep"]) == set(observed["stored sweep"]["sweep"])


def test_a_changed_new_parameter_is_saved(observed):
    assert observed["parameter read back"] == 2


def test_a_changed_new_parameter_changes_a_sweeps_fingerprint(observed):
    assert observed["changed sweep"]["sweep"][0] != observed["stored sweep"]["sweep"][0]


def test_the_new_parameter_gets_a_slider(observed):
    assert "mu_new" in observed["sliders"]


def test_the_figure_command_draws_the_new_layer(observed):
    assert observed["figure statuses"] == [0, 0]
    assert observed["figure with layer"] != observed["figure without layer"]


def test_the_window_offers_the_new_layer(observed):
    assert "Centre of mass" in observed["actions"]
