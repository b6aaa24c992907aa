"""Frames in, a video file out, through the ffmpeg that imageio-ffmpeg brings."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import imageio_ffmpeg

_VIDEO = (
    "-vf scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709 "
    "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
)
CODECS = {
    ".mp4": f"{_VIDEO} -c:v libx264 -crf 18 -preset medium -movflags +faststart -f mp4",
    ".webm": f"{_VIDEO} -c:v libvpx-vp9 -crf 26 -b:v 0 -cpu-used 5 -row-mt 1 -f webm",
}
_LOSSLESS = "-c:v libx264rgb -qp 0 -preset ultrafast -f matroska"


def _ffmpeg(arguments: list[Any], frames: Iterable[Any] = ()) -> None:
    """Run ffmpeg. One frame is written while the next is made, and no more are held."""
    try:
        program = imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OSError("ffmpeg is missing; reinstall imageio-ffmpeg") from error
    command = [program, "-v", "error", "-xerror", "-y", *map(str, arguments)]
    hidden = 0x08000000 if sys.platform == "win32" else 0  # CREATE_NO_WINDOW
    with tempfile.TemporaryFile() as log, ThreadPoolExecutor(1) as writer:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=log, stderr=log, creationflags=hidden
        )
        assert process.stdin
        try:
            writing = None
            for frame in frames:
                if writing and writing.exception():  # ffmpeg has stopped, and its log says why.
                    break
                writing = writer.submit(_write, process.stdin, frame)
            writer.submit(process.stdin.close).exception()
            process.wait()
        finally:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()
        log.seek(0)
        said = log.read().decode(errors="replace").strip().splitlines()
        if process.returncode:
            raise OSError(f"ffmpeg stopped: {said[-1] if said else 'the disk may be full'}")


def _write(pipe: Any, frame: Any) -> None:
    pipe.write(frame.constBits())


def encode(
    path: Path, images: Iterable[Any], size: tuple[int, int], fps: float, stamp: str
) -> None:
    """Write QImages as the kind of movie that the suffix names, with `stamp` as its comment."""
    raw = f"-f rawvideo -pix_fmt bgra -s {size[0]}x{size[1]} -r {fps} -i -".split()
    suffix, target = path.suffix.lower(), f"file:{path}"
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        if suffix != ".gif":
            notes = Path(folder, "notes.txt")
            notes.write_text(
                ";FFMETADATA1\ncomment=" + stamp.replace("=", "\\=") + "\n", newline=""
            )
            tagged = ["-f", "ffmetadata", "-i", notes, "-map_metadata", 1]
            _ffmpeg([*raw, *tagged, *CODECS[suffix].split(), target], images)
            return
        # The palette needs all frames. They wait on disk, so that memory stays flat.
        frames, palette = Path(folder, "frames.mkv"), Path(folder, "palette.png")
        _ffmpeg([*raw, *_LOSSLESS.split(), frames], images)
        _ffmpeg(["-i", frames, "-vf", "palettegen", "-update", 1, palette])
        mapping = ["-lavfi", "paletteuse=dither=none:diff_mode=rectangle", "-loop", 0, "-f", "gif"]
        _ffmpeg(["-r", fps, "-i", frames, "-i", palette, *mapping, target])
    _comment_gif(path, stamp)


def _comment_gif(path: Path, text: str) -> None:
    """Put a comment extension, in blocks of 255 bytes, in front of the trailer."""
    blocks = (text[i : i + 255].ljust(255).encode() for i in range(0, len(text), 255))
    with path.open("r+b") as file:
        file.seek(-1, 2)
        file.write(b"\x21\xfe" + b"".join(b"\xff" + block for block in blocks) + b"\x00\x3b")
