"""Work that the window keeps by itself expires after thirty days."""

import random

import pytest

from hkviewer.folders import state_folder
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.expiry import DAY
from hkviewer.gui.state.kept_work import Kind
from hkviewer.gui.state.recent_files import recent_files, remember
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.store import SweepStore
from tests.gui.kept import ONE_RUN, old_run, old_sweep, poll
from tests.helpers import small


def test_a_changed_run_expires_after_thirty_days(clock):
    path = kept_work.put_aside(small())
    remember(path)

    clock.pass_days(29)
    assert path.exists()

    clock.pass_days(1)
    assert not path.exists()
    assert recent_files() == []


def test_a_clock_that_is_wrong_for_a_while_neither_deletes_work_nor_keeps_it_for_good(clock):
    for seed in range(8):
        clock_error = random.Random(seed).uniform(60, 9000) * DAY
        if seed % 2:
            clock_error = -clock_error
        kept_work.clear_up()
        before = kept_work.put_aside(small())

        clock.seconds += clock_error
        clock.pass_days(2)
        meanwhile = kept_work.put_aside(small())

        clock.seconds -= clock_error
        clock.pass_days(7)
        assert before.exists(), seed
        assert meanwhile.exists(), seed

        clock.pass_days(25)
        assert not kept_work.kept_items(), seed


def test_someone_who_comes_rarely_gets_grace_only_once(clock):
    path = kept_work.put_aside(small())

    clock.seconds += 40 * DAY
    assert len(kept_work.clear_up()) == 1

    clock.seconds += 40 * DAY
    kept_work.clear_up()
    assert not path.exists()


@pytest.mark.parametrize("damage", ["", "\0\xff[", '[played]\nrun.toml="{\\"expires\\": \\"x\\"}"'])
def test_work_without_a_readable_term_never_expires(clock, damage):
    path = old_run()
    (state_folder() / "kept.ini").write_text(damage)
    clock.pass_days(40)
    assert path.exists()


def test_a_sweep_expires_with_its_scenario_but_not_while_it_runs(clock):
    table = old_sweep()
    kept_work.start_term(table, small())

    with SweepStore(Sweep(small(sweep=ONE_RUN)), table).locked():
        clock.pass_days(31)
        assert table.exists()

    clock.pass_days(1)
    assert list(Kind.SWEEP.folder.iterdir()) == []


def test_what_a_killed_process_left_half_written_is_removed():
    scratch = Kind.UNSAVED_SCENARIO.folder / ".hkviewer-0123abcd"
    scratch.mkdir(parents=True)
    poll().save(scratch / "0.toml")
    kept_work.clear_up()
    assert not scratch.exists()
