"""What the window does with all that an export's process prints, asks and warns of."""

from dataclasses import replace
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.export.options import FigureOptions
from hkviewer.export.requests import DataRequest, FigureRequest
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.views.requests import usual_view
from tests.gui.driver import wait_until
from tests.helpers import small


@pytest.fixture
def queue(qtbot):
    jobs = ExportQueue()
    qtbot.addWidget(jobs)
    yield jobs
    jobs.shut_down()


def table_played_by(strategy):
    hk.register_strategy("mine", strategy)
    scenario = small(**{"run.duration": 3, "parties.Left.strategy": "mine"})
    return DataRequest(scenario, Path("a.csv").absolute())


def test_what_a_strategy_prints_reaches_the_console(queue, capsys):
    def chatty(poll, memory, random):
        import os

        if not memory:
            memory["spoken"] = True
            print('[0.5 0.25]\n"quoted"')
            os.write(1, b"[no line end")
            os.write(2, b"nor here")
        return poll.position

    queue.submit(table_played_by(chatty))
    wait_until(lambda: not queue.busy)
    assert capsys.readouterr() == ('[0.5 0.25]\n"quoted"\n[no line end', "nor here")
    assert queue.bar.value() > 0
    assert Path("a.csv").exists()


def test_a_strategy_that_asks_for_input_fails_instead_of_waiting(queue):
    failures = []
    queue.failed.connect(failures.append)
    queue.submit(table_played_by(lambda poll, memory, random: input("Where to? ")))
    wait_until(lambda: not queue.busy)
    assert "EOFError" in failures[0]


def test_a_process_that_cannot_start_fails_its_export(queue, monkeypatch):
    missing_program = str(Path("no-such-python").absolute())
    monkeypatch.setattr("hkviewer.gui.export.job_queue.CHILD_COMMAND", [missing_program])
    failures = []
    queue.failed.connect(failures.append)
    queue.submit(DataRequest(small(), Path("a.csv").absolute()))
    wait_until(lambda: not queue.busy)
    assert len(failures) == 1
    assert failures[0].startswith("The export could not start")


def test_a_warning_is_shown_when_the_export_is_done(app):
    driver = app(small())
    driver.pause()
    scenario = replace(small(**{"run.duration": 1}), title="\U0003fffd")
    options = FigureOptions(size=(64, 64), view=usual_view(scenario))
    jobs = driver.window.exports.jobs
    jobs.submit(FigureRequest(scenario, Path("a.png").absolute(), options))
    wait_until(lambda: not jobs.busy)
    assert "a.png. No font on this computer has U+3FFFD" in driver.notice.message_label.text()
