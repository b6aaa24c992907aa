"""A movie that plays inside a notebook."""

import base64
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hkviewer.export.saving import save_movie
from hkviewer.files.loading import as_scenario
from hkviewer.files.privacy import holds_answers
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, readable_size


@dataclass(frozen=True, repr=False)
class InlineMovie:
    """A movie that a notebook shows as a player. Its `data` are the bytes of an MP4 file."""

    data: bytes

    def __repr__(self) -> str:
        return f"<movie of {readable_size(len(self.data))}; it plays in a notebook>"

    def _repr_html_(self) -> str:
        encoded = base64.b64encode(self.data).decode()
        source = f"data:video/mp4;base64,{encoded}"
        return f'<video controls loop muted style="max-width: 100%" src="{source}"></video>'


def show_movie(scenario: Scenario | PathLike, **options: Any) -> InlineMovie:
    """Make a movie that plays in a notebook, when it is the last value of a cell.

    Args:
        scenario: What to run, or what `load` takes.
        **options: Those of `save_movie`. Here the size is 960x540 and the length 6 seconds, unless
            they are given, and a scenario that holds a survey's answers is left out of the movie.

    Returns:
        The movie. Its `data` are the bytes of an MP4 file.

    Raises:
        InputError: If an option is not allowed.

    Example:
        >>> hk.show_movie("party-base", size=(320, 180), seconds=0.1, end=1).data[4:8]
        b'ftyp'
    """
    scenario = as_scenario(scenario)
    options.setdefault("size", (960, 540))
    options.setdefault("seconds", 6)
    options.setdefault("embed", not holds_answers(scenario))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "movie.mp4")
        save_movie(scenario, path, **options)
        return InlineMovie(path.read_bytes())
