"""A damaged table gives an InputError or a result, and never a crash."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from tests.files.survey.samples import SCALE, WRITERS, save_sample, write_spss
from tests.helpers import damaged

SEED_THAT_CRASHES_PYREADSTAT = 234


@settings(max_examples=250)
@given(st.sampled_from(list(WRITERS)), st.integers(0, 2**32))
def test_a_damaged_table_gives_our_own_error_or_a_result(name, seed):
    if not Path(name).exists():  # All examples share one folder.
        save_sample(name)
    damaged_name = f"x{name}"
    Path(damaged_name).write_bytes(damaged(Path(name).read_bytes(), seed))

    try:
        report = hk.import_survey(damaged_name, SCALE, weight="wt").report
    except hk.InputError as error:
        assert str(error).startswith(f"{damaged_name}: ")
    else:
        assert 0 <= report.means["lr"] <= 10


def test_a_header_that_crashes_the_spss_reader_is_only_an_error():
    path = Path("a.sav")
    write_spss(path)
    path.write_bytes(damaged(path.read_bytes(), SEED_THAT_CRASHES_PYREADSTAT))
    with pytest.raises(hk.InputError, match="damaged"):
        hk.import_survey("a.sav", SCALE)
