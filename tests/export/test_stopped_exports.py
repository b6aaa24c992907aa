"""An export that is cancelled, or that fails, leaves the folder as it was."""

from functools import partial
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.export.pictures import SHORT
from tests.helpers import eventful, full_disk, small

pytestmark = pytest.mark.usefixtures("qapp")

save_short_movie = partial(hk.save_movie, **SHORT)


def folder_contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture(params=["a.mp4", "a.gif", "a.png"])
def existing_movie(request):
    """The name of a movie that has been exported already."""
    save_short_movie(small(), request.param)
    return request.param


def test_a_cancelled_movie_leaves_existing_files_untouched(existing_movie):
    def cancel(done, total):
        if done == 3:
            raise Cancelled

    before = folder_contents()
    with pytest.raises(Cancelled):
        save_short_movie(eventful(), existing_movie, progress=cancel)
    assert folder_contents() == before


def test_a_full_disk_leaves_existing_files_untouched(existing_movie):
    before = folder_contents()
    with full_disk(4000), pytest.raises(hk.InputError, match="cannot write"):
        save_short_movie(eventful(), existing_movie)
    assert folder_contents() == before


@pytest.mark.parametrize("kind", [BrokenPipeError, FileNotFoundError])
@pytest.mark.parametrize(
    ("save", "name"),
    [
        (save_short_movie, "a.mp4"),
        (save_short_movie, "a.gif"),
        (save_short_movie, "a.png"),
        (hk.save_data, "a.csv"),
        (hk.save_data, "a.h5"),
    ],
)
def test_an_error_of_the_progress_callback_comes_out_as_it_is(save, name, kind):
    def progress(done, total):
        if done >= 3:
            raise kind

    with pytest.raises(kind):
        save(small(), name, progress=progress)
    assert not list(Path().iterdir())
