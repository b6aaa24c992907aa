"""What goes wrong, or cannot be trusted, is said in the window."""

import numpy as np
from PySide6.QtWidgets import QTabWidget

import hkviewer as hk
from hkviewer.gui.export.export_dialog import ExportDialog
from hkviewer.log import read_log
from tests.gui.driver import wait_until
from tests.helpers import small


def test_unstable_steps_are_announced_until_they_are_mended(app):
    d = app(small(events=[{"time": 4, "set": {"model.mu_vp": 150}}]))
    status, row = d.window.status.unstable, d.control_tabs.model.rows["mu_pp"]
    assert d.notice.isVisible() and "time 4" in d.notice.words.text()
    assert "Vote chasing" in d.notice.words.text() and status.text() == "Unstable from t = 4"
    d.window.editor.delete_events((0,))
    d.pause()
    assert not status.isVisible() and not d.notice.isVisible()
    d.type(row.entry, "500")
    assert status.isVisible() and "Urge to stand out" in d.notice.words.text()


def test_restart_forgets_the_future_and_its_coarse_plots(app):
    d = app(small())
    d.pause()
    d.player.seek(30_000)
    d.settle()
    d.key("R")
    wait_until(lambda: d.snapshot.step < 500)
    assert d.snapshot.furthest == d.snapshot.step and d.snapshot.horizon == 500
    assert len(d.snapshot.trace.steps) == d.snapshot.step + 1


def test_the_export_preview_shows_its_error_and_help_opens_the_log(app, monkeypatch):
    d = app(small())
    d.pause()
    monkeypatch.setattr("hkviewer.playback.timeline.Timeline.seek", lambda *_, **__: 1 / 0)
    d.key("Ctrl+E")
    dialog = d.window.findChild(ExportDialog)
    wait_until(lambda: "ZeroDivisionError" in dialog.problem.text())
    dialog.reject()
    d.window.commands["log"].trigger()
    shown = next(
        t for t in d.window.findChildren(QTabWidget) if t.window() is not d.window
    ).currentWidget()
    assert "in <lambda>" in read_log() and "in <lambda>" in shown.toPlainText()


def test_a_large_file_is_read_in_the_background(app):
    large = small().replace({"voters.positions": np.random.default_rng(0).random((40_000, 1))})
    large.save("a.toml")
    d = app()
    d.window.file_actions.open("a.toml")
    assert "Reading a.toml" in d.notice.words.text() and d.scenario == hk.load("party-base")
    wait_until(lambda: d.scenario == large)
    assert d.window.document.path.name == "a.toml" and not d.notice.isVisible()


def test_a_stored_sweep_of_listed_values_resumes_in_the_window(app, tmp_path):
    values = [0.01, 0.02, 0.3]
    hk.run_sweep(small(), {"model.r_vv": values, "model.sigma_v": (0, 0.1, 2)}, output="a.csv")
    path, d = tmp_path / "work" / "a.csv", app()
    whole = path.read_bytes()
    path.write_bytes(b"".join(whole.splitlines(True)[:3]))
    d.window.tools.open_file(path)
    sweep = d.window.tools.sweep_window
    d.click(sweep.start)
    wait_until(lambda: not sweep.background.task)
    assert path.read_bytes() == whole
    assert list(sweep.chart_grid.chart.ticks[0].items()) == list(enumerate(values))
