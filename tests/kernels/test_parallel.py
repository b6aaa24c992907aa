"""Sharing work among threads."""

import pytest

from hkviewer.kernels.parallel import run_parallel


def test_an_error_in_one_part_waits_for_the_others():
    done = []

    def fail_in_part_zero(part, _parts):
        done.append(1 / part)

    with pytest.raises(ZeroDivisionError):
        run_parallel(fail_in_part_zero, 4)
    assert len(done) == 3
