"""A live picture of what an export will look like, worked out on a worker of its own."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QRectF, QSizeF, QTimer, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from hkviewer.export.figure import grid, grid_request
from hkviewer.export.offscreen import OffscreenView, render_image
from hkviewer.export.options import ExportOptions
from hkviewer.gui.state.worker import Frame, Worker
from hkviewer.log import log
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.view_state import Comparison


class Preview(QWidget):
    """Shows a frame or a figure as it will be exported. `failed` carries a message if it cannot."""

    failed = Signal(str)

    def __init__(self, scenario: Scenario) -> None:
        """Start a worker for previews of `scenario`. Call `shut_down` to end it."""
        super().__init__()
        self.setMinimumSize(560, 380)
        self.scenario, self.image, self._failed = scenario, QImage(), False
        self._worker = Worker(budget=64_000_000)
        self._offscreen = OffscreenView(ExportOptions())
        self._steps: list[int] = []
        self._snapshots: list[Snapshot] = []
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def up_to_date(self) -> bool:
        """Whether no moment is still awaited. This is also true after a failure."""
        return len(self._snapshots) == len(self._steps)

    def show_moments(
        self, options: ExportOptions, comparison: Comparison | None, times: list[float], end: float
    ) -> None:
        """Start working out a new picture. The old one stays until it is ready.

        Args:
            options: What to show. Their size is scaled to fit this widget.
            comparison: Another course of the run to draw dashed, or None.
            times: The simulated times to show: one for the run view, or several for a grid.
            end: The simulated time that the time axis must reach.
        """
        room = QSizeF(self.size()) * self.devicePixelRatioF()
        zoom = min(room.width() / options.size[0], room.height() / options.size[1])
        size = max(1, round(options.size[0] * zoom)), max(1, round(options.size[1] * zoom))
        self._failed = False
        self._offscreen.run_view.dispose()
        self._offscreen = OffscreenView(
            replace(options, size=size, dpi=options.dpi and options.dpi * zoom), comparison
        )
        self._steps, self._snapshots = [self.scenario.step_at(time) for time in sorted(times)], []
        run = replace(self.scenario.run, duration=max(end, self.scenario.run.duration))
        self._worker.submit(
            self._steps[0],
            scenario=replace(self.scenario, run=run),
            beside=comparison.scenario if comparison else None,
        )

    def _poll(self) -> None:
        frame = self._worker.collect()
        try:
            if frame and frame.error:
                self._fail(frame.error)
            elif frame:
                self._take(frame)
        except Exception as error:
            log("the export's preview failed", error)
            self._fail(f"The preview failed: {error!r}. Help → Log has the details.")

    def _fail(self, message: str) -> None:
        self.image, self._failed, self._steps, self._snapshots = QImage(), True, [], []
        self.update()
        self.failed.emit(message)

    def _take(self, frame: Frame) -> None:
        """Keep the snapshot in `frame` if it is the one awaited, then ask for the next or draw."""
        offscreen = self._offscreen
        if self.up_to_date or not frame.snapshot:
            return
        if frame.snapshot.step != self._steps[len(self._snapshots)]:
            return
        single = len(self._steps) == 1
        if single:
            offscreen.show(frame.snapshot)
        request = (
            offscreen.request(self.scenario)
            if single
            else grid_request(self.scenario, offscreen.options)
        )
        if request != frame.request:
            self._worker.submit(request=request)
            return
        if not frame.complete:
            return
        self._snapshots.append(frame.snapshot)
        if not self.up_to_date:
            self._worker.submit(self._steps[len(self._snapshots)])
            return
        canvas = (
            offscreen.run_view
            if single
            else grid(self._snapshots, offscreen.options, offscreen.comparison)
        )
        self.image = render_image(canvas, offscreen.options.size)
        if not single:
            canvas.dispose()
        self.update()

    def paintEvent(self, _event: Any) -> None:
        with QPainter(self) as qpainter:
            qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if self.image.isNull():
                qpainter.drawText(
                    self.rect(), 0x84, "No preview." if self._failed else "Working out the preview…"
                )
                return
            zoom = min(
                (self.width() - 2) / self.image.width(), (self.height() - 2) / self.image.height()
            )
            target = QRectF(0, 0, self.image.width() * zoom, self.image.height() * zoom)
            target.moveCenter(QRectF(self.rect()).center())
            qpainter.drawImage(target, self.image)
            qpainter.setPen(self.palette().mid().color())
            qpainter.drawRect(target)

    def shut_down(self) -> None:
        """Stop the worker and free the offscreen view. The preview cannot be used afterwards."""
        self._timer.stop()
        self._worker.close()
        self._offscreen.run_view.dispose()
