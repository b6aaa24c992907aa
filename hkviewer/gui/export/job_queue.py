"""Runs exports one after another, with a progress bar and Cancel."""

import sys
from collections import deque

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from hkviewer.export.child_messages import NO_INPUT, Message, pass_on, split_line
from hkviewer.export.child_process import SERVER, ExportRequest, Permit, pickled
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.widgets.layouts import button, row
from hkviewer.locks import remove_abandoned
from hkviewer.log import log

_MOST_WARNINGS = 3


class ExportQueue(QWidget):
    """Runs each export in a child process, and is visible only while one runs.

    When one ends, it emits `succeeded` with the request, `failed` with a message, or `cancelled`.
    What the child prints is printed here.

    Attributes:
        warnings: The first few warnings that the latest export has given.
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
        self.warnings: list[str] = []
        self._queue: list[ExportRequest] = []
        self._message = ""
        self._cancelling = False
        self._last_errors: deque[str] = deque(maxlen=200)
        self._permit: Permit | None = None
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read_output)
        self._process.readyReadStandardError.connect(self._read_errors)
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
        self.warnings = []
        self._message = ""
        self._cancelling = False
        self._last_errors.clear()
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

    def _lines(self, channel: QProcess.ProcessChannel) -> list[bytes]:
        """Take the whole lines that have arrived, and the rest too if the process has ended."""
        self._process.setReadChannel(channel)
        lines = []
        while self._process.canReadLine():
            lines.append(bytes(self._process.readLine().data()))
        ended = self._process.state() == QProcess.ProcessState.NotRunning
        if ended and self._process.bytesAvailable():
            lines.append(bytes(self._process.readAll().data()))
        return lines

    def _read_output(self) -> None:
        for line in self._lines(QProcess.ProcessChannel.StandardOutput):
            printed, message = split_line(line)
            pass_on(printed, sys.stdout)
            match message:
                case Message("progress", (done, total)):
                    self.bar.setRange(0, 1000)
                    self.bar.setValue(1000 * done // total)
                case Message("warning", text):
                    if text not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
                        self.warnings.append(text)
                case Message("refusal", error):
                    self._message = window_message(error)
                case Message("input"):
                    self._process.write(NO_INPUT)  # Waiting for a console would freeze the window.

    def _read_errors(self) -> None:
        for line in self._lines(QProcess.ProcessChannel.StandardError):
            pass_on(line, sys.stderr)
            self._last_errors.append(line.decode(errors="replace").rstrip())

    def _not_started(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._message = f"The export could not start: {self._process.errorString()}"
            self._finish(1)

    def _finish(self, code: int, status: object = QProcess.ExitStatus.NormalExit) -> None:
        self._read_output()
        self._read_errors()
        self._withdraw()
        request = self._queue.pop(0)
        said = self._last_errors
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
