"""Runs the kernels: many steps at once for a small crowd, or on several threads for a big one.

The crowd is the N_v voters' positions, with a row for each of d axes; there are N_p parties.
"Peers" are the voters within the radius R_vv of a voter, and a search sums their pull. Groups may
differ in R_vv, and it may be divided into weighted rings, each of which is searched as a whole
disc.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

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

_NS_PER_THREAD = 250_000
"""A step gets one thread for each this many nanoseconds of work."""
_VOTERS_PER_SORTING_THREAD = 150_000
"""In 1D, the sort gets one thread for each this many voters."""
_BATCH_NS = 5e7
"""Roughly how long a batch of steps takes."""
_LENGTHY_NS = 3e8
"""A step that takes longer than this can be interrupted part way."""


def step_cost(scenario: Scenario) -> float:
    """Return roughly the nanoseconds that a step takes on one core.

    It sizes batches and the number of threads, and never changes results.
    """
    count = scenario.voters.count
    dimensions = scenario.space.dimensions

    # All costs are in nanoseconds.
    if dimensions == 1:
        search_per_voter = 6.0
    elif scenario.method == "mesh":
        grid_cost = 2e6 if dimensions == 2 else 4e7
        search_per_voter = 12 + grid_cost / count
    elif dimensions == 2:
        search_per_voter = 30 + math.sqrt(count)
    else:
        search_per_voter = 150 + dimensions * count * min(0.15, 0.002 * dimensions + 20 / count)

    move_per_voter = dimensions * (2 + 0.6 * len(scenario.parties))
    overhead = 1000
    return overhead + count * (search_per_voter + move_per_voter)


class _Workspace(NamedTuple):
    """The scratch arrays whose shapes depend on the rules."""

    forces: motion.Forces
    """The rules that they fit."""
    search: Any
    """The workspace of the exact search, or None on a mesh."""
    party_pulls: np.ndarray
    """int64 (threads, d, N_p), as for `move_voters`."""


class Stepper:
    """Takes the steps of one run, and owns the scratch arrays for them.

    `kernels.advance.advance` describes those arrays.

    Attributes:
        steps_per_batch: The most steps to take before returning to Python, which notices Ctrl+C.
    """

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
        count = scenario.voters.count
        space = scenario.space
        self._count = count
        self._space = space
        self._box = box_of(space.size, space.periodic)
        self._stop = stop

        cost = step_cost(scenario)
        on_mesh = scenario.method == "mesh"
        self.steps_per_batch = max(1, int(_BATCH_NS / cost))
        self._threads = max(1, min(threads, int(cost / _NS_PER_THREAD)))
        self._steps_are_lengthy = cost > _LENGTHY_NS
        self._can_batch = self._threads == 1 and not on_mesh and not self._steps_are_lengthy

        sorting_threads = 1
        if space.dimensions == 1:
            sorting_threads = min(self._threads, max(1, count // _VOTERS_PER_SORTING_THREAD))
        self._search = None if on_mesh else search_for(count, space.dimensions, sorting_threads)

        crowd_shape = (space.dimensions, padded(count))
        self._peers = np.zeros((1, *crowd_shape))
        self._subtotal = np.empty((0, 0))
        self._workspace: _Workspace | None = None

        self._labels = np.zeros(0, np.int64)
        if len(scenario.voters.groups) > 1:
            self._labels = np.zeros(padded(count), np.int64)
            self._labels[:count] = groups

        # A thread that has no part in preparing the search draws the step's noise meanwhile.
        self._draws_noise_early = self._threads > sorting_threads
        self._normals = np.empty(crowd_shape if self._draws_noise_early else (0, 0))

    @property
    def batched(self) -> bool:
        """Whether a single kernel takes whole steps.

        While that kernel is still being compiled, its parts are called one by one instead. They
        give the same result, and are ready sooner.
        """
        return self._can_batch and WHOLE_STEPS not in PENDING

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
        workspace = self._workspace_for(rules.forces)
        course = rules.course[first - rules.first :]
        if self.batched:
            reached: int = advance(
                work=workspace.search,
                subtotal=self._subtotal,
                crowd=crowd,
                moved=moved,
                labels=self._labels,
                peers=self._peers,
                parties=parties,
                party_pulls=workspace.party_pulls,
                box=self._box,
                forces=rules.forces,
                numbers=rules.numbers,
                course=course,
                stop=self._stop,
                first=first,
                last=last,
            )
            return reached

        for step in range(first, last):
            if len(course):
                rules.numbers[:] = course[step - first]
            if self._steps_are_lengthy:
                self._run_interruptibly(self._find_peer_pulls, workspace, crowd, step)
            else:
                self._find_peer_pulls(workspace, crowd, step)
            if self._stop[0]:
                return step
            self._move_agents(workspace, crowd, moved, parties, step)
            crowd = moved
        return last

    def advance_keeping(
        self, crowd: np.ndarray, parties: np.ndarray, rules: Rules, steps: list[int]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Go through `steps` in one call. The stepper must be `batched`, and `rules` must not ramp.

        `crowd` and `parties` are as in `advance`, and stand at the first of the steps.

        Returns:
            The crowds and the parties at the later steps, along a leading axis; fewer if stopped.
        """
        workspace = self._workspace_for(rules.forces)
        crowds = np.empty((len(steps) - 1, *crowd.shape))
        places = np.empty((len(steps) - 1, *parties.shape))
        reached = advance_keeping(
            work=workspace.search,
            subtotal=self._subtotal,
            crowd=crowd,
            labels=self._labels,
            peers=self._peers,
            parties=parties,
            party_pulls=workspace.party_pulls,
            box=self._box,
            forces=rules.forces,
            numbers=rules.numbers,
            course=rules.course,
            stop=self._stop,
            steps=np.array(steps, np.int64),
            crowds=crowds,
            places=places,
        )
        return crowds[:reached], places[:reached]

    def peer_pulls(self, crowd: np.ndarray, forces: motion.Forces) -> np.ndarray:
        """Return how far the voters move each other in one step, as (N_v, d)."""
        any_step = 0  # The step only picks the noise, which is not used here.
        self._run_interruptibly(self._find_peer_pulls, self._workspace_for(forces), crowd, any_step)

        if len(self._labels):
            groups = self._labels[: self._count]
        else:
            groups = np.zeros(self._count, np.int64)
        radius_indices = forces.groups[motion.RADIUS_INDEX, groups].astype(int)
        strengths = forces.groups[motion.MU_VV, groups]
        sums = self._peers[radius_indices, :, np.arange(self._count)]
        return np.asarray(sums * strengths[:, None])

    def _workspace_for(self, forces: motion.Forces) -> _Workspace:
        """Fit the scratch arrays to `forces`, unless they were last fitted to the same."""
        if self._workspace is not None and self._workspace.forces is forces:
            return self._workspace

        dimensions = self._space.dimensions
        rings = max(len(forces.discs), 1)
        distinct_radii = max(len(forces.radii) // rings, 1)
        if len(self._peers) != distinct_radii:
            self._peers = np.zeros((distinct_radii, dimensions, padded(self._count)))

        search = self._search
        if search is not None:
            if rings > 1 and not self._subtotal.size:
                self._subtotal = np.empty_like(search.sums)
            if not forces.least_mass:  # Leave out the row that counts neighbours.
                search = search._replace(sums=search.sums[:dimensions])

        party_count = forces.parties.shape[1]
        party_pulls = np.empty((self._threads, dimensions, party_count), np.int64)
        self._workspace = _Workspace(forces, search, party_pulls)
        return self._workspace

    def _run_interruptibly(self, function: Callable[..., None], *arguments: Any) -> None:
        """Call `function` on another thread, and wait for it.

        Python notices Ctrl+C only outside a kernel. This thread can, and then stops the search.
        """
        with ThreadPoolExecutor(max_workers=1, thread_name_prefix="hkviewer-step") as pool:
            future = pool.submit(function, *arguments)
            try:
                while not wait([future], timeout=0.1).done:
                    pass
            except BaseException:
                try:
                    self._stop[0] = 1
                    wait([future])
                finally:
                    self._stop[0] = 0
                raise
        future.result()

    def _find_peer_pulls(self, workspace: _Workspace, crowd: np.ndarray, step: int) -> None:
        """Fill `_peers` with the voters' pull on each other, and any `_normals` with noise."""

        def prepare_or_draw(part: int, _parts: int) -> None:
            if part == 0:
                self._prepare(workspace, crowd)
            else:
                self._draw_noise(workspace.forces.seed, step)

        run_parallel(prepare_or_draw, parts=2 if self._draws_noise_early else 1)
        if workspace.search is not None:
            self._query(workspace, crowd)

    def _draw_noise(self, seed: int, step: int) -> None:
        for axis, normals in enumerate(self._normals):
            noise.draw_into(normals, seed, noise.VOTER_NOISE, step, axis, gaussian=True)

    def _prepare(self, workspace: _Workspace, crowd: np.ndarray) -> None:
        """Sort the voters for an exact search. On a mesh, work out the whole pull."""
        forces, search, _ = workspace
        if not len(forces.radii):  # No group listens to other voters.
            return

        if search is None:
            self._sum_on_mesh(forces, crowd)
        elif isinstance(search, bins.Line) and len(search.cursors) > 1:  # A row for each thread.
            bins.prepare_in_parallel(search, crowd, self._box, forces.radii)
        else:
            SEARCHES[type(search)].prepare(search, crowd, self._box, forces.radii)

    def _query(self, workspace: _Workspace, crowd: np.ndarray) -> None:
        """Run the prepared search for each ring of each R_vv, and put the sums in `_peers`."""
        forces, search, _ = workspace
        query = SEARCHES[type(search)].query
        threads = self._threads
        discs = forces.discs

        rings_by_radius = forces.radii.reshape(-1, max(len(discs), 1), 2).tolist()
        for radius_index, rings in enumerate(rings_by_radius):
            for ring, (radius, limit) in enumerate(rings):
                run_parallel(query, threads, search, crowd, self._box, radius, limit, self._stop)
                if len(discs):
                    least_mass = forces.least_mass
                    blend(search.sums, self._subtotal, discs, ring, least_mass, part=0, parts=1)
            run_parallel(unsort, threads, search.sums, search.rank, self._peers, radius_index)

    def _sum_on_mesh(self, forces: motion.Forces, crowd: np.ndarray) -> None:
        # Imported here, so that other runs need not load SciPy's FFT.
        from hkviewer.engine.mesh_forces import MeshDisc, mesh_sums

        weights_and_masses = forces.discs.tolist() or [(1.0, 1.0)]  # Or one plain disc.
        rings_by_radius = forces.radii[:, 0].reshape(-1, len(weights_and_masses)).tolist()
        for ring_radii, out in zip(rings_by_radius, self._peers, strict=True):
            discs = tuple(
                MeshDisc(radius, weight, mass)
                for radius, (weight, mass) in zip(ring_radii, weights_and_masses, strict=True)
            )
            mesh_sums(
                space=self._space,
                crowd=crowd,
                count=self._count,
                discs=discs,
                least_mass=forces.least_mass,
                out=out,
                threads=self._threads,
            )

    def _move_agents(
        self,
        workspace: _Workspace,
        crowd: np.ndarray,
        moved: np.ndarray,
        parties: np.ndarray,
        step: int,
    ) -> None:
        """Move the voters into `moved` and the parties in place, once `_peers` is filled."""
        forces, _, party_pulls = workspace
        run_parallel(
            motion.move_voters,
            self._threads,
            crowd,
            moved,
            self._labels,
            self._peers,
            parties,
            party_pulls,
            self._box,
            forces,
            self._normals,
            step,
        )
        motion.move_parties(parties, party_pulls, self._box, forces, step)
