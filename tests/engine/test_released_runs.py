"""Exact runs keep their bits for ever. Each hash comes from a release, and never changes."""

import hashlib
import json

import pytest

import hkviewer as hk
from tests.helpers import FIXTURES

RUNS = FIXTURES / "runs"
HASHES = json.loads((RUNS / "hashes.json").read_text())


@pytest.mark.filterwarnings("ignore:.*unstable")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", [path.stem for path in sorted(RUNS.glob("*.toml"))])
def test_a_run_ends_on_the_released_bits(name, threads):
    sim = hk.Simulation(hk.load(RUNS / f"{name}.toml"), threads=threads).run()
    bits = sim.voters.astype("<f8").tobytes() + sim.parties.astype("<f8").tobytes()
    assert hashlib.sha256(bits).hexdigest() == HASHES[name]
