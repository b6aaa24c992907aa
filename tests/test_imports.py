"""The package is quick to import, and hides no import of its own modules from import-linter."""

import ast

import pytest

from tests.helpers import ROOT, in_new_process

PACKAGE = ROOT / "hkviewer"
IMPORTERS = {"import_module", "__import__"}
# These two import the package's modules by name: the public names on first use, and the measures
# and layers that a folder holds.
MAY_IMPORT_BY_NAME = {"__init__.py", "discovery.py"}
# These import optional libraries by name.
SURVEY_READERS = PACKAGE / "files" / "survey" / "readers"


def imports_by_name(tree):
    """Whether the code uses a function that imports a module by its name, or renames one."""
    for node in ast.walk(tree):
        is_name = isinstance(node, ast.Name) and node.id in IMPORTERS
        is_attribute = isinstance(node, ast.Attribute) and node.attr in IMPORTERS
        is_renamed = isinstance(node, ast.alias) and node.name in IMPORTERS and node.asname
        if is_name or is_attribute or is_renamed:
            return True
    return False


def can_name_our_modules(tree):
    """Whether the code holds anything from which the name of one of our modules could be built."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in ("__name__", "__package__", "__spec__"):
            return True
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            top_package, _, _ = node.value.partition(".")
            if top_package == "hkviewer":
                return True
    return False


@pytest.mark.parametrize(
    "source",
    [
        'import_module("hkviewer.scripting.simulation")',
        'importlib.import_module(f"hkviewer.{name}")',
        'import_module("..scripting", __package__)',
        '__import__("hkviewer.gui")',
        'from importlib import import_module as load\nload("hkviewer.gui")',
    ],
)
def test_a_hidden_import_is_recognised(source):
    tree = ast.parse(source)
    assert imports_by_name(tree)
    assert can_name_our_modules(tree)


def test_only_the_lazy_interface_and_discovery_import_our_modules_by_name():
    importing_files = set()
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        imports_only_libraries = SURVEY_READERS in path.parents and not can_name_our_modules(tree)
        if imports_by_name(tree) and not imports_only_libraries:
            importing_files.add(path.relative_to(PACKAGE).as_posix())
    assert importing_files == MAY_IMPORT_BY_NAME


def test_importing_the_package_loads_no_library_and_none_of_the_model():
    code = """
import sys
before = set(sys.modules)
import hkviewer
for name in sorted(set(sys.modules) - before):
    if name.partition(".")[0] not in sys.stdlib_module_names:
        print(name)
"""
    done = in_new_process(code, cwd=ROOT)
    assert done.stdout.split() == [
        "hkviewer",
        "hkviewer.scenario",
        "hkviewer.scenario.notebook",
        "hkviewer.version",
    ]
