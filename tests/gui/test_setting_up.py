"""The Model tab sets up the space, the number of voters and their groups."""

from tests.helpers import small


def test_the_set_up_restarts_the_run_with_other_voters_and_issues(app):
    driver = app(small())
    setup = driver.unfold(driver.control_tabs.model.setup)
    driver.type(setup.entries["voters.count"], "300")
    driver.type(setup.entries["space.dimensions"], "4")
    assert driver.snapshot.state.voters.shape == (300, 4)


def test_the_status_bar_chooses_which_of_many_issues_is_drawn_upwards(app):
    driver = app(small())
    setup = driver.unfold(driver.control_tabs.model.setup)
    driver.type(setup.entries["space.dimensions"], "4")

    driver.key("Down", driver.window.status.up)
    driver.settle()

    assert driver.run_view.view_state.axes == (0, 2)


def test_a_group_gets_a_name_and_a_radius_of_its_own(app):
    driver = app()
    groups = driver.unfold(driver.control_tabs.model.groups)
    driver.click(groups.add)
    driver.settle()

    driver.type(groups.rows["r_vv"].entry, "0.01")
    driver.type(groups.name, "Stubborn")
    driver.run_on(3)

    assert [(group.name, group.r_vv) for group in driver.snapshot.state.setup.groups] == [
        ("Stubborn", 0.01),
        ("Group 2", None),
    ]
