"""The window writes respondents' answers to its own folders only if the person agrees."""

import pytest

import hkviewer as hk
from hkviewer.files.privacy import holds_answers
from hkviewer.folders import state_folder
from hkviewer.gui.document_files import KEEP
from hkviewer.gui.state.kept_work import Kind
from tests.gui.driver import dialog_of, wait_until
from tests.gui.kept import ONE_RUN, left_by_a_release, poll
from tests.helpers import small


def another_poll():
    scenario = hk.import_survey([5, 2, 1, 1], {"Taxes": (1, 5)}).scenario
    return scenario.replace({"run.duration": 1, "title": "Another"})


def answers_on_disk():
    """Return the files in the state folder that hold a poll."""
    files = [path for path in state_folder().rglob("*") if path.is_file()]
    return [path for path in files if b'origin = "survey"' in path.read_bytes()]


def autosave_now(autosave):
    """Wait for any write that is under way, and then for a write of the present state."""
    for _ in range(2):
        autosave.save()
        if autosave._writing:
            autosave._writing.result()


def autosaved_titles(talks):
    autosave_now(talks.autosave)
    return [scene.scenario.title for scene in hk.load_talk(talks.autosave.path).scenes]


@pytest.mark.parametrize(
    ("answer", "title", "copies"),
    [("Cancel", "Poll", 0), ("&Discard", "Next", 0), (KEEP, "Next", 1)],
)
def test_leaving_a_poll_keeps_it_only_by_agreement(app, answers, answer, title, copies):
    driver = app(small())
    files = driver.window.file_actions
    files.show(poll(), saved=False)

    answers.append(answer)
    files.open_unsaved(small(title="Next"), saved=True)

    assert driver.scenario.title == title
    assert len(answers_on_disk()) == copies


def test_each_poll_is_autosaved_only_after_an_agreement_of_its_own(app):
    driver = app(small())
    files = driver.window.file_actions
    for _ in range(2):
        files.show(poll(), saved=False)
        driver.key("A")
        autosave_now(files.autosave)
        assert not answers_on_disk()

        driver.click(driver.notice.offer_button)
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
    assert "not autosaved" in driver.notice.message_label.text()


def agree_by_accepting_the_offer(driver):
    driver.key("Ctrl+T")
    autosave_now(driver.window.talks.autosave)
    driver.click(driver.notice.offer_button)


def agree_by_restoring_a_talk(driver):
    hk.Talk.from_dict({"scenes": [{"scenario": poll()}]}).save("crashed.toml")
    orphan = left_by_a_release(Kind.UNSAVED_TALK, "crashed.toml", "a.toml")
    driver.window.talks.recover(orphan)


@pytest.mark.parametrize("agree", [agree_by_accepting_the_offer, agree_by_restoring_a_talk])
def test_agreeing_to_one_poll_in_a_talk_does_not_cover_the_next(app, agree):
    driver = app(poll())
    talks = driver.window.talks
    agree(driver)

    driver.window.file_actions.show(another_poll())
    driver.key("Ctrl+T")
    assert autosaved_titles(talks) == ["Poll"]

    driver.click(driver.notice.offer_button)
    assert autosaved_titles(talks) == ["Poll", "Another"]


def window_that_offers_to_autosave(app):
    driver = app(poll())
    driver.key("A")
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.offer_button.text() == "Autosave it"
    return driver


def test_the_offer_to_autosave_comes_back_after_another_message(app):
    driver = window_that_offers_to_autosave(app)

    driver.notice.tell("Something else")
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.message_label.text() == "Something else"

    driver.click(driver.notice.close_button)
    autosave_now(driver.window.file_actions.autosave)
    assert driver.notice.offer_button.isVisible()


def test_the_offer_to_autosave_stays_away_once_it_is_closed(app):
    driver = window_that_offers_to_autosave(app)

    driver.click(driver.notice.close_button)
    driver.key("A")
    autosave_now(driver.window.file_actions.autosave)

    assert not driver.notice.isVisible()
    assert not answers_on_disk()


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
    sweep_window = dialog_of(driver)

    answers.append(answer)
    driver.click(sweep_window.start)
    wait_until(sweep_window.save.isEnabled)

    assert len(answers_on_disk()) == copies


def paint_voters(driver):
    """Add voters with the brush, and return the scenario as it would be read from a file."""
    driver.run_view.paintbrush.dab((0.5,), erase=False)
    return hk.Scenario.from_dict(driver.scenario.to_dict())


def test_a_poll_still_holds_answers_after_painting_and_in_the_game(app, answers):
    driver = app(poll())
    assert holds_answers(paint_voters(driver))

    answers.append("&Discard")
    driver.window.commands["contest"].trigger()
    assert driver.scenario.voters.origin == "survey"


def test_other_voters_do_not_become_answers_by_painting_or_in_the_game(app, answers):
    driver = app(small("spoiler"))
    assert not holds_answers(paint_voters(driver))

    driver.window.commands["contest"].trigger()
    assert driver.scenario.voters.origin == "other"
