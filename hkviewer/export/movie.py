"""A run replayed off screen, at even simulated time a frame."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtGui import QImage

from hkviewer.errors import InputError
from hkviewer.export.encoder import encode
from hkviewer.export.font_check import check_run_fonts
from hkviewer.export.image_files import write_png
from hkviewer.export.offscreen import pixels_of, render_image, set_up
from hkviewer.export.options import ExportOptions
from hkviewer.files.embedding import stamp
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, replacing, replacing_all


def movie_frames(
    scenario: Scenario, options: ExportOptions, progress: Progress, steps: Sequence[int] = ()
) -> Iterator[QImage]:
    """Yield each frame of the movie of `scenario` that `options` describe.

    `progress` hears of frames, also during a long wait for one, so that it can cancel. Rising
    `steps`, one for each frame, take the place of the even ones.
    """
    done = 0

    def alive() -> None:
        progress(done, options.frames)

    offscreen, timeline = set_up(scenario, options, options.end_of(scenario), alive)
    try:
        while done < options.frames:
            step = steps[done] if steps else options.frame_step(scenario, done)
            if not done or step != timeline.step:
                offscreen.show_step(timeline, step, alive)
                image = render_image(offscreen.run_view, options.size)
            yield image
            done += 1
            alive()
    finally:
        offscreen.run_view.dispose()


def write_movie(
    scenario: Scenario, path: PathLike, options: ExportOptions, progress: Progress
) -> None:
    """Replay a run and write it as a movie.

    Args:
        scenario: The run, which is also embedded in the file.
        path: An .mp4, .webm, .gif or .png. NAME.png stands for the frames NAME-0001.png,
            NAME-0002.png, …
        options: What to show and when, already checked.
        progress: Hears of frames.

    Raises:
        InputError: It cannot be written, or frames of a longer movie have the same name.
    """
    check_run_fonts(scenario, options)
    path = Path(path)
    images = movie_frames(scenario, options, progress)
    text = stamp(scenario) if options.embed else ""
    if path.suffix.lower() != ".png":
        with replacing(path) as temporary:
            encode(temporary, map(pixels_of, images), options.fps, text)
        return
    digits = max(4, len(str(options.frames)))

    def name(frame: int) -> Path:
        return path.with_name(f"{path.stem}-{frame:0{digits}}{path.suffix}")

    if name(options.frames + 1).exists():
        raise InputError(
            f"{name(options.frames + 1)}: frames of a longer movie are there, and would be "
            "mixed with the new ones.",
            mend="Choose another name, or remove them.",
        )
    with replacing_all([name(frame + 1) for frame in range(options.frames)]) as temporaries:
        for image, temporary in zip(images, temporaries, strict=True):
            write_png(image, temporary, text)
