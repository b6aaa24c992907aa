"""Sharing a kernel's work among threads."""

import os
import threading
from collections.abc import Callable
from typing import Any


def cores() -> int:
    """Return the number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_parallel(function: Callable[..., Any], parts: int, *arguments: Any) -> None:
    """Call `function(*arguments, part, parts)` for every part at once, and wait for them all.

    Of the `parts` calls, part 0 runs on this thread and each other on a new one. All get the same
    `arguments`. If `function` raises, the first error is raised here once every part has ended.
    """
    errors: list[BaseException] = []

    def work(part: int) -> None:
        try:
            function(*arguments, part, parts)
        except BaseException as error:
            errors.append(error)

    helpers = [threading.Thread(target=work, args=(p,), daemon=True) for p in range(1, parts)]
    for helper in helpers:
        helper.start()
    work(0)
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
