"""Timing this tree and release 1.0 in turns, each in a process of its own.

The release is taken from git's history, and runs on the libraries of this environment.
"""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

RELEASE = "a8b0b3d"
HERE = Path(__file__).resolve().parent


def trees() -> tuple[Path, Path]:
    """The release's source, which is kept between runs with its compiled kernels, and ours."""
    folder = HERE / "__pycache__" / RELEASE
    if not folder.exists():
        command = ["git", "archive", RELEASE]
        archive = subprocess.run(command, cwd=HERE.parent, check=True, capture_output=True).stdout
        folder.parent.mkdir(exist_ok=True)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(unpacked := tempfile.mkdtemp(dir=folder.parent))
        os.rename(unpacked, folder)
    return folder, HERE.parent


@contextmanager
def _started(tree: Path, script: str, arguments: list[Any], cold: bool) -> Iterator[Any]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = {"PYTHONPATH": str(tree), "HKVIEWER_HOME": folder, "PYTHONDONTWRITEBYTECODE": ""}
        settings |= {"NUMBA_CACHE_DIR": folder} if cold else {}
        settings |= {} if "DISPLAY" in os.environ else {"QT_QPA_PLATFORM": "offscreen"}
        with subprocess.Popen(
            [sys.executable, HERE / script, json.dumps(arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            cwd=folder,
            text=True,
        ) as child:
            yield child


def in_turns(*case: Any, rounds: int = 9) -> np.ndarray:
    """The release's median result for a case of script_cases.py, and ours."""
    results: list[list[Any]] = [[], []]
    with ExitStack() as stack:
        children = []
        for tree in trees():
            children.append(stack.enter_context(_started(tree, "script_cases.py", [*case], False)))
            children[-1].stdout.readline()  # It has warmed up.
        for turn in range(rounds):
            for side in (turn % 2, 1 - turn % 2):
                print(file=children[side].stdin, flush=True)
                results[side].append(json.loads(children[side].stdout.readline()))
    return np.median(results, axis=1)


def in_windows(*case: Any, rounds: int = 3, cold: bool = False) -> np.ndarray:
    """The same for a case of window_cases.py. If `cold`, nothing has been compiled before."""
    results: list[list[Any]] = [[], []]
    for turn in range(rounds):
        for side in (turn % 2, 1 - turn % 2):
            with _started(trees()[side], "window_cases.py", [*case], cold) as child:
                results[side].append(json.loads(child.stdout.readline()))
    return np.median(results, axis=1)
