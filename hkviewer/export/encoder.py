"""Encoding frames as a movie file, through the ffmpeg that imageio-ffmpeg brings.

That takes two passes. The first streams the frames into a draft file. The second copies a video
and adds its metadata, or gives a GIF its palette.
"""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

import imageio_ffmpeg
import numpy as np

from hkviewer.kernels.video import yuv420
from hkviewer.processes import NO_CONSOLE, enlarge_pipe, lower_priority


class Chapter(NamedTuple):
    title: str
    frames: int


class _Codec(NamedTuple):
    """The options of ffmpeg's first pass, for the raw frames and for the draft."""

    input_options: str
    output_options: str


_SRGB = "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1"
"""The pixels are sRGB, which has BT.709's primaries but a transfer curve of its own."""
_VIDEO_INPUT = f"-pix_fmt yuv420p {_SRGB} -chroma_sample_location center"
_X264_FOR_PLOTS = "aq-mode=0:psy=0:me=dia:subme=1:weightp=0:b-adapt=0:scenecut=0"
"""Plots have sharp edges and little motion. What x264 does for film would only cost time."""
_CODECS = {
    ".mp4": _Codec(
        _VIDEO_INPUT, f"-c:v libx264 -crf 23 -preset veryfast -x264-params {_X264_FOR_PLOTS}"
    ),
    ".webm": _Codec(_VIDEO_INPUT, "-c:v libvpx-vp9 -crf 26 -b:v 0 -cpu-used 5 -row-mt 1"),
    # A GIF's draft is lossless, since its palette can be chosen only once all frames are known.
    ".gif": _Codec("-pix_fmt bgr0", "-c:v libx264rgb -qp 0 -preset ultrafast"),
}

_LONGEST_NERO_TITLE = 255
"""The most bytes of a title in Nero's list of chapters; see `_mp4_flags`."""
_GIF_BLOCK_SIZE = 255
_GIF_COMMENT_START = b"\x21\xfe"
_GIF_COMMENT_END = b"\x00"
_GIF_TRAILER = b"\x3b"


def encode(
    path: Path,
    frames: Iterable[np.ndarray],
    fps: float,
    stamp: str = "",
    title: str = "",
    chapters: Sequence[Chapter] = (),
) -> None:
    """Write a movie of the kind that the suffix of `path` names.

    Args:
        path: An .mp4, .webm or .gif. Its folder is used for scratch files.
        frames: Each is uint8 (height, width, 4), as blue, green, red and 255.
        fps: Frames a second.
        stamp: Becomes the file's comment.
        title: A video's title. A GIF has none.
        chapters: A video's chapters, in order. A GIF has none.

    Raises:
        OSError: ffmpeg is missing, or has failed.
    """
    suffix = path.suffix.lower()
    try:
        imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OSError("ffmpeg is missing; reinstall imageio-ffmpeg") from error

    with tempfile.TemporaryDirectory(dir=path.parent.absolute()) as folder:
        draft_suffix = ".mkv" if suffix == ".gif" else suffix
        draft = Path(folder, f"frames{draft_suffix}")
        frame_count = _write_draft(draft, frames, fps, suffix)

        if suffix == ".gif":
            report = _finish_gif(draft, path, fps, comment=stamp)
        else:
            metadata = _metadata(comment=stamp, title=title, chapters=chapters, fps=fps)
            report = _finish_video(draft, path, metadata, chapters)
        _check_frame_count(report, frame_count)


def _write_draft(draft: Path, frames: Iterable[np.ndarray], fps: float, suffix: str) -> int:
    """Stream the frames to ffmpeg, with the codec for `suffix`, and return their number."""
    later_frames = iter(frames)
    first_frame = next(later_frames)
    height, width = first_frame.shape[:2]
    input_options, output_options = _CODECS[suffix]
    source = f"-f rawvideo -s {width}x{height} -framerate {fps} {input_options} -i -"
    arguments = f"-v error -y {source} {output_options}".split()

    with tempfile.TemporaryFile(dir=draft.parent) as error_file:
        ffmpeg = subprocess.Popen(
            [imageio_ffmpeg.get_ffmpeg_exe(), *arguments, f"file:{draft}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=error_file,
            **NO_CONSOLE,
        )
        assert ffmpeg.stdin
        enlarge_pipe(ffmpeg.stdin)
        lower_priority(ffmpeg.pid)  # Drawing has one thread, and sets the pace.

        writer = _FrameWriter(ffmpeg.stdin, as_yuv=suffix != ".gif")
        try:
            all_written = writer.write_all(chain([first_frame], later_frames))
        except BaseException:
            ffmpeg.kill()  # This also frees the writer's thread, if it is waiting on the pipe.
            raise
        finally:
            writer.close()
            ffmpeg.wait()

        if ffmpeg.returncode or not all_written:
            error_file.seek(0)
            raise _ffmpeg_error(error_file.read())
    return writer.frame_count


class _FrameWriter:
    """Writes a frame to a pipe, on a thread, while the next is drawn. No other frames queue up."""

    def __init__(self, pipe: IO[bytes], *, as_yuv: bool) -> None:
        self.frame_count = 0
        self._pipe = pipe
        self._as_yuv = as_yuv
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._last_write: Future[bool] | None = None

    def write_all(self, frames: Iterable[np.ndarray]) -> bool:
        """Write the frames, and return whether all were written. A broken pipe stops it early."""
        for frame in frames:
            if not self._wait_for_last_write():
                return False
            self._last_write = self._thread.submit(self._write, frame)
            self.frame_count += 1
        return self._wait_for_last_write()

    def close(self) -> None:
        self._thread.shutdown()
        with suppress(OSError):
            self._pipe.close()

    def _wait_for_last_write(self) -> bool:
        """Wait for the frame that is being written, and return False if writing it has failed."""
        return self._last_write is None or self._last_write.result()

    def _write(self, frame: np.ndarray) -> bool:
        pixels = yuv420(frame) if self._as_yuv else np.ascontiguousarray(frame)
        try:
            bytes_written = self._pipe.write(pixels.data)
        except OSError:  # A broken pipe is EPIPE on most systems, but EINVAL on Windows.
            return False
        return bool(bytes_written)


def _finish_gif(draft: Path, path: Path, fps: float, comment: str) -> str:
    """Turn the draft into a looping GIF with one palette, and return ffmpeg's report."""
    palette = draft.with_name("palette.png")
    _run_ffmpeg(["-i", draft, "-vf", "palettegen", "-update", 1, palette])

    inputs = ["-r", fps, "-i", draft, "-i", palette]
    use_palette = ["-lavfi", "paletteuse=dither=none:diff_mode=rectangle"]
    loop_forever = ["-loop", 0]
    report = _run_ffmpeg([*inputs, *use_palette, *loop_forever, f"file:{path}"])
    if comment:
        _add_gif_comment(path, comment)
    return report


def _add_gif_comment(path: Path, text: str) -> None:
    """Put a comment extension before the GIF's last byte, the trailer. The text must be ASCII."""
    blocks = []
    for start in range(0, len(text), _GIF_BLOCK_SIZE):
        piece = text[start : start + _GIF_BLOCK_SIZE].ljust(_GIF_BLOCK_SIZE)
        # Each block starts with its length. The last is padded with spaces.
        blocks.append(bytes([_GIF_BLOCK_SIZE]) + piece.encode())
    extension = _GIF_COMMENT_START + b"".join(blocks) + _GIF_COMMENT_END

    with path.open("r+b") as file:
        file.seek(-len(_GIF_TRAILER), os.SEEK_END)
        file.write(extension + _GIF_TRAILER)


def _finish_video(draft: Path, path: Path, metadata: str, chapters: Sequence[Chapter]) -> str:
    """Copy the draft's stream to `path` with the `metadata`, and return ffmpeg's report."""
    metadata_file = draft.with_name("notes.txt")
    metadata_file.write_text(metadata, encoding="utf-8", newline="")

    arguments: list[object] = ["-i", draft, "-f", "ffmetadata", "-i", metadata_file]
    second_input = 1
    arguments += ["-map_metadata", second_input, "-map_chapters", second_input, "-c", "copy"]
    if path.suffix.lower() == ".mp4":
        arguments += ["-movflags", _mp4_flags(chapters)]
    return _run_ffmpeg([*arguments, f"file:{path}"])


def _mp4_flags(chapters: Sequence[Chapter]) -> str:
    flags = "+faststart+write_colr"
    # An MP4 lists its chapters twice, in QuickTime's way and in Nero's. Nero's list would cut a
    # long title short, even inside a character, so it is then left out.
    for chapter in chapters:
        title_bytes = _storable(chapter.title).encode()
        if len(title_bytes) > _LONGEST_NERO_TITLE:
            return flags + "+disable_chpl"
    return flags


def _metadata(comment: str, title: str, chapters: Sequence[Chapter], fps: float) -> str:
    """Return the text of a file in ffmpeg's own format for metadata."""
    lines = [";FFMETADATA1"]
    if comment:
        lines.append(_metadata_line("comment", comment))
    if title:
        lines.append(_metadata_line("title", title))

    start_frame = 0
    for chapter in chapters:
        end_frame = start_frame + chapter.frames
        lines += [
            "[CHAPTER]",
            "TIMEBASE=1/1000",
            f"START={round(1000 * start_frame / fps)}",
            f"END={round(1000 * end_frame / fps)}",
            _metadata_line("title", chapter.title),
        ]
        start_frame = end_frame
    return "\n".join(lines) + "\n"


def _metadata_line(key: str, text: str) -> str:
    # A backslash goes before each =, ;, #, backslash and line end.
    escaped = re.sub(r"([=;#\\\n\r])", r"\\\1", _storable(text))
    if escaped.endswith("\\"):
        # ffmpeg joins the next line on, even if this backslash is itself escaped. A NUL ends the
        # value without becoming part of it.
        escaped += "\0"
    return f"{key}={escaped}"


def _storable(text: str) -> str:
    """Replace NUL and lone surrogates, which a movie's metadata cannot hold."""
    return re.sub("[\0\ud800-\udfff]", "\ufffd", text)


def _check_frame_count(report: str, expected: int) -> None:
    """Raise OSError if ffmpeg's report ends with another number of frames."""
    counts = re.findall(r"^frame=(\d+)", report, re.MULTILINE)
    if counts and int(counts[-1]) != expected:
        raise OSError("the movie was cut short, and the disk may be full")


def _run_ffmpeg(arguments: Sequence[object]) -> str:
    """Run ffmpeg, and return its report of progress."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-xerror", "-y", "-progress", "-"]
    command += [str(argument) for argument in arguments]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, **NO_CONSOLE)
    if result.returncode:
        raise _ffmpeg_error(result.stderr)
    report: bytes = result.stdout
    return report.decode()


def _ffmpeg_error(stderr: bytes) -> OSError:
    lines = stderr.decode(errors="replace").strip().splitlines()
    reason = lines[-1] if lines else "the disk may be full"
    return OSError(f"ffmpeg stopped: {reason}")
