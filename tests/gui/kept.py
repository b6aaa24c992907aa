"""What the tests of kept work share. Kept work is what the window stores without being asked."""

import os
import shutil
import time
from pathlib import Path

import hkviewer as hk
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.expiry import DAY
from hkviewer.gui.state.kept_work import Kind
from tests.gui.driver import wait_until
from tests.helpers import FIXTURES

ONE_RUN = {"vary": ["model.r_vv=0.1"]}
"""The settings of the smallest possible sweep."""


class Clock:
    def __init__(self):
        self.seconds = time.time()

    def pass_days(self, days):
        """Let the days pass, with hkviewer running on each of them."""
        for _ in range(days):
            self.seconds += DAY
            kept_work.clear_up()


def poll(**changes):
    """Return a scenario that holds four respondents' answers."""
    scenario = hk.import_survey([1, 2, 2, 5], {"Taxes": (1, 5)}).scenario
    return scenario.replace({"run.duration": 1, "title": "Poll", **changes})


def left_by_a_release(kind, source, name):
    """Put a copy of the file `source` among the kept work, dated a year ago and with no term.

    A term is the record of when a piece of kept work expires.
    """
    kind.folder.mkdir(parents=True, exist_ok=True)
    path = Path(shutil.copy(source, kind.folder / name))
    a_year_ago = time.time() - 365 * DAY
    os.utime(path, (a_year_ago, a_year_ago))
    return path


def old_run():
    return left_by_a_release(Kind.CHANGED_RUN, FIXTURES / "scenario-1-view.toml", "run.toml")


def old_sweep():
    """Leave a sweep's table and its scenario among the kept work, and return the table's path."""
    left_by_a_release(Kind.SWEEP, FIXTURES / "sweep-1.sweep.toml", "v1.sweep.toml")
    return left_by_a_release(Kind.SWEEP, FIXTURES / "sweep-1.csv", "v1.csv")


def review(driver):
    """Have the window look through the kept work, and ask what it has to ask about it."""
    driver.window.housekeeper.review()
    wait_until(lambda: not driver.window.housekeeper.busy)
