"""A talk as one movie with chapters, or as slides with a movie on each."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hkviewer.export.encoder import encode
from hkviewer.export.figure import figure_canvas
from hkviewer.export.font_check import check_talk_fonts
from hkviewer.export.image_files import write_png
from hkviewer.export.movie import movie_frames
from hkviewer.export.offscreen import pixels_of, render_image
from hkviewer.export.options import ExportOptions
from hkviewer.progress import Progress
from hkviewer.storage import replacing
from hkviewer.talk.scene import Scene
from hkviewer.talk.talk import Talk
from hkviewer.views.core.theme import THEMES


def scene_options(scene: Scene, options: ExportOptions) -> ExportOptions:
    """Return how `scene` is drawn, with the size, the theme and the frame rate of `options`."""
    return replace(
        options,
        view=scene.view,
        compare=scene.played.comparison,
        start=scene.start,
        end=scene.end,
        seconds=scene.seconds,
        times=(scene.scenario.time_at(scene.poster_step),),
    )


def write_talk(talk: Talk, path: Path, options: ExportOptions, progress: Progress) -> None:
    """Write `talk` to `path`, an .mp4 or a .pptx, with the size, theme and rate of `options`.

    `progress` hears of frames. An existing file is replaced only on success.
    """
    check_talk_fonts(talk)
    each = [scene_options(scene, options) for scene in talk.scenes]
    counts = [own.frames for own in each]

    def frames(index: int) -> Iterator[np.ndarray]:
        scene, before = talk.scenes[index], sum(counts[:index])

        def report(done: int, _total: int) -> None:
            progress(before + done, sum(counts))

        steps = scene.frame_steps(options.fps)
        return map(pixels_of, movie_frames(scene.played, each[index], report, steps))

    with replacing(path) as temporary:
        if path.suffix.lower() == ".mp4":
            whole = (frame for index in range(len(each)) for frame in frames(index))
            chapters = [(s.title, count) for s, count in zip(talk.scenes, counts, strict=True)]
            encode(temporary, whole, options.fps, "", talk.title, chapters)
            return
        from hkviewer.export.slides import Deck

        deck = Deck(talk.title, THEMES[options.theme].paper)
        movie, poster = temporary.with_name("scene.mp4"), temporary.with_name("poster.png")
        for index, scene in enumerate(talk.scenes):
            encode(movie, frames(index), options.fps, "", scene.title)
            done = sum(counts[: index + 1])
            canvas = figure_canvas(
                scene.played, each[index], lambda *_, n=done: progress(n, sum(counts))
            )
            try:
                write_png(render_image(canvas, options.size), poster)
            finally:
                canvas.dispose()
            deck.add(scene, movie, poster, options.size)
        deck.save(temporary)
