"""The window's queue of exports, which runs them in turn and shows a progress bar and Cancel."""

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from hkviewer.export.child_messages import ChildReader
from hkviewer.export.child_process import CHILD_COMMAND, pickled_work
from hkviewer.export.permit import Permit
from hkviewer.export.requests import ExportRequest
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.widgets.layouts import button, row
from hkviewer.locks import remove_abandoned
from hkviewer.log import log

_MOST_WARNINGS = 3
_BAR_STEPS = 1000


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
        self.hide()

        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read_output)
        self._process.readyReadStandardError.connect(self._read_errors)
        self._process.finished.connect(self._on_finished)
        self._process.errorOccurred.connect(self._on_process_error)

        self._requests: list[ExportRequest] = []
        """The running export, followed by those that wait."""
        self._permit: Permit | None = None
        """The child works only while this exists, so withdrawing it asks the child to stop."""
        self._forget_last_export()

    @property
    def busy(self) -> bool:
        """Whether an export is running or waiting."""
        return bool(self._requests)

    def submit(self, request: ExportRequest) -> None:
        """Start the export now, or after those that were submitted before it."""
        self._requests.append(request)
        if len(self._requests) == 1:
            self._start_next()

    def cancel(self) -> None:
        """Ask the running export to stop, and drop those that are waiting."""
        del self._requests[1:]
        self._cancelling = True
        self._withdraw_permit()

    def shut_down(self) -> None:
        """Cancel everything, and kill the process if it has not stopped within 4 seconds."""
        if not self.busy:
            return
        self.cancel()
        if not self._process.waitForFinished(4000):
            self._process.kill()
            self._process.waitForFinished(1000)

    def _forget_last_export(self) -> None:
        self.warnings: list[str] = []
        self._cancelling = False
        self._why_not_started = ""
        self._reader = ChildReader(
            on_progress=self._show_progress,
            on_warning=self._keep_warning,
            read_input=lambda: "",  # Waiting for a console would freeze the window.
            write_to_child=self._process.write,
        )

    def _start_next(self) -> None:
        self._forget_last_export()
        self.bar.setRange(0, 0)  # It shows only activity until the first report.
        self.show()

        program, *arguments = CHILD_COMMAND
        self._process.start(program, arguments)
        if not self._requests:  # The start has failed at once, and that has been reported.
            return

        try:
            self._permit = Permit()
        except OSError as error:
            self._why_not_started = f"The export could not start: {error}. The disk may be full."
            self._process.kill()
            return
        self._process.write(pickled_work(self._requests[0], self._permit))

    def _withdraw_permit(self) -> None:
        if self._permit:
            self._permit.withdraw()

    def _read_output(self) -> None:
        for line in self._take_lines(QProcess.ProcessChannel.StandardOutput):
            self._reader.take_output_line(line)

    def _read_errors(self) -> None:
        for line in self._take_lines(QProcess.ProcessChannel.StandardError):
            self._reader.take_error_line(line)

    def _take_lines(self, channel: QProcess.ProcessChannel) -> list[bytes]:
        """Take the whole lines that have arrived, and the rest too if the process has ended."""
        self._process.setReadChannel(channel)
        lines = []
        while self._process.canReadLine():
            lines.append(bytes(self._process.readLine().data()))
        has_ended = self._process.state() == QProcess.ProcessState.NotRunning
        if has_ended and self._process.bytesAvailable():
            lines.append(bytes(self._process.readAll().data()))
        return lines

    def _show_progress(self, done: int, total: int) -> None:
        self.bar.setRange(0, _BAR_STEPS)
        self.bar.setValue(_BAR_STEPS * done // total)

    def _keep_warning(self, text: str) -> None:
        if text not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(text)

    def _on_process_error(self, error: QProcess.ProcessError) -> None:
        # A process that never started does not emit `finished`.
        if error == QProcess.ProcessError.FailedToStart:
            self._why_not_started = f"The export could not start: {self._process.errorString()}"
            self._finish(succeeded=False)

    def _on_finished(self, exit_code: int, status: QProcess.ExitStatus) -> None:
        self._finish(succeeded=exit_code == 0 and status == QProcess.ExitStatus.NormalExit)

    def _finish(self, *, succeeded: bool) -> None:
        self._read_output()
        self._read_errors()
        self._withdraw_permit()

        request = self._requests.pop(0)
        if succeeded:
            self.succeeded.emit(request)
        elif self._cancelling:
            self.cancelled.emit()
        else:
            self._report_failure(request)

        remove_abandoned(request.path.parent)
        self.hide()
        if self._requests:
            self._start_next()

    def _report_failure(self, request: ExportRequest) -> None:
        if self._why_not_started:
            self.failed.emit(self._why_not_started)
        elif self._reader.refusal:
            self.failed.emit(window_message(self._reader.refusal))
        else:
            error_lines = [line.rstrip() for line in self._reader.error_lines]
            log(f"the export of {request.path} failed", "\n".join(error_lines))
            cause = error_lines[-1] if error_lines else "its process was stopped"
            self.failed.emit(f"{request.path} was not written: {cause}")
