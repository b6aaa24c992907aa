"""Small surveys for the tests, and one survey saved in every way that hkviewer reads."""

import shutil
import zipfile
from functools import partial
from pathlib import Path

import pandas as pd
import pyreadstat
import xlwt

import hkviewer as hk
from tests.helpers import FIXTURES, ODD_NAMES

ZERO_TO_TEN = (0, 10)


def column(*answers):
    """Return a CSV table whose question `q` has these answers."""
    lines = ["id,q\n"]
    for person, answer in enumerate(answers, start=1):
        lines.append(f'{person},"{answer}"\n')
    return "".join(lines)


def report_on(text, scale=ZERO_TO_TEN, **options):
    """Import the question `q` from a CSV table, and return the report."""
    Path("a.csv").write_text(text, encoding="utf-8")
    return hk.import_survey("a.csv", {"q": scale}, **options).report


# One survey, as text and as a DataFrame. Bern's answer is off the scale, and Pisa's is blank.
CLEAN = "town,lr,wt\nKöln,1,1.5\nOslo,4,0.5\nBern,99,1\nRiga,10,2\nPisa,,1\nGent,0,1\n"
FRAME = pd.DataFrame(
    {
        "town": ["Köln", "Oslo", "Bern", "Riga", "Pisa", "Gent"],
        "lr": [1, 4, 99, 10, None, 0],
        "wt": [1.5, 0.5, 1, 2, 1, 1],
    }
)
SCALE = {"lr": ZERO_TO_TEN}
PARTIES = pd.DataFrame({"name": ODD_NAMES, "lr": [4, 0, None], "land": "Here"})

EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
WITH_TITLE = "Enquête;;\n;;\n" + EUROPEAN.replace("lr", " LR ") + ";;\n"
TABBED = CLEAN.replace(",,", ",NA,").replace("99", "−9").replace(",", "\t")
QUOTED = CLEAN.replace("town,lr,wt", "'town','lr','wt'").replace("Oslo", '"Oslo,\nNO"')
LABELLED = (
    CLEAN.replace("Bern,99", "Bern,99. Don't know")
    .replace("Riga,10", "Riga,10 - Right")
    .replace("Gent,0", "Gent,(0) Left")
)


def text_writer(content, encoding="utf-8"):
    def write(path):
        path.write_bytes(content.encode(encoding))

    return write


def write_workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["this study"]}).to_excel(book, sheet_name="Notes")
        FRAME.to_excel(book, sheet_name="Data", startrow=2)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    answers = FRAME.astype(object).fillna("").values
    for row, cells in enumerate([FRAME.columns, *answers]):
        for index, cell in enumerate(cells):
            sheet.write(row, index, cell)
    book.save(path)


def write_spss(path):
    pyreadstat.write_sav(FRAME, str(path), variable_value_labels={"lr": {0: "Left", 99: "Refused"}})


def write_spss_portable(path):
    pyreadstat.write_por(FRAME[["lr", "wt"]], str(path))


def write_zip(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("study/codebook.csv", "name,meaning\n" + "lr,left to right\n" * 20)
        archive.writestr("__MACOSX/._data.csv", b"\0" * 900)
        archive.writestr("../study/data.csv", CLEAN)


def copy_r_file(path):
    """The fixtures were written by R 4.2."""
    shutil.copyfile(FIXTURES / f"survey{path.suffix}", path)


WRITERS = {
    "clean.csv": text_writer(CLEAN),
    "bom.csv": text_writer(CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
    "mac.csv": text_writer(CLEAN.replace("\n", "\r")),
    "excel.csv": text_writer(WITH_TITLE, "cp1252"),
    "declared.csv": text_writer("sep=;\n" + EUROPEAN),
    "tabs.txt": text_writer(TABBED, "utf-16"),
    "quoted.csv": text_writer(QUOTED),
    "labels.csv": text_writer(LABELLED),
    "book.xlsx": write_workbook,
    "old.dta": partial(FRAME.to_stata, version=114, value_labels={"lr": {0: "Trés à gauche"}}),
    "new.dta": partial(FRAME.to_stata, version=118),
    "spss.sav": write_spss,
    "spss.por": write_spss_portable,
    "book.xls": write_xls,
    "book.ods": write_workbook,
    "archive.zip": write_zip,
    "data.csv.gz": partial(FRAME.to_csv, index=False),
    "data.dta.xz": partial(FRAME.to_stata, version=118),
    "data.parquet": FRAME.to_parquet,
    "r.rds": copy_r_file,
    "r.RData": copy_r_file,
}


def save_sample(name):
    """Save the survey in the working folder, under one of the names in `WRITERS`."""
    write = WRITERS[name]
    write(Path(name))
