"""The way in to a talk's export: check what was asked, start Qt, then draw."""

from dataclasses import replace
from pathlib import Path

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.export.child_process import ExportRequest, run_export, run_export_in_child
from hkviewer.export.options import ExportOptions, check, parse_size
from hkviewer.export.qt_setup import can_draw_here
from hkviewer.progress import Progress, reporting
from hkviewer.storage import PathLike, check_writable, expand_home
from hkviewer.talk.loading import load_talk
from hkviewer.talk.talk import Talk


def talk_request(talk: Talk, path: PathLike, options: ExportOptions) -> ExportRequest:
    """Return the request to export `talk` to `path` with `options`, or raise InputError."""
    if Path(path).suffix.lower() not in (".pptx", ".mp4"):
        mend = "end the name in .pptx or .mp4."
        raise InputError("a talk cannot be exported as this kind of file", source=path, mend=mend)
    if not talk.scenes:
        raise InputError(f"the talk “{talk.title}” has no scenes", mend="add one.")
    check(replace(options, end=1.0), talk.scenes[0].scenario, "scene.mp4", movie=True)
    check_writable(path)
    return ExportRequest("talk", talk.scenes[0].scenario, expand_home(path), options, talk=talk)


def save_talk(
    talk: Talk | PathLike,
    path: PathLike,
    *,
    size: str | tuple[int, int] | None = None,
    fps: float = 30,
    theme: str = "light",
    progress: Progress | bool | None = None,
) -> None:
    """Export a talk as PowerPoint slides, or as one movie. No display is needed.

    A failed or stopped export leaves an existing file as it was. The scenarios are not stored in
    it: `Talk.save` writes those.

    Args:
        talk: A `Talk`, or what `load_talk` takes.
        path: A .pptx file gets a 16:9 slide for each scene, with its movie and its notes. An .mp4
            file gets a chapter for each.
        size: Of the movies, as for `save_movie`; by default 1080p.
        fps: Frames a second, from 1 to 240.
        theme: "light" or "dark".
        progress: A function of (done, total) in frames, or True for a tqdm bar. If the function
            raises, the export stops.

    Raises:
        InputError: If the talk or an option is not allowed, or the file cannot be written.

    Warns:
        InputWarning: If a scene's time step is unstable, or no font has a character of its text.

    Example:
        >>> scene = {"scenario": "party-base", "end": 1, "seconds": 1, "notes": "Ask the room."}
        >>> hk.save_talk(hk.Talk.from_dict({"scenes": [scene]}), "talk.pptx", size="320x180", fps=2)
    """
    talk, size = talk if isinstance(talk, Talk) else load_talk(talk), size or "1080p"
    options = ExportOptions(parse_size(size) if isinstance(size, str) else size, theme, fps=fps)
    request = talk_request(talk, path, options)
    for place, scene in enumerate(talk.scenes, 1):
        warn_if_unstable(scene.scenario, f"scene {place}")
    with reporting(progress, "frames") as report:
        (run_export if can_draw_here() else run_export_in_child)(request, report)
