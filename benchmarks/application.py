"""Drawing, the live window, and starting up. With no display, Qt's offscreen platform is used."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import hkviewer as hk
from benchmarks.common import CROWDS, Rows, scenario_of, seconds, side_by_side, voters_of
from hkviewer.export.qt_setup import application

_BARE = """
import os, PySide6, pyqtgraph as pg
app = pg.mkQApp(); window = pg.PlotWidget(); window.show()
app.processEvents(); window.grab(); os._exit(0)
"""
_OURS = """
import gc; gc.disable()  # as the command does before it imports the window
import os, hkviewer.gui.live_view as live, hkviewer.cli as cli
paint = live.LiveView.paintEvent
def watched(view, event):
    paint(view, event)
    if view.view_state and view.view_state.snapshot.step:
        os._exit(0)
live.LiveView.paintEvent = watched
cli.main([])
"""


def _qt() -> Any:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    return application(windows=True)


def drawing() -> Rows:
    _qt()
    import pyqtgraph as pg

    from hkviewer.playback.timeline import Timeline
    from hkviewer.views.core.theme import LIGHT, Style
    from hkviewer.views.requests import request_for
    from hkviewer.views.run_view import RunView
    from hkviewer.views.view_spec import ViewSpec
    from hkviewer.views.view_state import ViewState

    def compass(voters: np.ndarray) -> tuple[Callable[[], object], Callable[[], object]]:
        """The whole job, and the GUI thread's part of it."""
        run_view, timeline, bare = RunView(Style()), Timeline(scenario_of(voters)), ViewSpec()
        run_view.resize(700, 680)
        run_view.show()

        def rasterise() -> Any:
            return timeline.snapshot(
                request_for(timeline.scenario, LIGHT, bare, run_view.compass_size())
            )

        def draw(snapshot: Any) -> None:
            run_view.show_state(ViewState(snapshot, bare))
            run_view.grab()

        draw(rasterise())
        return lambda: draw(rasterise()), partial(draw, rasterise())

    def plain(item: Any, update: Callable[[], object]) -> Callable[[], object]:
        plot = pg.PlotWidget()
        plot.resize(700, 680)
        plot.addItem(item)
        plot.show()
        update()
        plot.autoRange()
        return lambda: (update(), plot.grab())

    for crowd in CROWDS:
        voters, item = voters_of(crowd, 100_000, 2), pg.ScatterPlotItem(size=3, pen=None)
        base, ours = side_by_side(
            plain(item, partial(item.setData, pos=voters)), compass(voters)[0]
        )
        measured = f"{base / ours:.0f}× ({1e3 * ours:.1f} ms, rasterising included)"
        yield "drawing 100,000", crowd, "faster than ScatterPlotItem", measured
    for crowd in CROWDS:
        pixels, item = np.random.default_rng(0).random((512, 512)), pg.ImageItem()
        image = plain(item, partial(item.setImage, pixels, levels=(0, 1)))
        base, ours = side_by_side(image, compass(voters_of(crowd, 1_000_000, 2))[1], rounds=31)
        yield (
            "drawing 1,000,000",
            crowd,
            "times a 512² ImageItem",
            f"{ours / base:.1f}× ({1e3 * ours:.1f} ms)",
        )


def _play(
    window: Any, duration: float, each_tick: Callable[[float], object] = lambda _: None
) -> float:
    """Run the event loop. Returns the longest wait between two ticks of a 5 ms timer."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer, ticks = (
        QEventLoop(),
        QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer),
        [time.perf_counter()],
    )

    def tick() -> None:
        ticks.append(time.perf_counter())
        each_tick(ticks[-1] - ticks[0])
        if ticks[-1] - ticks[0] > duration and window.player.snapshot:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return float(np.diff(ticks).max())


def _measuring_share(window: Any) -> str:
    """Of the time that passes, and in brackets of the time in which the worker is not idle."""
    from hkviewer.gui.state.worker import Worker
    from hkviewer.playback import observer

    spent, busy, read, work = [], [], observer.measure, Worker._work

    def timed(*arguments: Any) -> Any:
        started = time.thread_time()
        reading = read(*arguments)
        spent.append(time.thread_time() - started)
        return reading

    def timed_work(*arguments: Any) -> Any:
        started = time.thread_time()
        frame = work(*arguments)
        busy.append(time.thread_time() - started)
        return frame

    _play(window, 1.5)
    with patch.object(observer, "measure", timed), patch.object(Worker, "_work", timed_work):
        elapsed = seconds(lambda: _play(window, 5))
    return f"{sum(spent) / elapsed:.0%} ({sum(spent) / sum(busy):.0%})"


def _drag(window: Any) -> str:
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    _play(window, 2)
    run_view, frames = window.run_view, []
    start = run_view.spot_of(window.player.scenario.parties[0].name).toPoint()
    window.player.shown.connect(lambda: frames.append(1))
    QTest.mousePress(run_view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    stall = _play(
        window, 6, lambda t: QTest.mouseMove(run_view.viewport(), start + QPoint(0, -round(25 * t)))
    )
    QTest.mouseRelease(run_view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    assert window.document.scenario.events, "the drag missed the party"
    return f"{1e3 * stall:.0f} ms; the voters move {len(frames) / 6:.0f} times a second"


def _inspecting_drag(window: Any) -> str:
    """The same, while zoomed in on the party and following it, with the landscape drawn."""
    _play(window, 1)
    name = window.player.scenario.parties[0].name
    window.view_options.set(selected=name, follow=name)
    window.view_options.show_layer("landscape", True)
    _play(window, 1)
    window.run_view.navigator.zoom_by(2)
    return _drag(window)


def live() -> Rows:
    _qt()
    from hkviewer.gui.app import tune_interpreter
    from hkviewer.gui.main_window import MainWindow

    def in_window(scenario: hk.Scenario, measure: Callable[[Any], str]) -> str:
        window = MainWindow(scenario)
        tune_interpreter(window)
        window.show()
        measured = measure(window)
        window.document.history.setClean()
        window.close()
        return measured

    counts = (1000, 5000, 100_000, 1_000_000)
    for dimensions, method in ((1, "exact"), (2, "mesh")):
        for crowd in CROWDS:
            shares = [
                in_window(scenario_of(voters_of(crowd, n, dimensions), method), _measuring_share)
                for n in counts
            ]
            work = (
                f"diagnostics and clusters, {dimensions}D, at 1,000, 5,000, 100,000 and 1,000,000"
            )
            yield work, crowd, "share of the time", ", ".join(shares)
    for name in ("million-voters-1d", "million-voters-2d"):
        yield "longest stall during a drag", name, "", in_window(hk.load(name), _drag)
        work = "the same, zoomed in, with forces and landscape"
        yield work, name, "", in_window(hk.load(name), _inspecting_drag)


def zoom() -> Rows:
    """From zooming in on a fifth of a finished run to the last of its detail."""
    from hkviewer.playback.snapshot import Palette, SnapshotRequest
    from hkviewer.playback.timeline import Timeline
    from hkviewer.playback.zoom import Zoom

    timeline = Timeline(hk.load("million-voters-1d"))
    whole = seconds(partial(timeline.seek, timeline.scenario.steps))
    request = SnapshotRequest(palette=Palette(), zoom=Zoom(time=(30.0, 60.0)))
    first = seconds(partial(timeline.snapshot, request, True))
    took = seconds(timeline.refine)
    measured = f"{took / whole:.2f}× ({took:.1f} s; the first picture in {1e3 * first:.0f} ms)"
    yield "a zoom on a fifth of the time", "million-voters-1d", "times the whole run", measured


def start() -> Rows:
    _qt()
    warm = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    bare, ours = (
        partial(
            subprocess.run, [sys.executable, "-c", code], env=warm, check=True, capture_output=True
        )
        for code in (_BARE, _OURS)
    )
    ours()
    base, took = side_by_side(bare, ours, rounds=7)
    yield (
        "warm start to first moving frame",
        "party-base",
        "times a bare pyqtgraph window",
        f"{took / base:.1f}× ({took:.2f} s)",
    )
