"""Loading a scenario from a preset's name, a TOML file, a recording or an export."""

import os
from pathlib import Path

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError, suggest
from hkviewer.files.embedding import embedded_in, is_export
from hkviewer.files.file_kinds import is_recording, is_table
from hkviewer.files.toml_files import read_scenario_file
from hkviewer.scenario.presets import preset_names, preset_path
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, expand_home


def load(source: PathLike) -> Scenario:
    """Read the scenario of a preset, a scenario file, a recording, or an exported picture or movie.

    Args:
        source: One of `preset_names()`, or a path. A string that is a preset's name means the
            preset, even if a file has that name too.

    Returns:
        The `Scenario`.

    Raises:
        InputError: If there is no such preset or file, if the file cannot be read, or if it
            holds no valid scenario.

    Warns:
        InputWarning: If the time step is unstable at any time in the scenario.

    Example:
        >>> scenario = hk.load("party-base")
        >>> scenario.title, [party.name for party in scenario.parties]
        ('Party base', ['Left', 'Right'])
    """
    scenario = read_scenario(source)
    warn_if_unstable(scenario, source)
    return scenario


def read_scenario(source: PathLike) -> Scenario:
    """Do as `load` does, but leave it to the caller to warn of an unstable time step."""
    if isinstance(source, str) and source in preset_names():
        return read_scenario_file(preset_path(source))
    if not os.path.exists(expand_home(source)):
        raise _not_found_error(source)

    if is_recording(source):
        from hkviewer.files.recording import Recording  # Only recordings need h5py.

        with Recording(expand_home(source)) as recording:
            return recording.scenario
    if is_export(source):
        return embedded_in(source)

    try:
        return read_scenario_file(source)
    except InputError:
        if is_table(expand_home(source)):
            raise InputError(
                "this is a table, not a scenario.",
                source=source,
                mend="Open it in the window, or make a scenario from a survey with "
                "`hkviewer import` or hk.import_survey.",
            ) from None
        raise


def _not_found_error(source: PathLike) -> InputError:
    mend = suggest(Path(source).stem, preset_names())
    has_near_match = mend.startswith("Did")  # "Did you mean …?"
    if not has_near_match:
        mend = "`hkviewer presets` lists the presets."
    return InputError("there is no such preset or file.", source=source, mend=mend)


def as_scenario(source: Scenario | PathLike) -> Scenario:
    """Return `source` if it is a scenario, and otherwise the one in that preset or file."""
    if isinstance(source, Scenario):
        return source
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"give a Scenario, a preset's name or a path, not {type(source).__name__}.")
    return read_scenario(source)
