"""Finding what the files of a folder declare, so that a new one needs no entry in a list.

For example, a measure is added by putting a module that defines it in analysis/measures.
"""

import pkgutil
from importlib import import_module
from typing import Protocol, TypeVar


class Declared(Protocol):
    """Something that can be discovered, such as a measure or a layer."""

    @property
    def name(self) -> str:
        """Its unique name in files and on the command line."""

    @property
    def rank(self) -> int:
        """Its place in lists. Lower ranks come first, and equal ranks are ordered by name."""


D = TypeVar("D", bound=Declared)


def discover(package: str, kind: type[D]) -> dict[str, D]:
    """Import every module of `package`, and return their instances of `kind`, in order of rank.

    `package` is a dotted name. The instances are keyed by their names, and two different ones with
    the same name raise an ImportError.
    """
    folders = import_module(package).__path__
    by_name: dict[str, D] = {}
    for module_info in pkgutil.iter_modules(folders, prefix=f"{package}."):
        module = import_module(module_info.name)
        for value in vars(module).values():
            if not isinstance(value, kind):
                continue
            # The same instance turns up again in any module that imports it, which is harmless.
            if value.name in by_name and by_name[value.name] is not value:
                raise ImportError(f"{module_info.name} declares '{value.name}' a second time")
            by_name[value.name] = value

    in_order = sorted(by_name.values(), key=lambda value: (value.rank, value.name))
    return {value.name: value for value in in_order}
