"""In a child process, a person's strategy can print and read as it can in their own."""

import importlib
import io
import os
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.export.child_messages import pass_on
from hkviewer.export.child_process import run_export_in_child
from hkviewer.export.options import FigureOptions
from hkviewer.export.requests import DataRequest, FigureRequest
from hkviewer.progress import no_progress
from hkviewer.views.requests import usual_view
from tests.helpers import small

LOOKALIKES = '[1, 2]\n[0.5 0.25]\n"quoted"\n{"σ": 1}\n\0\n'
"""Printed text that might be mistaken for the child's own messages."""
CHATTY_MODULE = f"""
import os, sys
print("[imported]")

def chatty(poll, memory, random):
    if not memory:
        memory["spoken"] = True
        print({LOOKALIKES!r}, end="")
        os.write(1, b"[descriptor]\\n")
        print("o" * 300_000)
        print("e" * 300_000, file=sys.stderr)
        print("[" + input("Name? ") + "]", end="")
        sys.stdout.close()
    return poll.position
"""


def played_by(strategy):
    hk.register_strategy("mine", strategy)
    return small(**{"run.duration": 3, "parties.Left.strategy": "mine"})


def export_table(scenario, progress=no_progress):
    run_export_in_child(DataRequest(scenario, Path("a.csv")), progress)


def test_all_that_a_strategy_prints_reaches_the_parent(capsys, monkeypatch, tmp_path):
    (tmp_path / "chatty_strategy.py").write_text(CHATTY_MODULE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.StringIO("typed\n"))
    scenario = played_by(importlib.import_module("chatty_strategy").chatty)
    capsys.readouterr()
    reports = []

    export_table(scenario, lambda done, total: reports.append((done, total)))

    printed = capsys.readouterr()
    assert printed.out == f"[imported]\n{LOOKALIKES}[descriptor]\n{'o' * 300_000}\nName? [typed]"
    assert printed.err == "e" * 300_000 + "\n"
    assert {total for _, total in reports} == {scenario.steps}
    assert Path("a.csv").exists()


def test_input_with_nobody_to_type_is_an_error_of_the_strategy(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    with pytest.raises(hk.InputError, match="EOFError"):
        export_table(played_by(lambda poll, memory, random: input("Where to? ")))
    assert not os.listdir()


def test_a_warning_in_the_child_is_issued_in_the_parent():
    scenario = replace(small(**{"run.duration": 1}), title="\U0003fffd")
    options = FigureOptions(size=(64, 64), view=usual_view(scenario))
    request = FigureRequest(scenario, Path("a.png"), options)
    with pytest.warns(hk.InputWarning, match=r"U\+3FFFD, in the title"):
        run_export_in_child(request, no_progress)


def test_a_stream_that_cannot_hold_a_character_gets_its_escape():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    pass_on("σ = 1".encode(), stream)
    assert stream.buffer.getvalue() == rb"\u03c3 = 1"


def announcing(poll, memory, random):
    print("[polled]")
    return poll.position


def test_a_strategy_prints_during_a_sweep(capsys):
    hk.run_sweep(played_by(announcing), {"model.sigma_v": (0, 0.1, 2)})
    assert "[polled]" in capsys.readouterr().out


def test_a_strategy_prints_during_an_ensemble(capsys):
    hk.ensemble(played_by(announcing), runs=2)
    assert "[polled]" in capsys.readouterr().out


@pytest.mark.parametrize("kind", ["file", "lock"])
def test_a_strategy_that_cannot_be_sent_is_named(kind):
    with open("log.txt", "w", encoding="utf-8") as log:
        unpicklable = log if kind == "file" else threading.Lock()
        scenario = played_by(lambda poll, memory, random: print(unpicklable))
        with pytest.raises(hk.InputError, match=r"a\.csv: the strategy 'mine' cannot be sent"):
            export_table(scenario)
