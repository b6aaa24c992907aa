"""The recipes of docs/architecture.md are followed, on a copy of the package."""

import re
import shutil
from pathlib import Path

from tests.helpers import FIXTURES, ROOT, in_new_process

CHECKS = """
import csv, shutil, h5py, numpy as np, pandas as pd
import hkviewer.kernels.jit, hkviewer as hk
from hkviewer.cli import main
from hkviewer.export.qt_setup import application
from hkviewer.files.recording import Recording
from hkviewer.playback.snapshot import SnapshotRequest

assert "copy" in hk.__file__
scenario = hk.load("old/scenario-1.toml")
mean = hk.Simulation(scenario).run().voters[:, 0].mean()

# The measure.
hk.save_data(scenario, "a.csv")
hk.save_data(scenario, "a.h5")
assert abs(pd.read_csv("a.csv").iloc[-1, -1] - mean) < 1e-12
assert h5py.File("a.h5")["diagnostics/mean_opinion"][-1] == mean
main(["run", "a.h5"])
with Recording("old/recording-1.h5") as old:
    assert np.isnan(old.snapshot(SnapshotRequest()).trace.column("mean_opinion")).all()
stored, found = pd.read_csv("old/sweep-1.csv"), []
hear = lambda done, total: found.append(done)
table = hk.run_sweep(scenario, repeats=3, output="old/sweep-1.csv", progress=hear)
assert found[0] == 4 and list(table) == [*stored, "mean_opinion"]
assert table["mean_opinion"].notna().tolist() == [False, False, True] * 2

# The parameter.
assert set(table["sweep"]) == set(stored["sweep"]) and "mu_new" not in scenario.to_toml()
changed = scenario.replace({"model.mu_new": 2})
changed.save("b.toml")
assert hk.load("b.toml").model.mu_new == 2
assert hk.run_sweep(changed, repeats=1)["sweep"][0] != stored["sweep"][0]

# The layer, and the window.
for panels in ("title", "title,centre"):
    assert main(["figure", "a.h5", "-o", f"{panels}.png", "--panels", panels]) == 0
assert open("title.png", "rb").read() != open("title,centre.png", "rb").read()
from hkviewer.gui.main_window import MainWindow
from PySide6.QtGui import QAction
window = MainWindow(scenario)
assert "Centre of mass" in [action.text() for action in window.findChildren(QAction)]
assert "mu_new" in window.control_tabs.model.rows
window.close()
"""


def insert_after(path, mark, text):
    source = path.read_text(encoding="utf-8")
    assert mark in source
    path.write_text(source.replace(mark, mark + text, 1), encoding="utf-8")


def test_a_measure_and_a_layer_take_one_file_each_and_a_parameter_two(tmp_path):
    copy = tmp_path / "copy"
    for folder in ("hkviewer", "presets", "resources"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("kernels"))
    (copy / "hkviewer" / "kernels").symlink_to(ROOT / "hkviewer" / "kernels")  # Already compiled.
    shutil.copytree(FIXTURES, "old")
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    recipes = re.findall(r"such as `(hkviewer/\S+\.py)`.*?```python\n(.*?)```", manual, re.S)
    for path, code in recipes:
        (copy / path).write_text(code, encoding="utf-8")
    declaration = '    Parameter("model.mu_new", "New", "μ", "Help.", 0.5, section="New"),\n'
    insert_after(copy / "hkviewer/scenario/parameters.py", "_DECLARED = (\n", declaration)
    types = copy / "hkviewer/scenario/types.py"
    insert_after(types, "    sigma_p: float\n", "    mu_new: float = 0.5\n")
    # The kernels are found under their own path, which names their cache.
    start = (
        f"import sys; sys.path.insert(0, {str(copy)!r})\n"
        f"import hkviewer.kernels as k; k.__path__[:] = [{str(ROOT / 'hkviewer' / 'kernels')!r}]\n"
    )
    done = in_new_process(start + CHECKS)
    assert len(recipes) == 2 and done.returncode == 0, done.stderr
    assert "mean_opinion = 0." in done.stdout and Path("a.h5").exists()
