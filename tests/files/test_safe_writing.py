"""Writing a file harms no other, and leaves nothing behind."""

import os
import subprocess
import time
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.storage import replacing
from tests.helpers import COMMAND, eventful, full_disk, small

DAY = 86_400


@pytest.mark.parametrize("name", ["a.csv", "a.h5"])
def test_a_full_disk_harms_no_file(name):
    hk.save_data(small(), name, every=5)
    before = Path(name).read_bytes()
    with full_disk(20_000), pytest.raises(hk.InputError, match="cannot write"):
        hk.save_data(small(), name)
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_replacing_a_file_keeps_its_permissions():
    Path("a.csv").touch(mode=0o600)
    hk.save_data(eventful(), "a.csv")
    assert Path("a.csv").stat().st_mode & 0o777 == 0o600


def unfinished_frames():
    return list(Path().glob(".hkviewer-*/*.png"))


def make_old_file(name, seconds_ago):
    Path(name).touch()
    then = time.time() - seconds_ago
    os.utime(name, (then, then))


def test_an_exports_scratch_files_are_removed_only_once_it_has_been_killed():
    with subprocess.Popen([*COMMAND, "movie", "party-base", "-o", "a.png"]) as process:
        while process.poll() is None and not unfinished_frames():
            time.sleep(0.01)
        small().save("meanwhile.toml")
        assert unfinished_frames()
        process.kill()

    make_old_file(".hkviewer-0123abcd.mp4", seconds_ago=2 * DAY)
    make_old_file(".hkviewer-mine", seconds_ago=10**7)  # It is not named as our files are.
    with replacing("b.txt") as temporary:
        temporary.touch()
    assert sorted(os.listdir()) == [".hkviewer-mine", "b.txt", "meanwhile.toml"]
