"""How an export's child process talks to its parent, past whatever a person's strategy prints.

Both share the child's standard output. A message starts with a mark and ends the line. All else is
printed text, which the parent passes on.
"""

import base64
import io
import os
import pickle
import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, BinaryIO, Literal, TextIO

_MARK = b"\0hkviewer-export\0"
NO_INPUT = pickle.dumps("")
"""The answer to a request for input when nobody can type."""
Kind = Literal["progress", "warning", "refusal", "input"]


@dataclass(frozen=True)
class Message:
    """One message from the child.

    Attributes:
        kind: What it is about. "input" asks for a line of the parent's standard input.
        value: (done, total) for progress, the text of a warning, or the InputError of a refusal.
    """

    kind: Kind
    value: Any = None


def split_line(line: bytes) -> tuple[bytes, Message | None]:
    """Return the printed text in a `line` of the child's output, and the message after it."""
    printed, mark, encoded = line.partition(_MARK)
    if not (mark and encoded.endswith(b"\n")):  # A child that is killed may leave half of one.
        return printed, None
    return printed, pickle.loads(base64.b64decode(encoded))


def pass_on(printed: bytes, stream: TextIO | None) -> None:
    """Write what the child has `printed` to our own `stream`. A program may have none."""
    if not printed or stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    text = printed.decode(errors="replace")
    with suppress(OSError, ValueError):  # A closed stream is no reason to lose the export.
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()


def answer_input(child_input: IO[bytes]) -> None:
    """Read a line as `input()` does here, and write it to the pipe `child_input`."""
    try:
        answer = pickle.dumps(input() + "\n")
    except (EOFError, OSError, RuntimeError, ValueError):  # Nobody is there to type.
        answer = NO_INPUT
    with suppress(OSError):
        child_input.write(answer)
        child_input.flush()


class ParentConnection:
    """The child's end. Make it before any of a person's code runs.

    It keeps copies of both pipes, so it still works if that code closes or replaces a stream.
    """

    def __init__(self) -> None:
        self._from_parent: BinaryIO = os.fdopen(os.dup(0), "rb")
        self._to_parent: BinaryIO = os.fdopen(os.dup(1), "wb")
        empty = os.open(os.devnull, os.O_RDONLY)
        os.dup2(empty, 0)
        os.close(empty)
        sys.stdin = _ParentInput(self)
        self._output = sys.stdout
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
        with suppress(ValueError):
            self._output.flush()
        self._to_parent.write(_MARK + base64.b64encode(pickle.dumps(message)) + b"\n")
        self._to_parent.flush()


class _ParentInput(io.TextIOBase):
    """Standard input for the child. Each line is fetched from the parent when it is wanted."""

    def __init__(self, parent: ParentConnection) -> None:
        super().__init__()
        self._parent = parent

    def readable(self) -> bool:
        return True

    def readline(self, size: int | None = -1, /) -> Any:
        self._parent.send(Message("input"))
        try:
            return self._parent.receive()
        except EOFError:
            return ""
