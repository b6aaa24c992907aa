"""A cached property that threads can compute side by side."""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

T = TypeVar("T")


class lazy(Generic[T]):
    """Like `functools.cached_property`, but without its lock.

    In Python 3.11 that lock is shared by all instances, so the runs of a sweep would take turns.
    Without it, two threads may both compute the value.
    """

    def __init__(self, method: Callable[[Any], T]) -> None:
        self._method = method
        self.__doc__ = method.__doc__

    @overload
    def __get__(self, instance: None, _owner: Any = None) -> Self: ...

    @overload
    def __get__(self, instance: object, _owner: Any = None) -> T: ...

    def __get__(self, instance: object, _owner: Any = None) -> T | Self:
        if instance is None:
            return self
        value = self._method(instance)
        # From now on, Python finds the value on the instance, and does not come here.
        instance.__dict__[self._method.__name__] = value
        return value
