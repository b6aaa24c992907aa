"""A whole `Simulation.step`, against the baselines."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import hkviewer as hk
from benchmarks import baselines
from benchmarks.common import CROWDS, RADIUS, Rows, scenario_of, seconds, side_by_side, voters_of


def _stepper(
    scenario: hk.Scenario, steps: int = 1, threads: int | None = None
) -> Callable[[], None]:
    sim = hk.Simulation(scenario, threads=threads)
    sim.step()

    def step() -> None:
        for _ in range(steps):
            sim.step()

    return step


def _against_floor(voters: np.ndarray, method: str = "exact", noise: float = 0.005) -> str:
    steps, scenario = max(1, 100_000 // len(voters)), scenario_of(voters, method, noise)
    floor = baselines.floor(voters, steps)
    floor()
    base, ours, alone = side_by_side(floor, _stepper(scenario, steps), _stepper(scenario, steps, 1))
    return f"{ours / base:.1f}× ({alone / base:.1f}× on one thread; {1e3 * ours / steps:.3g} ms)"


def steps() -> Rows:
    for count in (2000, 100_000, 1_000_000):
        for crowd in CROWDS:
            yield (
                f"1D exact, {count:,}",
                crowd,
                "times the floor",
                _against_floor(voters_of(crowd, count, 1)),
            )
    worst = voters_of("within 1e-9", 1_000_000, 1)
    yield (
        "1D exact, 1,000,000",
        "two heaps 1e-9 wide, R apart",
        "times the floor",
        _against_floor(worst, noise=0),
    )
    for crowd in CROWDS:
        voters = voters_of(crowd, 131_072, 2)
        scenario = scenario_of(voters)
        works = (
            baselines.all_pairs(voters, RADIUS),
            _stepper(scenario),
            _stepper(scenario, threads=1),
        )
        base, ours, alone = side_by_side(*works, rounds=3)
        measured = f"{base / ours:.0f}× ({base / alone:.0f}× on one thread; {1e3 * ours:.3g} ms)"
        yield "2D exact, 131,072", crowd, "faster than all-pairs", measured
    for crowd in CROWDS:
        voters = voters_of(crowd, 500, 2)
        base, ours = side_by_side(
            baselines.all_pairs(voters, RADIUS), _stepper(scenario_of(voters)), rounds=201
        )
        yield (
            "2D exact, 500",
            crowd,
            "times all-pairs' time",
            f"{ours / base:.2f}× ({1e3 * ours:.2g} ms)",
        )
    for crowd in CROWDS:
        voters = voters_of(crowd, 8192, 2)
        tree, ours = side_by_side(baselines.kd_tree(voters, RADIUS), _stepper(scenario_of(voters)))
        (mesa,) = side_by_side(baselines.mesa_space(voters, RADIUS), rounds=1)
        measured = f"{tree / ours:.0f}× cKDTree, {mesa / ours:,.0f}× Mesa ({1e3 * ours:.2g} ms)"
        yield "2D exact, 8,192", crowd, "faster than the peers", measured
    for crowd in CROWDS:
        yield (
            "2D mesh, 1,000,000",
            crowd,
            "times the floor",
            _against_floor(voters_of(crowd, 1_000_000, 2), "mesh"),
        )


def other_models() -> Rows:
    """A step with each of the other models, as a multiple of a plain step."""
    dividing = {"model.normalise": "neighbours"}
    rings = {"model.influence": [[0.25, 1.0], [0.5, 0.5], [0.75, -0.2], [1.0, 0.3]]}
    hunting = {f"parties.{party}.strategy": "hunter" for party in range(3)}
    changes = (dividing, {"model.influence": "heterophilous"}, rings, hunting)
    yield ()
    yield "times a plain step", "divided by neighbours", "two rings", "four rings", "three Hunters"
    yield ("---",) * 5
    for dimensions, count, method, steps in (
        (1, 2000, "exact", 500),
        (1, 1_000_000, "exact", 2),
        (2, 50_000, "exact", 2),
        (3, 10_000, "exact", 1),
        (2, 1_000_000, "mesh", 2),
        (3, 200_000, "mesh", 1),
    ):
        plain = scenario_of(voters_of("uniform", count, dimensions), method)
        # One poll falls in each timed stretch, and at least one in fifty steps.
        plain = plain.replace({"run.poll_every": min(steps, 50) * plain.run.dt})
        sims = [hk.Simulation(plain.replace(change)) for change in ({}, *changes)]
        works = [partial(sim.step, steps) for sim in sims]
        side_by_side(*works, rounds=2)
        base, *others = side_by_side(*works, rounds=15)
        yield f"{dimensions}D {method}, {count:,}", *(f"{took / base:.2f}×" for took in others)


def seeks() -> Rows:
    """The slowest of 40 jumps within a run that has been played to its end."""
    from hkviewer.playback.snapshot import SnapshotRequest
    from hkviewer.playback.timeline import Timeline

    worst: dict[bool, float] = {}
    for name in hk.preset_names():
        timeline, big = Timeline(hk.load(name)), "million" in name
        timeline.seek(timeline.scenario.steps)
        for step in np.random.default_rng(0).integers(timeline.scenario.steps, size=40).tolist():
            took = seconds(partial(timeline.seek, step)) + seconds(
                partial(timeline.snapshot, SnapshotRequest())
            )
            worst[big] = max(worst.get(big, 0), took)
    for big, took in worst.items():
        yield (
            "slowest seek",
            "the million-voter presets" if big else "all other presets",
            "",
            f"{1e3 * took:.0f} ms",
        )


def growth() -> Rows:
    """A table of its own. Memory is the peak of all allocations while a run is made and stepped."""
    counts = (1000, 10_000, 100_000, 1_000_000)
    yield ()
    yield "a step, uniform voters", *(f"{count:,}" for count in counts)
    yield ("---",) * 5
    for dimensions, method in ((1, "exact"), (2, "exact"), (2, "mesh")):
        cells = []
        for count in counts:
            scenario = scenario_of(voters_of("uniform", count, dimensions), method)
            (took,) = side_by_side(_stepper(scenario), rounds=3 if count > 1e5 else 15)
            tracemalloc.start()
            _stepper(scenario)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            cells.append(f"{1e3 * took:,.4g} ms, {peak / count:.0f} B a voter")
        yield f"{dimensions}D {method}", *cells


def theory() -> Rows:
    for name in ("party-base", "consensus-2d"):
        sim = hk.Simulation(hk.load(name))
        rest, melt = side_by_side(
            partial(hk.equilibrium, sim.scenario), lambda sim=sim: sim.theory().stability.sigma_melt
        )
        yield "an equilibrium; σ_melt", name, "", f"{1e3 * rest:.1f} ms; {1e3 * melt:.0f} ms"
