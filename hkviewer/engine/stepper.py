"""Runs the kernels: packs the rules for them, and shares big crowds among threads."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from hkviewer.kernels import motion
from hkviewer.kernels.advance import SEARCHES, advance, search_for, unsort
from hkviewer.kernels.geometry import box_of, padded, squared_limit
from hkviewer.kernels.parallel import run_parallel
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Setup

_WORTH_A_THREAD = 750_000
"""Nanoseconds of work in a step, for each thread."""
_LENGTHY = 3e8
"""A step that takes more nanoseconds than this can be interrupted part way."""


def step_cost(scenario: Scenario) -> float:
    """Return roughly the nanoseconds that a step of `scenario` takes on one core.

    It sizes batches and the number of threads, and never changes results.
    """
    count, dimensions = scenario.voters.count, scenario.space.dimensions
    if dimensions == 1:
        search = 6.0
    elif scenario.method == "mesh":
        search = 12 + (2e6 if dimensions == 2 else 4e7) / count
    elif dimensions == 2:
        search = 30 + math.sqrt(count)
    else:
        search = 0.15 * dimensions * count
    return 1000 + count * (search + dimensions * (2 + 0.6 * len(scenario.parties)))


def pack(scenario: Scenario, setup: Setup, steered: frozenset[str]) -> motion.Forces:
    """Return the rules of one moment as the kernels take them.

    `scenario` gives the space, the number of voters, dt and the seed, and `setup` the rules in
    force. The parties named in `steered` are, like pinned ones, not moved by the forces.
    """
    count, dt, model = scenario.voters.count, scenario.run.dt, setup.model
    per_party, size = dt / max(len(setup.parties), 1), scenario.space.size
    radii = sorted({setup.own(group, "r_vv") for group in setup.voter_groups})
    groups = [
        [
            setup.own(group, "mu_vv") * dt / count,
            setup.own(group, "sigma_v") * math.sqrt(dt),
            radii.index(setup.own(group, "r_vv")),
            *(setup.charisma(group, party) * per_party for party in setup.parties),
        ]
        for group in setup.voter_groups
    ]
    parties = np.empty((motion.PLACES + 3 * len(size), len(setup.parties)))
    for index, party in enumerate(setup.parties):
        region = party.region or ((0.0,) * len(size), size)
        parties[:, index] = [
            party.id,
            not (party.pinned or party.name in steered),
            squared_limit(setup.own(party, "r_pv")),
            squared_limit(setup.own(party, "r_vp")),
            setup.own(party, "sigma_p") * math.sqrt(dt),
            party.mu_home * dt,
            *(x for axis in zip(party.home or party.position, *region, strict=True) for x in axis),
        ]
    return motion.Forces(
        count,
        scenario.run.seed,
        np.array([(radius, squared_limit(radius)) for radius in radii]),
        np.array(groups).T.copy(),
        parties,
        model.mu_vp * dt / count,
        model.mu_pp * per_party,
        squared_limit(model.r_pp),
    )


class Stepper:
    """Takes the steps of one run, and owns the scratch arrays for them."""

    def __init__(
        self, scenario: Scenario, groups: np.ndarray, threads: int, stop: np.ndarray
    ) -> None:
        """Allocate the scratch arrays, and choose the search and the number of threads.

        Args:
            scenario: The run to step.
            groups: int8 (N_v,), each voter's group.
            threads: The most threads to use. A small crowd gets fewer.
            stop: uint8 (1,). Setting it from another thread makes `advance` return early.
        """
        count, space = scenario.voters.count, scenario.space
        self._stop = stop
        self._box = box_of(space.size, space.periodic)
        self._space, self._count = space, count
        self._work = None if scenario.method == "mesh" else search_for(count, space.dimensions)
        self._peers = np.zeros((1, space.dimensions, padded(count)))
        self._labels = np.zeros(padded(count) if len(scenario.voters.groups) > 1 else 0, np.int64)
        if len(self._labels):
            self._labels[:count] = groups
        cost = step_cost(scenario)
        self._threads = max(1, min(threads, int(cost / _WORTH_A_THREAD)))
        self._lengthy = cost > _LENGTHY
        self.batch = max(1, int(5e7 / cost))
        """The most steps to take without returning to Python, where Ctrl+C is heard."""

    def advance(
        self,
        crowd: np.ndarray,
        moved: np.ndarray,
        parties: np.ndarray,
        forces: motion.Forces,
        first: int,
        last: int,
    ) -> int:
        """Step the voters from `crowd` into `moved`, and the parties in place.

        Args:
            crowd: float64 (d, padded N_v), padded with NaN: the voters, which stay as they are.
            moved: An array like `crowd`, which receives the voters if any step is taken.
            parties: float64 (d, N_p), the parties' positions.
            forces: The rules from `pack`, which hold for all of these steps.
            first: The step to start from.
            last: The step to arrive at.

        Returns:
            The step reached: `last`, unless stopped.
        """
        if len(self._peers) != len(forces.radii):
            self._peers = np.zeros((len(forces.radii), *crowd.shape))
        seen = np.empty((self._threads, *parties.shape), np.int64)
        shared = (moved, self._labels, self._peers, parties, seen, self._box, forces)
        if self._threads == 1 and self._work and not self._lengthy:
            return int(advance(self._work, crowd, *shared, self._stop, first, last))
        for step in range(first, last):
            for index, (radius, limit) in enumerate(forces.radii):
                if self._lengthy:
                    self._interruptibly(self._search, crowd, index, radius, limit)
                else:
                    self._search(crowd, index, radius, limit)
            if self._stop[0]:
                return step
            run_parallel(motion.move_voters, self._threads, crowd, *shared, step)
            motion.move_parties(parties, seen, self._box, forces, step)
            crowd = moved
        return last

    def peer_sums(self, crowd: np.ndarray, radius: float) -> np.ndarray:
        """Return Σ (y − x) over those within `radius` of each voter in `crowd`, as (N_v, d)."""
        self._interruptibly(self._search, crowd, 0, radius, squared_limit(radius))
        return self._peers[0, :, : self._count].T.copy()

    def _interruptibly(self, work: Callable[..., None], *arguments: Any) -> None:
        """Python hears Ctrl+C only outside a kernel, so this thread waits while another works."""
        with ThreadPoolExecutor(1, "hkviewer-step") as pool:
            running = pool.submit(work, *arguments)
            try:
                while not wait([running], 0.1).done:
                    pass
            except BaseException:
                try:
                    self._stop[0] = 1
                    wait([running])
                finally:
                    self._stop[0] = 0
                raise
        running.result()

    def _search(self, crowd: np.ndarray, index: int, radius: float, limit: float) -> None:
        """Fill `_peers[index]` with each voter's Σ (y − x) within `radius`."""
        if not self._work:
            from hkviewer.engine.mesh_forces import mesh_sums

            mesh_sums(self._space, crowd, self._count, radius, self._peers[index], self._threads)
            return
        work, search = self._work, SEARCHES[type(self._work)]
        search.prepare(work, crowd, self._box, radius)
        run_parallel(search.query, self._threads, work, crowd, self._box, radius, limit, self._stop)
        run_parallel(unsort, self._threads, work.sums, work.rank, self._peers, index)
