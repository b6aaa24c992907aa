"""A table that is named in place of a scenario leads to the import."""

from pathlib import Path

import pandas as pd
import pyreadstat
import pytest
import rdata

import hkviewer as hk
from hkviewer.gui import app
from hkviewer.playback import precompile
from tests.helpers import ROOT, in_new_process, small

POLL = pd.DataFrame({"taxes": [1.0, 4.0, 3.0], "crime": [2.0, 5.0, 3.0]})
WRITERS = {
    "poll.csv": POLL.to_csv,
    "POLL.TSV": lambda name: POLL.to_csv(name, sep="\t"),
    "poll.txt": lambda name: POLL.to_csv(name, sep=";", encoding="utf-16"),
    "poll": POLL.to_csv,
    "poll.csv.gz": POLL.to_csv,
    "poll.csv.bz2": POLL.to_csv,
    "poll.csv.xz": POLL.to_csv,
    "poll.zip": POLL.to_csv,
    "poll.xlsx": POLL.to_excel,
    "poll.ods": POLL.to_excel,
    "poll.dta": POLL.to_stata,
    "poll.parquet": POLL.to_parquet,
    "poll.sav": lambda name: pyreadstat.write_sav(POLL, name),
    "poll.por": lambda name: pyreadstat.write_por(POLL, name),
    "poll.rds": lambda name: rdata.write_rds(name, POLL),
    "poll.RData": lambda name: rdata.write_rda(name, {"poll": POLL}),
}


@pytest.fixture(params=WRITERS)
def table(request):
    """The name of a file that holds the poll, in each format in turn."""
    name = request.param
    write = WRITERS[name]
    write(name)
    return name


@pytest.fixture
def opened(monkeypatch, qapp):
    """The tables that the command hands to the window, which is not shown."""
    tables = []

    def run_window(*_, table, **__):
        tables.append(table)

    def compile_nothing(_dimensions):
        return lambda: None  # The function that would stop the compiling.

    monkeypatch.setattr("gc.disable", lambda: None)
    monkeypatch.setattr(precompile, "compile_in_background", compile_nothing)
    monkeypatch.setattr(app, "run", run_window)
    return tables


def test_every_kind_of_table_is_handed_to_the_window(table, opened, cli):
    cli(table)
    assert opened == [Path(table)]


def test_a_table_in_the_home_folder_is_found(opened, cli, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    POLL.to_csv("poll.csv")
    cli("~/poll.csv")
    assert opened == [Path.cwd() / "poll.csv"]


def test_a_preset_wins_over_a_table_of_its_name(opened, cli):
    POLL.to_csv("spoiler")
    cli("spoiler")
    assert opened == [None]


def test_set_is_refused_for_a_table(cli):
    POLL.to_csv("poll.csv")
    assert "hkviewer import" in cli("poll.csv", "--set", "run.seed=2", status=2)


def test_loading_any_kind_of_table_points_to_the_import(table):
    with pytest.raises(hk.InputError, match=rf"{table}: this is a table.*hk\.import_survey"):
        hk.load(table)


def test_any_kind_of_table_is_said_not_to_be_a_talk(table):
    with pytest.raises(hk.InputError, match=rf"{table}: this is not a talk"):
        hk.load_talk(table)


@pytest.mark.parametrize("command", ["run", "theory", "ensemble"])
def test_a_command_that_needs_a_scenario_points_to_the_import(command, cli):
    POLL.to_csv("poll.csv")
    assert "hkviewer import" in cli(command, "poll.csv", status=2)


def test_a_faulty_scenario_with_a_tables_suffix_keeps_its_own_error():
    Path("mine.txt").write_text(small().to_toml() + "\nseed = 1,5\n")
    with pytest.raises(hk.InputError, match="TOML"):
        hk.load("mine.txt")


def test_the_window_starts_with_the_tables_columns_in_the_import():
    POLL.to_csv("poll.csv", index=False)
    path = str(Path("poll.csv").absolute())
    code = f"""
from PySide6.QtCore import QTimer
from hkviewer.cli import main
from hkviewer.gui import app
from hkviewer.gui.survey.import_dialog import ImportDialog
class Watched(app.MainWindow):
    def show(self):
        super().show()
        self.watch = QTimer(self, interval=20, timeout=self.look)
        self.watch.start()
    def look(self):
        dialog = self.findChild(ImportDialog)
        if dialog and dialog.questions.isVisible():
            self.watch.stop()
            print(dialog.survey.path.name)
            dialog.close()
            self.close()
app.MainWindow = Watched
raise SystemExit(main([{path!r}]))
"""
    done = in_new_process(code, cwd=ROOT)
    assert (done.returncode, done.stdout) == (0, "poll.csv\n"), done.stderr
