"""What the window keeps by itself is listed and expires, and holds answers only by agreement."""

import os
import random
import shutil
import time
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.files.privacy import holds_answers
from hkviewer.folders import state_folder
from hkviewer.gui.file_actions import KEEP
from hkviewer.gui.kept import housekeeper
from hkviewer.gui.kept.kept_window import date_text
from hkviewer.gui.state import expiry, kept_work
from hkviewer.gui.state.expiry import DAY, Ledger
from hkviewer.gui.state.kept_work import Kind
from hkviewer.gui.state.recent_files import recent_files, remember
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.store import SweepStore
from tests.gui.driver import dialog_of, wait_until
from tests.helpers import FIXTURES, full_disk, small

ONE_RUN = {"vary": ["model.r_vv=0.1"]}


class Clock:
    def __init__(self):
        self.seconds = time.time()

    def pass_days(self, days):
        """Let the days pass, with hkviewer running on each of them."""
        for _ in range(days):
            self.seconds += DAY
            kept_work.clear_up()


@pytest.fixture
def clock(monkeypatch):
    made = Clock()
    monkeypatch.setattr(expiry, "now", lambda: made.seconds)
    return made


def poll(**changes):
    scenario = hk.import_survey([1, 2, 2, 5], {"Taxes": (1, 5)}).scenario
    return scenario.replace({"run.duration": 1, "title": "Poll", **changes})


def left_by_a_release(kind, source, name):
    """Put a copy of the file `source` among the kept work, dated a year ago and with no term."""
    kind.folder.mkdir(parents=True, exist_ok=True)
    path = Path(shutil.copy(source, kind.folder / name))
    a_year_ago = time.time() - 365 * DAY
    os.utime(path, (a_year_ago, a_year_ago))
    return path


def old_run():
    return left_by_a_release(Kind.CHANGED_RUN, FIXTURES / "scenario-1-view.toml", "run.toml")


def old_poll():
    source = FIXTURES / "7bfbef5" / "imported.toml"
    return left_by_a_release(Kind.CHANGED_RUN, source, "poll.toml")


def old_sweep():
    left_by_a_release(Kind.SWEEP, FIXTURES / "sweep-1.sweep.toml", "v1.sweep.toml")
    return left_by_a_release(Kind.SWEEP, FIXTURES / "sweep-1.csv", "v1.csv")


def review(driver):
    driver.window.housekeeper.review()
    wait_until(lambda: not driver.window.housekeeper.busy)


def answers_on_disk():
    """The files in the state folder that hold the poll."""
    files = [path for path in state_folder().rglob("*") if path.is_file()]
    return [path for path in files if b'origin = "survey"' in path.read_bytes()]


def autosave_now(autosave):
    """Let any write end, and then one of the present state."""
    for _ in range(2):
        autosave.save()
        if autosave._writing:
            autosave._writing.result()


def choose_row(driver, window, index):
    area = window.table.visualItemRect(window.table.topLevelItem(index))
    driver.click(window.table.viewport(), area.center())


def test_a_changed_run_expires_after_thirty_days(clock):
    path = kept_work.put_aside(small())
    remember(path)
    clock.pass_days(29)
    assert path.exists()
    clock.pass_days(1)
    assert not path.exists()
    assert recent_files() == []


def test_a_clock_that_is_wrong_for_a_while_neither_deletes_work_nor_keeps_it_for_good(clock):
    for seed in range(8):
        generator = random.Random(seed)
        error = (-1) ** seed * generator.uniform(60, 9000) * DAY
        kept_work.clear_up()
        before = kept_work.put_aside(small())
        clock.seconds += error
        clock.pass_days(2)
        meanwhile = kept_work.put_aside(small())
        clock.seconds -= error
        clock.pass_days(7)
        assert before.exists() and meanwhile.exists(), seed
        clock.pass_days(25)
        assert not kept_work.kept_items(), seed


def test_someone_who_comes_rarely_gets_grace_only_once(clock):
    path = kept_work.put_aside(small())
    clock.seconds += 40 * DAY
    assert len(kept_work.clear_up()) == 1
    clock.seconds += 40 * DAY
    kept_work.clear_up()
    assert not path.exists()


@pytest.mark.parametrize("damage", ["", "\0\xff[", '[played]\nrun.toml="{\\"expires\\": \\"x\\"}"'])
def test_work_without_a_readable_term_never_expires(clock, damage):
    path = old_run()
    (state_folder() / "kept.ini").write_text(damage)
    clock.pass_days(40)
    assert path.exists()


def test_a_sweep_expires_with_its_scenario_but_not_while_it_runs(clock):
    table = old_sweep()
    kept_work.start_term(table, small())
    with SweepStore(Sweep(small(sweep=ONE_RUN)), table).locked():
        clock.pass_days(31)
        assert table.exists()
    clock.pass_days(1)
    assert list(Kind.SWEEP.folder.iterdir()) == []


def test_what_a_killed_process_left_half_written_is_removed():
    scratch = Kind.UNSAVED_SCENARIO.folder / ".hkviewer-0123abcd"
    scratch.mkdir(parents=True)
    poll().save(scratch / "0.toml")
    kept_work.clear_up()
    assert not scratch.exists()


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
    ("answer", "stays", "agreed"),
    [
        (housekeeper.KEEP, True, True),
        (housekeeper.LATER, True, False),
        (housekeeper.DELETE, False, None),
    ],
)
def test_old_work_that_may_hold_answers_is_asked_about(app, answers, answer, stays, agreed):
    driver = app(small())
    run = old_run()
    private = old_poll()
    answers += ["OK", answer]
    review(driver)
    term = Ledger().term(private)
    assert run.exists()
    assert private.exists() == stays
    assert (term and term.agreed) == agreed


def test_the_list_shows_every_run_with_its_dates_and_opening_renews_one(app, clock):
    paths = [kept_work.put_aside(small(title=f"Run {number}")) for number in range(12)]
    expires = date_text(clock.seconds + 30 * DAY)
    clock.pass_days(20)
    driver = app(small())
    driver.window.commands["kept"].trigger()
    window = dialog_of(driver)
    rows = [window.table.topLevelItem(index) for index in range(window.table.topLevelItemCount())]
    assert {row.text(0) for row in rows} == {f"Run {number}" for number in range(12)}
    assert {row.text(3) for row in rows} == {expires}
    choose_row(driver, window, [row.text(0) for row in rows].index("Run 0"))
    driver.click(window.open_button)
    assert driver.scenario.title == "Run 0"
    clock.pass_days(20)
    assert [path for path in paths if path.exists()] == paths[:1]


def test_each_kind_of_work_opens_from_the_list(app):
    driver = app(small())
    window = driver.window
    review(driver)
    old_sweep()
    small(title="Crashed").save("crashed.toml")
    left_by_a_release(Kind.UNSAVED_SCENARIO, "crashed.toml", "a.toml")
    left_by_a_release(Kind.UNSAVED_TALK, FIXTURES / "talk-1.toml", "b.toml")
    for item in kept_work.kept_items():
        kept_work.start_term(item.path, small())
    for kind in (Kind.UNSAVED_TALK, Kind.UNSAVED_SCENARIO, Kind.SWEEP):
        window.commands["kept"].trigger()
        listing = window.housekeeper.list_window
        choose_row(driver, listing, [item.kind for item in listing.items].index(kind))
        driver.click(listing.open_button)
    assert window.talks.document.talk == hk.load_talk(FIXTURES / "talk-1.toml")
    assert driver.scenario.title == "Crashed"
    assert len(window.tools.sweep_window.results) == 4


def test_work_is_deleted_from_the_list(app, answers):
    path = kept_work.put_aside(small())
    driver = app(small())
    driver.window.commands["kept"].trigger()
    window = dialog_of(driver)
    choose_row(driver, window, 0)
    answers.append("&Delete")
    driver.click(window.delete_button)
    assert not path.exists()
    assert window.empty.isVisible()


def test_leaving_a_poll_keeps_it_only_by_agreement(app, answers):
    driver = app(small())
    files = driver.window.file_actions
    for answer, title, copies in (
        ("Cancel", "Poll", 0),
        ("&Discard", "Next", 0),
        (KEEP, "Next", 1),
    ):
        files.show(poll(), saved=False)
        answers.append(answer)
        files.open_unsaved(small(title="Next"), saved=True)
        assert (driver.scenario.title, len(answers_on_disk())) == (title, copies)


def test_a_poll_is_autosaved_only_by_agreement_and_the_next_one_is_asked_about_again(app):
    driver = app(small())
    files = driver.window.file_actions
    for _ in range(2):
        files.show(poll(), saved=False)
        driver.key("A")
        autosave_now(files.autosave)
        assert not answers_on_disk()
        driver.click(driver.notice.offer)
        autosave_now(files.autosave)
        assert answers_on_disk() == [files.autosave.path]


def test_a_talk_is_autosaved_without_its_polls(app):
    driver = app(small(title="Public"))
    driver.key("Ctrl+T")
    driver.window.file_actions.show(poll())
    driver.key("Ctrl+T")
    autosave = driver.window.talks.autosave
    autosave_now(autosave)
    assert [scene.title for scene in hk.load_talk(autosave.path).scenes] == ["Public"]
    assert "not autosaved" in driver.notice.words.text()


def another_poll():
    scenario = hk.import_survey([5, 2, 1, 1], {"Taxes": (1, 5)}).scenario
    return scenario.replace({"run.duration": 1, "title": "Another"})


def autosaved_titles(talks):
    autosave_now(talks.autosave)
    return [scene.scenario.title for scene in hk.load_talk(talks.autosave.path).scenes]


@pytest.mark.parametrize("restored", [False, True])
def test_agreeing_to_one_poll_in_a_talk_does_not_cover_the_next(app, restored):
    driver = app(poll())
    talks = driver.window.talks
    if restored:
        hk.Talk.from_dict({"scenes": [{"scenario": poll()}]}).save("crashed.toml")
        talks.recover(left_by_a_release(Kind.UNSAVED_TALK, "crashed.toml", "a.toml"))
    else:
        driver.key("Ctrl+T")
        autosave_now(talks.autosave)
        driver.click(driver.notice.offer)
    driver.window.file_actions.show(another_poll())
    driver.key("Ctrl+T")
    assert autosaved_titles(talks) == ["Poll"]
    driver.click(driver.notice.offer)
    assert autosaved_titles(talks) == ["Poll", "Another"]


def offered_an_autosave(app):
    driver = app(poll())
    driver.key("A")
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.offer.text() == "Autosave it"
    return driver


def test_the_offer_to_autosave_comes_back_after_another_message(app):
    driver = offered_an_autosave(app)
    driver.notice.tell("Something else")
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.words.text() == "Something else"
    driver.click(driver.notice.close_button)
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.offer.isVisible()


def test_the_offer_to_autosave_stays_away_once_it_is_closed(app):
    driver = offered_an_autosave(app)
    driver.click(driver.notice.close_button)
    driver.key("A")
    autosave_now(driver.window.file_actions.autosave)
    assert not driver.notice.isVisible()
    assert not answers_on_disk()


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


def test_the_list_is_shown_before_the_question_about_answers(app, answers):
    driver = app(small())
    path = old_poll()
    answers += [housekeeper.SHOW, housekeeper.DELETE]
    review(driver)
    assert not path.exists()
    assert driver.window.housekeeper.list_window.empty.isVisible()


def test_a_poll_changed_in_a_talk_is_asked_about_only_afterwards(app, answers):
    driver = app(small())
    talk = hk.Talk.from_dict({"scenes": [{"scenario": poll()}, {"scenario": small()}]})
    driver.window.talks.take_up(talk, None)
    driver.key("F5")
    driver.window.editor.add_party()
    driver.window.presenter.show.go_to(1)
    assert not answers_on_disk()
    answers.append(KEEP)
    driver.window.presenter.leave()
    assert len(answers_on_disk()) == 1


@pytest.mark.parametrize(("answer", "copies"), [("Do &not keep", 0), (KEEP, 1)])
def test_a_sweep_of_a_poll_is_kept_only_by_agreement(app, answers, answer, copies):
    driver = app(poll(sweep=ONE_RUN))
    driver.key("Ctrl+P")
    window = dialog_of(driver)
    answers.append(answer)
    driver.click(window.start)
    wait_until(window.save.isEnabled)
    assert len(answers_on_disk()) == copies


def test_with_a_full_disk_the_person_is_asked_to_save(app, answers):
    driver = app(small())
    driver.key("A")
    answers.append("Cancel")
    with full_disk(10):
        driver.window.file_actions.open("spoiler")
    assert driver.window.document.modified


def test_nothing_is_saved_into_a_folder_that_expires(app, answers):
    driver = app(small())
    path = kept_work.put_aside(small()).with_name("mine.toml")
    answers.append(path)
    driver.key("Ctrl+S")
    assert "Choose another folder" in driver.notice.words.text()
    assert not path.exists()


@pytest.mark.parametrize("is_poll", [False, True])
def test_painting_and_the_game_keep_where_the_voters_come_from(app, answers, is_poll):
    driver = app(poll() if is_poll else small("spoiler"))
    driver.run_view.paintbrush.dab((0.5,), erase=False)
    assert holds_answers(hk.Scenario.from_dict(driver.scenario.to_dict())) == is_poll
    if is_poll:
        answers.append("&Discard")
    driver.window.commands["contest"].trigger()
    assert driver.scenario.voters.origin == ("survey" if is_poll else "other")
