"""“Is this run typical?”: runs the open scenario with other seeds, in the background.

Those runs together are the band, and each of them is one of its `courses`.
"""

from contextlib import closing
from functools import partial

from PySide6.QtCore import QObject, Signal

from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.document import Document
from hkviewer.kernels.parallel import cores
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.band import FEWEST_RUNS, Band, growing_band
from hkviewer.sweep.plan import with_seed

RUNS = 30


def _grow_band(scenario: Scenario, task: BackgroundTask) -> Band:
    """Do the runs. Meanwhile the task's value is the band so far."""
    workers = max(1, cores() - 1)  # One core is left for the live run.
    with closing(growing_band(scenario, RUNS, workers)) as bands:
        for band in bands:
            task.value = band
            task.progress(len(band.courses), RUNS)
    return band


class BandRunner(QObject):
    """Works out the band of other runs that is drawn behind the curves.

    An edit of the scenario drops the band, unless it only changes the seed.

    Attributes:
        band: The runs that have finished, or None until they are enough to draw.
    """

    changed = Signal()
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.band: Band | None = None
        self._document = document
        self._scenario: Scenario | None = None
        """What the band is of, while one is shown or on its way."""
        self._runner = BackgroundRunner(self, interval=200)
        self._runner.ticked.connect(self._collect_band)
        self._runner.finished.connect(self._finish)
        document.opened.connect(self.drop)
        document.edited.connect(self._drop_if_outdated)

    @property
    def active(self) -> bool:
        """Whether a band is shown or on its way."""
        return self._scenario is not None

    @property
    def running(self) -> bool:
        """Whether more runs are to come."""
        return self.active and self._runner.task is not None

    def toggle(self) -> None:
        """Start the runs, or drop them."""
        if self.active:
            self.drop()
            return
        self._scenario = self._document.scenario
        self._runner.start(partial(_grow_band, self._scenario))
        self.changed.emit()

    def drop(self) -> None:
        """Stop the runs, and show no band."""
        self._runner.cancel()
        if self.active:
            self.band = None
            self._scenario = None
            self.changed.emit()

    def shut_down(self) -> None:
        self._runner.shut_down()

    def _drop_if_outdated(self) -> None:
        if not self._scenario:
            return
        if with_seed(self._document.scenario, self._scenario.run.seed) != self._scenario:
            self.drop()

    def _collect_band(self) -> None:
        if not (self.active and self._runner.task):
            return
        band = self._runner.task.value
        if band and band is not self.band and len(band.courses) >= FEWEST_RUNS:
            self.band = band
            self.changed.emit()

    def _finish(self, task: BackgroundTask) -> None:
        if task.error and not task.cancelled:
            self.drop()
            self.failed.emit(task.error)
        elif self.active:
            self.changed.emit()
