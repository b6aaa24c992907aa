"""Waits in the real window, of this tree or of release 1.0. `turns.py` runs this file in each.

A case is a generator. It yields a condition to wait for, and returns its figures.
"""

import json
import os
import random
import sys
import time
from collections.abc import Callable, Generator
from typing import Any

STARTED = time.perf_counter()
Case = Generator[Callable[[], object], None, list[float]]
now = time.perf_counter


def _part(window: Any, *names: str) -> Any:
    """A part of the window, by its name here or in the release."""
    return next(getattr(window, name) for name in names if hasattr(window, name))


def _moving(window: Any) -> Callable[[], object]:
    return lambda: window.player.snapshot and window.player.snapshot.step


def _pause(seconds: float) -> Callable[[], object]:
    end = now() + seconds
    return lambda: now() > end


def first_start(window: Any) -> Case:
    """To the first moving frame; and to that of a 2D preset, opened when the first has played."""
    yield _moving(window)
    first = now() - STARTED
    yield lambda: window.player.at_end
    opened = now()
    _part(window, "file_actions", "filing").open("consensus-2d")
    yield _moving(window)
    return [first, now() - opened]


def drag(window: Any) -> Case:
    """New pictures a second."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    yield _moving(window)
    yield _pause(2)
    view, frames, started = _part(window, "run_view", "stage"), [], now()
    spot = view.spot_of(window.player.scenario.parties[0].name).toPoint()
    window.player.shown.connect(lambda: frames.append(window.player.snapshot.step))
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    while now() < started + 6:
        QTest.mouseMove(view.viewport(), spot + QPoint(0, -round(25 * (now() - started))))
        yield _pause(0.008)
    return [len(set(frames)) / 6]


def seek(window: Any) -> Case:
    """The slowest of 30 jumps in a finished run: to a new picture, and to the exact one."""
    player, chance, first, exact = window.player, random.Random(0), 0.0, 0.0
    yield _moving(window)
    player.play(False)
    player.seek(player.scenario.steps)
    yield lambda: player.snapshot.step == player.scenario.steps
    for _ in range(30):
        yield _pause(0.2)
        target, before, started = chance.randrange(player.scenario.steps), player.snapshot, now()
        player.seek(target)
        yield lambda before=before: player.snapshot.step != before.step
        first = max(first, now() - started)
        yield lambda target=target: player.snapshot.step == target
        exact = max(exact, now() - started)
    return [first, exact]


def sweep(window: Any) -> Case:
    yield _moving(window)
    tools = _part(window, "tool_windows", "tools")
    tools.sweep()
    started = now()
    tools.sweep_window.start.click()
    yield lambda: not tools.sweep_window.background.task
    return [now() - started]


def main() -> None:
    import gc

    gc.disable()  # As the command does, before it imports the window.
    from PySide6.QtCore import Qt, QTimer

    from hkviewer import cli
    from hkviewer.gui import app

    name, *words = json.loads(sys.argv[1])
    tune = app.tune_interpreter

    def take_over(window: Any) -> None:
        tune(window)
        case = globals()[name](window)
        waiting = [next(case)]

        def tick() -> None:
            try:
                if waiting[0]():
                    waiting[0] = next(case)
            except StopIteration as end:
                import psutil

                print(json.dumps(end.value), flush=True)
                for child in psutil.Process().children():
                    child.kill()
                os._exit(0)

        timer = QTimer(window, interval=4, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(tick)
        timer.start()

    app.tune_interpreter = take_over
    cli.main(words)


if __name__ == "__main__":
    main()
