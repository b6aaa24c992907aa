"""Sharing a kernel's work among threads."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

_PATIENCE = 0.2
"""The seconds for which a helper waits for more work before it ends."""
_idle: list[SimpleQueue[Callable[[], None]]] = []
"""The inboxes of helper threads that have nothing to do. Starting one costs as much as a step."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def cores() -> int:
    """Return the number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(inbox: SimpleQueue[Callable[[], None]]) -> None:
    """Work that arrives just as a helper ends is not lost: its caller does all that is left."""
    with suppress(Empty):
        while True:
            inbox.get(timeout=_PATIENCE)()
            _idle.append(inbox)
    with suppress(ValueError):
        _idle.remove(inbox)


def _helper() -> SimpleQueue[Callable[[], None]]:
    """Return the inbox of an idle helper, or of a new one."""
    inbox: SimpleQueue[Callable[[], None]]
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_serve, args=(inbox,), name="hkviewer-helper", daemon=True).start()
    return inbox


def run_parallel(function: Callable[..., Any], parts: int, *arguments: Any) -> None:
    """Call `function(*arguments, part, parts)` for every part at once, and wait for them all.

    This thread and up to `parts` − 1 helpers each take the next part that is left, so a late helper
    holds nobody up. If `function` raises, an error is raised here once every part has ended.
    """
    if parts == 1:
        function(*arguments, 0, 1)
        return
    left = iter(range(parts))
    ended: SimpleQueue[BaseException | None] = SimpleQueue()

    def work() -> None:
        for part in left:
            try:
                function(*arguments, part, parts)
            except BaseException as error:
                ended.put(error)
            else:
                ended.put(None)

    for _ in range(parts - 1):
        _helper().put(work)
    work()
    for error in [ended.get() for _ in range(parts)]:
        if error:
            raise error
