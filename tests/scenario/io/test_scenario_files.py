"""A scenario that is saved reads back the same, and a failed save does no harm."""

from pathlib import Path

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import ODD_NAMES, eventful, full_disk


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_saved_by_notepad_open(encoding):
    scenario = eventful(title="Grüne 党")
    windows_text = scenario.to_toml().replace("\n", "\r\n")
    Path("a.toml").write_bytes(windows_text.encode(encoding))
    assert hk.load("a.toml") == scenario


@pytest.mark.parametrize("name", [*ODD_NAMES, 'a "b" \\ c', "Dr. No"])
def test_saving_keeps_everything(name):
    positions = np.random.default_rng(0).random((40, 2))
    scenario = eventful(**{"parties.Left.name": name}).replace({"voters.positions": positions})
    scenario.save("a.toml")
    assert hk.load("a.toml") == scenario
    assert name in hk.Simulation(scenario).run().party_names


def test_a_failed_save_leaves_the_old_file():
    Path("a.toml").write_text("old")
    scenario = eventful()
    with full_disk(100), pytest.raises(hk.InputError, match=r"a\.toml: cannot write"):
        scenario.save("a.toml")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.toml", "old")]
