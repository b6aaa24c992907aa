"""Frames in, a movie file out, through the ffmpeg that imageio-ffmpeg brings."""

import re
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import chain
from pathlib import Path

import imageio_ffmpeg
import numpy as np

from hkviewer.kernels.video import yuv420
from hkviewer.processes import NO_CONSOLE, lower_priority, widen

_SRGB = "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1"
"""The pixels are sRGB, which has BT.709's primaries but a transfer curve of its own."""
_VIDEO = f"-pix_fmt yuv420p {_SRGB} -chroma_sample_location center"
_X264 = "aq-mode=0:psy=0:me=dia:subme=1:weightp=0:b-adapt=0:scenecut=0"
"""Plots have sharp edges and little motion. What x264 does for film only costs them time."""
_CODECS = {
    ".mp4": (_VIDEO, f"-c:v libx264 -crf 23 -preset veryfast -x264-params {_X264}"),
    ".webm": (_VIDEO, "-c:v libvpx-vp9 -crf 26 -b:v 0 -cpu-used 5 -row-mt 1"),
    ".gif": ("-pix_fmt bgr0", "-c:v libx264rgb -qp 0 -preset ultrafast"),
}
"""By suffix: ffmpeg's options for input and for output. A GIF waits losslessly for a palette."""


def _stopped(said: bytes) -> OSError:
    """Return the error for an ffmpeg that has failed, and has `said` why, if anything."""
    lines = said.decode(errors="replace").strip().splitlines()
    return OSError(f"ffmpeg stopped: {lines[-1] if lines else 'the disk may be full'}")


def _write_frames(path: Path, frames: Iterable[np.ndarray], fps: float, suffix: str) -> int:
    """One frame is written while the next is made, and no more are held. Returns their number."""
    frames, (given, wanted) = iter(frames), _CODECS[suffix]
    first, count, writing = next(frames), 0, None
    source = f"-f rawvideo -s {first.shape[1]}x{first.shape[0]} -framerate {fps} {given} -i -"
    words = f"-v error -y {source} {wanted}".split()
    with tempfile.TemporaryFile(dir=path.parent) as said:
        ffmpeg = subprocess.Popen(
            [imageio_ffmpeg.get_ffmpeg_exe(), *words, f"file:{path}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=said,
            **NO_CONSOLE,
        )
        pipe = ffmpeg.stdin
        assert pipe
        widen(pipe)
        lower_priority(ffmpeg.pid)  # Drawing has one thread, and sets the pace.

        def write(frame: np.ndarray) -> bool:
            data = np.ascontiguousarray(frame) if suffix == ".gif" else yuv420(frame)
            with suppress(OSError):  # A broken pipe is EPIPE here, but EINVAL on Windows.
                return bool(pipe.write(data.data))
            return False

        pool = ThreadPoolExecutor(1)
        try:
            for frame in chain([first], frames):
                if writing and not writing.result():
                    break
                count, writing = count + 1, pool.submit(write, frame)
            whole = writing and writing.result()
        except BaseException:
            ffmpeg.kill()
            raise
        finally:
            pool.shutdown()
            with suppress(OSError):
                pipe.close()
            ffmpeg.wait()
        if ffmpeg.returncode or not whole:
            said.seek(0)
            raise _stopped(said.read())
    return count


def _ffmpeg(*arguments: object) -> str:
    """Run ffmpeg, and return its report of progress."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-xerror", "-y", "-progress", "-"]
    done = subprocess.run(
        [*command, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        **NO_CONSOLE,
    )
    if done.returncode:
        raise _stopped(done.stderr)
    return done.stdout.decode()


def _utf8_text(text: str) -> str:
    """Replace NUL and lone surrogates, which a movie's metadata cannot hold."""
    return re.sub("[\0\ud800-\udfff]", "\ufffd", text)


def _metadata(tags: dict[str, str], chapters: Sequence[tuple[str, int]], fps: float) -> str:
    """The text of a file in ffmpeg's own format for metadata."""

    def line(key: str, text: str) -> str:
        escaped = re.sub(r"([=;#\\\n\r])", r"\\\1", _utf8_text(text))
        if escaped.endswith("\\"):
            # ffmpeg joins the next line on, even if this backslash is itself escaped. A NUL ends
            # the value without becoming part of it.
            escaped += "\0"
        return f"{key}={escaped}"

    lines, start = [";FFMETADATA1", *(line(*tag) for tag in tags.items() if tag[1])], 0
    for title, count in chapters:
        span, start = [round(1000 * frame / fps) for frame in (start, start + count)], start + count
        lines += ["[CHAPTER]", "TIMEBASE=1/1000", f"START={span[0]}", f"END={span[1]}"]
        lines.append(line("title", title))
    return "\n".join(lines) + "\n"


def _mp4_flags(chapters: Sequence[tuple[str, int]]) -> str:
    """An MP4 lists its chapters twice. Nero's list would cut a title at 255 bytes, even inside a
    character, so with a longer title only QuickTime's is written.
    """
    flags = "+faststart+write_colr"
    if any(len(_utf8_text(title).encode()) > 255 for title, _ in chapters):
        flags += "+disable_chpl"
    return flags


def encode(
    path: Path,
    frames: Iterable[np.ndarray],
    fps: float,
    stamp: str,
    title: str = "",
    chapters: Sequence[tuple[str, int]] = (),
) -> None:
    """Write a movie of the kind that the suffix of `path` names.

    Args:
        path: An .mp4, .webm or .gif. Its folder is used for scratch files.
        frames: Each is uint8 (height, width, 4), as blue, green, red and 255.
        fps: Frames a second.
        stamp: Becomes the file's comment.
        title: Of a video.
        chapters: Of a video: each one's title and its number of frames.

    Raises:
        OSError: ffmpeg is missing, or has failed.
    """
    suffix, target = path.suffix.lower(), f"file:{path}"
    try:
        imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OSError("ffmpeg is missing; reinstall imageio-ffmpeg") from error
    with tempfile.TemporaryDirectory(dir=path.parent.absolute()) as folder:
        raw = Path(folder, "frames.mkv" if suffix == ".gif" else f"frames{suffix}")
        count = _write_frames(raw, frames, fps, suffix)
        if suffix == ".gif":
            palette, mapping = Path(folder, "palette.png"), "dither=none:diff_mode=rectangle"
            _ffmpeg("-i", raw, "-vf", "palettegen", "-update", 1, palette)
            painted = ("-i", palette, "-lavfi", f"paletteuse={mapping}", "-loop", 0)
            report = _ffmpeg("-r", fps, "-i", raw, *painted, target)
            if stamp:
                _comment_gif(path, stamp)
        else:
            notes = Path(folder, "notes.txt")
            tags = {"comment": stamp, "title": title}
            notes.write_text(_metadata(tags, chapters, fps), encoding="utf-8", newline="")
            tagged = ("-f", "ffmetadata", "-i", notes, "-map_metadata", 1, "-map_chapters", 1)
            flags = ("-movflags", _mp4_flags(chapters)) if suffix == ".mp4" else ()
            report = _ffmpeg("-i", raw, *tagged, "-c", "copy", *flags, target)
        written = re.findall(r"^frame=(\d+)", report, re.MULTILINE)
        if written and int(written[-1]) != count:
            raise OSError("the movie was cut short, and the disk may be full")


def _comment_gif(path: Path, text: str) -> None:
    """Put a comment extension, in blocks of 255 bytes, in front of the trailer."""
    blocks = (text[i : i + 255].ljust(255).encode() for i in range(0, len(text), 255))
    with path.open("r+b") as file:
        file.seek(-1, 2)
        file.write(b"\x21\xfe" + b"".join(b"\xff" + block for block in blocks) + b"\x00\x3b")
