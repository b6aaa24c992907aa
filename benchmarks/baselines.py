"""What the engine is measured against: the floor, all pairs, and two general-purpose peers.

Each function prepares its data and returns the work to time. All use a periodic space of side 1,
and all but the floor are for two dimensions.
"""

import numba
import numpy as np

from benchmarks.common import Work

DT = 0.02
SIGMA = 0.02
NOISE_A_STEP = SIGMA * DT**0.5


@numba.njit(nogil=True)
def _add_noise(
    coordinates: np.ndarray, generator: np.random.Generator, scale: float, steps: int
) -> None:
    for _ in range(steps):
        for i in range(len(coordinates)):
            moved = coordinates[i] + scale * generator.standard_normal()
            coordinates[i] = moved - np.floor(moved)


def floor(voters: np.ndarray, steps: int) -> Work:
    """The least that a step must do: draw one normal number for each coordinate, and wrap it.

    The work takes `steps` steps at once, to hide the cost of the call.
    """
    coordinates = voters.ravel().copy()
    generator = np.random.default_rng(0)

    def work() -> None:
        _add_noise(coordinates, generator, NOISE_A_STEP, steps)

    work()  # Compile it.
    return work


@numba.njit(nogil=True, fastmath=True)
def _sum_all_pairs(x: np.ndarray, y: np.ndarray, radius: float, sums: np.ndarray) -> None:
    for i in range(len(sums)):
        sum_x = 0.0
        sum_y = 0.0
        for j in range(len(x)):
            dx = x[j] - x[i]
            dy = y[j] - y[i]
            dx -= np.rint(dx)
            dy -= np.rint(dy)
            near = dx * dx + dy * dy < radius * radius
            sum_x += dx if near else 0.0
            sum_y += dy if near else 0.0
        sums[i, 0] = sum_x
        sums[i, 1] = sum_y


def all_pairs(voters: np.ndarray, radius: float) -> Work:
    """Sum each voter's displacements to its neighbours, in a double loop over all voters."""
    x = voters[:, 0].copy()
    y = voters[:, 1].copy()
    sums = np.empty_like(voters)
    _sum_all_pairs(x, y, radius, sums[:1])  # Compile it, on one voter.
    return lambda: _sum_all_pairs(x, y, radius, sums)


def _moved(voters: np.ndarray, sums: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Return the voters after one step, given the sums of displacements to their neighbours."""
    noise = NOISE_A_STEP * generator.standard_normal(voters.shape)
    return (voters + DT * sums / len(voters) + noise) % 1


def kd_tree(voters: np.ndarray, radius: float) -> Work:
    """Take the voters' step, with neighbours from SciPy's cKDTree."""
    from scipy.spatial import cKDTree

    generator = np.random.default_rng(0)
    count = len(voters)

    def step() -> np.ndarray:
        pairs = cKDTree(voters, boxsize=1).query_pairs(radius, output_type="ndarray")
        first, second = pairs.T.copy()
        sums = np.empty_like(voters)
        for axis, coordinates in enumerate(voters.T.copy()):
            apart = coordinates[second] - coordinates[first]
            apart -= np.rint(apart)
            # Each pair is listed once, and pulls its two voters in opposite directions.
            on_first = np.bincount(first, weights=apart, minlength=count)
            on_second = np.bincount(second, weights=apart, minlength=count)
            sums[:, axis] = on_first - on_second
        return _moved(voters, sums, generator)

    return step


def mesa_space(voters: np.ndarray, radius: float) -> Work:
    """Take the voters' step, with neighbours from Mesa's continuous space."""
    from mesa import Model
    from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent

    generator = np.random.default_rng(0)
    model = Model()
    space = ContinuousSpace([[0, 1], [0, 1]], torus=True, random=model.random, n_agents=len(voters))
    agents = [ContinuousSpaceAgent(space, model) for _ in voters]
    for agent, position in zip(agents, voters, strict=True):
        agent.position = position

    def step() -> np.ndarray:
        sums = np.zeros_like(voters)
        for index, agent in enumerate(agents):
            neighbours, _ = agent.get_neighbors_in_radius(radius)
            if neighbours:
                displacements = space.calculate_difference_vector(agent.position, neighbours)
                sums[index] = displacements.sum(axis=0)
        return _moved(voters, sums, generator)

    return step
