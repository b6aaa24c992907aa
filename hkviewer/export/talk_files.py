"""Writing a talk: as one movie with chapters, or as slides with a movie on each."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hkviewer.export.encoder import Chapter, encode
from hkviewer.export.figure import figure_canvas
from hkviewer.export.font_check import check_talk_fonts
from hkviewer.export.image_files import write_png
from hkviewer.export.movie import movie_frames
from hkviewer.export.offscreen import pixels_of, render_image
from hkviewer.export.options import SIZES, FigureOptions, MovieOptions
from hkviewer.export.requests import TalkRequest
from hkviewer.progress import Progress
from hkviewer.storage import replacing
from hkviewer.talk.scene import Scene
from hkviewer.views.core.theme import THEMES


def write_talk(request: TalkRequest, progress: Progress) -> None:
    """Write the talk, counting frames. An existing file is replaced only on success."""
    check_talk_fonts(request.talk)
    writer = _TalkWriter(request, progress)
    with replacing(request.path) as temporary:
        if request.path.suffix.lower() == ".mp4":
            writer.write_movie(temporary)
        else:
            writer.write_slides(temporary)


def poster_options(
    scene: Scene, theme: str, size: tuple[int, int] = SIZES["1080p"]
) -> FigureOptions:
    """Return the options of the scene's poster, the still that stands for its movie."""
    return FigureOptions(
        size=size,
        theme=theme,
        view=scene.view,
        compare=scene.played.comparison,
        times=(scene.scenario.time_at(scene.poster_step),),
    )


class _TalkWriter:
    """Draws the scenes in turn, and reports progress in frames of the whole talk."""

    def __init__(self, request: TalkRequest, progress: Progress) -> None:
        self._request = request
        self._talk = request.talk
        self._progress = progress
        self._frames_of_finished_scenes = 0
        self._total_frames = sum(self._movie_options(scene).frames for scene in self._talk.scenes)

    def write_movie(self, path: Path) -> None:
        chapters = [
            Chapter(scene.title, self._movie_options(scene).frames) for scene in self._talk.scenes
        ]
        frames = self._frames_of_all_scenes()
        encode(path, frames, self._request.fps, title=self._talk.title, chapters=chapters)

    def write_slides(self, path: Path) -> None:
        """Write a deck to `path`, whose folder is used for scratch files."""
        from hkviewer.export.slides import Deck

        deck = Deck(self._talk.title, background=THEMES[self._request.theme].paper)
        movie_path = path.with_name("scene.mp4")
        poster_path = path.with_name("poster.png")
        for scene in self._talk.scenes:
            encode(movie_path, self._frames_of(scene), self._request.fps, title=scene.title)
            self._write_poster(scene, poster_path)
            deck.add(scene, movie_path, poster_path, self._request.size)
        deck.save(path)

    def _movie_options(self, scene: Scene) -> MovieOptions:
        return MovieOptions(
            size=self._request.size,
            theme=self._request.theme,
            fps=self._request.fps,
            view=scene.view,
            compare=scene.played.comparison,
            seconds=scene.seconds,
            start=scene.start,
            end=scene.end,
        )

    def _frames_of_all_scenes(self) -> Iterator[np.ndarray]:
        for scene in self._talk.scenes:
            yield from self._frames_of(scene)

    def _frames_of(self, scene: Scene) -> Iterator[np.ndarray]:
        def report(frames_done: int, _frames_in_scene: int) -> None:
            self._progress(self._frames_of_finished_scenes + frames_done, self._total_frames)

        options = self._movie_options(scene)
        steps = scene.frame_steps(options.fps)
        for image in movie_frames(scene.played, options, report, steps):
            yield pixels_of(image)
        self._frames_of_finished_scenes += options.frames

    def _write_poster(self, scene: Scene, path: Path) -> None:
        def report(_steps_done: int, _total_steps: int) -> None:
            # A poster adds no frames. Its reports only give the caller a chance to cancel.
            self._progress(self._frames_of_finished_scenes, self._total_frames)

        options = poster_options(scene, self._request.theme, self._request.size)
        canvas = figure_canvas(scene.played, options, report)
        try:
            write_png(render_image(canvas, options.size), path)
        finally:
            canvas.dispose()
