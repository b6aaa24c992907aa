"""The model in plain NumPy, sharing no code with the engine."""

import numpy as np

import hkviewer as hk


def displacements(xs, ys, periodic, size=1.0):
    step = np.asarray(ys)[None, :, :] - np.asarray(xs)[:, None, :]
    return step - np.round(step / size) * size if periodic else step


def distances(xs, ys, periodic, size=1.0):
    return np.sqrt((displacements(xs, ys, periodic, size) ** 2).sum(axis=-1))


def pull(xs, ys, radius, periodic, size=1.0, strength=1.0):
    """`radius` and `strength` broadcast against (targets, sources)."""
    if not len(ys):
        return np.zeros_like(xs)
    weight = (distances(xs, ys, periodic, size) < radius) * strength
    return (displacements(xs, ys, periodic, size) * weight[..., None]).sum(axis=1) / len(ys)


def confine(x, periodic, size=1.0):
    size = np.asarray(size)
    return x % size if periodic else size - np.abs(x % (2 * size) - size)


def step(voters, parties, m, dt, periodic, size=1.0):
    dv = m.mu_vv * pull(voters, voters, m.r_vv, periodic, size)
    dv += m.mu_pv * pull(voters, parties, m.r_pv, periodic, size)
    dp = m.mu_vp * pull(parties, voters, m.r_vp, periodic, size)
    dp -= m.mu_pp * pull(parties, parties, m.r_pp, periodic, size)
    return confine(voters + dt * dv, periodic, size), confine(parties + dt * dp, periodic, size)


def gap(a, b, periodic, size=1.0):
    """The largest difference between two sets of positions."""
    step = np.asarray(a) - np.asarray(b)
    return np.abs(step - np.round(step / size) * size if periodic else step).max(initial=0.0)


def quiet(voters, parties=(), periodic=True, size=None, dt=0.1, **model):
    """A noiseless scenario with the agents where they are given."""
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


def weighted_pull(voters, radius, rings, by_neighbours, periodic, size=1.0):
    """`radius` is one number, or a column with one for each voter."""
    apart = distances(voters, voters, periodic, size)
    weight = np.zeros_like(apart)
    for edge, value in reversed(rings):
        weight[apart < edge * radius] = value
    summed = (displacements(voters, voters, periodic, size) * weight[..., None]).sum(axis=1)
    heard = np.abs(weight).sum(axis=1, keepdims=True)
    return summed / (np.where(heard > 0, heard, 1) if by_neighbours else len(voters))
