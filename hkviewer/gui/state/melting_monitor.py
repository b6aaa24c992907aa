"""Keeps σ_form and σ_melt up to date with the sliders and the parties, off the GUI thread."""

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

_REST = 10
"""While only the parties move, this many times as long as the work took is left to the run."""
_PROMPT = 200
"""After a slider has moved, the rest lasts at most so many milliseconds more."""
_PLACES = 400
"""Parties' positions are rounded to this many places along a unit of length."""


class Melting(NamedTuple):
    """The thresholds, and if they were asked for and exist, the branches of contrast."""

    thresholds: Thresholds
    from_uniform: Branch | None = None
    from_cluster: Branch | None = None


def _work(found: Stability, curve: bool, task: BackgroundTask) -> Melting:
    search = search_thresholds(found, checkpoint=lambda: task.progress(0, 1))
    if not curve:
        return Melting(search.thresholds)
    return Melting(search.thresholds, search.from_uniform(), search.from_cluster())


class MeltingMonitor(QObject):
    """`result` is the newest that has been worked out, or None before the first."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        """`parent` owns it, and must call `shut_down` at the end."""
        super().__init__(parent)
        self.result: Melting | None = None
        self._wanted: tuple[State, bool] | None = None
        self._asked: object = None
        self._started = 0.0
        self._runner, self._rest = BackgroundRunner(self, 15), QTimer(self, singleShot=True)
        self._runner.finished.connect(self._finish)
        self._rest.timeout.connect(self._start)

    def refresh(self, state: State, curve: bool = False) -> None:
        """Work out the thresholds for `state` soon, and with `curve` also the branches."""
        if self._wanted and (self._wanted[0].setup, self._wanted[1]) != (state.setup, curve):
            self._rest.start(min(max(self._rest.remainingTime(), 0), _PROMPT))
        self._wanted = state, curve
        self._start()

    def forget(self) -> None:
        """Drop the result and the work in hand, which belong to another scenario."""
        self._runner.cancel()
        self._rest.stop()
        self.result = self._wanted = self._asked = None

    def shut_down(self) -> None:
        """Stop for good."""
        self.forget()
        self._runner.shut_down()

    def _start(self) -> None:
        if self._runner.task or self._rest.isActive() or not self._wanted:
            return
        state, curve = self._wanted
        setup = plain_setup(state.setup)
        setup = replace(setup, model=replace(setup.model, sigma_v=0.0))  # It does not matter.
        found = stability(state.space, setup, state.dt, np.round(state.parties * _PLACES) / _PLACES)
        if self._asked not in ((found.held, curve), (found.held, True)):
            self._asked, self._started = (found.held, curve), time.monotonic()
            self._runner.start(partial(_work, found, curve))

    def _finish(self, task: BackgroundTask) -> None:
        if task.cancelled:
            self._start()
            return
        self.result = task.value
        self._rest.start(round(1000 * min(_REST * (time.monotonic() - self._started), 4.0)))
        self.changed.emit()
