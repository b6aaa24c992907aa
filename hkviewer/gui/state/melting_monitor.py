"""Keeps σ_form and σ_melt up to date with the sliders and the parties, off the GUI thread.

Those are the noise below which clusters form, and the noise above which a cluster melts.
"""

import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from hkviewer.analysis.state import State
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.theory.assumptions import plain_setup
from hkviewer.theory.melting import Branch, Thresholds
from hkviewer.theory.stability import Stability, search_thresholds, stability

_PAUSE_FACTOR = 10
"""Wait ten times as long as the last computation took, before the next."""
_LONGEST_PAUSE_SECONDS = 4.0
_PAUSE_AFTER_SLIDER_MS = 200
"""When a slider moves, what is left of the pause is cut to this."""
_POSITIONS_PER_UNIT = 400
"""Parties' positions are rounded to this grid, so that a tiny move starts no new computation."""


class Melting(NamedTuple):
    """The thresholds, and the curves of contrast against noise if those were asked for.

    The contrast is the share of voters who would have to move to make their density even. The
    curves give where it settles from evenly spread voters, and from one cluster.
    """

    thresholds: Thresholds
    from_uniform: Branch | None = None
    from_cluster: Branch | None = None


class _Request(NamedTuple):
    state: State
    curve: bool


def _stability_of(state: State) -> Stability:
    setup = plain_setup(state.setup)
    # The thresholds do not depend on the present noise, so its slider starts no new computation.
    setup = replace(setup, model=replace(setup.model, sigma_v=0.0))
    parties = np.round(state.parties * _POSITIONS_PER_UNIT) / _POSITIONS_PER_UNIT
    return stability(state.space, setup, state.dt, parties)


def _compute(problem: Stability, task: BackgroundTask, curve: bool) -> Melting:
    # Reporting progress does nothing here but end the search if the task has been cancelled.
    search = search_thresholds(problem, checkpoint=lambda: task.progress(0, 1))
    if not curve:
        return Melting(search.thresholds)
    return Melting(search.thresholds, search.from_uniform(), search.from_cluster())


class MeltingMonitor(QObject):
    """Computes the thresholds again and again, with pauses that leave most time to the run.

    Attributes:
        result: The newest result, or None before the first.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.result: Melting | None = None
        self._request: _Request | None = None
        self._last_inputs: object = None
        self._last_had_curve = False
        self._start_time = 0.0
        self._runner = BackgroundRunner(self, interval=15)
        self._runner.finished.connect(self._finish)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start_if_due)

    def refresh(self, state: State, curve: bool = False) -> None:
        """Work out the thresholds for `state` soon, and with `curve` also the curves."""
        previous = self._request
        if previous and (previous.state.setup != state.setup or previous.curve != curve):
            remaining_ms = max(self._pause.remainingTime(), 0)
            self._pause.start(min(remaining_ms, _PAUSE_AFTER_SLIDER_MS))
        self._request = _Request(state, curve)
        self._start_if_due()

    def forget(self) -> None:
        """Drop the result and any computation under way, which belong to another scenario."""
        self._runner.cancel()
        self._pause.stop()
        self.result = None
        self._request = None
        self._last_inputs = None

    def shut_down(self) -> None:
        self.forget()
        self._runner.shut_down()

    def _start_if_due(self) -> None:
        if self._runner.task or self._pause.isActive() or not self._request:
            return
        problem = _stability_of(self._request.state)
        curve = self._request.curve
        curve_is_missing = curve and not self._last_had_curve
        # `held` is all that the thresholds depend on: the space, the rules and the parties' places.
        if problem.held == self._last_inputs and not curve_is_missing:
            return
        self._last_inputs = problem.held
        self._last_had_curve = curve
        self._start_time = time.monotonic()
        self._runner.start(partial(_compute, problem, curve=curve))

    def _finish(self, task: BackgroundTask) -> None:
        if task.cancelled:
            self._start_if_due()
            return
        self.result = task.value
        seconds_taken = time.monotonic() - self._start_time
        pause_seconds = min(_PAUSE_FACTOR * seconds_taken, _LONGEST_PAUSE_SECONDS)
        self._pause.start(round(1000 * pause_seconds))
        self.changed.emit()
