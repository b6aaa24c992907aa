"""A survey reads the same from every kind of file, and other kinds are named for what they are."""

import gzip
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest
from openpyxl import Workbook

import hkviewer as hk
from hkviewer.files.survey.readers import archives
from tests.files.survey.samples import FRAME, SCALE, WRITERS, ZERO_TO_TEN, save_sample, write_spss


def write_archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


@pytest.mark.parametrize("name", WRITERS)
def test_every_way_of_saving_reads_the_same(name):
    save_sample(name)
    imported = hk.import_survey(name, SCALE, weight="wt")

    assert imported.report.rows_used == 4
    assert imported.report.dropped == {"blank or NA": 1, "off the scale": 1}
    assert imported.report.means == pytest.approx({"lr": 4.7})
    assert imported.scenario.voters == hk.import_survey(FRAME, SCALE, weight="wt").scenario.voters

    mean_position = hk.Simulation(imported.scenario).voters.mean()
    mean_answer = mean_position * 11 - 0.5  # Each of the 11 answers has a bin.
    assert mean_answer == pytest.approx(4.7, abs=0.03)


def test_a_missing_reader_names_its_extra(monkeypatch):
    write_spss("a.sav")
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(hk.InputError, match=r'extra "spss".* install .*pyreadstat'):
        hk.import_survey("a.sav", SCALE)


def test_an_spss_file_with_a_latin_1_byte_is_read():
    path = Path("a.sav")
    pyreadstat.write_sav(pd.DataFrame({"q": [1, 2], "name": ["GrXn", "Rot"]}), "a.sav")
    path.write_bytes(path.read_bytes().replace(b"GrXn", b"Gr\xfcn"))
    report = hk.import_survey(path, {"q": ZERO_TO_TEN}, parties=path, party_name="name").report
    assert report.parties == ["Grün", "Rot"]


@pytest.mark.parametrize(("scale", "mean"), [((0, 100), 37.5), ((0, 1), 0.375)])
def test_a_sheets_percentages_are_read_as_they_are_shown(scale, mean):
    book = Workbook()
    for row, value in enumerate(["q", 0.5, 0.25], start=1):
        cell = book.active.cell(row=row, column=1, value=value)
        cell.number_format = "0%"
    book.save("a.xlsx")
    assert hk.import_survey("a.xlsx", {"q": scale}).report.means["q"] == mean


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><table>", "web page"),
        (b'[{"q": 1}]', "JSON"),
        (b"\0" * 12 + b"\xc2\xea\x81\x60", "SAS"),
        ({"word/document.xml": "", "[Content_Types].xml": ""}, "Word"),
        ({"a.pdf": "", "b.html": ""}, "holds no table, but a.pdf"),
    ],
)
def test_a_file_that_is_not_read_is_named_for_what_it_is(content, what):
    if isinstance(content, bytes):
        Path("a.xls").write_bytes(content)
    else:
        write_archive("a.xls", members=content)
    with pytest.raises(hk.InputError, match=what) as caught:
        hk.import_survey("a.xls", {"q": ZERO_TO_TEN})
    assert "damaged" not in str(caught.value)


@pytest.mark.parametrize("name", ["a.gz", "a.zip"])
def test_unpacking_has_a_limit(name, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 10_000)
    table = b"q\n" + b"1\n" * 10_000
    Path("a.gz").write_bytes(gzip.compress(table))
    write_archive("a.zip", members={"a.csv": table})
    with pytest.raises(hk.InputError, match="unpacks to over"):
        hk.import_survey(name, {"q": ZERO_TO_TEN})
