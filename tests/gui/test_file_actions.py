from pathlib import Path

import pandas as pd
import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication

import hkviewer as hk
from hkviewer.gui.state.recent_files import recent_files
from tests.gui.driver import dialog_of, drop, wait_until
from tests.helpers import (
    FIXTURES,
    ROOT,
    decode,
    eventful,
    in_new_process,
    shown_by,
    small,
    state_of,
)


def test_it_asks_before_discarding_changes_to_ones_own_file(app):
    small().save("mine.toml")
    d = app("mine.toml")
    d.drag("Left", 0.4)
    presets = d.window.presets
    for answer, preset in (("Cancel", None), ("&Discard", "swing-voters")):

        def reply(answer=answer):
            d.click(
                next(b for b in QApplication.activeModalWidget().buttons() if b.text() == answer)
            )

        QTimer.singleShot(20, reply)
        d.click(
            presets.viewport(),
            presets.visualItemRect(presets.items_by_name["swing-voters"]).center(),
        )
        assert d.window.document.preset == preset


def test_dropped_files_open_and_bad_ones_leave_the_run_alone(app):
    d = app()
    Path("bad.toml").write_text("[model]\nr_vv = -1\n")
    drop(d, "bad.toml")
    assert (
        "bad.toml: model.r_vv" in d.notice.words.text() and d.window.document.preset == "party-base"
    )
    drop(d, FIXTURES / "stamp-1.png")
    assert d.scenario == eventful() and d.window.document.path is None
    assert recent_files() == [str(FIXTURES / "stamp-1.png")]


def test_a_run_played_past_its_end_is_saved_whole(app, answers):
    d = app(small())
    d.pause()
    d.player.seek(700)
    d.settle()
    answers.append("a.toml")
    d.key("Ctrl+S")
    assert hk.load("a.toml").steps == 700


def test_a_recording_plays_and_a_change_carries_it_on_live(app):
    hk.save_data(small(), "a.h5", every=1)
    d = app("a.h5")
    d.pause()
    d.scrub(4.5)
    d.key(".")
    wait_until(lambda: d.snapshot.time == 5)
    assert d.player.recording and shown_by(d.snapshot) == state_of(small(), 250)
    d.drag("Left", 0.5)
    assert not d.player.recording and d.scenario.events[0].time == 5


def test_work_is_offered_back_after_a_killed_process(app, answers):
    code = """
import os
from PySide6.QtWidgets import QApplication
from tests.gui.driver import Driver, wait_until
app, d = QApplication([]), Driver()
d.type(d.control_tabs.model.rows["r_vv"].entry, "0.123")
wait_until(d.window.file_actions.autosave.path.exists)
os._exit(9)
"""
    assert in_new_process(code, cwd=ROOT).returncode == 9
    d = app()
    answers.append("&Restore")
    d.window.file_actions.offer_recovery()
    assert "0.123" in d.scenario.to_toml() and d.window.document.modified
    assert (
        not app().window.file_actions.autosave.orphans()
    )  # The work of a living window is no orphan.


def test_the_export_dialog_previews_and_exports_while_the_window_runs(app, answers):
    d = app()
    d.drag("Left", 0.4)
    d.key("Ctrl+E")
    dialog = dialog_of(d)
    wait_until(lambda: not dialog.preview.image.isNull())
    d.key("Down", dialog.theme)
    wait_until(lambda: dialog.preview.image.pixelColor(2, 2).lightness() < 60)
    dialog.seconds.setText("soon")
    wait_until(lambda: "must be a number" in dialog.problem.text())
    dialog.seconds.setText("0.2")
    dialog.picture_size.choose((1280, 720))
    wait_until(dialog.export.isEnabled)
    answers.append("a.mp4")
    d.click(dialog.export)
    assert d.window.exports.jobs.isVisible()
    d.run_on(5)
    wait_until(lambda: not d.window.exports.jobs.busy)
    about, frames = decode("a.mp4")
    assert (about["size"], len(frames)) == ((1280, 720), 6) and hk.load("a.mp4") == d.scenario


def test_cancel_leaves_an_existing_file_untouched(app, answers):
    Path("a.mp4").write_text("old")
    d = app()
    d.key("Ctrl+E")
    answers.append("a.mp4")
    d.click(dialog_of(d).export)
    jobs = d.window.exports.jobs
    wait_until(lambda: jobs.bar.value() > 0)
    d.click(jobs.cancel_button)
    wait_until(lambda: not jobs.busy)
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("a.mp4", "old")]


def test_data_and_the_clipboard(app, answers):
    d = app(small())
    answers.append("a.csv")
    d.window.commands["table"].trigger()
    d.key("Ctrl+C")
    assert QApplication.clipboard().image().size() == d.run_view.size() * 2
    QApplication.clipboard().clear()
    wait_until(lambda: not d.window.exports.jobs.busy)
    assert pd.read_csv("a.csv")["time"].iloc[-1] == 10


def test_a_sweep_fills_in_saves_and_opens_that_very_run(app, answers):
    scenario = small(sweep={"vary": ["model.r_vv=0:0.2:3", "model.sigma_v=0:0.1:2"]})
    d = app(scenario)
    d.key("Ctrl+P")
    window = dialog_of(d)
    d.click(window.start)
    wait_until(lambda: len(window.results) == 6 and window.save.isEnabled())
    answers += ["a.csv", "a.pdf"]
    d.click(window.save)
    d.click(window.export)
    chart = window.chart_grid.chart
    d.click(
        window.chart_grid.viewport(),
        QPoint(round(float(chart.px(0.2))), round(float(chart.py(0.1)))),
    )
    row = pd.read_csv("a.csv").iloc[-1]
    assert (d.scenario.model.r_vv, d.scenario.model.sigma_v, d.scenario.run.seed) == (
        0.2,
        0.1,
        row["seed"],
    )
    assert chart.summary.mean[2, 1] == pytest.approx(row["d_hat"]) and hk.load("a.pdf") == scenario
    other = app()
    drop(other, "a.csv")
    assert len(dialog_of(other).results) == 6
