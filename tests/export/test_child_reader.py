"""The parent's reading of an export's child process, which the window and scripts share."""

import base64
import pickle

import pytest

import hkviewer as hk
from hkviewer.export.child_messages import (
    _MARK,
    ChildReader,
    InputWanted,
    ProgressMade,
    Refused,
    Warned,
)


def line_with(message):
    return _MARK + base64.b64encode(pickle.dumps(message)) + b"\n"


@pytest.fixture
def calls():
    return []


@pytest.fixture
def reader(calls):
    return ChildReader(
        on_progress=lambda done, total: calls.append(("progress", done, total)),
        on_warning=lambda text: calls.append(("warning", text)),
        read_input=lambda: "typed\n",
        write_to_child=lambda data: calls.append(("answer", pickle.loads(data))),
    )


@pytest.mark.parametrize(
    ("message", "call"),
    [
        (ProgressMade(1, 4), ("progress", 1, 4)),
        (Warned("Careful."), ("warning", "Careful.")),
        (InputWanted(), ("answer", "typed\n")),
    ],
)
def test_a_message_reaches_its_callback(reader, calls, message, call):
    reader.take_output_line(line_with(message))
    assert calls == [call]


def test_a_refusal_is_kept(reader):
    reader.take_output_line(line_with(Refused(hk.InputError("is wrong", key="fps"))))
    assert reader.refusal.key == "fps"


def test_half_a_message_is_dropped_but_the_text_before_it_is_printed(reader, calls, capsys):
    whole = line_with(ProgressMade(1, 4))
    reader.take_output_line(b"printed" + whole[: len(whole) // 2])
    assert not calls
    assert capsys.readouterr().out == "printed"
