"""What the engine is measured against: the floor, all pairs, and two general-purpose peers."""

from collections.abc import Callable

import numba
import numpy as np

Step = Callable[[], object]
DT, SIGMA = 0.02, 0.02


@numba.njit(nogil=True)
def _floor(x: np.ndarray, generator: np.random.Generator, scale: float, steps: int) -> None:
    for _ in range(steps):
        for i in range(len(x)):
            moved = x[i] + scale * generator.standard_normal()
            x[i] = moved - np.floor(moved)


def floor(voters: np.ndarray, steps: int) -> Step:
    """One normal for each coordinate, and a wrap; `steps` times, to hide the cost of the call."""
    x, generator = voters.ravel().copy(), np.random.default_rng(0)
    return lambda: _floor(x, generator, SIGMA * DT**0.5, steps)


@numba.njit(nogil=True, fastmath=True)
def _all_pairs(x: np.ndarray, y: np.ndarray, radius: float, out: np.ndarray) -> None:
    for i in range(len(out)):
        sum_x = sum_y = 0.0
        for j in range(len(x)):
            dx, dy = x[j] - x[i], y[j] - y[i]
            dx, dy = dx - np.rint(dx), dy - np.rint(dy)
            near = dx * dx + dy * dy < radius * radius
            sum_x += dx if near else 0.0
            sum_y += dy if near else 0.0
        out[i, 0], out[i, 1] = sum_x, sum_y


def all_pairs(voters: np.ndarray, radius: float) -> Step:
    x, y, out = voters[:, 0].copy(), voters[:, 1].copy(), np.empty_like(voters)
    _all_pairs(x, y, radius, out[:1])
    return lambda: _all_pairs(x, y, radius, out)


def _finish(voters: np.ndarray, sums: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    noise = SIGMA * DT**0.5 * generator.standard_normal(voters.shape)
    return (voters + DT * sums / len(voters) + noise) % 1


def kd_tree(voters: np.ndarray, radius: float) -> Step:
    from scipy.spatial import cKDTree

    generator, count = np.random.default_rng(0), len(voters)

    def step() -> np.ndarray:
        i, j = cKDTree(voters, boxsize=1).query_pairs(radius, output_type="ndarray").T.copy()
        sums = np.empty_like(voters)
        for axis, x in enumerate(voters.T.copy()):
            apart = x[j] - x[i]
            apart -= np.rint(apart)
            sums[:, axis] = np.bincount(i, apart, count) - np.bincount(j, apart, count)
        return _finish(voters, sums, generator)

    return step


def mesa_space(voters: np.ndarray, radius: float) -> Step:
    from mesa import Model
    from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent

    model, generator = Model(), np.random.default_rng(0)
    space = ContinuousSpace([[0, 1], [0, 1]], torus=True, random=model.random, n_agents=len(voters))
    agents = [ContinuousSpaceAgent(space, model) for _ in voters]
    for agent, position in zip(agents, voters, strict=True):
        agent.position = position

    def step() -> np.ndarray:
        sums = np.zeros_like(voters)
        for i, agent in enumerate(agents):
            if neighbours := agent.get_neighbors_in_radius(radius)[0]:
                sums[i] = space.calculate_difference_vector(agent.position, neighbours).sum(axis=0)
        return _finish(voters, sums, generator)

    return step
