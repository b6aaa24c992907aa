"""The window tells a table, which it imports, from the files that it opens itself."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

from hkviewer.files.file_kinds import is_table
from tests.helpers import FIXTURES, small

POLL = "taxes,crime\n1,2\n4,5\n3,3\n"
TABLES = {
    "POLL.CSV": POLL.encode(),
    "poll.txt": POLL.encode("utf-16"),
    "poll.data": POLL.encode(),
    "poll": POLL.replace(",", "\t").encode(),
    "one column.csv": b"taxes\n1\n2\n",
    "scale.csv": b"taxes=1 to 5,crime\n1,2\n",
    "poll.csv.gz": gzip.compress(POLL.encode(), mtime=0),
    "empty.sav": b"",
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_recognised(name):
    Path(name).write_bytes(TABLES[name])
    assert is_table(Path(name))


def test_a_table_in_a_binary_format_is_recognised_without_its_suffix():
    pd.DataFrame({"taxes": [1, 2]}).to_stata("download", version=118)
    assert is_table(Path("download"))


@pytest.mark.parametrize("name", ["mine.txt", "mine.dat", "mine", "mine.toml"])
def test_a_scenario_is_no_table_whatever_its_name(name):
    Path(name).write_text("# Notes, first\n\n" + small().to_toml())
    assert not is_table(Path(name))


@pytest.mark.parametrize("name", ["stamp-1.png", "recording-1.h5", "talk-1.toml"])
def test_what_hkviewer_writes_is_no_table(name):
    assert not is_table(FIXTURES / name)
