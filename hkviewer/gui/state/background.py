"""One slow task at a time, off the GUI thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from hkviewer.errors import Cancelled, InputError
from hkviewer.gui.state.error_messages import window_message
from hkviewer.log import log


class BackgroundTask:
    """A call on a thread of its own, and its outcome.

    Attributes:
        cancelled: Whether it was asked to stop, or raised `Cancelled` itself.
        value: What the work returned, or None until then.
        error: A message for the window if the work failed, or else empty.
        count: The (done, total) last given to `progress`.
        thread: The daemon thread that does the work.
    """

    def __init__(self, work: Callable[["BackgroundTask"], Any]) -> None:
        self.cancelled = False
        self.value: Any = None
        self.error = ""
        self.count = (0, 0)
        self.thread = threading.Thread(
            target=self._run, args=(work,), name="hkviewer-task", daemon=True
        )

    def progress(self, done: int, total: int) -> None:
        """Note that `done` of `total` parts are finished. The work calls this as it goes.

        Raises:
            Cancelled: If the task has been cancelled, so that the work ends here.
        """
        self.count = done, total
        if self.cancelled:
            raise Cancelled

    def _run(self, work: Callable[["BackgroundTask"], Any]) -> None:
        try:
            self.value = work(self)
        except Cancelled:
            self.cancelled = True
        except InputError as error:
            self.error = window_message(error)
        except Exception as error:
            log("work in the background failed", error)
            self.error = f"Something went wrong: {error!r}. Help → Log has the details."


class BackgroundRunner(QObject):
    """Runs one `BackgroundTask` at a time, and reports on it by signals on the GUI thread.

    Attributes:
        ticked: Emitted at each check on the task, for showing its progress.
        finished: Emitted, with the task, when that has ended, even if it was cancelled.
        task: The task under way, or None.
    """

    ticked = Signal()
    finished = Signal(object)

    def __init__(self, parent: QObject, interval: int = 40) -> None:
        """`interval` is the milliseconds between checks on a running task."""
        super().__init__(parent)
        self.task: BackgroundTask | None = None
        self._timer = QTimer(self, interval=interval)
        self._timer.timeout.connect(self._poll)

    def start(self, work: Callable[[BackgroundTask], Any]) -> None:
        """Call `work` with a new `BackgroundTask`, on a new thread. It must touch no widget.

        Earlier work is cancelled, and `finished` is never emitted for it.
        """
        self.cancel()
        self.task = BackgroundTask(work)
        self.task.thread.start()
        self._timer.start()

    def cancel(self) -> None:
        """Ask the task, if any, to stop at its next call of `progress`. This does not wait."""
        if self.task:
            self.task.cancelled = True

    def shut_down(self) -> None:
        """Cancel the task, if any, and wait up to 1.5 seconds for its thread."""
        self.cancel()
        if self.task:
            self.task.thread.join(1.5)

    def _poll(self) -> None:
        task = self.task
        if task is None:
            return
        # This is read first, so that the last tick sees all that the task has done.
        has_ended = not task.thread.is_alive()
        self.ticked.emit()
        if has_ended:
            self._timer.stop()
            self.task = None
            self.finished.emit(task)
