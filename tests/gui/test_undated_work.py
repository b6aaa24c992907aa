"""Kept work that has no date of expiry, such as an earlier release's, is announced first."""

from pathlib import Path

import pytest

from hkviewer.gui.kept import housekeeper
from hkviewer.gui.state.expiry import Ledger
from hkviewer.gui.state.kept_work import Kind
from tests.gui.kept import left_by_a_release, old_run, poll, review
from tests.helpers import FIXTURES, small


def old_poll():
    source = FIXTURES / "7bfbef5" / "imported.toml"
    return left_by_a_release(Kind.CHANGED_RUN, source, "poll.toml")


def test_old_work_is_announced_once_and_its_term_starts_then(app, answers, clock):
    driver = app(small())
    path = old_run()
    answers.append("OK")
    review(driver)
    review(driver)

    clock.pass_days(29)
    assert path.exists()

    clock.pass_days(1)
    assert not path.exists()


def test_an_autosave_that_cannot_be_offered_back_is_announced(app, answers):
    driver = app(small())
    Path("damaged.toml").write_text("[model")
    path = left_by_a_release(Kind.UNSAVED_SCENARIO, "damaged.toml", "a.toml")
    answers.append("OK")
    review(driver)
    assert Ledger().term(path)


@pytest.mark.parametrize(
    ("answer", "agreed"), [(housekeeper.KEEP, True), (housekeeper.LATER, False)]
)
def test_old_work_that_may_hold_answers_stays_with_a_note_of_any_agreement(
    app, answers, answer, agreed
):
    driver = app(small())
    run = old_run()
    private = old_poll()
    answers.extend(["OK", answer])
    review(driver)
    assert run.exists()
    assert private.exists()
    assert Ledger().term(private).agreed == agreed


def test_old_work_that_may_hold_answers_can_be_deleted_alone(app, answers):
    driver = app(small())
    run = old_run()
    private = old_poll()
    answers.extend(["OK", housekeeper.DELETE])
    review(driver)
    assert run.exists()
    assert not private.exists()
    assert Ledger().term(private) is None


def test_the_list_is_shown_before_the_question_about_answers(app, answers):
    driver = app(small())
    path = old_poll()
    answers.extend([housekeeper.SHOW, housekeeper.DELETE])
    review(driver)
    assert not path.exists()
    assert driver.window.housekeeper.list_window.empty.isVisible()


def test_a_poll_whose_recovery_is_put_off_is_not_asked_about_again_at_once(app, answers):
    driver = app(small())
    review(driver)
    poll().save("crashed.toml")
    path = left_by_a_release(Kind.UNSAVED_SCENARIO, "crashed.toml", "a.toml")

    answers.append("Ask me &later")
    driver.window.file_actions.offer_recovery()
    review(driver)

    assert path.exists()
    assert not Ledger().term(path).agreed
