"""Answers in words, rows that are no answers, labelled codes, containers, and confidentiality."""

import gzip
import json
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from openpyxl import Workbook

import hkviewer as hk
from hkviewer.files.privacy import holds_answers
from hkviewer.files.survey.columns import TableRequest
from hkviewer.files.survey.questions import question_in
from hkviewer.files.survey.readers import archives
from hkviewer.files.survey.readers.file_types import read_table
from tests.helpers import FIXTURES

TEN = (0, 10)
IDS = '"{""ImportId"":""a""}","{""ImportId"":""b""}"\n'


def report(text, scale=TEN, **options):
    Path("a.csv").write_text(text, encoding="utf-8")
    return hk.import_survey("a.csv", {"q": scale}, **options).report


def column(*answers):
    return "id,q\n" + "".join(f'{i},"{answer}"\n' for i, answer in enumerate(answers, 1))


@pytest.mark.parametrize(
    ("text", "scale", "used", "mean", "note"),
    [
        (f'id,q\nPerson,"7. Left or right?"\n{IDS}a,1\nb,2\n', TEN, 2, 1.5, "2 extra header"),
        ("StartDate,q\nStart Date,2. Your view\nx,1\ny,2\n", TEN, 2, 1.5, "1 extra header"),
        ("Respondent ID,q\n,Response\n11,1\n12,2\n", TEN, 2, 1.5, "1 extra header"),
        ("id,Rate these,\n,Tax,q\n11,9,1\n12,9,2\n", TEN, 2, 1.5, ""),
        ("q\n4. Where do you stand?\n1\n2\n", TEN, 2, 1.5, "1 extra header"),
        ("q\nLeft\n1\n2\n", TEN, 3, 1, "“Left” as 0"),
        ("who,q\nAnn,1\nBo,2\nAverage,1.5\nSD,0.7\nN,2\n", TEN, 2, 1.5, "Average, SD, N"),
        ("who,q\nAnn,1\nBo,2\nTotal:,3\n", TEN, 2, 1.5, "summary from line 4"),
        ("who,q\nAnn,1\nBo,2\nMax,6\n", TEN, 3, 3, ""),
        ("who,q\nAnn,1\nBo,2\nCy,2\n,1.67\n", TEN, 3, 5 / 3, "mean of the rest"),
        ('id,q,why\n1,1,"well,\nyes, and no"\n2,2,"ends here', TEN, 2, 1.5, ""),
        (column(2, "1,4", "2,3,5", 4), (1, 5), 2, 3, "2 several answers"),
        (column(2, "1; 4", "1 - Low, 3 - Mid", 4), (1, 5), 2, 3, "2 several answers"),
        (column(2, "1,5", 4), (1, 5), 3, 2.5, "read as a decimal"),
        (column(2, "3,1", "1,3"), (1, 5), 3, 6.4 / 3, ""),
        ('"q" "x"\n"4" 1 30\n"9" 2 41\n', TEN, 2, 1.5, "as R writes"),
        ("q\tx\nann\t1\t7\nbo\t2\t8\n", TEN, 2, 1.5, "as R writes"),
        ('"q","x"\n"1",5,\n"2",7,\n', TEN, 2, 6, "as R writes"),
        ("q,x\n1,7,\n2,8,\n", TEN, 2, 1.5, ""),
        (column("LEFT ", "Right", 2, "Don't know", 4), TEN, 4, 4, "“Right” as 10"),
        (column("Links", "Rechts", 2), TEN, 3, 4, "“Links” as 0"),
        (column("Very liberal (1)", "Moderate (4)", "Right [7]"), (1, 7), 3, 4, ""),
        (column("50%", "12,5 %", 20), (0, 100), 3, 27.5, ""),
        (column("50%", "0.2"), (0, 1), 2, 0.35, ""),
        (
            column(" low", "HIGH", "high", "Mid;High", "eh"),
            ["Low", "Mid", "High"],
            3,
            7 / 3,
            "1 several",
        ),
        (column("Agree", "Disagree", "Neutral"), ["Agree", "Disagree"], 2, 1.5, "(Neutral)"),
        (column("Left", 1, "Right"), ["Left", 1, 2, "Right"], 3, 7 / 3, ""),
        (column(2, 9, 88, 99, -9), None, 2, 5.5, "proposed: 0 to 10"),
        (column(5, 77, 88, 60), None, 4, 57.5, "proposed: 0 to 100"),
    ],
)
def test_each_is_read_right(text, scale, used, mean, note):
    found = report(text, scale)
    assert (found.rows_used, found.means["q"]) == (used, pytest.approx(mean))
    assert note in str(found)


@pytest.mark.parametrize(
    ("text", "scale", "words"),
    [
        ('id,q,why\n1,1,"so\n2,2,b\n', TEN, "line 2 opens a quote"),
        ('id,q,why\n1,1,a\n2,2,"so\n3,3,b\n4,4,5"\n5,5,c\n', TEN, "line 3 opens a quote"),
        ("when;q\n1/2 10:00;Ann;1\n1/2 10:01;Bo;2\n", TEN, "line 2 has 3 cells"),
        ('id,q,"why\n1,1,a\n', TEN, "line 1 opens a quote"),
        (column(2, "1,3", 5), (1, 5), "line 3, it is ambiguous whether 1,3"),
        (column("Left", 3, "Centre"), TEN, "“Centre”, first in line 4"),
        (column("Bad", 1, 9, "Good"), TEN, "|1|2|3|4|5|6|7|8|9|"),
        (column("Agree", "Disagree"), (1, 5), '"q=Agree|Disagree"'),
        (column("Tea", "Coffee", "Tea"), None, "“Tea” (2), “Coffee” (1)"),
        (column("Sometimes", "Never"), ["Never", "Somtimes"], "Spell it"),
        (column("a"), ["a", "A "], "listed twice"),
    ],
)
def test_each_is_refused_with_its_cause(text, scale, words):
    with pytest.raises(hk.InputError) as caught:
        report(text, scale)
    assert words in str(caught.value)


def test_the_decimal_mark_settles_ticked_boxes():
    text = column(2, "1,3", 5)
    assert report(text, (1, 5), decimal=".").dropped == {"several answers": 1}
    assert report(text, (1, 5), decimal=",").means["q"] == pytest.approx(8.3 / 3)


@pytest.mark.parametrize(
    "order",
    [
        "Strongly agree|Agree|Neither agree nor disagree|Disagree|Strongly disagree",
        "Agree strongly|Tend to agree|Tend to disagree|Disagree strongly",
        "Extremely liberal|Liberal|Slightly liberal|Moderate; middle of the road|Slightly "
        "conservative|Conservative|Extremely conservative",
        "Far left|Left-wing|Centre-left|Centre|Centre-right|Right-wing|Far right",
    ],
)
def test_the_usual_scales_are_proposed_whole_though_an_end_is_unused(order):
    answers = order.split("|")
    given = np.random.default_rng(0).permutation([*answers[:-1], "Prefer not to say"])
    found = report(column(*given), None)
    assert f"proposed: {' | '.join(answers)}." in str(found) and found.rows_dropped == 1
    assert found.means["q"] == len(answers) / 2


def test_a_files_own_order_names_the_ends_in_any_words():
    levels = ["Nada", *range(1, 10), "Todo", "Refusal"]
    frame = pd.DataFrame({"q": pd.Categorical(["Nada", "Todo", "Todo", 4, "Refusal"], levels)})
    assert hk.import_survey(frame, {"q": TEN}).report.means == {"q": 6}


@pytest.mark.parametrize("suffix", [".sav", ".dta"])
def test_codes_are_read_by_their_labels(suffix):
    frame = pd.DataFrame({"q": [1, 3, 11, 11, 12], "land": [1, 1, 1, 2, 1], "w": [1, 2, 3, 3, 4]})
    labels = {
        "q": {
            1: "Low",
            **{code: str(code - 1) for code in range(2, 11)},
            11: "High",
            12: "Refused",
        },
        "land": {1: "Here", 2: "There", 3: "Here"},
        "w": {1: "Agree", 2: "Neutral", 3: "Disagree", 4: "Don't know"},
    }
    write = pyreadstat.write_sav if suffix == ".sav" else pyreadstat.write_dta
    write(frame, path := f"a{suffix}", column_labels={"q": "How?"}, variable_value_labels=labels)

    def mean(name, scale, **options):
        return hk.import_survey(path, {name: scale}, **options).report.means[name]

    assert (mean("q", TEN), mean("q", None), mean("q", (1, 11))) == (5.5, 5.5, 6.5)
    assert mean("q", TEN, voter_filter={"land": "here"}) == 4
    assert mean("q", TEN, voter_filter={"land": 2}) == 10
    assert mean("w", (1, 4)) == 2.25 and mean("w", ["Disagree", "Neutral", "Agree"]) == 1.75
    assert question_in(read_table(path, TableRequest()), "q").wording == "How?"


def test_rs_factors_and_labelled_columns():
    for suffix in (".rds", ".RData"):
        path = FIXTURES / f"survey{suffix}"
        found = hk.import_survey(path, {"mood": None, "coded": TEN}, voter_filter={"town": "Köln"})
        assert found.report.means == {"mood": 3, "coded": 1}


def test_a_latin_1_byte_in_spss_is_ordinary():
    pyreadstat.write_sav(pd.DataFrame({"q": [1, 2], "name": ["GrXn", "Rot"]}), "a.sav")
    Path("a.sav").write_bytes(Path("a.sav").read_bytes().replace(b"GrXn", b"Gr\xfcn"))
    found = hk.import_survey("a.sav", {"q": TEN}, parties="a.sav", party_name="name").report
    assert found.parties == ["Grün", "Rot"]


def test_a_sheets_percentages_are_read_as_they_are_shown():
    sheet = (book := Workbook()).active
    for cell in ("q", 0.5, 0.25):
        sheet.append([cell])
        sheet.cell(sheet.max_row, 1).number_format = "0%"
    book.save("a.xlsx")
    means = [hk.import_survey("a.xlsx", {"q": (0, top)}).report.means["q"] for top in (100, 1)]
    assert means == [37.5, 0.375]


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
def test_what_is_not_read_is_named_for_what_it_is(content, what):
    if isinstance(content, bytes):
        Path("a.xls").write_bytes(content)
    else:
        with zipfile.ZipFile("a.xls", "w") as archive:
            for name, text in content.items():
                archive.writestr(name, text)
    with pytest.raises(hk.InputError, match=what) as caught:
        hk.import_survey("a.xls", {"q": TEN})
    assert "damaged" not in str(caught.value)


def test_unpacking_has_a_limit(monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 10_000)
    Path("a.gz").write_bytes(gzip.compress(text := b"q\n" + b"1\n" * 10_000))
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", text)
    for name in ("a.gz", "a.zip"):
        with pytest.raises(hk.InputError, match="unpacks to over"):
            hk.import_survey(name, {"q": TEN})


def test_the_command_takes_words_filters_and_chosen_parties(cli):
    Path("a.csv").write_text(
        "year,Tax (a=b)?,View\n2020,Agree,1=Left\n2020,Disagree,2=Right\n"
        "2020,Agree,1=Left\n1990,Agree,x\n"
    )
    Path("p.csv").write_text("name,tax,view\nA,disagree,1\nB,agree,2\nC,agree,1\n")
    columns = ["--column", "Tax (a=b)?", "--column", "View=1=Left|2=Right", "--filter", "year=2020"]
    parties = ["--parties", "p.csv", "--party-name", "name", "--party-column", "tax", "view"]
    said = cli(
        "import", "a.csv", *columns, *parties, "--keep-party", "a", "B", "-o", "a.toml", "--json"
    )
    found, scenario = json.loads(said), hk.load("a.toml")
    assert list(found["means"].values()) == pytest.approx([4 / 3, 4 / 3]) and not found["dropped"]
    assert [p.position for p in scenario.parties] == [(0.75, 0.25), (0.25, 0.75)]
    assert scenario.space.ends[0] == ("Agree", "Disagree")


@pytest.mark.parametrize("name", ["a.png", "a.pdf", "a.svg", "a.mp4", "a.gif"])
def test_an_export_says_that_it_holds_answers_and_can_leave_them_out(name, qapp):
    scenario = hk.import_survey([1, 5, 9], {"q": TEN}).scenario.replace({"run.duration": 1})
    movie = {"seconds": 0.1} if name[2:] in ("mp4", "gif") else {}
    save = hk.save_movie if movie else hk.save_figure
    with pytest.warns(hk.InputWarning, match="respondent.*embed=False"):
        save(scenario, name, size=(320, 180), **movie)
    assert hk.load(name) == scenario
    with warnings.catch_warnings(action="error", category=hk.InputWarning):
        save(scenario, name, size=(320, 180), embed=False, **movie)
    assert b"hkviewer-scenario" not in Path(name).read_bytes()


def test_the_command_leaves_answers_out_and_no_preset_holds_any(cli, qapp):
    hk.import_survey([1, 5, 9], {"q": TEN}).scenario.save("a.toml")
    cli("figure", "a.toml", "-o", "a.png", "--size", "320x180", "--no-embed")
    assert "exported without it" in cli("run", "a.png", status=2)
    with pytest.warns(hk.InputWarning, match="respondent"):
        hk.save_data("a.toml", "a.h5", every=50)
    assert not any(holds_answers(hk.load(name)) for name in hk.preset_names())
