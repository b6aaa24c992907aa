"""An export in a process of its own: for the window, and for programs that cannot host our Qt.

The parent pickles an ExportRequest to standard input. `child_messages` describes what comes back.

The child works for as long as a `Permit`, an empty file, exists. It must not wait on its input for
a signal: on Windows, a thread that does so keeps libraries from loading (numpy#24290).
"""

import _thread
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Literal

from hkviewer.errors import Cancelled, InputError, InputWarning, warn
from hkviewer.export.child_messages import (
    Message,
    ParentConnection,
    answer_input,
    pass_on,
    split_line,
)
from hkviewer.export.options import ExportOptions
from hkviewer.export.qt_setup import application
from hkviewer.locks import remove_abandoned
from hkviewer.processes import NO_CONSOLE, python_calling
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.strategies.registry import STRATEGIES, own_strategies
from hkviewer.talk.talk import Talk

SERVER = python_calling(__name__, "serve")
"""The command that starts the process."""
_UNPICKLABLE = (pickle.PicklingError, TypeError)


@dataclass(frozen=True)
class ExportRequest:
    """All that one export needs, in a form that can be pickled.

    Attributes:
        kind: What to write. "data" is a table or a recording, by the suffix of `path`.
        scenario: The run to export.
        path: The file to write.
        options: What a picture shows, and how. Data does not use them.
    """

    kind: Literal["movie", "figure", "data", "sweep", "talk"]
    scenario: Scenario
    path: Path
    options: ExportOptions = field(default_factory=ExportOptions)
    sweep: tuple[Path, str, dict[str, float]] | None = None
    """For a sweep's figure: its table, the measure to draw, and the values of keys to hold."""
    talk: Talk | None = None
    """For a talk, in place of the scenario."""


class Permit:
    """Lets a child process work until it is withdrawn, or this process ends."""

    def __init__(self) -> None:
        handle, name = tempfile.mkstemp(prefix="hkviewer-export-")
        os.close(handle)
        self._file, self._parent = Path(name), os.getpid()

    @property
    def valid(self) -> bool:
        """Whether the child may go on."""
        import psutil

        return os.path.exists(self._file) and bool(psutil.pid_exists(self._parent))

    def withdraw(self) -> None:
        """Tell the child to stop, or tidy up after it."""
        with suppress(OSError):
            self._file.unlink()


def _check_sendable(name: str, strategy: object, path: Path) -> None:
    import cloudpickle

    try:
        cloudpickle.dumps(strategy)
    except _UNPICKLABLE as error:
        raise InputError(
            f"the strategy {name!r} cannot be sent to the export's own process: {error}.",
            source=path,
            mend="Open files and make locks inside the strategy, or define it in a module that "
            "can be imported.",
        ) from error


def pickled(request: ExportRequest, permit: Permit) -> bytes:
    """Return `request` and `permit` as the child reads them, with any strategies of our own.

    A strategy that cannot be pickled raises an InputError.
    """
    import cloudpickle

    scenes = [scene.scenario for scene in request.talk.scenes] if request.talk else []
    scenarios = filter(None, (request.scenario, request.options.compare, *scenes))
    names = [name for scenario in scenarios for name in scenario.strategies]
    own = own_strategies(set(names) & STRATEGIES.keys())
    try:
        content = cloudpickle.dumps((request, permit, own))
    except _UNPICKLABLE:
        for name, strategy in own.items():
            _check_sendable(name, strategy, request.path)
        raise
    # A strategy's module must be found before the request can be unpickled.
    folders = [folder for folder in sys.path if isinstance(folder, str)]
    return pickle.dumps((folders, content))


def run_export(request: ExportRequest, progress: Progress) -> None:
    """Do the export `request` in this process. Each kind imports only what it needs.

    `progress` hears of frames for a movie or a talk, and of steps for a figure or data.
    """
    scenario, path, options = request.scenario, request.path, request.options
    if request.kind == "data":
        from hkviewer.files.run_output import write_data

        write_data(scenario, path, progress=progress)
        return
    application()
    if request.talk:
        from hkviewer.export.talk_files import write_talk

        write_talk(request.talk, path, options, progress)
    elif request.sweep:
        from hkviewer.export.sweep_figure import write_sweep_figure
        from hkviewer.sweep.store import open_sweep

        table, measure, at = request.sweep
        write_sweep_figure(*open_sweep(table, measure), measure, path, options, at)
    else:
        from hkviewer.export.figure import write_figure
        from hkviewer.export.movie import write_movie

        if request.kind == "movie":
            write_movie(scenario, path, options, progress)
        else:
            write_figure(scenario, path, options, progress)


def _lines_from(*pipes: IO[bytes]) -> Iterator[tuple[IO[bytes], bytes]]:
    """Yield each line with its pipe as it arrives, until all have ended.

    Threads read the pipes to their ends even if the caller stops, so that the child never waits.
    """
    arrived: SimpleQueue[tuple[IO[bytes], bytes]] = SimpleQueue()

    def read(pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                arrived.put((pipe, line))
        arrived.put((pipe, b""))

    for pipe in pipes:
        threading.Thread(target=read, args=(pipe,), daemon=True).start()
    still_open = len(pipes)
    while still_open:
        try:
            pipe, line = arrived.get(timeout=0.2)  # Windows cannot interrupt an endless wait.
        except Empty:
            continue
        if line:
            yield pipe, line
        else:
            still_open -= 1


def _stop(child: subprocess.Popen[bytes], permit: Permit) -> None:
    """Wait for the child to end, and kill it if it takes over five seconds."""
    permit.withdraw()
    assert child.stdin
    with suppress(OSError):
        child.stdin.close()
    try:
        child.wait(timeout=5)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


def run_export_in_child(request: ExportRequest, progress: Progress) -> None:
    """Do the export `request` in a child process, and wait for it.

    `progress` hears the child's reports. If it raises, the child is stopped. What the child prints
    is printed here, and its InputWarnings are issued here.

    Raises:
        InputError: The child refused the export.
        RuntimeError: The child failed in another way.
    """
    of_other_qt = {"PYQTGRAPH_QT_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"}
    environment = {name: value for name, value in os.environ.items() if name not in of_other_qt}
    refusal = None
    last_errors: deque[bytes] = deque(maxlen=60)
    permit = Permit()
    pipe = subprocess.PIPE
    child = subprocess.Popen(
        SERVER, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, **NO_CONSOLE
    )
    assert child.stdin and child.stdout and child.stderr
    try:
        with suppress(OSError):  # It has died already, and says why below.
            child.stdin.write(pickled(request, permit))
            child.stdin.flush()
        for source, line in _lines_from(child.stdout, child.stderr):
            if source is child.stderr:
                pass_on(line, sys.stderr)
                last_errors.append(line)
                continue
            printed, message = split_line(line)
            pass_on(printed, sys.stdout)
            match message:
                case Message("progress", (done, total)):
                    progress(done, total)
                case Message("warning", text):
                    warn(text)
                case Message("refusal", error):
                    refusal = error
                case Message("input"):
                    answer_input(child.stdin)
        child.wait()
    finally:
        _stop(child, permit)
        remove_abandoned(request.path.parent)
    if refusal:
        raise refusal
    if child.returncode:
        said = b"".join(last_errors).decode(errors="replace")
        raise RuntimeError(f"{request.path} was not written: its process failed.\n{said}")


def _send_warnings_to(parent: ParentConnection) -> None:
    """Send each InputWarning to the parent, whose filters decide what becomes of it."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            parent.send(Message("warning", str(message)))
        else:
            usual(message, category, *rest, **more)

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


def serve() -> None:
    """Be the child process: read one request from standard input, and carry it out.

    The exit status is 2 after an InputError, and 3 if it was cancelled.
    """
    parent = ParentConnection()
    _send_warnings_to(parent)
    folders, content = parent.receive()
    sys.path += [folder for folder in folders if folder not in sys.path]
    request, permit, own = pickle.loads(content)
    cancelled = threading.Event()
    STRATEGIES.update(own)

    def watch() -> None:
        while permit.valid:
            time.sleep(0.05)
        cancelled.set()
        permit.withdraw()
        time.sleep(3)
        _thread.interrupt_main()  # A step is too long to wait for.

    def progress(done: int, total: int) -> None:
        if cancelled.is_set():
            raise Cancelled
        parent.send(Message("progress", (done, total)))

    threading.Thread(target=watch, daemon=True).start()
    try:
        run_export(request, progress)
    except (Cancelled, KeyboardInterrupt):
        sys.exit(3)
    except InputError as error:
        parent.send(Message("refusal", error))
        sys.exit(2)
