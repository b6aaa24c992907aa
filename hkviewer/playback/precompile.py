"""Compiling the kernels before they are needed, in other processes, which fill Numba's cache.

Each job uses a group of kernels on a tiny run, and leaves a mark in the cache when it is done.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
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


def _scenario(dimensions: int, count: int = 0, **tables: Any) -> Scenario:
    """One tight cluster and three parties, or with a `count`, so many uniform voters."""
    cluster = np.random.default_rng(0).normal(0.5, 0.02, (200, dimensions))
    return Scenario.from_dict(
        {
            "space": {"dimensions": dimensions},
            "voters": {"count": count} if count else {"positions": cluster},
            "parties": [{"position": [x] * dimensions} for x in (0.2, 0.45, 0.6)],
        }
        | tables
    )


def _step(dimensions: int) -> None:
    Engine(_scenario(dimensions)).advance(1)


def _step_in_1d() -> None:
    """What a window that opens in 1D needs last. It compiles the sort and the measures itself."""
    Engine(_scenario(1, model={"mu_vv": 0.0})).advance(1)
    box, work, crowd = box_of((1.0,), True), line.allocate(1), np.zeros((1, LANES))
    line.query(work, crowd, box, 0.0, 0.0, np.zeros(1, np.uint8), 0, 2)  # An empty part.
    unsort(work.sums, work.rank, crowd[None], 0, 0, 2)
    party_classes(crowd, crowd, crowd[0], 1.0, False, False)


def _pictures() -> None:
    palette = Palette(classes=(0,) * START_CLASSES)
    for dimensions, colouring in product((1, 2), ("allegiance", "start")):
        timeline = Timeline(_scenario(dimensions))
        timeline.snapshot(SnapshotRequest((0, 1), (64, 64), palette, colour=colouring))
    _ = Engine(_scenario(2)).state().allegiance


def _whole_steps() -> None:
    """All in one job: two processes that store the same kernel at once could mix up its files."""
    for dimensions in (1, 2, 3):
        _step(dimensions)
    for dimensions in (1, 2):
        list(Engine(_scenario(dimensions)).states_at([1, 2]))


def _inspecting() -> None:
    timeline = Timeline(_scenario(1, 500))
    request = SnapshotRequest(tasks=frozenset({ELECTION}), mean_field=True)
    influence_on(timeline.snapshot(request).state, 0)
    hunters = [{"position": [x], "strategy": "hunter"} for x in (0.3, 0.6)]
    campaign = _scenario(1, parties=hunters)
    Engine(campaign).advance(poll_after(campaign, 0))
    timeline.seek(1)
    yuv420(np.zeros((2, 2, 4), np.uint8))


def _big_crowds() -> None:
    Engine(_scenario(1, 300_000), threads=2).advance(1)
    Engine(_scenario(2, 20_000, run={"method": "mesh"})).advance(1)


JOBS: dict[str, Callable[[], object]] = {
    "step-1": _step_in_1d,
    CLUSTERS: lambda: find_clusters(Engine(_scenario(1)).state()),
    "step-2": partial(_step, 2),
    "pictures": _pictures,
    WHOLE_STEPS: _whole_steps,
    "big-crowds": _big_crowds,
    "inspecting": _inspecting,
}
"""In the order in which a person is likely to need them."""


def _mark(job: str) -> Path:
    return Path(CACHE, f"{job}-{sys.implementation.cache_tag}-{numba.__version__}")


def _missing(jobs: Iterable[str]) -> list[str]:
    return [job for job in dict.fromkeys(jobs) if CACHE and not _mark(job).exists()]


def _start(jobs: list[str]) -> subprocess.Popen[bytes]:
    command, nowhere = python_calling(__name__, "serve"), subprocess.DEVNULL
    words = [*command, str(os.getpid()), *jobs]
    return subprocess.Popen(words, stdin=nowhere, stdout=nowhere, stderr=nowhere, **NO_CONSOLE)


def serve() -> None:
    """Be the child process: do the jobs on the command line, for as long as the parent lives."""
    import psutil

    parent, *jobs = sys.argv[2:]
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(5)
    for job in jobs:
        if psutil.pid_exists(int(parent)) and _missing([job]):
            PENDING.clear()
            PENDING.update({WHOLE_STEPS} - {job})
            JOBS[job]()
            _mark(job).touch()


def compile_in_background(dimensions: int) -> Callable[[], object]:
    """Begin to compile whatever is not in the cache yet, and return a function that stops that.

    Steps in `dimensions` come first, so that this process can compile its pictures meanwhile. If
    the child fails, nothing is lost: a kernel is compiled when it is first used.
    """
    if not (jobs := _missing([f"step-{min(dimensions, 2)}", *JOBS])):
        return lambda: None
    try:
        child = _start(jobs)
    except OSError:
        return lambda: None

    def watch() -> None:
        while PENDING and child.poll() is None:
            time.sleep(0.25)
            PENDING.intersection_update(_missing(jobs))
        PENDING.clear()
        child.wait()

    PENDING.update({CLUSTERS, WHOLE_STEPS}.intersection(jobs))
    threading.Thread(target=watch, name="hkviewer-precompile", daemon=True).start()
    return child.kill


def compile_everything() -> None:
    """Compile whatever is not in the cache yet, on two processes, and wait for them."""
    steps = [job for job in JOBS if "step" in job]
    shares = (_missing(steps), _missing(job for job in JOBS if job not in steps))
    for child in [_start(jobs) for jobs in shares if jobs]:
        child.wait()
