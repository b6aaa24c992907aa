"""Movies against their encoder alone, and sweeps and ensembles on two cores against one."""

import tempfile
from functools import partial
from pathlib import Path

import hkviewer as hk
from benchmarks.command_line import print_header, print_row
from benchmarks.common import median_seconds
from hkviewer.export.options import MovieOptions
from hkviewer.export.qt_setup import application
from hkviewer.progress import no_progress
from hkviewer.views.requests import usual_view


def exports() -> None:
    application()
    print_header("work", "measured")
    for preset in ("party-base", "consensus-2d"):
        _print_movie(preset)
    _print_sweep()


def _print_movie(preset: str) -> None:
    """Compare a whole export with only encoding its frames, which are drawn beforehand."""
    from hkviewer.export.encoder import encode
    from hkviewer.export.movie import movie_frames
    from hkviewer.export.offscreen import pixels_of

    scenario = hk.load(preset)
    options = MovieOptions(view=usual_view(scenario))
    frames = [pixels_of(image) for image in movie_frames(scenario, options, no_progress)]

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "movie.mp4")
        encoder_alone, whole_export = median_seconds(
            partial(encode, path, frames, options.fps, stamp=""),
            partial(hk.save_movie, scenario, path),
            rounds=3,
        )
    share = encoder_alone / whole_export
    print_row(f"1080p movie of `{preset}`", f"{share:.0%} of the encoder's own rate")


def _print_sweep() -> None:
    hk.run_sweep(hk.load("party-base"), {"model.sigma_v": (0, 0.15, 2)})  # Warm up.
    sweep = partial(hk.run_sweep, hk.load("phase-radius"), {"model.sigma_v": (0, 0.15, 24)})
    one_core, two_cores = median_seconds(
        partial(sweep, workers=1), partial(sweep, workers=2), rounds=3
    )
    print_row(
        "sweep of 24 cells of `phase-radius`",
        f"{one_core / two_cores:.2f}× as fast on two cores as on one",
    )


def ensembles() -> None:
    print_header("work", "measured")
    for count in (300, 2000):
        scenario = hk.load("party-base").replace({"voters.count": count})
        ensemble = partial(hk.ensemble, scenario, runs=12)
        ensemble()  # Warm up.
        one_core, two_cores = median_seconds(
            partial(ensemble, workers=1), partial(ensemble, workers=2), rounds=3
        )
        print_row(
            f"ensemble of 12 runs of `party-base`, {count:,} voters",
            f"{two_cores:.1f} s on two cores, {one_core / two_cores:.2f}× as fast as on one",
        )
