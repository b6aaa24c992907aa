"""Answers in words are put in order by a usual scale, or by the file's own order."""

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from tests.files.survey.samples import ZERO_TO_TEN, column, report_on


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
def test_a_usual_scale_is_proposed_whole_though_nobody_gave_its_last_answer(order):
    answers = order.split("|")
    given = np.random.default_rng(0).permutation([*answers[:-1], "Prefer not to say"])
    report = report_on(column(*given), scale=None)
    assert f"proposed: {' | '.join(answers)}." in str(report)
    assert report.rows_dropped == 1
    assert report.means["q"] == len(answers) / 2


def test_a_files_own_order_names_the_ends_in_any_language():
    levels = ["Nada", *range(1, 10), "Todo", "Refusal"]
    frame = pd.DataFrame({"q": pd.Categorical(["Nada", "Todo", "Todo", 4, "Refusal"], levels)})
    assert hk.import_survey(frame, {"q": ZERO_TO_TEN}).report.means == {"q": 6}
