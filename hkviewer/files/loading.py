"""Finding the scenario in whatever a person names."""

import os
from pathlib import Path

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError, suggest
from hkviewer.files.embedding import embedded_in, is_export
from hkviewer.files.toml_files import read_file
from hkviewer.scenario.presets import preset_names, preset_path
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, reading

RECORDING_SUFFIXES = (".h5", ".hdf5")


def is_recording(path: PathLike) -> bool:
    with reading(path) as file, file.open("rb") as stream:
        return stream.read(4) == b"\x89HDF" or file.suffix.lower() in RECORDING_SUFFIXES


def load(source: PathLike) -> Scenario:
    """The scenario of a preset, a scenario file, a recording, or an exported picture or movie."""
    scenario = read_scenario(source)
    warn_if_unstable(scenario, source)
    return scenario


def read_scenario(source: PathLike) -> Scenario:
    """`load` without its warning, for callers that give their own."""
    if isinstance(source, str) and source in preset_names():
        return read_file(preset_path(source))
    if not os.path.exists(source):
        hint = suggest(Path(source).stem, preset_names())
        hint = hint if hint.startswith("Did") else "`hkviewer presets` lists the presets."
        raise InputError("there is no such preset or file.", source=source, mend=hint)
    if is_recording(source):
        from hkviewer.files.recording import Recording

        with Recording(source) as recording:
            return recording.scenario
    return embedded_in(source) if is_export(source) else read_file(source)
