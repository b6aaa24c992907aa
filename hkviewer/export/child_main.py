"""The program that an export's child process runs. `child_process` starts it.

The parent sends a `Permit` with its request, and withdraws that to cancel the export.
"""

import _thread
import pickle
import sys
import threading
import time
import warnings
from typing import Any

from hkviewer.errors import Cancelled, InputError, InputWarning
from hkviewer.export.child_messages import ParentConnection, ProgressMade, Refused, Warned
from hkviewer.export.permit import Permit
from hkviewer.export.requests import ExportRequest
from hkviewer.export.writing import run_export
from hkviewer.strategies.registry import STRATEGIES

_EXIT_REFUSED = 2
_EXIT_CANCELLED = 3
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_TO_STOP = 3


def serve() -> None:
    """Read one request from standard input, and carry it out."""
    parent = ParentConnection()
    _send_warnings_to(parent)
    request, permit = _receive_work(parent)

    # The first look at the permit imports psutil, so it is taken on this thread. PySide can crash
    # if another thread imports a library while PySide itself is being imported.
    if not permit.valid:
        permit.withdraw()
        sys.exit(_EXIT_CANCELLED)
    cancelled = threading.Event()
    threading.Thread(target=_watch_permit, args=(permit, cancelled), daemon=True).start()

    def progress(done: int, total: int) -> None:
        if cancelled.is_set():
            raise Cancelled
        parent.send(ProgressMade(done, total))

    try:
        run_export(request, progress)
    except (Cancelled, KeyboardInterrupt):
        sys.exit(_EXIT_CANCELLED)
    except InputError as error:
        parent.send(Refused(error))
        sys.exit(_EXIT_REFUSED)


def _send_warnings_to(parent: ParentConnection) -> None:
    """Send each InputWarning to the parent, whose filters decide what becomes of it."""
    show_as_usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if issubclass(category, InputWarning):
            parent.send(Warned(str(message)))
        else:
            show_as_usual(message, category, *args, **kwargs)

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


def _receive_work(parent: ParentConnection) -> tuple[ExportRequest, Permit]:
    """Read what `child_process.pickled_work` has made, and register the strategies in it."""
    import_path, pickled = parent.receive()
    sys.path += [folder for folder in import_path if folder not in sys.path]

    request, permit, strategies = pickle.loads(pickled)
    STRATEGIES.update(strategies)
    return request, permit


def _watch_permit(permit: Permit, cancelled: threading.Event) -> None:
    """Wait until the permit ends, and then stop the export."""
    while permit.valid:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    permit.withdraw()  # A parent that has died cannot remove the file itself.

    # The export stops at its next report of progress. If a long step delays that, interrupt it.
    cancelled.set()
    time.sleep(_SECONDS_TO_STOP)
    _thread.interrupt_main()
