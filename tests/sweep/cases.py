"""What the tests of sweeps share."""

import hkviewer as hk

GRID = {"model.r_vv": (0, 0.2, 3), "model.sigma_v": (0.02, 0.1, 3)}


def resume(scenario, vary=None):
    """Run a sweep into a.csv. Return how many of its runs were already there, and the table."""
    counts = []

    def note_progress(done, total):
        counts.append(done)

    table = hk.run_sweep(scenario, vary, output="a.csv", progress=note_progress)
    return counts[0], table
