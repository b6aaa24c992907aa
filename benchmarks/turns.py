"""Times the same case on one or more source trees, in turns, each in a process of its own.

A tree is a folder that holds the package `hkviewer`: this clone, or a commit unpacked from git's
history. All run on the libraries of this environment. Taking turns means that a change in the
machine's load falls on every tree alike.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent
THIS_TREE = HERE.parent
UNPACKED_COMMITS = HERE / "__pycache__"  # Git ignores this folder.


class UnknownCommitError(Exception):
    pass


def _git(*arguments: str) -> bytes:
    command = ["git", *arguments]
    return subprocess.run(command, cwd=THIS_TREE, check=True, capture_output=True).stdout


def tree_of(commit: str) -> Path:
    """Return a folder with the source of `commit`, which may be a hash, a tag or a branch.

    The folder is kept between runs, and with it the kernels that were compiled there.
    """
    try:
        output = _git("rev-parse", "--verify", "--short=12", f"{commit}^{{commit}}")
    except subprocess.CalledProcessError as error:
        raise UnknownCommitError(f"git finds no commit {commit!r} in {THIS_TREE}.") from error
    commit_hash = output.decode().strip()

    tree = UNPACKED_COMMITS / commit_hash
    if not tree.exists():
        # It gets its name only once it is whole, so an interrupted run leaves no half of a tree.
        UNPACKED_COMMITS.mkdir(exist_ok=True)
        unfinished = tempfile.mkdtemp(dir=UNPACKED_COMMITS)
        with zipfile.ZipFile(BytesIO(_git("archive", "--format=zip", commit_hash))) as archive:
            archive.extractall(unfinished)
        os.rename(unfinished, tree)
    return tree


@contextmanager
def _child_process(
    tree: Path, script: str, arguments: list[str], *, cold: bool = False
) -> Iterator[subprocess.Popen[str]]:
    """Run one of our scripts on a tree's hkviewer. If `cold`, it finds no compiled kernels."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        environment = dict(os.environ)
        environment["PYTHONPATH"] = str(tree)
        environment["HKVIEWER_HOME"] = folder
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if cold:
            environment["NUMBA_CACHE_DIR"] = folder
        if "DISPLAY" not in environment:
            environment["QT_QPA_PLATFORM"] = "offscreen"

        with subprocess.Popen(
            [sys.executable, HERE / script, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            cwd=folder,
            text=True,
        ) as child:
            yield child


def _next_line(child: subprocess.Popen[str], tree: Path) -> str:
    line = child.stdout.readline()
    if not line:
        sys.exit(f"The benchmark failed on the source in {tree}. Its error is above.")
    return line


def _turns(trees: list[Path], rounds: int) -> Iterator[Path]:
    """Yield every tree once a round, and in every other round backwards."""
    for round_number in range(rounds):
        if round_number % 2 == 0:
            yield from trees
        else:
            yield from reversed(trees)


def time_script(trees: list[Path], case: str, *, rounds: int, **keywords: Any) -> list[float]:
    """Return each tree's median seconds for a case of script_cases.py, given these keywords."""
    arguments = [case, json.dumps(keywords)]
    seconds: dict[Path, list[float]] = {tree: [] for tree in trees}

    with ExitStack() as stack:
        children = {}
        for tree in trees:
            child = stack.enter_context(_child_process(tree, "script_cases.py", arguments))
            _next_line(child, tree)  # Wait until it has warmed up.
            children[tree] = child

        for tree in _turns(trees, rounds):
            child = children[tree]
            print(file=child.stdin, flush=True)  # Ask it to do the work once.
            seconds[tree].append(float(_next_line(child, tree)))

    return [median(seconds[tree]) for tree in trees]


def time_window(
    trees: list[Path], case: str, *command_arguments: str, rounds: int, cold: bool = False
) -> dict[str, list[float]]:
    """Return each tree's median seconds for a case of window_cases.py, by the figure's name.

    Every turn starts a new window. If `cold`, it has to compile its kernels.
    """
    arguments = [case, *command_arguments]
    results: dict[Path, list[dict[str, float]]] = {tree: [] for tree in trees}
    for tree in _turns(trees, rounds):
        with _child_process(tree, "window_cases.py", arguments, cold=cold) as child:
            results[tree].append(json.loads(_next_line(child, tree)))

    def median_of(name: str, tree: Path) -> float:
        return median(figures[name] for figures in results[tree])

    figure_names = results[trees[0]][0].keys()
    medians = {}
    for name in figure_names:
        medians[name] = [median_of(name, tree) for tree in trees]
    return medians
