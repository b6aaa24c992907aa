"""Runs the kernels: packs the rules for them, and shares big crowds among threads."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from hkviewer.engine.controls import Controls
from hkviewer.kernels import motion
from hkviewer.kernels.advance import SEARCHES, advance, search_for, unsort
from hkviewer.kernels.geometry import box_of, padded, squared_limit
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.rings import blend
from hkviewer.scenario.influence import EVEN, discs_of, least_mass
from hkviewer.scenario.scenario import Scenario
from hkviewer.strategies.registry import FORCES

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


def pack(scenario: Scenario, controls: Controls) -> motion.Forces:
    """Return the rules of one moment as the kernels take them.

    `scenario` gives the space, the number of voters, dt and the seed, and `controls` the rules in
    force. Parties that it steers are, like pinned ones, not moved by the forces.
    """
    setup, steered = controls.setup, controls.steered
    count, dt, model = scenario.voters.count, scenario.run.dt, setup.model
    per_party, size = dt / max(len(setup.parties), 1), scenario.space.size
    # Voters who do not listen need no search, and multiply whatever sums there are by 0.
    radii = sorted({setup.own(g, "r_vv") for g in setup.voter_groups if setup.own(g, "mu_vv")})
    groups = [
        [
            setup.own(group, "mu_vv") * dt / (1 if model.by_neighbours else count),
            setup.own(group, "sigma_v") * math.sqrt(dt),
            radii.index(setup.own(group, "r_vv")) if setup.own(group, "mu_vv") else 0,
            *(setup.charisma(group, party) * per_party for party in setup.parties),
        ]
        for group in setup.voter_groups
    ]
    parties = np.empty((motion.PLACES + motion.ROWS_AN_AXIS * len(size), len(setup.parties)))
    for index, (party, move) in enumerate(
        zip(setup.parties, controls.moves.T.tolist(), strict=True)
    ):
        region = party.region or ((0.0,) * len(size), size)
        axes = zip(party.home or party.position, *region, move, strict=True)
        parties[:, index] = [
            party.id,
            not (party.pinned or party.name in steered),
            party.strategy != FORCES,
            squared_limit(setup.own(party, "r_pv")),
            squared_limit(setup.own(party, "r_vp")),
            setup.own(party, "sigma_p") * math.sqrt(dt),
            party.mu_home * dt,
            *(x for axis in axes for x in axis),
        ]
    searched = [radius * edge for radius in radii for edge, _ in model.influence]
    plain = model.influence == EVEN and not model.by_neighbours
    return motion.Forces(
        count,
        scenario.run.seed,
        np.array([(radius, squared_limit(radius)) for radius in searched]).reshape(-1, 2),
        np.empty((0, 2)) if plain else np.array([disc[1:] for disc in discs_of(model.influence)]),
        least_mass(model.influence) if model.by_neighbours else 0.0,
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
        self._kept = np.empty((0, 0))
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
        work = self._workspace(forces)
        seen = np.empty((self._threads, *parties.shape), np.int64)
        shared = (moved, self._labels, self._peers, parties, seen, self._box, forces)
        if self._threads == 1 and work and not self._lengthy:
            return int(advance(work, self._kept, crowd, *shared, self._stop, first, last))
        for step in range(first, last):
            if self._lengthy:
                self._interruptibly(self._search, work, crowd, forces)
            else:
                self._search(work, crowd, forces)
            if self._stop[0]:
                return step
            run_parallel(motion.move_voters, self._threads, crowd, *shared, step)
            motion.move_parties(parties, seen, self._box, forces, step)
            crowd = moved
        return last

    def peer_pulls(self, crowd: np.ndarray, forces: motion.Forces) -> np.ndarray:
        """Return how far the voters of `crowd` move each other in a step of `forces`: (N_v, d)."""
        self._interruptibly(self._search, self._workspace(forces), crowd, forces)
        voters = np.arange(self._count)
        rules = forces.groups[:, self._labels[voters] if len(self._labels) else 0 * voters]
        sums = self._peers[rules[motion.RADIUS].astype(int), :, voters]
        return np.asarray(sums * rules[motion.MU_VV, :, None])

    def _workspace(self, forces: motion.Forces) -> Any:
        """Fit the scratch arrays to `forces`. Return the search's workspace, or None for a mesh."""
        dimensions, radii = self._space.dimensions, len(forces.radii) // max(len(forces.discs), 1)
        if len(self._peers) != max(radii, 1):
            self._peers = np.zeros((max(radii, 1), *self._peers.shape[1:]))
        if self._work and len(forces.discs) > 1 and not self._kept.size:
            self._kept = np.empty_like(self._work.sums)
        if self._work and not forces.least_mass:
            return self._work._replace(sums=self._work.sums[:dimensions])
        return self._work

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

    def _search(self, work: Any, crowd: np.ndarray, forces: motion.Forces) -> None:
        """Fill `_peers` with the voters' pull on each other, for each distinct R_vv."""
        box, threads, discs = self._box, self._threads, forces.discs
        searches = forces.radii.reshape(-1, max(len(discs), 1), 2)
        if not work:
            from hkviewer.engine.mesh_forces import mesh_sums

            weights = discs.tolist() or [(1.0, 1.0)]
            for radii, out in zip(searches[..., 0].tolist(), self._peers, strict=False):
                kernel = tuple((r, *each) for r, each in zip(radii, weights, strict=True))
                mesh_sums(self._space, crowd, self._count, kernel, forces.least_mass, out, threads)
            return
        search = SEARCHES[type(work)]
        if len(searches):
            search.prepare(work, crowd, box, forces.radii)
        for index, rings in enumerate(searches):
            for disc, (radius, limit) in enumerate(rings):
                run_parallel(search.query, threads, work, crowd, box, radius, limit, self._stop)
                if len(discs):
                    blend(work.sums, self._kept, discs, disc, forces.least_mass, 0, 1)
            run_parallel(unsort, threads, work.sums, work.rank, self._peers, index)
