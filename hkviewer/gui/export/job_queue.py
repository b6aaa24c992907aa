"""Runs exports one after another, with a progress bar and Cancel."""

import json

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from hkviewer.export.child_process import SERVER, ExportRequest, Permit, error_in, pickled
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.widgets.layouts import button, row
from hkviewer.locks import remove_abandoned
from hkviewer.log import log


class ExportQueue(QWidget):
    """Runs each export in a child process, and is visible only while one runs.

    When one ends, it emits `succeeded` with the request, `failed` with a message, or `cancelled`.
    """

    succeeded = Signal(object)
    failed = Signal(str)
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bar = QProgressBar(format="Exporting %p%")
        self.bar.setFixedWidth(150)
        self.cancel_button = button("Cancel", self.cancel)
        self.setLayout(row(self.bar, self.cancel_button))
        self._queue: list[ExportRequest] = []
        self._message, self._cancelling = "", False
        self._permit: Permit | None = None
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read)
        self._process.finished.connect(self._finish)
        self._process.errorOccurred.connect(self._not_started)
        self.hide()

    @property
    def busy(self) -> bool:
        """Whether an export is running or waiting."""
        return bool(self._queue)

    def submit(self, request: ExportRequest) -> None:
        """Start the export `request` now, or after those that were submitted before it."""
        self._queue.append(request)
        if len(self._queue) == 1:
            self._start()

    def _start(self) -> None:
        self._message, self._cancelling = "", False
        self.bar.setRange(0, 0)
        self.show()
        self._process.start(SERVER[0], SERVER[1:])
        if self._queue:
            try:
                self._permit = Permit()
            except OSError as error:
                self._message = f"The export could not start: {error}. The disk may be full."
                self._process.kill()
            else:
                self._process.write(pickled(self._queue[0], self._permit))

    def _withdraw(self) -> None:
        if self._permit:
            self._permit.withdraw()

    def _read(self) -> None:
        while self._process.canReadLine():
            line = bytes(self._process.readLine().data())
            if line.startswith(b"["):
                done, total = json.loads(line)
                self.bar.setRange(0, 1000)
                self.bar.setValue(1000 * done // total)
            elif line.startswith(b'"'):
                self._message = window_message(error_in(line))

    def _not_started(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._message = f"The export could not start: {self._process.errorString()}"
            self._finish(1)

    def _finish(self, code: int, status: object = QProcess.ExitStatus.NormalExit) -> None:
        self._read()
        self._withdraw()
        request = self._queue.pop(0)
        said = (
            bytes(self._process.readAllStandardError().data()).decode(errors="replace").splitlines()
        )
        if code == 0 and status == QProcess.ExitStatus.NormalExit:
            self.succeeded.emit(request)
        elif self._cancelling:
            self.cancelled.emit()
        else:
            if not self._message:
                log(f"the export of {request.path} failed", "\n".join(said))
            cause = said[-1] if said else "its process was stopped"
            self.failed.emit(self._message or f"{request.path} was not written: {cause}")
        remove_abandoned(request.path.parent)
        self.hide()
        if self._queue:
            self._start()

    def cancel(self) -> None:
        """Ask the running export to stop, and drop those that are waiting."""
        del self._queue[1:]
        self._cancelling = True
        self._withdraw()

    def shut_down(self) -> None:
        """Cancel everything, and kill the process if it has not stopped within 4 seconds."""
        if self.busy:
            self.cancel()
            if not self._process.waitForFinished(4000):
                self._process.kill()
                self._process.waitForFinished(1000)
