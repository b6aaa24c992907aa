"""`help()` is enough: docstrings exist, name every argument, and have examples that are true."""

import doctest
import inspect
import pkgutil
import re
from importlib import import_module

import numpy as np
import pytest

import hkviewer as hk

MODULES = [module.name for module in pkgutil.walk_packages(hk.__path__, "hkviewer.")]


def unwrapped(member):
    """The plain function behind a property, a cache or a compiled kernel."""
    for attribute in ("fget", "func", "__func__", "py_func", "__wrapped__"):
        member = getattr(member, attribute, member)
    return member


def declared_in(name):
    """(label, function or class, further text that may describe its arguments)"""
    for label, value in vars(import_module(name)).items():
        plain = value if inspect.isclass(value) else unwrapped(value)
        compiled = getattr(value, "targetoptions", {}).get("nogil")
        if getattr(plain, "__module__", None) != name or (label[0] == "_" and not compiled):
            continue
        if inspect.isfunction(plain):
            yield label, plain, ""
        elif inspect.isclass(plain):
            yield label, plain, ""
            for part, member in vars(plain).items():
                function = unwrapped(member)
                inherited = any(hasattr(base, part) for base in plain.__mro__[1:])
                own = inspect.isfunction(function) and function.__code__.co_filename.endswith(
                    name.rpartition(".")[2] + ".py"
                )
                if own and part == "__init__":
                    yield f"{label}.{part}", function, plain.__doc__ or ""
                elif own and part[0] != "_" and not inherited and function.__name__ == part:
                    yield f"{label}.{part}", function, ""


@pytest.mark.parametrize("name", MODULES)
def test_every_public_function_and_every_kernel_describes_its_arguments(name):
    faults = [] if import_module(name).__doc__ else ["the module has no docstring"]
    for label, member, more in declared_in(name):
        text = (member.__doc__ or "") + more
        if not text.strip() or text.startswith(f"{label}("):
            faults.append(f"{label} has no docstring")
        elif inspect.isfunction(member):
            arguments = set(inspect.signature(member).parameters) - {"self", "cls"}
            unnamed = [
                a for a in arguments if a[0] != "_" and not re.search(rf"`\**{a}`|\b{a}[:,]", text)
            ]
            faults += [f"{label} does not describe {argument}" for argument in sorted(unnamed)]
    assert not faults, "\n".join(faults)


def interface():
    for name in sorted(set(hk.__all__) - {"__version__"}):
        yield name, (value := getattr(hk, name))
        for part, member in inspect.getmembers(value if inspect.isclass(value) else None):
            if part[0] != "_" and inspect.isfunction(member) and not issubclass(value, Exception):
                yield f"{name}.{part}", member


@pytest.mark.parametrize(
    ("name", "value"), [pytest.param(*pair, id=pair[0]) for pair in interface()]
)
def test_the_interface_has_examples_that_are_true(name, value, qapp):
    example = doctest.DocTestParser().get_doctest(value.__doc__, {"hk": hk, "np": np}, name, "", 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed
