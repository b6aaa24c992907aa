"""Tables as people really save them are read right, with a note on each guess."""

from typing import NamedTuple

import pytest

from tests.files.survey.samples import ZERO_TO_TEN, column, report_on


class Case(NamedTuple):
    """A table, and what the report on its question `q` should say."""

    text: str
    rows_used: int
    mean: float
    note: str = ""
    scale: object = ZERO_TO_TEN


IMPORT_IDS = '"{""ImportId"":""a""}","{""ImportId"":""b""}"\n'

HEADERS = {
    "Qualtrics with import ids": Case(
        f'id,q\nPerson,"7. Left or right?"\n{IMPORT_IDS}a,1\nb,2\n',
        rows_used=2,
        mean=1.5,
        note="2 extra header",
    ),
    "names repeated in words": Case(
        "StartDate,q\nStart Date,2. Your view\nx,1\ny,2\n",
        rows_used=2,
        mean=1.5,
        note="1 extra header",
    ),
    "SurveyMonkey's subheading": Case(
        "Respondent ID,q\n,Response\n11,1\n12,2\n", rows_used=2, mean=1.5, note="1 extra header"
    ),
    "item of a grid": Case("id,Rate these,\n,Tax,q\n11,9,1\n12,9,2\n", rows_used=2, mean=1.5),
    "numbered question": Case(
        "q\n4. Where do you stand?\n1\n2\n", rows_used=2, mean=1.5, note="1 extra header"
    ),
    "first answer is a word": Case("q\nLeft\n1\n2\n", rows_used=3, mean=1, note="“Left” as 0"),
}
SUMMARY_ROWS = {
    "several summaries": Case(
        "who,q\nAnn,1\nBo,2\nAverage,1.5\nSD,0.7\nN,2\n",
        rows_used=2,
        mean=1.5,
        note="Average, SD, N",
    ),
    "total": Case(
        "who,q\nAnn,1\nBo,2\nTotal:,3\n", rows_used=2, mean=1.5, note="summary from line 4"
    ),
    "person called Max": Case("who,q\nAnn,1\nBo,2\nMax,6\n", rows_used=3, mean=3),
    "unlabelled mean": Case(
        "who,q\nAnn,1\nBo,2\nCy,2\n,1.67\n", rows_used=3, mean=5 / 3, note="mean of the rest"
    ),
}
LAYOUTS = {
    "quote left open on the last line": Case(
        'id,q,why\n1,1,"well,\nyes, and no"\n2,2,"ends here', rows_used=2, mean=1.5
    ),
    "row names with spaces": Case(
        '"q" "x"\n"4" 1 30\n"9" 2 41\n', rows_used=2, mean=1.5, note="as R writes"
    ),
    "row names with tabs": Case(
        "q\tx\nann\t1\t7\nbo\t2\t8\n", rows_used=2, mean=1.5, note="as R writes"
    ),
    "row names and an empty column": Case(
        '"q","x"\n"1",5,\n"2",7,\n', rows_used=2, mean=6, note="as R writes"
    ),
    "lines that end in a separator": Case("q,x\n1,7,\n2,8,\n", rows_used=2, mean=1.5),
}
TICKED_BOXES = {
    "three boxes explain a pair": Case(
        column(2, "1,4", "2,3,5", 4), scale=(1, 5), rows_used=2, mean=3, note="2 several answers"
    ),
    "semicolon and words": Case(
        column(2, "1; 4", "1 - Low, 3 - Mid", 4),
        scale=(1, 5),
        rows_used=2,
        mean=3,
        note="2 several answers",
    ),
    "a half is a decimal": Case(
        column(2, "1,5", 4), scale=(1, 5), rows_used=3, mean=2.5, note="read as a decimal"
    ),
    "a falling pair means decimals": Case(
        column(2, "3,1", "1,3"), scale=(1, 5), rows_used=3, mean=6.4 / 3
    ),
}
NUMBERS = {
    "English ends": Case(
        column("LEFT ", "Right", 2, "Don't know", 4), rows_used=4, mean=4, note="“Right” as 10"
    ),
    "German ends": Case(column("Links", "Rechts", 2), rows_used=3, mean=4, note="“Links” as 0"),
    "number after words": Case(
        column("Very liberal (1)", "Moderate (4)", "Right [7]"), scale=(1, 7), rows_used=3, mean=4
    ),
    "percentages up to 100": Case(
        column("50%", "12,5 %", 20), scale=(0, 100), rows_used=3, mean=27.5
    ),
    "percentages up to 1": Case(column("50%", "0.2"), scale=(0, 1), rows_used=2, mean=0.35),
}
LISTED_ANSWERS = {
    "any case and padding": Case(
        column(" low", "HIGH", "high", "Mid;High", "eh"),
        scale=["Low", "Mid", "High"],
        rows_used=3,
        mean=7 / 3,
        note="1 several",
    ),
    "an answer that is not listed": Case(
        column("Agree", "Disagree", "Neutral"),
        scale=["Agree", "Disagree"],
        rows_used=2,
        mean=1.5,
        note="(Neutral)",
    ),
    "words and numbers": Case(
        column("Left", 1, "Right"), scale=["Left", 1, 2, "Right"], rows_used=3, mean=7 / 3
    ),
}
PROPOSED_SCALES = {
    "88 is a code": Case(
        column(2, 9, 88, 99, -9), scale=None, rows_used=2, mean=5.5, note="proposed: 0 to 10"
    ),
    "88 is an answer": Case(
        column(5, 77, 88, 60), scale=None, rows_used=4, mean=57.5, note="proposed: 0 to 100"
    ),
}


def for_each(cases):
    return pytest.mark.parametrize("case", cases.values(), ids=cases.keys())


def check(case):
    report = report_on(case.text, case.scale)
    assert report.rows_used == case.rows_used
    assert report.means["q"] == pytest.approx(case.mean)
    assert case.note in str(report)


@for_each(HEADERS)
def test_rows_of_header_are_told_from_answers(case):
    check(case)


@for_each(SUMMARY_ROWS)
def test_summary_rows_are_told_from_people(case):
    check(case)


@for_each(LAYOUTS)
def test_columns_line_up_with_their_names(case):
    check(case)


@for_each(TICKED_BOXES)
def test_ticked_boxes_are_told_from_decimals(case):
    check(case)


@for_each(NUMBERS)
def test_a_number_is_read_however_it_is_written(case):
    check(case)


@for_each(LISTED_ANSWERS)
def test_listed_answers_count_from_1(case):
    check(case)


@for_each(PROPOSED_SCALES)
def test_a_proposed_scale_leaves_out_codes_for_missing_answers(case):
    check(case)


def test_a_decimal_point_makes_a_comma_separate_ticked_boxes():
    report = report_on(column(2, "1,3", 5), (1, 5), decimal=".")
    assert report.dropped == {"several answers": 1}


def test_a_decimal_comma_makes_a_pair_a_number():
    report = report_on(column(2, "1,3", 5), (1, 5), decimal=",")
    assert report.means["q"] == pytest.approx(8.3 / 3)
