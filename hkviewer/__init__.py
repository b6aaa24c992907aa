"""Voters and parties pulling on each other: the model of Cahill and Gottwald.

The names in `__all__` are the public interface. Modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hkviewer.version import __version__

if TYPE_CHECKING:
    from hkviewer.analysis.diagnostics import Diagnostics
    from hkviewer.analysis.elections import Election
    from hkviewer.errors import InputError, InputWarning
    from hkviewer.export.exporting import save_figure, save_movie, save_sweep_figure
    from hkviewer.files.data import save_data
    from hkviewer.files.opening import load
    from hkviewer.files.survey import import_survey
    from hkviewer.scenario.core import Scenario
    from hkviewer.scenario.presets import preset_names
    from hkviewer.simulation import Simulation
    from hkviewer.sweep.running import run_sweep
    from hkviewer.theory.field_run import MeanField
    from hkviewer.theory.report import Theory

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Diagnostics": "analysis.diagnostics",
    "Election": "analysis.elections",
    "InputError": "errors",
    "InputWarning": "errors",
    "MeanField": "theory.field_run",
    "Scenario": "scenario.core",
    "Simulation": "simulation",
    "Theory": "theory.report",
    "import_survey": "files.survey",
    "load": "files.opening",
    "preset_names": "scenario.presets",
    "run_sweep": "sweep.running",
    "save_data": "files.data",
    "save_figure": "export.exporting",
    "save_movie": "export.exporting",
    "save_sweep_figure": "export.exporting",
}

__all__ = [
    "Diagnostics",
    "Election",
    "InputError",
    "InputWarning",
    "MeanField",
    "Scenario",
    "Simulation",
    "Theory",
    "__version__",
    "import_survey",
    "load",
    "preset_names",
    "run_sweep",
    "save_data",
    "save_figure",
    "save_movie",
    "save_sweep_figure",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hkviewer' has no attribute '{name}'")
    return getattr(import_module(f"hkviewer.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
