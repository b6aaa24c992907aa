"""Sharing a kernel's work among threads."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

_Inbox = SimpleQueue[Callable[[], None]]
"""The queue through which one helper thread is given work."""

_IDLE_SECONDS = 0.2
"""How long a helper thread waits for more work before it ends."""
_idle_inboxes: list[_Inbox] = []
"""Helper threads are used again, because starting one costs as much as a step."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle_inboxes.clear)  # Threads do not survive a fork.


def cores() -> int:
    """Return the number of processor cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _serve(inbox: _Inbox) -> None:
    """Run a helper thread: do the work that arrives, and end when none has come for a while.

    Work may arrive just as the thread ends. It is not lost, because the caller of `run_parallel`
    does every part that no helper has taken.
    """
    with suppress(Empty):
        while True:
            work = inbox.get(timeout=_IDLE_SECONDS)
            work()
            _idle_inboxes.append(inbox)
    with suppress(ValueError):  # A caller may have taken the inbox meanwhile.
        _idle_inboxes.remove(inbox)


def _free_inbox() -> _Inbox:
    """Return the inbox of an idle helper thread, or of a new one."""
    inbox: _Inbox
    try:
        inbox = _idle_inboxes.pop()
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
        function(*arguments, 0, 1)  # Part 0 of 1.
        return

    remaining_parts = iter(range(parts))  # All threads draw from this one iterator.
    outcomes: SimpleQueue[BaseException | None] = SimpleQueue()

    def work() -> None:
        for part in remaining_parts:
            try:
                function(*arguments, part, parts)
            except BaseException as error:
                outcomes.put(error)
            else:
                outcomes.put(None)

    for _ in range(parts - 1):
        _free_inbox().put(work)
    work()

    errors = [outcomes.get() for _ in range(parts)]
    for error in errors:
        if error:
            raise error
