"""One piece of slow work at a time, off the GUI thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from hkviewer.errors import Cancelled, InputError
from hkviewer.gui.state.error_messages import window_message
from hkviewer.log import log


class Task:
    def __init__(self, work: Callable[["Task"], Any]) -> None:
        self.cancelled = False
        self.value: Any = None
        self.error = ""
        self.count = (0, 0)
        self.thread = threading.Thread(
            target=self._run, args=(work,), name="hkviewer-task", daemon=True
        )

    def progress(self, done: int, total: int) -> None:
        self.count = done, total
        if self.cancelled:
            raise Cancelled

    def _run(self, work: Callable[["Task"], Any]) -> None:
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
    ticked = Signal()
    finished = Signal(object)
    """The Task, with its value or its error."""

    def __init__(self, parent: QObject, interval: int = 40) -> None:
        super().__init__(parent)
        self.task: Task | None = None
        self._timer = QTimer(self, interval=interval)
        self._timer.timeout.connect(self._poll)

    def start(self, work: Callable[[Task], Any]) -> None:
        """Earlier work is cancelled, and is not heard of again."""
        self.cancel()
        self.task = Task(work)
        self.task.thread.start()
        self._timer.start()

    def cancel(self) -> None:
        if self.task:
            self.task.cancelled = True

    def shut_down(self) -> None:
        self.cancel()
        if self.task:
            self.task.thread.join(1.5)

    def _poll(self) -> None:
        if task := self.task:
            over = not task.thread.is_alive()
            self.ticked.emit()
            if over:
                self._timer.stop()
                self.task = None
                self.finished.emit(task)
