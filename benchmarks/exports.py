"""Movies and sweeps."""

import tempfile
from functools import partial
from pathlib import Path

import hkviewer as hk
from benchmarks.common import Rows, side_by_side
from hkviewer.export.options import ExportOptions
from hkviewer.export.qt_setup import application
from hkviewer.progress import no_progress
from hkviewer.views.requests import usual_view


def exports() -> Rows:
    application()
    from hkviewer.export.encoder import encode
    from hkviewer.export.movie import movie_frames
    from hkviewer.export.offscreen import pixels_of

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "movie.mp4")
        for name in ("party-base", "consensus-2d"):
            scenario = hk.load(name)
            options = ExportOptions(view=usual_view(scenario))
            frames = list(map(pixels_of, movie_frames(scenario, options, no_progress)))
            alone = partial(encode, path, frames, options.fps, "")
            encoder, ours = side_by_side(alone, partial(hk.save_movie, scenario, path), rounds=3)
            measured = f"{encoder / ours:.0%} ({options.frames / ours:.0f} frames a second)"
            yield "1080p movie", name, "share of the encoder's rate", measured
            del frames, alone
    sweep = partial(hk.run_sweep, hk.load("phase-radius"), {"model.sigma_v": (0, 0.15, 24)})
    hk.run_sweep(hk.load("party-base"), {"model.sigma_v": (0, 0.15, 2)})
    one, two = side_by_side(partial(sweep, workers=1), partial(sweep, workers=2), rounds=3)
    yield (
        "sweep on two cores",
        "24 cells of phase-radius",
        "faster than one core",
        f"{one / two:.2f}×",
    )


def ensembles() -> Rows:
    for count in (300, 2000):
        runs = partial(hk.ensemble, hk.load("party-base").replace({"voters.count": count}), 12)
        runs()
        one, two = side_by_side(partial(runs, workers=1), partial(runs, workers=2), rounds=3)
        crowd = f"12 runs of party-base, {count:,} voters"
        yield (
            "ensemble on two cores",
            crowd,
            "faster than one core",
            f"{one / two:.2f}× ({two:.1f} s)",
        )
