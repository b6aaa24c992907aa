"""Times one wait in the real window. turns.py runs this file on each source tree.

The arguments are the name of a case, and then those of the `hkviewer` command. The output is one
line of JSON: the case's figures in seconds, by name.

A case is a generator, so that the window's event loop keeps running while it waits. It yields
each condition to wait for, and returns its figures. A tree may be any commit since release 1.0.
"""

import gc
import json
import os
import random
import sys
import time
import traceback
from collections.abc import Callable, Generator
from typing import Any, NoReturn

# Qt and hkviewer are imported only later, because importing them is part of a start.
PROCESS_STARTED = time.perf_counter()

Condition = Callable[[], object]
Case = Generator[Condition, None, dict[str, float]]

POLL_MS = 4
DRAG_SECONDS = 6
DRAG_PIXELS_A_SECOND = 25
SEEKS = 30


def _part(window: Any, *names: str) -> Any:
    """Return a part of the window, which has had each of these names in one commit or another."""
    for name in names:
        if hasattr(window, name):
            return getattr(window, name)
    raise AttributeError(f"The window has none of the parts {names}.")


def _seconds_since(start: float) -> float:
    return time.perf_counter() - start


def _until_moving(player: Any) -> Condition:
    return lambda: player.snapshot and player.snapshot.step > 0


def _until_at(player: Any, step: int) -> Condition:
    return lambda: player.snapshot.step == step


def _until_away_from(player: Any, step: int) -> Condition:
    return lambda: player.snapshot.step != step


def _pause(seconds: float) -> Condition:
    started = time.perf_counter()
    return lambda: _seconds_since(started) > seconds


def first_start(window: Any) -> Case:
    """Time the first moving frame, and that of a 2D preset opened after the first run ends."""
    yield _until_moving(window.player)
    to_first_frame = _seconds_since(PROCESS_STARTED)

    yield lambda: window.player.at_end
    opened = time.perf_counter()
    _part(window, "file_actions", "filing").open("consensus-2d")
    yield _until_moving(window.player)
    return {"first frame": to_first_frame, "first 2D frame": _seconds_since(opened)}


def drag(window: Any) -> Case:
    """Find the mean time between pictures of a new step, while a party is dragged upwards."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    player = window.player
    yield _until_moving(player)
    yield _pause(2)

    view = _part(window, "run_view", "stage")
    start = view.spot_of(player.scenario.parties[0].name).toPoint()
    steps_shown = set()
    player.shown.connect(lambda: steps_shown.add(player.snapshot.step))

    started = time.perf_counter()
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    while _seconds_since(started) < DRAG_SECONDS:
        pixels = round(DRAG_PIXELS_A_SECOND * _seconds_since(started))
        QTest.mouseMove(view.viewport(), start - QPoint(0, pixels))
        yield _pause(0.008)
    return {"between pictures": DRAG_SECONDS / len(steps_shown)}


def seek(window: Any) -> Case:
    """Find the slowest of some jumps in a finished run: to a new picture, and to the exact one."""
    player = window.player
    yield _until_moving(player)
    last_step = player.scenario.steps
    player.play(playing=False)
    player.seek(last_step)
    yield _until_at(player, last_step)

    generator = random.Random(0)
    to_new_picture = []
    to_exact_state = []
    for _ in range(SEEKS):
        yield _pause(0.2)
        origin = player.snapshot.step
        target = generator.randrange(last_step)

        started = time.perf_counter()
        player.seek(target)
        yield _until_away_from(player, origin)
        to_new_picture.append(_seconds_since(started))
        yield _until_at(player, target)
        to_exact_state.append(_seconds_since(started))
    return {"new picture": max(to_new_picture), "exact state": max(to_exact_state)}


def sweep(window: Any) -> Case:
    yield _until_moving(window.player)
    tools = _part(window, "tool_windows", "tools")
    tools.sweep()

    started = time.perf_counter()
    tools.sweep_window.start.click()
    yield lambda: not tools.sweep_window.background.task
    return {"sweep": _seconds_since(started)}


CASES = {"first_start": first_start, "drag": drag, "seek": seek, "sweep": sweep}


def _exit_at_once(status: int) -> NoReturn:
    """Exit without closing the window, and stop its child processes, such as the compiler's."""
    import psutil

    for child in psutil.Process().children():
        child.kill()
    os._exit(status)


def _follow_case(window: Any, case: Case) -> None:
    """Resume the case whenever its condition holds. At its end, print its figures and exit."""
    from PySide6.QtCore import Qt, QTimer

    condition = next(case)

    def poll() -> None:
        nonlocal condition
        try:
            if condition():
                condition = next(case)
        except StopIteration as end:
            print(json.dumps(end.value), flush=True)
            _exit_at_once(0)
        except Exception:  # The window would show the error, and stay open for ever.
            traceback.print_exc()
            _exit_at_once(1)

    timer = QTimer(window, interval=POLL_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(poll)
    timer.start()


def main() -> None:
    gc.disable()  # As the command does, before it imports the window.
    from hkviewer import cli
    from hkviewer.gui import app

    case_name, *command_arguments = sys.argv[1:]
    start_case = CASES[case_name]

    # The command passes its new window to `tune_interpreter`, so the case can get it there.
    tune_interpreter = app.tune_interpreter

    def tune_and_start_case(window: Any) -> None:
        tune_interpreter(window)
        _follow_case(window, start_case(window))

    app.tune_interpreter = tune_and_start_case
    cli.main(command_arguments)


if __name__ == "__main__":
    main()
