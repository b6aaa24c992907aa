"""The speed of `Simulation.step`: against the baselines, by size and by model. Also of theory.

The time of a step is left out wherever the table of waits has it.
"""

import tracemalloc
from functools import partial

import numpy as np

import hkviewer as hk
from benchmarks import baselines
from benchmarks.command_line import print_header, print_row
from benchmarks.common import CROWDS, RADIUS, Work, median_seconds, scenario_of, voters_of
from benchmarks.waits import STEP_CASES
from hkviewer.scenario.base import MESH_MIN_VOTERS

OTHER_MODELS = {
    "divided by neighbours": {"model.normalise": "neighbours"},
    "two rings": {"model.influence": "heterophilous"},
    "four rings": {"model.influence": [[0.25, 1.0], [0.5, 0.5], [0.75, -0.2], [1.0, 0.3]]},
    "three Hunters": {f"parties.{party}.strategy": "hunter" for party in range(3)},
}
GROWTH_COUNTS = (1000, 10_000, 100_000, 1_000_000)
GROWTH_METHODS = ((1, "exact"), (2, "exact"), (2, "mesh"))


def _stepper(scenario: hk.Scenario, steps: int = 1, threads: int | None = None) -> Work:
    """Return work that takes `steps` single steps of a simulation that has been warmed up."""
    sim = hk.Simulation(scenario, threads=threads)
    sim.step()

    def work() -> None:
        for _ in range(steps):
            sim.step()

    return work


def steps() -> None:
    _against_the_floor()
    _against_all_pairs()
    _against_the_peers()


def _against_the_floor() -> None:
    print_header("a step", "crowd", "times as long as the floor", "the same on one thread")
    for count in (2000, 100_000, 1_000_000):
        for crowd in CROWDS:
            _print_floor_row(f"1D exact, {count:,}", crowd, voters_of(crowd, count, dimensions=1))

    heaps = _two_heaps(1_000_000)
    crowd = "two heaps 1e-9 wide, R_vv apart"
    _print_floor_row("1D exact, 1,000,000", crowd, heaps, noise=0, with_time=True)

    for crowd in CROWDS:
        voters = voters_of(crowd, 1_000_000, dimensions=2)
        _print_floor_row("2D mesh, 1,000,000", crowd, voters, method="mesh")


def _two_heaps(count: int) -> np.ndarray:
    """Return a worst case in 1D: every voter has half the crowd on the rim of its radius."""
    random = np.random.default_rng(0)
    heap_of_voter = random.integers(0, 2, (count, 1))
    return 0.3 + RADIUS * heap_of_voter + 1e-9 * random.random((count, 1))


def _print_floor_row(
    title: str,
    crowd: str,
    voters: np.ndarray,
    *,
    method: str = "exact",
    noise: float = 0.005,
    with_time: bool = False,
) -> None:
    step_count = max(1, 100_000 // len(voters))
    scenario = scenario_of(voters, method, noise)
    floor, ours, one_thread = median_seconds(
        baselines.floor(voters, step_count),
        _stepper(scenario, step_count),
        _stepper(scenario, step_count, threads=1),
    )
    ratio = f"{ours / floor:.1f}×"
    if with_time:
        ratio += f" ({1e3 * ours / step_count:.3g} ms)"
    print_row(title, crowd, ratio, f"{one_thread / floor:.1f}×")


def _against_all_pairs() -> None:
    print_header("a step", "crowd", "compared with all-pairs")
    for crowd in CROWDS:
        voters = voters_of(crowd, 131_072, dimensions=2)
        scenario = scenario_of(voters)
        all_pairs, ours, one_thread = median_seconds(
            baselines.all_pairs(voters, RADIUS),
            _stepper(scenario),
            _stepper(scenario, threads=1),
            rounds=3,
        )
        compared = f"{all_pairs / ours:.0f}× as fast ({all_pairs / one_thread:.0f}× on one thread)"
        print_row("2D exact, 131,072", crowd, compared)

    for crowd in CROWDS:
        voters = voters_of(crowd, 500, dimensions=2)
        all_pairs, ours = median_seconds(
            baselines.all_pairs(voters, RADIUS), _stepper(scenario_of(voters)), rounds=201
        )
        print_row("2D exact, 500", crowd, f"{ours / all_pairs:.2f}× as long")


def _against_the_peers() -> None:
    print_header("a step", "crowd", "time", "times as fast as cKDTree", "times as fast as Mesa")
    for crowd in CROWDS:
        voters = voters_of(crowd, 8192, dimensions=2)
        kd_tree, ours = median_seconds(
            baselines.kd_tree(voters, RADIUS), _stepper(scenario_of(voters))
        )
        (mesa,) = median_seconds(baselines.mesa_space(voters, RADIUS), rounds=1)
        time = f"{1e3 * ours:.2g} ms"
        print_row("2D exact, 8,192", crowd, time, f"{kd_tree / ours:.0f}×", f"{mesa / ours:,.0f}×")


def other_models() -> None:
    """Print the time of a step with each of the other models, as a multiple of a plain step."""
    print_header("times as long as a plain step", *OTHER_MODELS)
    _print_models_row(dimensions=1, count=2000, method="exact", step_count=500)
    _print_models_row(dimensions=1, count=1_000_000, method="exact", step_count=2)
    _print_models_row(dimensions=2, count=50_000, method="exact", step_count=2)
    _print_models_row(dimensions=3, count=10_000, method="exact", step_count=1)
    _print_models_row(dimensions=2, count=1_000_000, method="mesh", step_count=2)
    _print_models_row(dimensions=3, count=200_000, method="mesh", step_count=1)


def _print_models_row(dimensions: int, count: int, method: str, step_count: int) -> None:
    plain = scenario_of(voters_of("uniform", count, dimensions), method)
    # One poll falls in each timed stretch, and at least one in fifty steps.
    plain = plain.replace({"run.poll_every": min(step_count, 50) * plain.run.dt})
    variants = [plain.replace(changes) for changes in OTHER_MODELS.values()]
    works = [partial(hk.Simulation(scenario).step, step_count) for scenario in [plain, *variants]]

    median_seconds(*works, rounds=2)  # Warm up.
    plain_seconds, *variant_seconds = median_seconds(*works, rounds=15)

    ratios = [f"{seconds / plain_seconds:.2f}×" for seconds in variant_seconds]
    print_row(f"{dimensions}D {method}, {count:,}", *ratios)


def growth() -> None:
    """Print how the time of a step and the engine's memory grow with the number of voters."""
    counts = [f"{count:,}" for count in GROWTH_COUNTS]
    for title, cell_for in (("time of a step", _time_cell), ("bytes a voter", _memory_cell)):
        print_header(title, *counts)
        for dimensions, method in GROWTH_METHODS:
            cells = [cell_for(dimensions, method, count) for count in GROWTH_COUNTS]
            print_row(f"{dimensions}D {method}", *cells)


def _too_few_for_the_mesh(dimensions: int, method: str, count: int) -> bool:
    return method == "mesh" and count < MESH_MIN_VOTERS[dimensions]


def _time_cell(dimensions: int, method: str, count: int) -> str:
    if _too_few_for_the_mesh(dimensions, method, count):
        return "as exact"
    for case in STEP_CASES:
        if (case.dimensions, case.method, case.count) == (dimensions, method, count):
            return "see Waits"

    scenario = scenario_of(voters_of("uniform", count, dimensions), method)
    rounds = 3 if count > 100_000 else 15
    (seconds,) = median_seconds(_stepper(scenario), rounds=rounds)
    return f"{1e3 * seconds:,.4g} ms"


def _memory_cell(dimensions: int, method: str, count: int) -> str:
    """Measure the peak of all allocations while a simulation is made and takes one step."""
    if _too_few_for_the_mesh(dimensions, method, count):
        return "as exact"

    scenario = scenario_of(voters_of("uniform", count, dimensions), method)
    hk.Simulation(scenario).step()  # Loading the kernels must not count.
    tracemalloc.start()
    hk.Simulation(scenario).step()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{peak_bytes / count:.0f}"


def _melting_noise(sim: hk.Simulation) -> float | None:
    return sim.theory().stability.sigma_melt


def theory() -> None:
    print_header("preset", "an equilibrium", "σ_melt")
    for preset in ("party-base", "consensus-2d"):
        sim = hk.Simulation(hk.load(preset))
        equilibrium, melting = median_seconds(
            partial(hk.equilibrium, sim.scenario), partial(_melting_noise, sim)
        )
        print_row(f"`{preset}`", f"{1e3 * equilibrium:.1f} ms", f"{1e3 * melting:.0f} ms")
