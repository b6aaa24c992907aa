"""The messages from an export's child process to its parent, and both ends of that connection.

The messages share the child's standard output with whatever a person's strategy prints. A message
starts with a mark and ends its line. All else is printed text, which the parent passes on.

The child sends through a `ParentConnection`. The parent, be it the window or a script, gives each
line to a `ChildReader`.
"""

import base64
import io
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TextIO, assert_never

from hkviewer.errors import InputError
from hkviewer.progress import Progress

_MARK = b"\0hkviewer-export\0"
_ERROR_LINES_KEPT = 200
_STDIN = 0
_STDOUT = 1


@dataclass(frozen=True)
class ProgressMade:
    done: int
    total: int


@dataclass(frozen=True)
class Warned:
    """The export has issued an InputWarning with this text."""

    text: str


@dataclass(frozen=True)
class Refused:
    """The export has ended with this error."""

    error: InputError


@dataclass(frozen=True)
class InputWanted:
    """A strategy is reading standard input, and the child waits for a line from the parent."""


Message = ProgressMade | Warned | Refused | InputWanted


class ChildReader:
    """The parent's end. It acts on the child's messages, and prints whatever else the child prints.

    Args:
        on_progress: Is called with each report of progress.
        on_warning: Is called with the text of each InputWarning.
        read_input: Returns a line for the child's standard input, or "" if there is none.
        write_to_child: Writes bytes to the child's standard input.

    Attributes:
        refusal: The InputError with which the export has ended, if it has.
        error_lines: The last lines of the child's standard error, with their line ends.
    """

    def __init__(
        self,
        *,
        on_progress: Progress,
        on_warning: Callable[[str], None],
        read_input: Callable[[], str],
        write_to_child: Callable[[bytes], object],
    ) -> None:
        self.refusal: InputError | None = None
        self.error_lines: deque[str] = deque(maxlen=_ERROR_LINES_KEPT)
        self._on_progress = on_progress
        self._on_warning = on_warning
        self._read_input = read_input
        self._write_to_child = write_to_child

    def take_output_line(self, line: bytes) -> None:
        printed, mark, encoded = line.partition(_MARK)
        pass_on(printed, sys.stdout)
        is_whole = encoded.endswith(b"\n")  # A child that is killed may leave half a message.
        if mark and is_whole:
            self._act_on(pickle.loads(base64.b64decode(encoded)))

    def take_error_line(self, line: bytes) -> None:
        pass_on(line, sys.stderr)
        self.error_lines.append(line.decode(errors="replace"))

    def _act_on(self, message: Message) -> None:
        match message:
            case ProgressMade(done, total):
                self._on_progress(done, total)
            case Warned(text):
                self._on_warning(text)
            case Refused(error):
                self.refusal = error
            case InputWanted():
                self._write_to_child(pickle.dumps(self._read_input()))
            case _:
                assert_never(message)


def pass_on(printed: bytes, stream: TextIO | None) -> None:
    """Write what the child has printed to one of our own streams, if the program has that stream.

    Characters that the stream cannot encode are written as escapes.
    """
    if not printed or stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    text = printed.decode(errors="replace")
    with suppress(OSError, ValueError):  # A closed stream is no reason to lose the export.
        escaped = text.encode(encoding, "backslashreplace").decode(encoding)
        stream.write(escaped)
        stream.flush()


class ParentConnection:
    """The child's end. Make it before any of a person's code runs.

    It keeps copies of both pipes, so it still works if that code closes or replaces a stream.
    """

    def __init__(self) -> None:
        self._from_parent = os.fdopen(os.dup(_STDIN), "rb")
        self._to_parent = os.fdopen(os.dup(_STDOUT), "wb")

        # From now on, only this object can read what the parent sends.
        null_device = os.open(os.devnull, os.O_RDONLY)
        os.dup2(null_device, _STDIN)
        os.close(null_device)
        sys.stdin = _ParentInput(self)

        self._stdout = sys.stdout
        for stream in (sys.stdout, sys.stderr):
            assert isinstance(stream, io.TextIOWrapper)
            stream.reconfigure(
                encoding="utf-8", errors="backslashreplace", newline="\n", line_buffering=True
            )

    def receive(self) -> Any:
        """Return the next object that the parent has pickled, or raise EOFError."""
        return pickle.load(self._from_parent)

    def send(self, message: Message) -> None:
        """Send `message`, after any text that has been printed so far."""
        with suppress(ValueError):  # A strategy may have closed the stream.
            self._stdout.flush()
        encoded = base64.b64encode(pickle.dumps(message))
        self._to_parent.write(_MARK + encoded + b"\n")
        self._to_parent.flush()


class _ParentInput(io.TextIOBase):
    """Standard input for the child. Each line is fetched from the parent when it is wanted."""

    def __init__(self, parent: ParentConnection) -> None:
        super().__init__()
        self._parent = parent

    def readable(self) -> bool:
        return True

    def readline(self, size: int | None = -1, /) -> Any:
        self._parent.send(InputWanted())
        try:
            return self._parent.receive()
        except EOFError:
            return ""
