"""What the tests of theory share: scenarios, measurements of runs, and a reference in NumPy."""

import numpy as np

import hkviewer as hk
from tests import reference

HELD = {"model.mu_vp": 0, "model.mu_pp": 0, "model.sigma_p": 0}
"""These changes make the parties stand still."""
CLASSICAL_IN_2D = {"space.dimensions": 2, "model.r_vv": 0.2}
RING_RADII = {"heterophilous": 0.15, "backfire": 0.4}
"""The R_vv with which each named shape of influence is tested."""


def theory_of(scenario):
    return hk.Simulation(scenario).theory()


def stability_of(scenario):
    return theory_of(scenario).stability


def at_noise(scenario, sigma):
    return scenario.replace({"model.sigma_v": sigma})


def with_rings(shape, **changes):
    """Return the classical model with a named shape of influence."""
    rules = {"model.influence": shape, "model.r_vv": RING_RADII[shape], "run.dt": 0.2}
    return hk.load("classical").replace({"voters.count": 3000} | rules | changes)


def with_repulsion(radius):
    """Return the classical model with voters who repel each other within `radius`."""
    rules = {"model.influence": [[1, -1]], "model.r_vv": radius, "model.sigma_v": 0.01}
    return hk.load("classical").replace(rules | {"voters.count": 4000, "run.dt": 0.1})


def random_scenario(seed, dimensions=1):
    """Up to three held parties, evenly placed for odd seeds. Every third seed has walls."""
    random = np.random.default_rng(seed)
    count = int(random.integers(4))
    places = random.random((count, dimensions))
    if seed % 2 == 1:
        places = np.full((count, dimensions), 0.5)
        places[:, 0] = (np.arange(count) + 0.5) / count
    model = {
        "mu_vv": random.uniform(0.7, 1.5),
        "r_vv": random.uniform(0.1, 0.3) + 0.1 * (dimensions - 1),
        "mu_pv": 10 ** random.uniform(-1.3, 0.2),
        "r_pv": random.uniform(0.08, 0.3),
    }
    boundary = "reflective" if seed % 3 == 0 else "periodic"
    tables = {
        "space": {"dimensions": dimensions, "boundary": boundary},
        "voters": {"count": 4000 if dimensions == 1 else 1500},
        "parties": [{"position": place} for place in places.tolist()],
        "model": model,
        "run": {"dt": 0.1, "seed": seed},
    }
    return hk.Scenario.from_dict(tables).replace(HELD)


def gathered_at(scenario, place):
    """Return the scenario with all voters starting on one point."""
    return scenario.replace({"voters.positions": np.tile(place, (scenario.voters.count, 1))})


def points_of(axes):
    """Return every point of the grid with these coordinates along each axis, as (points, d)."""
    coordinates = np.meshgrid(*axes, indexing="ij")
    return np.stack(coordinates, axis=-1).reshape(-1, len(axes))


def histogram_of(sim, cells):
    sides = [(0, side) for side in sim.scenario.space.size]
    counts, _ = np.histogramdd(sim.voters, cells, sides)
    return counts


def contrast_of(counts):
    return np.abs(counts / counts.mean() - 1).mean() / 2


def mean_histogram(scenario, cells, start=60):
    """Return the share of voters in each cell, averaged over 20 moments from the time `start`."""
    sim = hk.Simulation(scenario)
    counts = sum(histogram_of(sim.run(start + 2 * i), cells) for i in range(20))
    return counts / counts.sum()


def simulated_contrast(scenario, until=400):
    """Return the median contrast over the last quarter of a run."""
    cells = 24 if scenario.space.dimensions == 1 else 6
    sim = hk.Simulation(scenario)
    times = np.linspace(0.75 * until, until, 11)
    return np.median([contrast_of(histogram_of(sim.run(time), cells)) for time in times])


def block_means(density, cells):
    """Return a density in 1D or 2D on a coarser grid, with so many `cells` along each side."""
    block = density.shape[0] // cells
    if density.ndim == 1:
        return density.reshape(cells, block).mean(axis=1)
    return density.reshape(cells, block, cells, block).mean(axis=(1, 3))


class PlainLine:
    """ρ ∝ exp(−2U/σ_v²) on a line of length 1, with a full matrix for the voters' wells."""

    def __init__(self, scenario, cells):
        model = scenario.model
        self.variance = model.sigma_v**2
        centres = (np.arange(cells)[:, None] + 0.5) / cells

        def wells(sources, radius):
            apart = reference.distances(centres, sources, periodic=scenario.space.periodic)
            return (np.minimum(apart, radius) ** 2 - radius**2) / 2

        self.voter_wells = model.mu_vv * wells(centres, model.r_vv) / cells
        self.party_wells = np.zeros(cells)
        if scenario.parties:
            places = np.array([party.position for party in scenario.parties])
            self.party_wells = model.mu_pv * wells(places, model.r_pv).mean(axis=1)

    def after_rounds(self, density, rounds):
        for _ in range(rounds):
            heights = self.party_wells + self.voter_wells @ density
            density = np.exp(-2 * (heights - heights.min()) / self.variance)
            density /= density.mean()
        return density

    def free_energy(self, density):
        energy = density * (self.party_wells + self.voter_wells @ density / 2)
        disorder = density * np.log(np.maximum(density, 1e-300))
        return energy.mean() + self.variance / 2 * disorder.mean()
