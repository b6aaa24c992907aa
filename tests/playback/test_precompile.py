import subprocess
import sys
import time

import pytest

import hkviewer as hk
from hkviewer.kernels import jit
from hkviewer.playback import precompile
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests.helpers import eventful, state_of

UNUSED = """
import pkgutil, importlib, hkviewer.kernels as kernels
from hkviewer.playback.precompile import JOBS
for job in JOBS.values():
    job()
for module in pkgutil.walk_packages(kernels.__path__, "hkviewer.kernels."):
    for name, value in vars(importlib.import_module(module.name)).items():
        if getattr(value, "targetoptions", {}).get("nogil") and value.__module__ == module.name:
            if not value.signatures and not list(Path(CACHE).glob(f"*/*.{name}-*.nbi")):
                print(name)
"""


def test_the_jobs_leave_no_kernel_to_compile_later():
    code = "from pathlib import Path; from hkviewer.kernels.jit import CACHE" + UNUSED
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("", "")


def test_a_run_is_the_same_while_its_big_kernels_are_awaited(monkeypatch):
    scenario = eventful()
    expected = state_of(scenario, 150)
    jit.PENDING.update({jit.WHOLE_STEPS, jit.CLUSTERS})
    monkeypatch.setattr("hkviewer.engine.stepper.advance", None)
    try:
        assert state_of(scenario, 150) == expected
        timeline = Timeline(hk.load("party-base"))
        timeline.seek(500)
        assert not timeline.snapshot(SnapshotRequest()).measurements.searched
    finally:
        jit.PENDING.clear()
    assert len(timeline.snapshot(SnapshotRequest()).measurements.clusters) >= 2


@pytest.mark.parametrize("code", ["raise SystemExit(1)", "import time; time.sleep(60)"])
def test_nothing_is_awaited_from_a_child_that_has_failed_or_was_stopped(
    code, monkeypatch, tmp_path
):
    monkeypatch.setattr(precompile, "CACHE", str(tmp_path))
    monkeypatch.setattr(precompile, "python_calling", lambda *_: [sys.executable, "-c", code])
    stop = precompile.compile_in_background(1)
    assert jit.PENDING
    if "sleep" in code:
        stop()
    deadline = time.monotonic() + 20
    while jit.PENDING and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not jit.PENDING


def test_a_full_cache_starts_no_process(monkeypatch):
    precompile.compile_everything()
    monkeypatch.setattr(subprocess, "Popen", None)
    precompile.compile_in_background(2)()
    assert not jit.PENDING


def test_a_cache_folder_is_passed_over_if_its_path_leaves_no_room(monkeypatch, tmp_path):
    """As on Windows, where a path ends at 260 characters."""
    touch = type(tmp_path).touch

    def limited(path):
        if len(str(path)) - len(str(tmp_path)) > 200:
            raise FileNotFoundError
        touch(path)

    monkeypatch.setattr(type(tmp_path), "touch", limited)
    monkeypatch.setattr(jit, "__file__", str(tmp_path / ("deep" * 15) / "jit.py"))
    monkeypatch.setattr(jit, "user_cache_path", lambda *_, **__: tmp_path / "own")
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    assert jit._cache_folder().startswith(str(tmp_path / "own"))
