"""Seeking and zooming in a finished run, both of which replay it from its checkpoints."""

from functools import partial

import numpy as np

import hkviewer as hk
from benchmarks.command_line import print_header, print_row
from benchmarks.common import seconds_taken
from hkviewer.playback.snapshot import Palette, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.zoom import Zoom

SEEKS_A_PRESET = 40


def seeks() -> None:
    """Print the slowest seek in any preset but those of a million, which are among the waits."""
    presets = [name for name in hk.preset_names() if "million" not in name]
    slowest = max(_slowest_seek(preset) for preset in presets)
    print_header("work", "measured")
    print_row(
        "slowest seek in the presets of fewer than a million voters", f"{1e3 * slowest:.0f} ms"
    )


def _slowest_seek(preset: str) -> float:
    """Return the seconds of the slowest of some random jumps, each with its snapshot."""
    timeline = Timeline(hk.load(preset))
    last_step = timeline.scenario.steps
    timeline.seek(last_step)

    def jump(step: int) -> None:
        timeline.seek(step)
        timeline.snapshot(SnapshotRequest())

    targets = np.random.default_rng(0).integers(last_step, size=SEEKS_A_PRESET).tolist()
    return max(seconds_taken(partial(jump, step)) for step in targets)


def zoom() -> None:
    """Print the time from zooming in on a fifth of a finished run to the last of its detail."""
    timeline = Timeline(hk.load("million-voters-1d"))
    whole_run = seconds_taken(partial(timeline.seek, timeline.scenario.steps))

    request = SnapshotRequest(palette=Palette(), zoom=Zoom(time=(30.0, 60.0)))
    first_picture = seconds_taken(partial(timeline.snapshot, request, hurried=True))
    all_detail = seconds_taken(timeline.refine)

    print_header("work", "measured")
    print_row(
        "zoom on a fifth of the time of `million-voters-1d`, to the first picture",
        f"{1e3 * first_picture:.0f} ms",
    )
    print_row(
        "the same, to the last of the detail",
        f"{all_detail:.1f} s, {all_detail / whole_run:.2f}× as long as the whole run",
    )
