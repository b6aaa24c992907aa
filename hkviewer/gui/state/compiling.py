"""Whether Numba is compiling, so that the window can say why nothing moves."""

from typing import Any

from numba.core import event


class _CompileCounter(event.Listener):  # type: ignore[misc]  # Numba has no types.
    """Counts the compilations under way, which may be nested."""

    depth = 0

    def on_start(self, _event: Any) -> None:
        self.depth += 1

    def on_end(self, _event: Any) -> None:
        self.depth -= 1


_COUNTER = _CompileCounter()
event.register("numba:compile", _COUNTER)


def compiling() -> bool:
    """Return whether Numba is compiling at this moment, on any thread."""
    return _COUNTER.depth > 0
