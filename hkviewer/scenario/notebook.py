"""The hook through which a scenario shows itself in a notebook.

The picture needs the engine and the scripting layer, which this layer may not import. So
hkviewer/__init__.py supplies the function that draws it. Every `import hkviewer` therefore runs
this module, and it must import nothing heavy.
"""

from collections.abc import Callable
from typing import Any

HtmlRenderer = Callable[[Any], str]
"""Takes a Scenario, and returns its HTML. To name that class here would be a circular import."""

_renderer: HtmlRenderer | None = None


def set_html_renderer(renderer: HtmlRenderer) -> None:
    global _renderer
    _renderer = renderer


def html_of(scenario: object) -> str:
    assert _renderer is not None, "hkviewer/__init__.py sets it"
    return _renderer(scenario)
