"""Work to time, with only the interface of release 1.0. `turns.py` runs this file in each tree."""

import json
import sys
from collections.abc import Callable
from functools import partial

from common import scenario_of, seconds, voters_of

import hkviewer as hk

Work = Callable[[], object]


def step(crowd: str, count: int, dimensions: int, steps: int, method: str = "exact") -> Work:
    sim = hk.Simulation(scenario_of(voters_of(crowd, count, dimensions), method))
    sim.step()
    return lambda: [sim.step() for _ in range(steps)]


def ramp(steps: int) -> Work:
    event = {"time": 0, "over": 1e5, "set": {"model.sigma_v": 0.1, "model.r_pv": 0.3}}
    scenario = scenario_of(voters_of("uniform", 1000, 1))
    sim = hk.Simulation(scenario.replace({"run.duration": 1e5, "events": [event]}))
    sim.step(2)
    return partial(sim.step, steps)


def movie(preset: str, path: str) -> Work:
    """The file's name gets the name of the tree's folder in place of {}."""
    path = path.format(hk.__file__.replace("\\", "/").split("/")[-3])
    hk.save_movie(hk.load(preset), path, seconds=0.2)
    return partial(hk.save_movie, hk.load(preset), path)


def sweep(preset: str, count: int) -> Work:
    scenario = hk.load(preset).replace({"voters.count": count})
    hk.run_sweep(scenario, {"model.sigma_v": (0, 0.15, 2)})
    return partial(hk.run_sweep, scenario)


if __name__ == "__main__":
    name, *arguments = json.loads(sys.argv[1])
    work = globals()[name](*arguments)
    print(flush=True)
    for _ in sys.stdin:
        print(seconds(work), flush=True)
