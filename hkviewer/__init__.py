"""Voters and parties pulling on each other: the model of Cahill and Gottwald.

The names in `__all__` are the public interface. Modules below this one are internal.

`load` gives a `Scenario`, which describes a run, and a `Simulation` runs it. `record` and
`ensemble` return one run or many as an `xarray.Dataset`. `save_figure`, `save_movie` and
`save_data` each run a scenario and write the result to a file. `run_sweep` runs a scenario once for
each point of a grid of values. Times are simulated time, and lengths are in the units of the
opinion space, whose sides are 1 unless `space.size` says otherwise.
The examples assume `import hkviewer as hk` and `import numpy as np`.

Example:
    >>> scenario = hk.load("party-base").replace({"voters.count": 200})
    >>> sim = hk.Simulation(scenario).run(until=30)
    >>> [cluster.kind for cluster in sim.clusters()]
    ['base', 'base']
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hkviewer.scenario.notebook import set_html_renderer
from hkviewer.version import __version__

if TYPE_CHECKING:
    from hkviewer.analysis.diagnostics import Diagnostics
    from hkviewer.analysis.elections import Election
    from hkviewer.errors import InputError, InputWarning
    from hkviewer.export.inline_movie import show_movie
    from hkviewer.export.saving import save_figure, save_movie, save_sweep_figure
    from hkviewer.export.talk_saving import save_talk
    from hkviewer.files.loading import load
    from hkviewer.files.run_output import save_data
    from hkviewer.files.survey.importer import import_survey
    from hkviewer.scenario.presets import preset_names
    from hkviewer.scenario.scenario import Scenario
    from hkviewer.scripting.ensemble import ensemble
    from hkviewer.scripting.mean_field import MeanField, equilibrium
    from hkviewer.scripting.simulation import Simulation
    from hkviewer.scripting.sweeps import run_sweep
    from hkviewer.scripting.trajectory import record
    from hkviewer.strategies.poll import Poll
    from hkviewer.strategies.registry import register_strategy
    from hkviewer.talk.loading import load_talk
    from hkviewer.talk.talk import Talk
    from hkviewer.theory.report import Theory

# The module that defines each public name. `__getattr__` imports it on first use, so that a command
# loads only what it needs. The imports above tell type checkers and editors the same.
_MODULE_OF = {
    "Diagnostics": "analysis.diagnostics",
    "Election": "analysis.elections",
    "InputError": "errors",
    "InputWarning": "errors",
    "MeanField": "scripting.mean_field",
    "Poll": "strategies.poll",
    "Scenario": "scenario.scenario",
    "Simulation": "scripting.simulation",
    "Talk": "talk.talk",
    "Theory": "theory.report",
    "ensemble": "scripting.ensemble",
    "equilibrium": "scripting.mean_field",
    "import_survey": "files.survey.importer",
    "load": "files.loading",
    "load_talk": "talk.loading",
    "preset_names": "scenario.presets",
    "record": "scripting.trajectory",
    "register_strategy": "strategies.registry",
    "run_sweep": "scripting.sweeps",
    "save_data": "files.run_output",
    "save_figure": "export.saving",
    "save_movie": "export.saving",
    "save_sweep_figure": "export.saving",
    "save_talk": "export.talk_saving",
    "show_movie": "export.inline_movie",
}

__all__ = [
    "Diagnostics",
    "Election",
    "InputError",
    "InputWarning",
    "MeanField",
    "Poll",
    "Scenario",
    "Simulation",
    "Talk",
    "Theory",
    "__version__",
    "ensemble",
    "equilibrium",
    "import_survey",
    "load",
    "load_talk",
    "preset_names",
    "record",
    "register_strategy",
    "run_sweep",
    "save_data",
    "save_figure",
    "save_movie",
    "save_sweep_figure",
    "save_talk",
    "show_movie",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'hkviewer' has no attribute '{name}'")
    module = import_module(f"hkviewer.{_MODULE_OF[name]}")
    return getattr(module, name)


def __dir__() -> list[str]:
    return __all__


def _scenario_html(scenario: "Scenario") -> str:
    """Return what a notebook shows for a scenario: its simulation at time 0."""
    from hkviewer.scripting.simulation import Simulation  # It loads Numba, which is slow.

    return Simulation(scenario)._repr_html_()


# A Scenario shows itself in a notebook by way of a Simulation. But simulations are built on
# scenarios, so the scenario package may not import them, and is handed this function instead.
# Python runs this file before any other of the package, so that happens before any Scenario exists.
set_html_renderer(_scenario_html)
