"""Compiling the kernels before they are needed, in other processes, which fill Numba's cache.

A job compiles a group of kernels by using them on a tiny run. When it is done, it leaves an empty
marker file in the cache's folder. A new kernel needs a use in one of the jobs.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

from hkviewer.analysis.clusters import find_clusters
from hkviewer.analysis.influence import influence_on
from hkviewer.engine.engine import Engine
from hkviewer.engine.polls import poll_after
from hkviewer.kernels.advance import unsort
from hkviewer.kernels.geometry import box_of
from hkviewer.kernels.jit import CACHE, CLUSTERS, PENDING, WHOLE_STEPS
from hkviewer.kernels.raster import party_classes
from hkviewer.kernels.search import line
from hkviewer.kernels.simd import LANES
from hkviewer.kernels.video import yuv420
from hkviewer.playback.colouring import START_CLASSES
from hkviewer.playback.snapshot import ELECTION, Palette, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.processes import NO_CONSOLE, python_calling
from hkviewer.scenario.scenario import Scenario


def _scenario(dimensions: int, uniform_voters: int = 0, **tables: Any) -> Scenario:
    """Return three parties, and one tight cluster of voters or else so many `uniform_voters`.

    Any `tables` replace those of the scenario.
    """
    voters: dict[str, object]
    if uniform_voters:
        voters = {"count": uniform_voters}
    else:
        voters = {"positions": np.random.default_rng(0).normal(0.5, 0.02, (200, dimensions))}
    usual_tables = {
        "space": {"dimensions": dimensions},
        "voters": voters,
        "parties": [{"position": [x] * dimensions} for x in (0.2, 0.45, 0.6)],
    }
    return Scenario.from_dict(usual_tables | tables)


def _step(dimensions: int) -> None:
    Engine(_scenario(dimensions)).advance(1)


def _step_in_1d() -> None:
    """Compile what a window that opens in 1D needs last.

    Meanwhile the window compiles the sort and the measures itself. To leave those out, the voters
    here do not pull on each other, and the search's other kernels are called with no work to do.
    """
    Engine(_scenario(1, model={"mu_vv": 0.0})).advance(1)

    box = box_of((1.0,), periodic=True)
    workspace = line.allocate(1)
    crowd = np.zeros((1, LANES))
    stop = np.zeros(1, np.uint8)
    # With a single voter, the first of two parts is empty.
    line.query(workspace, crowd, box, radius=0.0, limit=0.0, stop=stop, part=0, parts=2)
    unsort(workspace.sums, workspace.rank, crowd[None], radius_index=0, part=0, parts=2)
    party_classes(crowd, crowd, crowd[0], period=1.0, by_vote=False, abstain=False)


def _clusters() -> None:
    find_clusters(Engine(_scenario(1)).state())


def _pictures() -> None:
    palette = Palette(classes=(0,) * START_CLASSES)
    for dimensions in (1, 2):
        for colouring in ("allegiance", "start"):
            request = SnapshotRequest(pixels=(64, 64), palette=palette, colour=colouring)
            Timeline(_scenario(dimensions)).snapshot(request)
    # A state that has had no census finds its voters' allegiance with another kernel.
    _ = Engine(_scenario(2)).state().allegiance


def _whole_steps() -> None:
    """Compile the kernels that take whole steps, for each number of dimensions.

    They share a job, as two processes that store one kernel at once could mix up its files.
    """
    for dimensions in (1, 2, 3):
        _step(dimensions)
    for dimensions in (1, 2):
        list(Engine(_scenario(dimensions)).states_at([1, 2]))


def _inspecting() -> None:
    """Compile elections, the mean field, following a voter, polls, and the frames of a movie."""
    timeline = Timeline(_scenario(1, uniform_voters=500))
    request = SnapshotRequest(tasks=frozenset({ELECTION}), mean_field=True)
    snapshot = timeline.snapshot(request)
    influence_on(snapshot.state, agent=0)

    hunters = [{"position": [x], "strategy": "hunter"} for x in (0.3, 0.6)]
    campaign = _scenario(1, parties=hunters)
    Engine(campaign).advance(poll_after(campaign, 0))

    timeline.seek(1)  # This moves the mean field on.
    yuv420(np.zeros((2, 2, 4), np.uint8))


def _big_crowds() -> None:
    Engine(_scenario(1, uniform_voters=300_000), threads=2).advance(1)
    Engine(_scenario(2, uniform_voters=20_000, run={"method": "mesh"})).advance(1)


JOBS: dict[str, Callable[[], object]] = {
    "step-1": _step_in_1d,
    CLUSTERS: _clusters,
    "step-2": partial(_step, 2),
    "pictures": _pictures,
    WHOLE_STEPS: _whole_steps,
    "big-crowds": _big_crowds,
    "inspecting": _inspecting,
}
"""The jobs by name, in the order in which a person is likely to need them."""
_STEPPING_JOBS = ("step-1", "step-2", WHOLE_STEPS)


def _marker_file(job: str) -> Path:
    return Path(CACHE, f"{job}-{sys.implementation.cache_tag}-{numba.__version__}")


def _unfinished(jobs: Iterable[str]) -> list[str]:
    """Return the jobs that are still worth doing. Without a cache to fill, none is."""
    if not CACHE:
        return []
    return [job for job in jobs if not _marker_file(job).exists()]


def _start_child(jobs: list[str]) -> subprocess.Popen[bytes]:
    command = [*python_calling(__name__, "serve"), str(os.getpid()), *jobs]
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **NO_CONSOLE,
    )


def serve() -> None:
    """Be the child process: do the jobs on the command line, for as long as the parent lives."""
    import psutil

    parent_pid, *jobs = sys.argv[2:]
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(5)

    for job in jobs:
        if psutil.pid_exists(int(parent_pid)) and _unfinished([job]):
            # Other jobs must step without the whole-step kernels, or they would compile them too.
            PENDING.clear()
            if job != WHOLE_STEPS:
                PENDING.add(WHOLE_STEPS)
            JOBS[job]()
            _marker_file(job).touch()


def _watch(child: subprocess.Popen[bytes], jobs: list[str]) -> None:
    """Take each job out of `PENDING` when it is done, and all of them when the child ends.

    `PENDING` names the groups of kernels that this process does without, for now.
    """
    while PENDING and child.poll() is None:
        time.sleep(0.25)
        PENDING.intersection_update(_unfinished(jobs))
    PENDING.clear()
    child.wait()


def _nothing_to_stop() -> None:
    pass


def compile_in_background(dimensions: int) -> Callable[[], object]:
    """Begin to compile whatever is not in the cache yet, and return a function that stops that.

    Steps in `dimensions` come first, so that this process can compile its pictures meanwhile. If
    the child fails, nothing is lost: a kernel is compiled when it is first used.
    """
    first_job = "step-1" if dimensions == 1 else "step-2"
    other_jobs = [job for job in JOBS if job != first_job]
    jobs = _unfinished([first_job, *other_jobs])
    if not jobs:
        return _nothing_to_stop
    try:
        child = _start_child(jobs)
    except OSError:
        return _nothing_to_stop

    # A run that is playing does without these two groups of kernels until they are ready.
    PENDING.update({CLUSTERS, WHOLE_STEPS}.intersection(jobs))
    watcher = threading.Thread(
        target=_watch, args=(child, jobs), name="hkviewer-precompile", daemon=True
    )
    watcher.start()
    return child.kill


def compile_everything() -> None:
    """Compile whatever is not in the cache yet, on two processes, and wait for them."""
    stepping_jobs = _unfinished(_STEPPING_JOBS)
    other_jobs = _unfinished(job for job in JOBS if job not in _STEPPING_JOBS)
    children = [_start_child(jobs) for jobs in (stepping_jobs, other_jobs) if jobs]
    for child in children:
        child.wait()
