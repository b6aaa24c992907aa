"""The file through which HDF5 writes keeps its errors for later."""

import errno
import io

import pytest

from hkviewer.files.hdf5_guards import GuardedFile


class FullDisk(io.BytesIO):
    def truncate(self, size):
        raise OSError(errno.ENOSPC, "No space left on device")


def test_a_guarded_file_is_cut_to_length():
    stream = io.BytesIO()
    guarded = GuardedFile(stream)
    guarded.write(b"recording")
    guarded.truncate(6)
    guarded.check()
    assert stream.getvalue() == b"record"


def test_an_error_in_setting_the_length_is_kept_for_the_check():
    guarded = GuardedFile(FullDisk())
    guarded.truncate(6)
    with pytest.raises(OSError, match="No space"):
        guarded.check()
