"""A live picture of what an export will look like, worked out on a worker of its own."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from hkviewer.export.figure import compass_grid, grid_request
from hkviewer.export.offscreen import OffscreenView, render_image
from hkviewer.export.options import RunOptions
from hkviewer.gui.state.worker import Frame, Worker
from hkviewer.log import log
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.view_state import Comparison

_CHECKPOINT_BYTES = 64_000_000
_POLL_MILLISECONDS = 20
_BORDER_PIXELS = 1


class Preview(QWidget):
    """Shows a frame or a figure as it will be exported. `failed` carries a message if it cannot.

    It starts a worker thread, which `shut_down` ends.
    """

    failed = Signal(str)

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self.setMinimumSize(560, 380)
        self.scenario = scenario
        self.image = QImage()
        self._has_failed = False
        self._worker = Worker(budget=_CHECKPOINT_BYTES)
        self._offscreen = OffscreenView(RunOptions())

        # The steps that the picture shows, and the snapshots of them that have arrived so far.
        self._steps: list[int] = []
        self._snapshots: list[Snapshot] = []

        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def up_to_date(self) -> bool:
        """Whether no snapshot is still awaited. This is also true after a failure."""
        return len(self._snapshots) == len(self._steps)

    @property
    def _awaited_step(self) -> int:
        return self._steps[len(self._snapshots)]

    @property
    def _is_grid(self) -> bool:
        return len(self._steps) > 1

    def show_moments(
        self, options: RunOptions, comparison: Comparison | None, times: list[float], end: float
    ) -> None:
        """Start working out a new picture. The old one stays until it is ready.

        Args:
            options: What to show. Their size is scaled to fit this widget.
            comparison: Another course of the run to draw dashed, or None.
            times: The simulated times to show: one for the run view, or several for a grid.
            end: The simulated time that the time axis must reach.
        """
        fitted_options = self._scaled_to_fit(options)
        self._has_failed = False
        self._offscreen.run_view.dispose()
        self._offscreen = OffscreenView(fitted_options, comparison)
        self._steps = [self.scenario.step_at(time) for time in sorted(times)]
        self._snapshots = []

        duration = max(end, self.scenario.run.duration)
        long_enough = replace(self.scenario, run=replace(self.scenario.run, duration=duration))
        beside = comparison.scenario if comparison else None
        self._worker.submit(self._awaited_step, scenario=long_enough, beside=beside)

    def shut_down(self) -> None:
        """Stop the worker and free the offscreen view. The preview cannot be used afterwards."""
        self._timer.stop()
        self._worker.close()
        self._offscreen.run_view.dispose()

    def _scaled_to_fit(self, options: RunOptions) -> RunOptions:
        """Return `options` with as many pixels as fit here, and with the same size on paper."""
        room = QSizeF(self.size()) * self.devicePixelRatioF()
        width, height = options.size
        scale = min(room.width() / width, room.height() / height)
        size = (max(1, round(width * scale)), max(1, round(height * scale)))
        dpi = options.dpi * scale if options.dpi else None
        return replace(options, size=size, dpi=dpi)

    def _poll(self) -> None:
        frame = self._worker.collect()
        if not frame:
            return
        try:
            if frame.error:
                self._fail(frame.error)
            else:
                self._take(frame)
        except Exception as error:
            log("the export's preview failed", error)
            self._fail(f"The preview failed: {error!r}. Help → Log has the details.")

    def _fail(self, message: str) -> None:
        self.image = QImage()
        self._has_failed = True
        self._steps = []
        self._snapshots = []
        self.update()
        self.failed.emit(message)

    def _take(self, frame: Frame) -> None:
        """Keep the snapshot in `frame` if it is the one awaited, then ask for the next or draw."""
        snapshot = frame.snapshot
        if self.up_to_date or not snapshot or snapshot.step != self._awaited_step:
            return

        if not self._is_grid:
            self._offscreen.show(snapshot)  # Only then can it say what to ask the worker for.
        request = self._snapshot_request()
        if request != frame.request:
            self._worker.submit(request=request)
            return
        # The worker sends more frames of this step until it has filled in the plots over time.
        if not frame.complete:
            return

        self._snapshots.append(snapshot)
        if self.up_to_date:
            self.image = self._render()
            self.update()
        else:
            self._worker.submit(self._awaited_step)

    def _snapshot_request(self) -> SnapshotRequest:
        if self._is_grid:
            return grid_request(self.scenario, self._offscreen.options, len(self._steps))
        return self._offscreen.request(self.scenario)

    def _render(self) -> QImage:
        options = self._offscreen.options
        if not self._is_grid:
            return render_image(self._offscreen.run_view, options.size)
        canvas = compass_grid(self._snapshots, options, self._offscreen.comparison)
        image = render_image(canvas, options.size)
        canvas.dispose()
        return image

    def paintEvent(self, _event: Any) -> None:
        with QPainter(self) as qpainter:
            qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if self.image.isNull():
                text = "No preview." if self._has_failed else "Working out the preview…"
                qpainter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
                return
            target = self._image_rect()
            qpainter.drawImage(target, self.image)
            qpainter.setPen(self.palette().mid().color())
            qpainter.drawRect(target)

    def _image_rect(self) -> QRectF:
        """Return the largest centred rectangle of the image's shape, with room for its border."""
        room_across = self.width() - 2 * _BORDER_PIXELS
        room_up = self.height() - 2 * _BORDER_PIXELS
        scale = min(room_across / self.image.width(), room_up / self.image.height())
        rect = QRectF(0, 0, self.image.width() * scale, self.image.height() * scale)
        rect.moveCenter(QRectF(self.rect()).center())
        return rect
