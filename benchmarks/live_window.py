"""The playing window: how much time its measures take, and how long it stalls during a drag."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple
from unittest.mock import patch

import numpy as np

import hkviewer as hk
from benchmarks.command_line import print_header, print_row
from benchmarks.common import CROWDS, scenario_of, seconds_taken, voters_of
from benchmarks.qt import start_qt

if TYPE_CHECKING:
    from hkviewer.gui.main_window import MainWindow

COUNTS = (1000, 5000, 100_000, 1_000_000)
TICK_MS = 5
DRAG_SECONDS = 6
DRAG_PIXELS_A_SECOND = 25


class Drag(NamedTuple):
    longest_stall: float  # In seconds.
    pictures_a_second: float


@contextmanager
def _window_on(scenario: hk.Scenario) -> Iterator["MainWindow"]:
    from hkviewer.gui.app import tune_interpreter
    from hkviewer.gui.main_window import MainWindow

    window = MainWindow(scenario)
    tune_interpreter(window)
    window.show()
    yield window
    window.document.history.setClean()
    window.close()


def _play(
    window: "MainWindow", seconds: float, on_tick: Callable[[float], None] | None = None
) -> float:
    """Run the event loop for `seconds`, and at least until there is a snapshot.

    A timer ticks meanwhile, and calls `on_tick` with the seconds that have passed. The result is
    the longest wait between two ticks, in seconds.
    """
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop = QEventLoop()
    timer = QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
    tick_times = [time.perf_counter()]

    def tick() -> None:
        tick_times.append(time.perf_counter())
        elapsed = tick_times[-1] - tick_times[0]
        if on_tick:
            on_tick(elapsed)
        if elapsed > seconds and window.player.snapshot:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return float(np.diff(tick_times).max())


@contextmanager
def _cpu_seconds_in(owner: object, name: str) -> Iterator[list[float]]:
    """Collect the CPU time of each call of the function `name` of a module or a class."""
    function = getattr(owner, name)
    durations: list[float] = []

    def timed(*arguments: Any, **keywords: Any) -> Any:
        started = time.thread_time()
        result = function(*arguments, **keywords)
        durations.append(time.thread_time() - started)
        return result

    with patch.object(owner, name, timed):
        yield durations


def _share_spent_measuring(scenario: hk.Scenario) -> str:
    """Give it as a share of all the time, and in brackets of the time that the worker is busy."""
    from hkviewer.gui.state.worker import Worker
    from hkviewer.playback import snapshot_maker

    with _window_on(scenario) as window:
        _play(window, seconds=1.5)  # Warm up.
        with (
            _cpu_seconds_in(snapshot_maker, "measure") as measuring,
            _cpu_seconds_in(Worker, "_make_frame") as working,
        ):
            elapsed = seconds_taken(lambda: _play(window, seconds=5))
        return f"{sum(measuring) / elapsed:.0%} ({sum(measuring) / sum(working):.0%})"


def _drag_first_party(window: "MainWindow") -> Drag:
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    _play(window, seconds=2)  # Warm up.
    canvas = window.run_view.viewport()
    start = window.run_view.spot_of(window.player.scenario.parties[0].name).toPoint()
    pictures = 0

    def count_picture() -> None:
        nonlocal pictures
        pictures += 1

    def move_mouse(elapsed: float) -> None:
        QTest.mouseMove(canvas, start - QPoint(0, round(DRAG_PIXELS_A_SECOND * elapsed)))

    window.player.shown.connect(count_picture)
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=start)
    longest_stall = _play(window, DRAG_SECONDS, on_tick=move_mouse)
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=start)

    assert window.document.scenario.events, "the drag missed the party"
    return Drag(longest_stall, pictures / DRAG_SECONDS)


def _inspect_first_party(window: "MainWindow") -> None:
    """Follow the party, which shows its forces, and zoom in on it with the landscape drawn."""
    _play(window, seconds=1)
    name = window.player.scenario.parties[0].name
    window.view_options.set(selected=name, follow=name)
    window.view_options.show_layer("landscape", shown=True)
    _play(window, seconds=1)
    window.run_view.navigator.zoom_by(2)


def _print_shares_spent_measuring() -> None:
    print_header("share spent measuring", "crowd", *[f"{count:,}" for count in COUNTS])
    for dimensions, method in ((1, "exact"), (2, "mesh")):
        for crowd in CROWDS:
            shares = []
            for count in COUNTS:
                scenario = scenario_of(voters_of(crowd, count, dimensions), method)
                shares.append(_share_spent_measuring(scenario))
            print_row(f"{dimensions}D {method}", crowd, *shares)


def _print_drags() -> None:
    """The rate of pictures in a plain drag is left to the table of waits."""
    print_header(
        "a drag in",
        "longest stall",
        "the same while inspecting",
        "pictures a second while inspecting",
    )
    for preset in ("million-voters-1d", "million-voters-2d"):
        with _window_on(hk.load(preset)) as window:
            plain = _drag_first_party(window)
        with _window_on(hk.load(preset)) as window:
            _inspect_first_party(window)
            inspecting = _drag_first_party(window)
        print_row(
            f"`{preset}`",
            f"{1e3 * plain.longest_stall:.0f} ms",
            f"{1e3 * inspecting.longest_stall:.0f} ms",
            f"{inspecting.pictures_a_second:.0f}",
        )


def live() -> None:
    start_qt()
    _print_shares_spent_measuring()
    _print_drags()
