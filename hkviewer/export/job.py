"""An export in a process of its own, so that drawing it never holds up the window.

The window pickles a Request to standard input, and closes that to cancel. Each line of standard
output is JSON: [done, total], or a message.
"""

import _thread
import json
import os
import pickle
import sys
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from hkviewer.errors import Cancelled, InputError
from hkviewer.export.options import Options
from hkviewer.scenario.core import Scenario


@dataclass(frozen=True)
class Request:
    kind: Literal["movie", "figure", "data"]
    scenario: Scenario
    path: Path
    options: Options = field(default_factory=Options)


def serve() -> None:
    from hkviewer.export.exporting import export
    from hkviewer.files.data import write_data

    request, cancelled = pickle.load(sys.stdin.buffer), threading.Event()

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        cancelled.set()
        time.sleep(3)
        _thread.interrupt_main()  # A step is too long to wait for.

    def progress(done: int, total: int) -> None:
        if cancelled.is_set():
            raise Cancelled
        print(json.dumps([done, total]), flush=True)

    threading.Thread(target=watch, daemon=True).start()
    try:
        if request.kind == "data":
            write_data(request.scenario, request.path, progress=progress)
        else:
            export(
                request.scenario, request.path, request.options, request.kind == "movie", progress
            )
    except (Cancelled, KeyboardInterrupt):
        sys.exit(3)
    except InputError as error:
        print(json.dumps(str(error)), flush=True)
        sys.exit(2)
