"""An export in a process of its own: for the window, and for programs that cannot host our Qt.

The parent pickles an ExportRequest to standard input. Each line of standard output is JSON:
[done, total], or a pickled InputError in base64.

The child works for as long as a `Permit`, an empty file, exists. It must not wait on its input for
a signal: on Windows, a thread that does so keeps libraries from loading (numpy#24290).
"""

import _thread
import base64
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from hkviewer.errors import Cancelled, InputError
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


def pickled(request: ExportRequest, permit: Permit) -> bytes:
    """Return `request` and `permit` as the child reads them, with any strategies of our own."""
    import cloudpickle

    scenes = [scene.scenario for scene in request.talk.scenes] if request.talk else []
    scenarios = filter(None, (request.scenario, request.options.compare, *scenes))
    names = [name for scenario in scenarios for name in scenario.strategies]
    own = own_strategies(set(names) & STRATEGIES.keys())
    return bytes(cloudpickle.dumps((request, permit, own)))


def error_in(line: bytes) -> InputError:
    """Return the error that the child process has printed as `line`."""
    error: InputError = pickle.loads(base64.b64decode(json.loads(line)))
    return error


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

        (write_movie if request.kind == "movie" else write_figure)(
            scenario, path, options, progress
        )


def run_export_in_child(request: ExportRequest, progress: Progress) -> None:
    """Do the export `request` in a child process, and wait for it.

    `progress` hears the child's reports. If it raises, the child is stopped.

    Raises:
        InputError: The child refused the export.
        RuntimeError: The child failed in another way.
    """
    refusal, own = None, {"PYQTGRAPH_QT_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"}
    environment = {name: value for name, value in os.environ.items() if name not in own}
    with tempfile.TemporaryFile() as errors:
        pipe, permit = subprocess.PIPE, Permit()
        child = subprocess.Popen(
            SERVER, stdin=pipe, stdout=pipe, stderr=errors, env=environment, **NO_CONSOLE
        )
        assert child.stdin and child.stdout
        try:
            with suppress(OSError):  # It has died already, and says why below.
                child.stdin.write(pickled(request, permit))
                child.stdin.flush()
            for line in child.stdout:
                if line.startswith(b"["):
                    progress(*json.loads(line))
                elif line.startswith(b'"'):
                    refusal = error_in(line)
            child.wait()
        finally:
            permit.withdraw()
            try:
                child.communicate(timeout=5)
            except subprocess.TimeoutExpired:
                child.kill()
                child.communicate()
            remove_abandoned(request.path.parent)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    if refusal:
        raise refusal
    if child.returncode:
        raise RuntimeError(f"{request.path} was not written: its process failed.\n{said}")


def serve() -> None:
    """Be the child process: read one request from standard input, and carry it out.

    The exit status is 2 after an InputError, and 3 if it was cancelled.
    """
    (request, permit, own), cancelled = pickle.load(sys.stdin.buffer), threading.Event()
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
        print(json.dumps([done, total]), flush=True)

    threading.Thread(target=watch, daemon=True).start()
    try:
        run_export(request, progress)
    except (Cancelled, KeyboardInterrupt):
        sys.exit(3)
    except InputError as error:
        print(json.dumps(base64.b64encode(pickle.dumps(error)).decode()), flush=True)
        sys.exit(2)
