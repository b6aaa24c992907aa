"""A cached property that threads can work out side by side."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):
    """Like `functools.cached_property`, which in Python 3.11 locks all instances at once.

    That would make the runs of a sweep take turns. Here two threads may both do the work.
    """

    def __init__(self, work_out: Callable[[Any], T]) -> None:
        """Make a property of the method `work_out`."""
        self._work_out, self.__doc__ = work_out, work_out.__doc__

    def __get__(self, instance: Any, _owner: Any = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._work_out.__name__] = self._work_out(instance)
        return value
