"""Times one piece of work in a script. turns.py runs this file on each source tree.

The arguments are the name of a case, and its keywords as JSON. A case prepares and warms up, and
returns the work. An empty line of output then says that it is ready. For each line of input, the
work is done once and its seconds are printed.

A tree may be any commit since release 1.0, so use only the public interface of that release.
"""

import json
import sys
from functools import partial
from pathlib import Path

# Not `benchmarks.common`, which would be the other tree's.
from common import Work, scenario_of, seconds_taken, voters_of

import hkviewer as hk


def step(crowd: str, count: int, dimensions: int, steps: int, method: str = "exact") -> Work:
    sim = hk.Simulation(scenario_of(voters_of(crowd, count, dimensions), method))
    sim.step()

    def take_single_steps() -> None:
        for _ in range(steps):
            sim.step()

    return take_single_steps


def ramp(steps: int) -> Work:
    """Take steps while an event changes two parameters a little at each."""
    event = {"time": 0, "over": 1e5, "set": {"model.sigma_v": 0.1, "model.r_pv": 0.3}}
    scenario = scenario_of(voters_of("uniform", 1000, dimensions=1))
    sim = hk.Simulation(scenario.replace({"run.duration": 1e5, "events": [event]}))
    sim.step(2)
    return partial(sim.step, steps)


def movie(preset: str, folder: str, suffix: str) -> Work:
    """Export a movie into `folder`. The file is named after the source tree's own folder."""
    tree = Path(hk.__file__).parent.parent
    path = str(Path(folder, tree.name + suffix))
    hk.save_movie(hk.load(preset), path, seconds=0.2)
    return partial(hk.save_movie, hk.load(preset), path)


def sweep(preset: str, count: int) -> Work:
    scenario = hk.load(preset).replace({"voters.count": count})
    hk.run_sweep(scenario, {"model.sigma_v": (0, 0.15, 2)})
    return partial(hk.run_sweep, scenario)


CASES = {"step": step, "ramp": ramp, "movie": movie, "sweep": sweep}


def main() -> None:
    prepare = CASES[sys.argv[1]]
    work = prepare(**json.loads(sys.argv[2]))
    print(flush=True)
    for _ in sys.stdin:
        print(seconds_taken(work), flush=True)


if __name__ == "__main__":
    main()
