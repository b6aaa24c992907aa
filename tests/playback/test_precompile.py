"""Kernels are compiled ahead of their use, and a run goes on while they are awaited."""

import subprocess
import sys
import time
from contextlib import contextmanager

import hkviewer as hk
from hkviewer.kernels import jit
from hkviewer.playback import precompile
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests.helpers import eventful, state_of

PRINT_KERNELS_THAT_NO_JOB_COMPILES = """
import importlib
import pkgutil
from pathlib import Path

from hkviewer import kernels
from hkviewer.kernels.jit import CACHE
from hkviewer.playback.precompile import JOBS

for job in JOBS.values():
    job()

for module in pkgutil.walk_packages(kernels.__path__, "hkviewer.kernels."):
    for name, value in vars(importlib.import_module(module.name)).items():
        is_kernel = getattr(value, "targetoptions", {}).get("nogil")
        if is_kernel and value.__module__ == module.name:
            cache_files = list(Path(CACHE).glob(f"*/*.{name}-*.nbi"))
            if not value.signatures and not cache_files:
                print(name)
"""


def test_the_jobs_leave_no_kernel_to_compile_later():
    command = [sys.executable, "-c", PRINT_KERNELS_THAT_NO_JOB_COMPILES]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("", "")


@contextmanager
def kernels_awaited(monkeypatch):
    """Act as if another process were compiling the big kernels. A whole step would now fail."""
    monkeypatch.setattr("hkviewer.engine.stepper.advance", None)
    jit.PENDING.update({jit.WHOLE_STEPS, jit.CLUSTERS})
    try:
        yield
    finally:
        jit.PENDING.clear()


def test_a_run_is_the_same_while_its_big_kernels_are_awaited(monkeypatch):
    scenario = eventful()
    expected = state_of(scenario, 150)
    with kernels_awaited(monkeypatch):
        assert state_of(scenario, 150) == expected


def test_clusters_are_looked_for_only_once_their_kernels_are_there(monkeypatch):
    with kernels_awaited(monkeypatch):
        timeline = Timeline(hk.load("party-base"))
        timeline.seek(500)
        assert not timeline.snapshot(SnapshotRequest()).measurements.searched
    assert len(timeline.snapshot(SnapshotRequest()).measurements.clusters) >= 2


def start_with_an_empty_cache(child_code, monkeypatch, tmp_path):
    """Begin to compile, with a child that runs this code instead. Return its stop function."""
    monkeypatch.setattr(precompile, "CACHE", str(tmp_path))
    monkeypatch.setattr(precompile, "python_calling", lambda *_: [sys.executable, "-c", child_code])
    stop = precompile.compile_in_background(1)
    assert jit.PENDING
    return stop


def wait_until_nothing_is_pending():
    deadline = time.monotonic() + 20
    while jit.PENDING and time.monotonic() < deadline:
        time.sleep(0.05)


def test_nothing_is_awaited_from_a_child_that_has_failed(monkeypatch, tmp_path):
    start_with_an_empty_cache("raise SystemExit(1)", monkeypatch, tmp_path)
    wait_until_nothing_is_pending()
    assert not jit.PENDING


def test_nothing_is_awaited_from_a_child_that_was_stopped(monkeypatch, tmp_path):
    stop = start_with_an_empty_cache("import time; time.sleep(60)", monkeypatch, tmp_path)
    stop()
    wait_until_nothing_is_pending()
    assert not jit.PENDING


def test_a_full_cache_starts_no_process(monkeypatch):
    precompile.compile_everything()
    monkeypatch.setattr(subprocess, "Popen", None)
    stop = precompile.compile_in_background(2)
    stop()
    assert not jit.PENDING
