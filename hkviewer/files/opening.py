"""Finding the scenario in whatever a person names."""

import os
from pathlib import Path

from hkviewer.errors import InputError, suggest
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.presets import preset_names, preset_path
from hkviewer.scenario.text import read_file
from hkviewer.storage import PathLike


def load(source: PathLike) -> Scenario:
    """The scenario of a preset's name or a path."""
    if isinstance(source, str) and source in preset_names():
        return read_file(preset_path(source))
    if not os.path.exists(source):
        hint = suggest(Path(source).stem, preset_names())
        hint = hint if hint.startswith("Did") else "`hkviewer presets` lists the presets."
        raise InputError(f"{source}: there is no such preset or file. {hint}")
    return read_file(source)
