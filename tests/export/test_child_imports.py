"""PySide can crash if another thread imports a library while PySide itself is being imported."""

import os
from pathlib import Path

from hkviewer.export.child_process import run_export_in_child
from hkviewer.export.requests import DataRequest
from tests.helpers import ROOT, small

NOTE_IMPORTING_THREAD = """
import sys, threading

def note(event, arguments):
    if event == "import" and arguments[0] == "psutil":
        with open("importing-thread.txt", "w") as file:
            file.write(threading.current_thread().name)

sys.addaudithook(note)
"""


def test_the_thread_that_watches_the_parent_does_not_import_psutil(monkeypatch):
    Path("sitecustomize.py").write_text(NOTE_IMPORTING_THREAD)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path.cwd()), str(ROOT)]))
    run_export_in_child(DataRequest(small(), Path("a.csv").absolute()), lambda *_: None)
    assert Path("importing-thread.txt").read_text() == "MainThread"
