import json
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from tests.helpers import FIXTURES, ODD_NAMES, damaged

CLEAN = "town,lr,wt\nKöln,1,1.5\nOslo,4,0.5\nBern,99,1\nRiga,10,2\nPisa,,1\nGent,0,1\n"
SCALE = {"lr": (0, 10)}
FRAME = pd.DataFrame(
    {
        "town": ["Köln", "Oslo", "Bern", "Riga", "Pisa", "Gent"],
        "lr": [1, 4, 99, 10, None, 0],
        "wt": [1.5, 0.5, 1, 2, 1, 1],
    }
)
PARTIES = pd.DataFrame({"name": ODD_NAMES, "lr": [4, 0, None], "land": "Here"})
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def text(content, encoding="utf-8"):
    return lambda path: path.write_bytes(content.encode(encoding))


def workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["this study"]}).to_excel(book, sheet_name="Notes")
        FRAME.to_excel(book, sheet_name="Data", startrow=2)


def spss(path):
    import pyreadstat

    pyreadstat.write_sav(FRAME, str(path), variable_value_labels={"lr": {0: "Left", 99: "Refused"}})


def zipped(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("study/codebook.csv", "name,meaning\n" + "lr,left to right\n" * 20)
        archive.writestr("__MACOSX/._data.csv", b"\0" * 900)
        archive.writestr("../study/data.csv", CLEAN)


def old_workbook(path):
    import xlwt

    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for row, cells in enumerate([FRAME.columns, *FRAME.astype(object).fillna("").values]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def portable(path):
    import pyreadstat

    pyreadstat.write_por(FRAME[["lr", "wt"]], str(path))


def fixture(path):
    """Written by R 4.2."""
    path.write_bytes((FIXTURES / f"survey{path.suffix}").read_bytes())


SAVED = {
    "clean.csv": text(CLEAN),
    "bom.csv": text(CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
    "mac.csv": text(CLEAN.replace("\n", "\r")),
    "excel.csv": text("Enquête;;\n;;\n" + EUROPEAN.replace("lr", " LR ") + ";;\n", "cp1252"),
    "declared.csv": text("sep=;\n" + EUROPEAN),
    "tabs.txt": text(CLEAN.replace(",,", ",NA,").replace("99", "−9").replace(",", "\t"), "utf-16"),
    "quoted.csv": text(
        CLEAN.replace("town,lr,wt", "'town','lr','wt'").replace("Oslo", '"Oslo,\nNO"')
    ),
    "labels.csv": text(
        CLEAN.replace(",99", ",99. Don't know")
        .replace(",10", ",10 - Right")
        .replace("t,0", "t,(0) Left")
    ),
    "book.xlsx": workbook,
    "old.dta": lambda path: FRAME.to_stata(
        path, version=114, value_labels={"lr": {0: "Trés à gauche"}}
    ),
    "new.dta": lambda path: FRAME.to_stata(path, version=118),
    "spss.sav": spss,
    "spss.por": portable,
    "book.xls": old_workbook,
    "book.ods": workbook,
    "archive.zip": zipped,
    "data.csv.gz": lambda path: FRAME.to_csv(path, index=False),
    "data.dta.xz": lambda path: FRAME.to_stata(path, version=118),
    "data.parquet": lambda path: FRAME.to_parquet(path),
    "r.rds": fixture,
    "r.RData": fixture,
}


def start(imported):
    return hk.Simulation(imported.scenario)


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_reads_the_same(name):
    SAVED[name](Path(name))
    imported = hk.import_survey(name, SCALE, weight="wt")
    assert (imported.report.rows_used, imported.report.dropped) == (
        4,
        {"blank or NA": 1, "off the scale": 1},
    )
    assert imported.report.means == pytest.approx({"lr": 4.7})
    assert imported.scenario.voters == hk.import_survey(FRAME, SCALE, weight="wt").scenario.voters
    assert start(imported).voters.mean() * 11 - 0.5 == pytest.approx(4.7, abs=0.03)


def test_voters_and_parties_with_the_same_value_land_on_the_same_spot():
    for ends, spots in (((0, 10), [1.5, 4.5, 10.5, 0.5]), ((10, 0), [9.5, 6.5, 0.5, 10.5])):
        imported = hk.import_survey(
            FRAME, {"lr": ends}, spread=False, parties=PARTIES, party_name="name"
        )
        sim = start(imported)
        assert sim.voters[:, 0] * 11 == pytest.approx(spots)
        assert sim.parties.tolist() == sim.voters[[1, 3]].tolist()
        assert (sim.party_names, imported.report.parties_dropped) == (ODD_NAMES[:2], 1)
        assert imported.scenario.space.boundary == "reflective"


def test_coarse_answers_fill_their_bins_and_fine_ones_stay_put():
    coarse = start(hk.import_survey(np.repeat([1, 7, 7], 400), {"x": (1, 7)})).voters
    assert np.histogram(coarse, 7, (0, 1))[0].tolist() == [400, 0, 0, 0, 0, 0, 800]
    assert len(np.unique(coarse)) == 1200
    fine = np.random.default_rng(0).uniform(-1, 1, (50, 2))
    imported = hk.import_survey(fine, {"a": (-1, 1), "b": (-1, 1)})
    assert start(imported).voters == pytest.approx(
        (fine + 1) / 2
    ) and imported.scenario.space.axes == ("a", "b")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("lr", "lrs"), {}, "no column 'lr'. Did you mean 'lrs'"),
        ("lr,x\n77,1\n88,1\n", {}, "no usable row. Dropped: 2 off the scale (77, 88)"),
        ("lr,x\n", {}, "no usable row"),
        ("", {}, "empty"),
        ("lr,lr\n1,2\n", {}, "ambiguous"),
        ("lr,wt\n1,1\n2,1,5\n", {}, "line 3 has 3 cells"),
        ('lr,wt\n1,"1,234"\n', {"weight": "wt"}, "decimals or thousands"),
        (
            CLEAN,
            {"parties": PARTIES, "party_name": "name", "party_filter": {"land": "Hear"}},
            "Did you mean 'Here'",
        ),
        (CLEAN, {"parties": {"n": range(65), "lr": [5] * 65}, "party_name": "n"}, "--party-filter"),
    ],
)
def test_what_cannot_be_read_says_why(content, options, message):
    Path("a.csv").write_text(content, encoding="utf-8")
    with pytest.raises(hk.InputError, match=re.escape(message)):
        hk.import_survey("a.csv", SCALE, **options)


def test_a_missing_reader_names_its_extra(monkeypatch):
    spss(Path("a.sav"))
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(hk.InputError, match=r'extra "spss".* install .*pyreadstat'):
        hk.import_survey("a.sav", SCALE)


def test_the_command_makes_a_self_contained_scenario_from_a_wide_file(cli):
    pd.DataFrame(np.tile([[-1], [0], [1], [1]], 700)).add_prefix("q").to_csv("wide.csv")
    PARTIES.to_csv("p.csv")
    parties = [
        "--parties",
        "p.csv",
        "--party-name",
        "name",
        "--party-column",
        "lr=0:8",
        "--party-filter",
        "land=here",
    ]
    report = json.loads(
        cli(
            "import",
            "wide.csv",
            "--column",
            "q699=-1:1",
            "--count",
            80,
            *parties,
            "-o",
            "a.toml",
            "--json",
        )
    )
    Path("wide.csv").unlink()
    sim = hk.Simulation(hk.load("a.toml"))
    assert (report["rows_used"], report["rows_dropped"], report["means"]) == (4, 0, {"q699": 0.25})
    assert len(sim.voters) == 80 and sim.parties[0, 0] == 0.5


@settings(max_examples=250)
@given(st.sampled_from(list(SAVED)), st.integers(0, 2**32))
def test_a_damaged_table_gives_our_own_error_or_a_result(name, seed):
    if not Path(name).exists():
        SAVED[name](Path(name))
    Path(f"x{name}").write_bytes(damaged(Path(name).read_bytes(), seed))
    try:
        assert 0 <= hk.import_survey(f"x{name}", SCALE, weight="wt").report.means["lr"] <= 10
    except hk.InputError as error:
        assert str(error).startswith(f"x{name}: ")


def test_a_header_that_crashes_the_spss_reader_is_only_an_error():
    spss(Path("a.sav"))
    Path("a.sav").write_bytes(damaged(Path("a.sav").read_bytes(), 234))
    with pytest.raises(hk.InputError, match="damaged"):
        hk.import_survey("a.sav", SCALE)
