"""Runs the kernels: many steps at once for a small crowd, or on several threads for a big one."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from hkviewer.engine.packing import Rules
from hkviewer.kernels import motion, noise
from hkviewer.kernels.advance import SEARCHES, advance, advance_keeping, search_for, unsort
from hkviewer.kernels.geometry import box_of, padded
from hkviewer.kernels.jit import PENDING, WHOLE_STEPS
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.rings import blend
from hkviewer.kernels.search import bins
from hkviewer.scenario.scenario import Scenario

_WORTH_A_THREAD = 250_000
"""Nanoseconds of work in a step, for each thread."""
_WORTH_A_SORTER = 150_000
"""Voters in 1D, for each thread that sorts them."""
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
        search = 150 + dimensions * count * min(0.15, 0.002 * dimensions + 20 / count)
    return 1000 + count * (search + dimensions * (2 + 0.6 * len(scenario.parties)))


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
        self._peers = np.zeros((1, space.dimensions, padded(count)))
        self._kept = np.empty((0, 0))
        self._labels = np.zeros(padded(count) if len(scenario.voters.groups) > 1 else 0, np.int64)
        if len(self._labels):
            self._labels[:count] = groups
        cost = step_cost(scenario)
        self._threads = max(1, min(threads, int(cost / _WORTH_A_THREAD)))
        mesh, sorters = scenario.method == "mesh", 1
        if space.dimensions == 1:
            sorters = min(self._threads, max(1, count // _WORTH_A_SORTER))
        self._work = None if mesh else search_for(count, space.dimensions, sorters)
        self._lengthy = cost > _LENGTHY
        self.batch = max(1, int(5e7 / cost))
        """The most steps to take without returning to Python, where Ctrl+C is heard."""
        self._small = self._threads == 1 and not mesh and not self._lengthy
        draws_early = self._threads > sorters
        self._normals = np.empty(self._peers.shape[1:] if draws_early else (0, 0))
        """A step's noise, if a thread is free to draw it while the search is being prepared."""
        self._fitted: tuple[motion.Forces, Any, np.ndarray] | None = None

    @property
    def batched(self) -> bool:
        """Whether one kernel takes whole steps. Its parts give the same, and compile sooner."""
        return self._small and WHOLE_STEPS not in PENDING

    def advance(
        self,
        crowd: np.ndarray,
        moved: np.ndarray,
        parties: np.ndarray,
        rules: Rules,
        first: int,
        last: int,
    ) -> int:
        """Step the voters from `crowd` into `moved`, and the parties in place.

        Args:
            crowd: float64 (d, padded N_v), padded with NaN: the voters, which stay as they are.
            moved: An array like `crowd`, which receives the voters if any step is taken.
            parties: float64 (d, N_p), the parties' positions.
            rules: From `pack`. They must cover all of these steps.
            first: The step to start from.
            last: The step to arrive at.

        Returns:
            The step reached: `last`, unless stopped.
        """
        forces, course = rules.forces, rules.course[first - rules.first :]
        work, seen = self._workspace(forces)
        shared = (moved, self._labels, self._peers, parties, seen, self._box, forces)
        if self.batched:
            ramp = (rules.numbers, course)
            return int(advance(work, self._kept, crowd, *shared, *ramp, self._stop, first, last))
        for step in range(first, last):
            if len(course):
                rules.numbers[:] = course[step - first]
            if self._lengthy:
                self._interruptibly(self._search, work, crowd, forces, step)
            else:
                self._search(work, crowd, forces, step)
            if self._stop[0]:
                return step
            run_parallel(motion.move_voters, self._threads, crowd, *shared, self._normals, step)
            motion.move_parties(parties, seen, self._box, forces, step)
            crowd = moved
        return last

    def advance_keeping(
        self, crowd: np.ndarray, parties: np.ndarray, rules: Rules, steps: list[int]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Go through `steps` in one call, if the stepper is `batched` and the `rules` do not ramp.

        `crowd` and `parties` are as in `advance`, and stand at the first of the steps.

        Returns:
            The crowds and the parties at the later steps, along a leading axis; fewer if stopped.
        """
        work, seen = self._workspace(rules.forces)
        crowds, places = (np.empty((len(steps) - 1, *each.shape)) for each in (crowd, parties))
        given = (work, self._kept, crowd, self._labels, self._peers, parties, seen, self._box)
        given += (rules.forces, rules.numbers, rules.course, self._stop)
        reached = advance_keeping(*given, np.array(steps, np.int64), crowds, places)
        return crowds[:reached], places[:reached]

    def peer_pulls(self, crowd: np.ndarray, forces: motion.Forces) -> np.ndarray:
        """Return how far the voters of `crowd` move each other in a step of `forces`: (N_v, d)."""
        self._interruptibly(self._search, self._workspace(forces)[0], crowd, forces, 0)
        voters = np.arange(self._count)
        rules = forces.groups[:, self._labels[voters] if len(self._labels) else 0 * voters]
        sums = self._peers[rules[motion.RADIUS_INDEX].astype(int), :, voters]
        return np.asarray(sums * rules[motion.MU_VV, :, None])

    def _workspace(self, forces: motion.Forces) -> tuple[Any, np.ndarray]:
        """Fit the scratch arrays to `forces`.

        Return the search's workspace, or None for a mesh, and `seen` for `move_voters`.
        """
        if self._fitted and self._fitted[0] is forces:
            return self._fitted[1:]
        dimensions, radii = self._space.dimensions, len(forces.radii) // max(len(forces.discs), 1)
        if len(self._peers) != max(radii, 1):
            self._peers = np.zeros((max(radii, 1), *self._peers.shape[1:]))
        if self._work and len(forces.discs) > 1 and not self._kept.size:
            self._kept = np.empty_like(self._work.sums)
        if (work := self._work) and not forces.least_mass:
            work = work._replace(sums=work.sums[:dimensions])
        seen = np.empty((self._threads, dimensions, forces.parties.shape[1]), np.int64)
        self._fitted = forces, work, seen
        return work, seen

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

    def _search(self, work: Any, crowd: np.ndarray, forces: motion.Forces, step: int) -> None:
        """Fill `_peers` with the voters' pull on each other, and any `_normals` for `step`."""

        def first_stage(part: int, _parts: int) -> None:
            if part:
                for axis, normals in enumerate(self._normals):
                    noise.draw_into(normals, forces.seed, noise.VOTER_NOISE, step, axis, True)
            elif len(forces.radii):
                self._prepare(work, crowd, forces)

        run_parallel(first_stage, 2 if self._normals.size else 1)
        if not work:
            return
        query, threads, discs = SEARCHES[type(work)].query, self._threads, forces.discs
        for index, rings in enumerate(forces.radii.reshape(-1, max(len(discs), 1), 2).tolist()):
            for disc, (radius, limit) in enumerate(rings):
                run_parallel(query, threads, work, crowd, self._box, radius, limit, self._stop)
                if len(discs):
                    blend(work.sums, self._kept, discs, disc, forces.least_mass, 0, 1)
            run_parallel(unsort, threads, work.sums, work.rank, self._peers, index)

    def _prepare(self, work: Any, crowd: np.ndarray, forces: motion.Forces) -> None:
        """Sort the voters for an exact search. On a mesh, work out the whole pull."""
        if isinstance(work, bins.Line) and len(work.cursors) > 1:
            bins.prepare_in_parallel(work, crowd, self._box, forces.radii)
        elif work:
            SEARCHES[type(work)].prepare(work, crowd, self._box, forces.radii)
        else:
            from hkviewer.engine.mesh_forces import mesh_sums

            weights = forces.discs.tolist() or [(1.0, 1.0)]
            searches = forces.radii[:, 0].reshape(-1, len(weights)).tolist()
            for radii, out in zip(searches, self._peers, strict=True):
                discs = tuple((r, *each) for r, each in zip(radii, weights, strict=True))
                mesh_sums(
                    self._space, crowd, self._count, discs, forces.least_mass, out, self._threads
                )
