"""Voters and parties pulling on each other: the model of Cahill and Gottwald.

The names in `__all__` are the public interface. Modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hkviewer.version import __version__

if TYPE_CHECKING:
    from hkviewer.analysis.diagnostics import Diagnostics
    from hkviewer.errors import InputError
    from hkviewer.files.opening import load
    from hkviewer.scenario.core import Scenario
    from hkviewer.scenario.presets import preset_names
    from hkviewer.simulation import Simulation

# Imported on first use, so that the window is up before Numba has loaded.
_HOMES = {
    "Diagnostics": "analysis.diagnostics",
    "InputError": "errors",
    "Scenario": "scenario.core",
    "Simulation": "simulation",
    "load": "files.opening",
    "preset_names": "scenario.presets",
}

__all__ = [
    "Diagnostics",
    "InputError",
    "Scenario",
    "Simulation",
    "__version__",
    "load",
    "preset_names",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hkviewer' has no attribute '{name}'")
    return getattr(import_module(f"hkviewer.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
