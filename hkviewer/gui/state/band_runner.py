"""“Is this run typical?”: other seeds, run in the background."""

from contextlib import closing

from PySide6.QtCore import QObject, Signal

from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.document import Document
from hkviewer.kernels.parallel import cores
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.band import ENOUGH, Band, growing_band
from hkviewer.sweep.plan import with_seed

RUNS = 30


class BandRunner(QObject):
    """`band` is what has arrived, once that is enough to draw. An edit drops it, unless it only
    changes the seed.
    """

    changed = Signal()
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        """It follows `document`, which owns it. Call `shut_down` at the end."""
        super().__init__(document)
        self._document, self._runner = document, BackgroundRunner(self, 200)
        self.band: Band | None = None
        self._scenario: Scenario | None = None
        """What the band is of, while one is shown or on its way."""
        self._runner.ticked.connect(self._refresh)
        self._runner.finished.connect(self._finish)
        document.opened.connect(self.drop)
        document.edited.connect(self._check)

    @property
    def active(self) -> bool:
        """Whether a band is shown or on its way."""
        return self._scenario is not None

    @property
    def running(self) -> bool:
        """Whether more runs are to come."""
        return bool(self._runner.task and self.active)

    def toggle(self) -> None:
        """Start the runs, or drop them."""
        if self.active:
            self.drop()
            return
        self._scenario = scenario = self._document.scenario

        def work(task: BackgroundTask) -> Band:
            with closing(growing_band(scenario, RUNS, max(1, cores() - 1))) as bands:
                for band in bands:
                    task.value = band
                    task.progress(len(band.courses), RUNS)
            return band

        self._runner.start(work)
        self.changed.emit()

    def drop(self) -> None:
        """Stop the runs, and show no band."""
        self._runner.cancel()
        if self.active:
            self.band = self._scenario = None
            self.changed.emit()

    def shut_down(self) -> None:
        """Stop for good."""
        self._runner.shut_down()

    def _check(self) -> None:
        if (was := self._scenario) and with_seed(self._document.scenario, was.run.seed) != was:
            self.drop()

    def _refresh(self) -> None:
        band = self._runner.task.value if self._runner.task and self.active else None
        if band and band is not self.band and len(band.courses) >= ENOUGH:
            self.band = band
            self.changed.emit()

    def _finish(self, task: BackgroundTask) -> None:
        if task.error and not task.cancelled:
            self.drop()
            self.failed.emit(task.error)
        elif self.active:
            self.changed.emit()
