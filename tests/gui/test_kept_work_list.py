"""File → Kept Work lists what the window has kept by itself, and opens or deletes it."""

import hkviewer as hk
from hkviewer.gui.kept.kept_window import date_text
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.expiry import DAY
from hkviewer.gui.state.kept_work import Kind
from tests.gui.driver import dialog_of
from tests.gui.kept import left_by_a_release, old_sweep, review
from tests.helpers import FIXTURES, small

TITLE_COLUMN = 0
EXPIRY_COLUMN = 3


def show_list(driver):
    driver.window.commands["kept"].trigger()
    return dialog_of(driver)


def rows_of(listing):
    table = listing.table
    return [table.topLevelItem(index) for index in range(table.topLevelItemCount())]


def choose_row(driver, listing, index):
    driver.click_item(listing.table, listing.table.topLevelItem(index))


def put_runs_aside(count):
    return [kept_work.put_aside(small(title=f"Run {number}")) for number in range(count)]


def test_the_list_shows_every_run_with_its_date_of_expiry(app, clock):
    put_runs_aside(12)
    expires = date_text(clock.seconds + 30 * DAY)
    clock.pass_days(20)

    rows = rows_of(show_list(app(small())))

    assert {row.text(TITLE_COLUMN) for row in rows} == {f"Run {number}" for number in range(12)}
    assert {row.text(EXPIRY_COLUMN) for row in rows} == {expires}


def test_opening_a_run_renews_only_that_run(app, clock):
    paths = put_runs_aside(3)
    clock.pass_days(20)
    driver = app(small())
    listing = show_list(driver)

    titles = [row.text(TITLE_COLUMN) for row in rows_of(listing)]
    choose_row(driver, listing, titles.index("Run 0"))
    driver.click(listing.open_button)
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
        listed_kinds = [item.kind for item in listing.items]
        choose_row(driver, listing, listed_kinds.index(kind))
        driver.click(listing.open_button)

    assert window.talks.document.talk == hk.load_talk(FIXTURES / "talk-1.toml")
    assert driver.scenario.title == "Crashed"
    assert len(window.tools.sweep_window.results) == 4


def test_work_is_deleted_from_the_list(app, answers):
    path = kept_work.put_aside(small())
    driver = app(small())
    listing = show_list(driver)

    choose_row(driver, listing, 0)
    answers.append("&Delete")
    driver.click(listing.delete_button)

    assert not path.exists()
    assert listing.empty.isVisible()
