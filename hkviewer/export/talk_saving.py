"""The public function that exports a talk."""

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.export.child_process import run_export_here_or_in_child
from hkviewer.export.options import SIZES, size_in_pixels
from hkviewer.export.requests import TalkRequest
from hkviewer.progress import Progress, reporting
from hkviewer.storage import PathLike, expand_home
from hkviewer.talk.loading import load_talk
from hkviewer.talk.talk import Talk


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
        size: The size of the movies, as for `save_movie`; by default 1080p.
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
    if not isinstance(talk, Talk):
        talk = load_talk(talk)
    request = TalkRequest(
        talk,
        expand_home(path),
        size=size_in_pixels(size, default=SIZES["1080p"]),
        theme=theme,
        fps=fps,
    )
    request.check()
    for scene_number, scene in enumerate(talk.scenes, start=1):
        warn_if_unstable(scene.scenario, f"scene {scene_number}")
    with reporting(progress, "frames") as report:
        run_export_here_or_in_child(request, report)
