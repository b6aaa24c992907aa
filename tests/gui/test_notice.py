"""The notice, which shows messages at the foot of the picture, covers none of the charts."""

AXIS_LABELS_EM = 2.9  # The height of the numbers and the title under a chart.


def test_the_charts_make_room_for_a_notice_until_it_is_closed(app):
    driver = app("germany")
    run_view = driver.run_view
    labels_end = run_view.pane.compass.area.bottom() + AXIS_LABELS_EM * run_view.plot_style.em
    assert driver.notice.isVisible()
    assert labels_end < driver.notice.y()

    driver.key("Esc")
    assert run_view.reserved_height == 0
