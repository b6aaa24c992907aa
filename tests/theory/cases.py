"""Scenarios whose parties stand still, and their rests worked out in plain NumPy."""

import numpy as np

import hkviewer as hk
from tests import reference

HELD = {"model.mu_vp": 0, "model.mu_pp": 0, "model.sigma_p": 0}


def stability_of(scenario):
    return hk.Simulation(scenario).theory().stability


def at_noise(scenario, sigma):
    return scenario.replace({"model.sigma_v": sigma})


def random_scenario(seed, dimensions=1):
    """Up to three parties, evenly placed for odd seeds. Every third seed has walls."""
    random = np.random.default_rng(seed)
    count = int(random.integers(4))
    places = random.random((count, dimensions))
    if seed % 2:
        places = np.full((count, dimensions), 0.5)
        places[:, 0] = (np.arange(count) + 0.5) / count
    model = {
        "mu_vv": random.uniform(0.7, 1.5),
        "r_vv": random.uniform(0.1, 0.3) + 0.1 * (dimensions - 1),
        "mu_pv": 10 ** random.uniform(-1.3, 0.2),
        "r_pv": random.uniform(0.08, 0.3),
    }
    boundary = "periodic" if seed % 3 else "reflective"
    tables = {
        "space": {"dimensions": dimensions, "boundary": boundary},
        "voters": {"count": 4000 if dimensions == 1 else 1500},
        "parties": [{"position": place} for place in places.tolist()],
        "model": model,
        "run": {"dt": 0.1, "seed": seed},
    }
    return hk.Scenario.from_dict(tables).replace(HELD)


def gathered_at(scenario, place):
    """All voters start on one point."""
    return scenario.replace({"voters.positions": np.tile(place, (scenario.voters.count, 1))})


def simulated_contrast(scenario, until=400):
    """The median over the last quarter of a run."""
    cells = 24 if scenario.space.dimensions == 1 else 6
    sides = [(0, side) for side in scenario.space.size]
    sim = hk.Simulation(scenario)
    contrasts = []
    for time in np.linspace(0.75 * until, until, 11):
        counts = np.histogramdd(sim.run(time).voters, cells, sides)[0]
        contrasts.append(np.abs(counts / counts.mean() - 1).mean() / 2)
    return np.median(contrasts)


class PlainLine:
    """ρ ∝ exp(−2U/σ_v²) on a line of length 1, with a full matrix for the voters' wells."""

    def __init__(self, scenario, cells):
        model = scenario.model
        self.variance = model.sigma_v**2
        centres = (np.arange(cells)[:, None] + 0.5) / cells

        def wells(sources, radius):
            apart = reference.distances(centres, sources, scenario.space.periodic)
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
