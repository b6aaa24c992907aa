"""Finding what the files of a folder declare, so that a new one needs no entry in a list."""

import pkgutil
from importlib import import_module
from typing import Protocol, TypeVar


class Declared(Protocol):
    """Something with a unique name, and a place in lists."""

    @property
    def name(self) -> str:
        """Its name in files and on the command line."""

    @property
    def rank(self) -> int:
        """Lower ranks are listed first, and equal ones by name."""


D = TypeVar("D", bound=Declared)


def discover(package: str, kind: type[D]) -> dict[str, D]:
    """Import every module of `package`, and return its instances of `kind` by name, in order.

    `package` is a dotted name. Two different instances with one name raise an ImportError.
    """
    found: dict[str, D] = {}
    for module in pkgutil.iter_modules(import_module(package).__path__, f"{package}."):
        for value in vars(import_module(module.name)).values():
            if isinstance(value, kind) and found.setdefault(value.name, value) is not value:
                raise ImportError(f"{module.name} declares '{value.name}' a second time")
    return dict(sorted(found.items(), key=lambda item: (item[1].rank, item[0])))
