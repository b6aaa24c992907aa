"""The error of the mesh in the voters' pull on each other, against the exact sum."""

import numpy as np

import hkviewer as hk
from benchmarks.command_line import print_header, print_row
from hkviewer.scenario.base import MESH_MIN_VOTERS

RADII = (0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7)
CLUSTER_STDS = {
    "uniform": None,
    "clusters of std 0.025, exactly R_vv apart": 0.025,
    "clusters of std 0.005, exactly R_vv apart": 0.005,
}
CHECKED_VOTERS = 100
DT = 0.01


def _voters(dimensions: int, cluster_std: float | None, radius: float) -> np.ndarray:
    """Return the fewest voters for which the mesh is used.

    They are uniform, or in four clusters on a square whose side is the radius, or at most 0.5.
    """
    random = np.random.default_rng(0)
    count = MESH_MIN_VOTERS[dimensions]
    centres = np.full((count, dimensions), 0.25)
    centres[:, :2] += random.integers(0, 2, (count, 2)) * min(radius, 0.5)
    if cluster_std is None:
        return random.random((count, dimensions))
    return random.normal(centres, cluster_std) % 1


def _error(voters: np.ndarray, radius: float, boundary: str) -> float:
    """Return the RMS error of the pull on the first few voters, as a share of the radius."""
    scenario = hk.Scenario.from_dict(
        {
            "space": {"dimensions": voters.shape[1], "boundary": boundary},
            "voters": {"positions": voters},
            "model": {"mu_vv": 1, "r_vv": radius, "sigma_v": 0},
            "run": {"dt": DT, "method": "mesh"},
        }
    )
    checked = voters[:CHECKED_VOTERS]

    # With no noise and no parties, one step moves a voter by DT times the pull on it.
    moved = hk.Simulation(scenario).run(DT).voters[:CHECKED_VOTERS]
    mesh_pull = scenario.space.displacement(checked, moved) / DT

    displacements = scenario.space.displacement(checked[:, None], voters)
    is_neighbour = np.linalg.norm(displacements, axis=-1, keepdims=True) < radius
    exact_pull = (displacements * is_neighbour).mean(axis=1)

    squared_errors = ((mesh_pull - exact_pull) ** 2).sum(axis=1)
    return float(np.sqrt(squared_errors.mean()) / radius)


def _worst_error(dimensions: int, cluster_std: float | None) -> float:
    errors = []
    for radius in RADII:
        voters = _voters(dimensions, cluster_std, radius)
        for boundary in ("periodic", "reflective"):
            errors.append(_error(voters, radius, boundary))
    return max(errors)


def accuracy() -> None:
    """Print the worst errors, in units of 0.001 R_vv."""
    print_header("voters", "2D", "3D")
    for crowd, cluster_std in CLUSTER_STDS.items():
        cells = [f"{1e3 * _worst_error(dimensions, cluster_std):.2f}" for dimensions in (2, 3)]
        print_row(crowd, *cells)
