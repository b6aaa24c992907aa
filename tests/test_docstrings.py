"""The public interface and the kernels describe their arguments, and their examples are true."""

import doctest
import inspect
import pkgutil
import re
from importlib import import_module

import numpy as np
import pytest

import hkviewer as hk

MODULES = [module.name for module in pkgutil.walk_packages(hk.__path__, "hkviewer.")]
PUBLIC_NAMES = sorted(set(hk.__all__) - {"__version__"})


def unwrapped(member):
    """The plain function behind a property, a cache or a compiled kernel."""
    for attribute in ("fget", "func", "__func__", "py_func", "__wrapped__"):
        member = getattr(member, attribute, member)
    return member


def is_ours(function):
    """Whether it is written in the package, and not inherited or made by `dataclass`."""
    return inspect.isfunction(function) and function.__code__.co_filename.startswith(hk.__path__[0])


def public_members(public_class):
    """The functions behind its public methods and properties, by name."""
    members = {}
    for name in dir(public_class):
        function = unwrapped(inspect.getattr_static(public_class, name))
        if is_ours(function) and (name == "__init__" or not name.startswith("_")):
            members[name] = function
    return members


def faults_in(label, function, docstring):
    if not docstring.strip():
        return [f"{label} has no docstring"]
    faults = []
    for argument in inspect.signature(function).parameters:
        if argument in ("self", "cls") or argument.startswith("_"):
            continue
        if not re.search(rf"`\**{argument}`|\b{argument}[:,]", docstring):
            faults.append(f"{label} does not describe {argument}")
    return faults


@pytest.mark.parametrize("name", MODULES)
def test_every_module_says_what_it_is_for(name):
    assert import_module(name).__doc__


@pytest.mark.parametrize("name", PUBLIC_NAMES)
def test_the_interface_describes_its_arguments(name):
    value = getattr(hk, name)
    assert value.__doc__
    faults = []
    if inspect.isclass(value):
        for member, function in public_members(value).items():
            docstring = function.__doc__ or ""
            if member == "__init__":
                docstring += value.__doc__
            faults += faults_in(f"{name}.{member}", function, docstring)
    else:
        faults += faults_in(name, unwrapped(value), value.__doc__)
    assert not faults, "\n".join(faults)


def needs_describing(name, value, module):
    """Whether it is a compiled kernel, or a public function of the kernels' package."""
    function = unwrapped(value)
    if not inspect.isfunction(function) or function.__module__ != module:
        return False
    if getattr(value, "targetoptions", {}).get("nogil"):
        return True
    return module.startswith("hkviewer.kernels.") and not name.startswith("_")


def test_the_kernels_describe_their_arguments():
    checked = 0
    faults = []
    for module in MODULES:
        for name, value in vars(import_module(module)).items():
            if needs_describing(name, value, module):
                function = unwrapped(value)
                faults += faults_in(f"{module}.{name}", function, function.__doc__ or "")
                checked += 1
    assert checked
    assert not faults, "\n".join(faults)


def names_with_examples():
    """Each public function and class, and each public method, as a test case."""
    cases = []
    for name in PUBLIC_NAMES:
        value = getattr(hk, name)
        cases.append(pytest.param(name, value, id=name))
        if not inspect.isclass(value) or issubclass(value, Exception):
            continue
        for member, method in inspect.getmembers(value, inspect.isfunction):
            if not member.startswith("_"):
                label = f"{name}.{member}"
                cases.append(pytest.param(label, method, id=label))
    return cases


@pytest.mark.parametrize(("name", "value"), names_with_examples())
def test_the_interface_has_examples_that_are_true(name, value, qapp):
    example = doctest.DocTestParser().get_doctest(value.__doc__, {"hk": hk, "np": np}, name, "", 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed
