"""Print the table of waits in docs/performance.md, or compare the waits with another commit's.

    python -m benchmarks.waits [PART ...] [--against COMMIT]

Each part takes the source trees to time: this one alone, or the other commit's and then this one.
"""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import imageio_ffmpeg

import hkviewer as hk
from benchmarks.command_line import parser_with_parts, print_header, print_row
from benchmarks.common import CROWDS
from benchmarks.turns import THIS_TREE, UnknownCommitError, time_script, time_window, tree_of


class StepCase(NamedTuple):
    dimensions: int
    method: str
    count: int
    steps: int  # This many steps are timed together.


STEP_CASES = (
    StepCase(dimensions=1, method="exact", count=2000, steps=1000),
    StepCase(dimensions=1, method="exact", count=100_000, steps=200),
    StepCase(dimensions=1, method="exact", count=1_000_000, steps=15),
    StepCase(dimensions=2, method="exact", count=500, steps=1000),
    StepCase(dimensions=2, method="exact", count=131_072, steps=2),
    StepCase(dimensions=2, method="mesh", count=1_000_000, steps=10),
)
MILLION_PRESETS = ("million-voters-1d", "million-voters-2d")


def _duration_text(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{1e3 * seconds:.3g} ms"


def _print_wait(title: str, seconds_by_tree: list[float], remark: str = "") -> None:
    """Print each tree's time. If there are two, add how many times as fast this tree is."""
    cells = [_duration_text(seconds) for seconds in seconds_by_tree]
    if len(seconds_by_tree) == 2:
        other, ours = seconds_by_tree
        cells.append(f"{other / ours:.2f}×{remark}")
    print_row(title, *cells)


def _per_step(seconds_by_tree: list[float], steps: int) -> list[float]:
    return [seconds / steps for seconds in seconds_by_tree]


def compiling(trees: list[Path]) -> None:
    figures = time_window(trees, "first_start", rounds=2, cold=True)
    _print_wait("first start, compiling", figures["first frame"])
    _print_wait("first 2D preset after that", figures["first 2D frame"])


def movies(trees: list[Path]) -> None:
    for preset in ("party-base", "consensus-2d"):
        with tempfile.TemporaryDirectory() as folder:
            seconds = time_script(
                trees, "movie", rounds=3, preset=preset, folder=folder, suffix=".mp4"
            )
            remark = ""
            if len(trees) == 2:
                remark = _compare_movies(trees, preset, folder)
        _print_wait(f"10 s of `{preset}` at 1080p", seconds, remark)


def _compare_movies(trees: list[Path], preset: str, folder: str) -> str:
    """Say how our movie in `folder` differs from the other tree's, in quality and in size."""
    # Only the frames that this writes are wanted, and not its times.
    time_script(trees, "movie", rounds=1, preset=preset, folder=folder, suffix=".png")
    other, ours = [Path(folder, f"{tree.name}.mp4") for tree in trees]
    decibels_gained = _psnr(ours) - _psnr(other)
    size_ratio = ours.stat().st_size / other.stat().st_size
    return f"; PSNR {decibels_gained:+.1f} dB, {size_ratio:.2f}× the size"


def _psnr(movie: Path) -> float:
    """Return a movie's peak signal-to-noise ratio in dB, against its PNG frames beside it."""
    frames = movie.with_name(f"{movie.stem}-%04d.png")
    # Both inputs are timed by frame number, and turned into RGB as a viewer would see them.
    prepare = "settb=1/30,setpts=N,format=gbrp"
    filters = f"[0]{prepare}[movie];[1]{prepare}[frames];[movie][frames]psnr"
    command = [imageio_ffmpeg.get_ffmpeg_exe()]
    command += ["-i", str(movie)]
    command += ["-framerate", "30", "-i", str(frames)]
    command += ["-lavfi", filters, "-f", "null", "-"]

    log = subprocess.run(command, capture_output=True, check=True, text=True).stderr
    return float(re.findall(r"average:([\d.]+)", log)[-1])


def many_dimensions(trees: list[Path]) -> None:
    count = 45_000
    for crowd, all_dimensions in (("uniform", (3, 4, 6, 8)), ("clustered", (3, 8))):
        for dimensions in all_dimensions:
            seconds = time_script(
                trees, "step", rounds=3, crowd=crowd, count=count, dimensions=dimensions, steps=1
            )
            _print_wait(f"a step in {dimensions}D, {count:,} {crowd} voters", seconds)


def few_dimensions(trees: list[Path]) -> None:
    for case in STEP_CASES:
        for crowd in CROWDS:
            seconds = time_script(trees, "step", rounds=11, crowd=crowd, **case._asdict())
            title = f"a step in {case.dimensions}D, {case.method}, {case.count:,} {crowd} voters"
            _print_wait(title, _per_step(seconds, case.steps))


def ramps(trees: list[Path]) -> None:
    steps = 2000
    seconds = time_script(trees, "ramp", rounds=21, steps=steps)
    _print_wait("a step during a ramp, 1,000 voters", _per_step(seconds, steps))


def dragging(trees: list[Path]) -> None:
    for preset in MILLION_PRESETS:
        figures = time_window(trees, "drag", preset, rounds=2)
        _print_wait(f"between pictures during a drag, `{preset}`", figures["between pictures"])


def seeking(trees: list[Path]) -> None:
    for preset in MILLION_PRESETS:
        figures = time_window(trees, "seek", preset, rounds=1)
        _print_wait(f"slowest seek in `{preset}`, to a new picture", figures["new picture"])
        _print_wait("the same, to the exact state", figures["exact state"])


def small_sweep(trees: list[Path]) -> None:
    preset = "phase-strength"
    seconds = time_script(trees, "sweep", rounds=1, preset=preset, count=300)
    _print_wait(f"the sweep `{preset}` with 300 voters", seconds)

    figures = time_window(trees, "sweep", preset, "--set", "voters.count=300", rounds=1)
    _print_wait("the same in the window", figures["sweep"])


def phase_diagram(trees: list[Path]) -> None:
    preset = "phase-radius"
    count = hk.load(preset).voters.count
    seconds = time_script(trees, "sweep", rounds=1, preset=preset, count=count)
    _print_wait(f"the full phase diagram `{preset}`", seconds)


PARTS = {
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


def main() -> None:
    parser = parser_with_parts("python -m benchmarks.waits", PARTS)
    parser.add_argument(
        "--against",
        metavar="COMMIT",
        help="also time this commit, tag or branch, in turns with this tree",
    )
    options = parser.parse_intermixed_args()

    if options.against is None:
        trees = [THIS_TREE]
        print_header("wait", "time")
    else:
        try:
            trees = [tree_of(options.against), THIS_TREE]
        except UnknownCommitError as error:
            parser.error(str(error))
        print_header("wait", options.against, "this tree", "times as fast")

    for name in options.parts or PARTS:
        PARTS[name](trees)


if __name__ == "__main__":
    main()
