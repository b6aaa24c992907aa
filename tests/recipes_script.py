"""Uses a copy of the package to which test_recipes.py has added a measure, a layer and a parameter.

It runs in a process of its own, in a folder with the stored files under old/. It writes what it
observes to observed.pickle, for the tests to judge.
"""

import pickle
from pathlib import Path

import h5py
import pandas as pd
from PySide6.QtGui import QAction

import hkviewer as hk
from hkviewer.cli import main
from hkviewer.files.recording import Recording
from hkviewer.gui.main_window import MainWindow
from hkviewer.playback.snapshot import SnapshotRequest

observed = {"package": hk.__file__}
scenario = hk.load("old/scenario-1.toml")

# The measure, in new files and in stored ones.
observed["mean"] = hk.Simulation(scenario).run().voters[:, 0].mean()
hk.save_data(scenario, "a.csv")
observed["mean in table"] = pd.read_csv("a.csv").iloc[-1, -1]
hk.save_data(scenario, "a.h5")
with h5py.File("a.h5") as file:
    observed["mean in recording"] = file["diagnostics/mean_opinion"][-1]
main(["run", "a.h5"])
with Recording("old/recording-1.h5") as recording:
    trace = recording.snapshot(SnapshotRequest()).trace
    observed["means in stored recording"] = trace.column("mean_opinion")

observed["stored sweep"] = pd.read_csv("old/sweep-1.csv")
runs_done = []
observed["resumed sweep"] = hk.run_sweep(
    scenario, repeats=3, output="old/sweep-1.csv", progress=lambda done, _: runs_done.append(done)
)
observed["runs done on resuming"] = runs_done[0]

# The parameter.
observed["file at default"] = scenario.to_toml()
changed = scenario.replace({"model.mu_new": 2})
changed.save("b.toml")
observed["parameter read back"] = hk.load("b.toml").model.mu_new
observed["changed sweep"] = hk.run_sweep(changed, repeats=1)

# The layer. Drawing a figure also starts Qt, which the window needs.
observed["figure statuses"] = [
    main(["figure", "a.h5", "-o", "without_layer.png", "--panels", "title"]),
    main(["figure", "a.h5", "-o", "with_layer.png", "--panels", "title,centre"]),
]
observed["figure without layer"] = Path("without_layer.png").read_bytes()
observed["figure with layer"] = Path("with_layer.png").read_bytes()

window = MainWindow(scenario)
observed["actions"] = [action.text() for action in window.findChildren(QAction)]
observed["sliders"] = list(window.control_tabs.model.rows)
window.close()

Path("observed.pickle").write_bytes(pickle.dumps(observed))
