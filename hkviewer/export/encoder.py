"""Frames in, a movie file out, through imageio.

ffmpeg is called directly for three things that imageio cannot do: to tell whether the file was
finished, to add a comment too long for a command line, and to give a GIF one palette.
"""

import re
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import imageio.v2 as imageio
import imageio_ffmpeg
import numpy as np

from hkviewer.processes import NO_CONSOLE

_BT709 = (
    "-vf scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709 "
    "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
)
_CODECS = {
    ".mp4": ("libx264", "yuv420p", f"{_BT709} -crf 18 -preset medium"),
    ".webm": ("libvpx-vp9", "yuv420p", f"{_BT709} -crf 26 -b:v 0 -cpu-used 5 -row-mt 1"),
    ".gif": ("libx264rgb", "bgr0", "-qp 0 -preset ultrafast"),
}
"""By suffix: codec, pixel format and options. A GIF's frames wait losslessly for their palette."""


def _write_frames(path: Path, frames: Iterable[np.ndarray], fps: float, suffix: str) -> int:
    """One frame is written while the next is made, and no more are held. Returns their number."""
    codec, pixels, options = _CODECS[suffix]
    settings: dict[str, Any] = {
        "format": "FFMPEG",
        "fps": fps,
        "codec": codec,
        "pixelformat": pixels,
        "quality": None,
        "macro_block_size": 1,
        "input_params": ["-pix_fmt", "bgra"],  # Qt's own order, which saves a copy of each frame.
        "output_params": options.split(),
        "ffmpeg_log_level": "quiet",
    }
    count, writing = 0, None
    writer = imageio.get_writer(path, **settings)
    with writer, ThreadPoolExecutor(1) as pool:
        for frame in frames:
            if writing and writing.exception():
                raise OSError("the encoder stopped, and the disk may be full")
            count, writing = count + 1, pool.submit(writer.append_data, frame)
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
        said = done.stderr.decode(errors="replace").strip().splitlines()
        raise OSError(f"ffmpeg stopped: {said[-1] if said else 'the disk may be full'}")
    return done.stdout.decode()


def _metadata(tags: dict[str, str], chapters: Sequence[tuple[str, int]], fps: float) -> str:
    """The text of a file in ffmpeg's own format for metadata."""

    def line(key: str, text: str) -> str:
        return f"{key}=" + re.sub(r"([=;#\\\n])", r"\\\1", text)

    lines, start = [";FFMETADATA1", *(line(*tag) for tag in tags.items() if tag[1])], 0
    for title, count in chapters:
        span, start = [round(1000 * frame / fps) for frame in (start, start + count)], start + count
        lines += ["[CHAPTER]", "TIMEBASE=1/1000", f"START={span[0]}", f"END={span[1]}"]
        lines.append(line("title", " ".join(title.split()).rstrip("\\")))
    return "\n".join(lines) + "\n"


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
            tags = {"comment": stamp, "title": " ".join(title.split()).rstrip("\\")}
            notes.write_text(_metadata(tags, chapters, fps), encoding="utf-8", newline="")
            tagged = ("-f", "ffmetadata", "-i", notes, "-map_metadata", 1, "-map_chapters", 1)
            fast = ("-movflags", "+faststart") if suffix == ".mp4" else ()
            report = _ffmpeg("-i", raw, *tagged, "-c", "copy", *fast, target)
        written = re.findall(r"^frame=(\d+)", report, re.MULTILINE)
        if written and int(written[-1]) != count:
            raise OSError("the movie was cut short, and the disk may be full")


def _comment_gif(path: Path, text: str) -> None:
    """Put a comment extension, in blocks of 255 bytes, in front of the trailer."""
    blocks = (text[i : i + 255].ljust(255).encode() for i in range(0, len(text), 255))
    with path.open("r+b") as file:
        file.seek(-1, 2)
        file.write(b"\x21\xfe" + b"".join(b"\xff" + block for block in blocks) + b"\x00\x3b")
