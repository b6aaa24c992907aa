"""The export dialog previews a movie or a figure, checks its fields, and makes the request."""

from tests.gui.driver import dialog_of, intercept_exports, wait_until
from tests.helpers import small

MOVIE = "Ctrl+E"
FIGURE = "Ctrl+Shift+E"


def open_dialog(driver, shortcut):
    driver.key(shortcut)
    return dialog_of(driver)


def test_the_preview_takes_the_chosen_theme(app):
    driver = app(small())
    dialog = open_dialog(driver, MOVIE)
    wait_until(lambda: not dialog.preview.image.isNull())

    driver.key("Down", dialog.theme)

    wait_until(lambda: dialog.preview.image.pixelColor(2, 2).lightness() < 60)
    dialog.reject()


def test_a_bad_length_is_explained_until_it_is_mended(app):
    dialog = open_dialog(app(small()), MOVIE)

    dialog.seconds.setText("soon")
    wait_until(lambda: "must be a number" in dialog.problem.text())

    dialog.seconds.setText("0.2")
    wait_until(dialog.export.isEnabled)
    dialog.reject()


def test_an_export_takes_the_present_view(app, answers):
    driver = app(small())
    driver.pause_at(10)
    driver.key("Ctrl+=")  # Zoom in.
    driver.key("V")  # Follow a voter.
    driver.key("L")  # Draw the landscape.
    dialog = open_dialog(driver, MOVIE)
    requests = intercept_exports(dialog)
    wait_until(lambda: not dialog.preview.image.isNull())

    answers.append("a.mp4")
    driver.click(dialog.export)

    options = requests[0].options
    on_screen = driver.window.view_options
    assert options.view.zoom == on_screen.zoom
    assert options.view.follow == on_screen.follow
    assert "landscape" in options.view.layers
    assert (options.start, options.end) == (5, 10)


def test_a_figure_loses_its_title_for_print_and_gets_it_back_for_a_screen(app):
    driver = app(small())
    driver.pause_at(5)
    dialog = open_dialog(driver, FIGURE)
    title = dialog.layers["title"]

    driver.key("Down", dialog.paper)
    assert not title.isChecked()

    driver.key("Up", dialog.paper)
    assert title.isChecked()
    assert not dialog.dpi.isVisible()
    driver.key("Esc", dialog)


def test_a_title_that_is_ticked_for_print_stays_at_another_width(app, answers):
    driver = app(small())
    driver.pause_at(5)
    dialog = open_dialog(driver, FIGURE)
    requests = intercept_exports(dialog)

    driver.key("Down", dialog.paper)
    driver.click(dialog.layers["title"])
    driver.key("Down", dialog.paper)
    answers.append("a.png")
    driver.click(dialog.export)

    options = requests[0].options
    assert options.printed
    assert "title" in options.view.layers


def test_a_compass_for_one_column_is_upright(app):
    driver = app("aggregators")
    driver.pause_at(1)
    dialog = open_dialog(driver, FIGURE)

    driver.key("Down", dialog.paper)

    wait_until(lambda: dialog.preview.image.height() > dialog.preview.image.width())
    assert not dialog.picture_size.isVisible()
    driver.key("Esc", dialog)
