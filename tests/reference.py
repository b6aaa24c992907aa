"""The model in plain NumPy, sharing no code with the engine.

Positions have the shape (agents, d). `size` is the side of the space: one number, or one for each
axis.
"""

import numpy as np

import hkviewer as hk


def _shortest(offsets, periodic, size):
    if not periodic:
        return offsets
    return offsets - np.round(offsets / size) * size


def displacements(xs, ys, periodic, size=1.0):
    """Return y − x for every x and y, with the shape (xs, ys, d)."""
    offsets = np.asarray(ys)[None, :, :] - np.asarray(xs)[:, None, :]
    return _shortest(offsets, periodic, size)


def distances(xs, ys, periodic, size=1.0):
    return np.sqrt((displacements(xs, ys, periodic, size) ** 2).sum(axis=-1))


def pull(xs, ys, radius, periodic, size=1.0, strength=1.0):
    """Return the pull of the ys on each x. `radius` and `strength` broadcast against (xs, ys)."""
    if not len(ys):
        return np.zeros_like(xs)
    weights = (distances(xs, ys, periodic, size) < radius) * strength
    summed = (displacements(xs, ys, periodic, size) * weights[..., None]).sum(axis=1)
    return summed / len(ys)


def weighted_pull(voters, radius, rings, by_neighbours, periodic, size=1.0):
    """Return the voters' pull on each other, with rings of influence.

    `radius` is one number, or a column with one for each voter.
    """
    apart = distances(voters, voters, periodic, size)
    weights = np.zeros_like(apart)
    for edge, weight in reversed(rings):
        weights[apart < edge * radius] = weight
    summed = (displacements(voters, voters, periodic, size) * weights[..., None]).sum(axis=1)

    if not by_neighbours:
        return summed / len(voters)
    total_weight = np.abs(weights).sum(axis=1, keepdims=True)
    return summed / np.where(total_weight > 0, total_weight, 1)


def confine(x, periodic, size=1.0):
    """Wrap positions into a periodic space, or mirror them at the walls of another."""
    size = np.asarray(size)
    if periodic:
        return x % size
    return size - np.abs(x % (2 * size) - size)


def step(voters, parties, model, dt, periodic, size=1.0):
    """Return the voters and the parties after one step without noise."""
    dv = model.mu_vv * pull(voters, voters, model.r_vv, periodic, size)
    dv += model.mu_pv * pull(voters, parties, model.r_pv, periodic, size)
    dp = model.mu_vp * pull(parties, voters, model.r_vp, periodic, size)
    dp -= model.mu_pp * pull(parties, parties, model.r_pp, periodic, size)
    return confine(voters + dt * dv, periodic, size), confine(parties + dt * dp, periodic, size)


def gap(a, b, periodic, size=1.0):
    """Return the largest difference in any coordinate between two sets of positions."""
    offsets = _shortest(np.asarray(a) - np.asarray(b), periodic, size)
    return np.abs(offsets).max(initial=0.0)


def quiet(voters, parties=(), periodic=True, size=None, dt=0.1, **model):
    """Return a noiseless scenario with the agents where they are given."""
    voters = np.asarray(voters, dtype=float)
    return hk.Scenario.from_dict(
        {
            "space": {
                "dimensions": voters.shape[1],
                "boundary": "periodic" if periodic else "reflective",
                "size": size,
            },
            "voters": {"positions": voters},
            "parties": [{"position": list(position)} for position in parties],
            "model": {"sigma_v": 0, "sigma_p": 0, "mu_vp": 0.7, "mu_pp": 0.4, **model},
            "run": {"dt": dt},
        }
    )
