"""Starting an export in a process of its own, and waiting for it.

The window exports in this way, except for a sweep's figure, which needs no run. A script does if
its program cannot host our Qt.

The parent pickles the request to the child's standard input, `child_main` carries it out, and
`child_messages` describes what comes back.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO

from hkviewer.errors import InputError, warn
from hkviewer.export.child_messages import ChildReader
from hkviewer.export.permit import Permit
from hkviewer.export.qt_setup import can_draw_here
from hkviewer.export.requests import ExportRequest
from hkviewer.export.writing import run_export
from hkviewer.locks import remove_abandoned
from hkviewer.processes import NO_CONSOLE, python_calling
from hkviewer.progress import Progress
from hkviewer.strategies.registry import STRATEGIES, user_strategies

CHILD_COMMAND = python_calling("hkviewer.export.child_main", "serve")

_PICKLING_ERRORS = (pickle.PicklingError, TypeError)
_SETTINGS_OF_ANOTHER_QT = {"PYQTGRAPH_QT_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"}
_ERROR_LINES_QUOTED = 60
_SECONDS_BEFORE_KILLING = 5


def run_export_here_or_in_child(request: ExportRequest, progress: Progress) -> None:
    """Carry out `request` in this process if it can use our Qt, and otherwise in a child."""
    if can_draw_here():
        run_export(request, progress)
    else:
        run_export_in_child(request, progress)


def run_export_in_child(request: ExportRequest, progress: Progress) -> None:
    """Carry out `request` in a child process, and wait for it.

    If `progress` raises, the child is stopped. What the child prints is printed here, and its
    InputWarnings are issued here.

    Raises:
        InputError: The child refused the export.
        RuntimeError: The child failed in another way.
    """
    permit = Permit()
    try:
        work = pickled_work(request, permit)
        child = _start_child()
    except BaseException:
        permit.withdraw()
        raise

    try:
        reader = _send_and_read(child, work, progress)
    finally:
        _stop_child(child, permit)
        remove_abandoned(request.path.parent)

    if reader.refusal:
        raise reader.refusal
    if child.returncode:
        last_errors = "".join(list(reader.error_lines)[-_ERROR_LINES_QUOTED:])
        raise RuntimeError(f"{request.path} was not written: its process failed.\n{last_errors}")


def pickled_work(request: ExportRequest, permit: Permit) -> bytes:
    """Return the child's input: the request, its permit, and the person's strategies that it uses.

    A strategy that cannot be pickled raises an InputError.
    """
    import cloudpickle

    names: set[str] = set()
    for scenario in request.scenarios:
        names.update(scenario.strategies)
    strategies = user_strategies(names & STRATEGIES.keys())

    try:
        work = cloudpickle.dumps((request, permit, strategies))
    except _PICKLING_ERRORS:
        for name, strategy in strategies.items():
            _check_picklable(name, strategy, request.path)
        raise

    # The work is pickled twice over, so that the child can read our import path first. It needs
    # that to find a strategy's module.
    import_path = [folder for folder in sys.path if isinstance(folder, str)]
    return pickle.dumps((import_path, work))


def _check_picklable(name: str, strategy: object, path: Path) -> None:
    import cloudpickle

    try:
        cloudpickle.dumps(strategy)
    except _PICKLING_ERRORS as error:
        raise InputError(
            f"the strategy {name!r} cannot be sent to the export's own process: {error}.",
            source=path,
            mend="Open files and make locks inside the strategy, or define it in a module that "
            "can be imported.",
        ) from error


def _start_child() -> subprocess.Popen[bytes]:
    environment = {
        name: value for name, value in os.environ.items() if name not in _SETTINGS_OF_ANOTHER_QT
    }
    return subprocess.Popen(
        CHILD_COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment,
        **NO_CONSOLE,
    )


def _send_and_read(child: subprocess.Popen[bytes], work: bytes, progress: Progress) -> ChildReader:
    """Send the child its work, and read from it until it ends. The reader then holds its errors."""
    assert child.stdin and child.stdout and child.stderr
    reader = ChildReader(
        on_progress=progress,
        on_warning=warn,
        read_input=_read_typed_line,
        write_to_child=partial(_write_to, child.stdin),
    )
    _write_to(child.stdin, work)
    for pipe, line in _lines_from(child.stdout, child.stderr):
        if pipe is child.stdout:
            reader.take_output_line(line)
        else:
            reader.take_error_line(line)
    child.wait()
    return reader


def _stop_child(child: subprocess.Popen[bytes], permit: Permit) -> None:
    """Ask the child to end, if it has not, and kill it if it takes too long."""
    permit.withdraw()
    assert child.stdin
    with suppress(OSError):
        child.stdin.close()
    try:
        child.wait(timeout=_SECONDS_BEFORE_KILLING)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


def _write_to(child_input: IO[bytes], data: bytes) -> None:
    with suppress(OSError):  # The child has died already, and its standard error says why.
        child_input.write(data)
        child_input.flush()


def _read_typed_line() -> str:
    """Return a line as `input()` reads it here, or "" if nobody is there to type."""
    try:
        return input() + "\n"
    except (EOFError, OSError, RuntimeError, ValueError):
        return ""


def _lines_from(*pipes: IO[bytes]) -> Iterator[tuple[IO[bytes], bytes]]:
    """Yield each line with its pipe as it arrives, until all the pipes have ended.

    Threads read the pipes to their ends even if the caller stops, so that the child never waits.
    """
    arrived: SimpleQueue[tuple[IO[bytes], bytes]] = SimpleQueue()
    end_of_pipe = b""

    def read_to_end(pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                arrived.put((pipe, line))
        arrived.put((pipe, end_of_pipe))

    for pipe in pipes:
        threading.Thread(target=read_to_end, args=(pipe,), daemon=True).start()

    open_pipes = len(pipes)
    while open_pipes:
        try:
            pipe, line = arrived.get(timeout=0.2)  # Windows cannot interrupt an endless wait.
        except Empty:
            continue
        if line == end_of_pipe:
            open_pipes -= 1
        else:
            yield pipe, line
