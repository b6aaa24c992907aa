"""What users wait for, beside release 1.0."""

import re
import subprocess
import tempfile
from pathlib import Path

import imageio_ffmpeg

import hkviewer as hk
from benchmarks.common import CROWDS, Rows
from benchmarks.turns import in_turns, in_windows, trees

MILLIONS = ("million-voters-1d", "million-voters-2d")


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def _row(wait: str, before: float, now: float, remark: str = "") -> tuple[str, ...]:
    return wait, _time(before), _time(now), f"{before / now:.2f}×{remark}"


def compiling() -> Rows:
    before, now = in_windows("first_start", cold=True, rounds=2)
    yield _row("first start, compiling", before[0], now[0])
    yield _row("first 2D preset after that", before[1], now[1])


def _psnr(movie: Path, frames: Path) -> float:
    """Both go to RGB, as a viewer would see them."""
    graph = "[0]settb=1/30,setpts=N,format=gbrp[a];[1]settb=1/30,setpts=N,format=gbrp[b];[a][b]psnr"
    inputs = ("-i", movie, "-framerate", "30", "-i", frames)
    command = [imageio_ffmpeg.get_ffmpeg_exe(), *inputs, "-lavfi", graph, "-f", "null", "-"]
    said = subprocess.run(command, capture_output=True, check=True, text=True).stderr
    return float(re.findall(r"average:([\d.]+)", said)[-1])


def movies() -> Rows:
    """Each tree's movie is compared with its own frames as PNG files."""
    for preset in ("party-base", "consensus-2d"):
        with tempfile.TemporaryDirectory() as folder:
            before, now = in_turns("movie", preset, f"{folder}/{{}}.mp4", rounds=3)
            in_turns("movie", preset, f"{folder}/{{}}.png", rounds=1)
            files = [Path(folder, f"{tree.name}.mp4") for tree in trees()]
            quality = [_psnr(file, file.with_name(f"{file.stem}-%04d.png")) for file in files]
            size = files[1].stat().st_size / files[0].stat().st_size
        remark = f"; PSNR {quality[1] - quality[0]:+.1f} dB, {size:.2f}× the size"
        yield _row(f"10 s of `{preset}` at 1080p", before, now, remark)


def many_dimensions() -> Rows:
    for crowd, dimensions in (
        *(("uniform", d) for d in (3, 4, 6, 8)),
        ("clustered", 3),
        ("clustered", 8),
    ):
        times = in_turns("step", crowd, 45_000, dimensions, 1, rounds=3)
        yield _row(f"a step in {dimensions}D, 45,000 {crowd} voters", *times)


def few_dimensions() -> Rows:
    for dimensions, count, steps, method in (
        (1, 2000, 1000, "exact"),
        (1, 100_000, 200, "exact"),
        (1, 1_000_000, 15, "exact"),
        (2, 500, 1000, "exact"),
        (2, 131_072, 2, "exact"),
        (2, 1_000_000, 10, "mesh"),
    ):
        for crowd in CROWDS:
            times = in_turns("step", crowd, count, dimensions, steps, method, rounds=11) / steps
            yield _row(f"a step in {dimensions}D, {method}, {count:,} {crowd} voters", *times)


def ramps() -> Rows:
    yield _row("a step during a ramp, 1,000 voters", *in_turns("ramp", 2000, rounds=21) / 2000)


def dragging() -> Rows:
    for preset in MILLIONS:
        before, now = 1 / in_windows("drag", preset, rounds=2)[:, 0]
        yield _row(f"between pictures during a drag, `{preset}`", before, now)


def seeking() -> Rows:
    for preset in MILLIONS:
        before, now = in_windows("seek", preset, rounds=1)
        yield _row(f"slowest seek in `{preset}`, to a new picture", before[0], now[0])
        yield _row("the same, to the exact state", before[1], now[1])


def small_sweep() -> Rows:
    name = "phase-strength"
    yield _row(f"`{name}` with 300 voters", *in_turns("sweep", name, 300, rounds=1))
    times = in_windows("sweep", name, "--set", "voters.count=300", rounds=1)
    yield _row("the same in the window", *times[:, 0])


def phase_diagram() -> Rows:
    name = "phase-radius"
    times = in_turns("sweep", name, hk.load(name).voters.count, rounds=1)
    yield _row(f"the full phase diagram `{name}`", *times)


WAITS = {
    "compiling": compiling,
    "movies": movies,
    "many-dimensions": many_dimensions,
    "few-dimensions": few_dimensions,
    "ramps": ramps,
    "dragging": dragging,
    "seeking": seeking,
    "small-sweep": small_sweep,
    "phase-diagram": phase_diagram,
}

if __name__ == "__main__":
    import sys

    print("| wait | release 1.0 | now | faster |\n| --- | --- | --- | --- |")
    for part in sys.argv[1:] or WAITS:
        for cells in WAITS[part]():
            print(f"| {' | '.join(cells)} |", flush=True)
