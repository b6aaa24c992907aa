"""Replaying a run off screen, and writing its frames as a movie or as PNG files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from PySide6.QtGui import QImage

from hkviewer.errors import InputError
from hkviewer.export.encoder import encode
from hkviewer.export.font_check import check_run_fonts
from hkviewer.export.image_files import write_png
from hkviewer.export.offscreen import pixels_of, prepare_replay, render_image
from hkviewer.export.options import MovieOptions
from hkviewer.export.requests import MovieRequest
from hkviewer.files.embedding import stamp
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import replacing, replacing_all

_LEAST_DIGITS = 4


def write_movie(request: MovieRequest, progress: Progress) -> None:
    """Write the movie, counting frames. Existing files are replaced only on success.

    Raises:
        InputError: It cannot be written, or PNG frames of a longer movie have the same name.
    """
    options = request.options
    check_run_fonts(request.scenario, options)
    images = movie_frames(request.scenario, options, progress)
    embedded = stamp(request.scenario) if options.embed else ""

    if request.as_png_frames:
        _write_png_frames(images, _frame_paths(request.path, options.frames), embedded)
        return
    with replacing(request.path) as temporary:
        encode(temporary, map(pixels_of, images), options.fps, stamp=embedded)


def movie_frames(
    scenario: Scenario, options: MovieOptions, progress: Progress, steps: Sequence[int] = ()
) -> Iterator[QImage]:
    """Yield each frame of a movie of `scenario`.

    `progress` counts frames. It is also called during a long wait for one, so that it can cancel.
    `steps`, if given, are the steps that the frames show, and must not fall. Otherwise the frames
    are evenly spaced.
    """
    frames_done = 0

    def heartbeat() -> None:
        progress(frames_done, options.frames)

    offscreen, timeline = prepare_replay(scenario, options, options.end_of(scenario), heartbeat)
    try:
        image = None
        for frame in range(options.frames):
            step = steps[frame] if steps else options.frame_step(scenario, frame)
            if image is None or step != timeline.step:  # Otherwise the last image serves again.
                offscreen.show_step(timeline, step, heartbeat)
                image = render_image(offscreen.run_view, options.size)
            yield image
            frames_done += 1
            heartbeat()
    finally:
        offscreen.run_view.dispose()


def _frame_paths(path: Path, frame_count: int) -> list[Path]:
    """Return NAME-0001.png and so on for NAME.png, unless a longer movie has those names."""
    digits = max(_LEAST_DIGITS, len(str(frame_count)))

    def frame_path(frame_number: int) -> Path:
        return path.with_name(f"{path.stem}-{frame_number:0{digits}}{path.suffix}")

    after_last = frame_path(frame_count + 1)
    if after_last.exists():
        raise InputError(
            f"{after_last}: frames of a longer movie are there, and would be mixed with the new "
            "ones.",
            mend="Choose another name, or remove them.",
        )
    return [frame_path(frame_number) for frame_number in range(1, frame_count + 1)]


def _write_png_frames(images: Iterable[QImage], paths: list[Path], embedded: str) -> None:
    with replacing_all(paths) as temporaries:
        for image, temporary in zip(images, temporaries, strict=True):
            write_png(image, temporary, stamp=embedded)
