"""The window's light or dark theme, and remembering which the person chose."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from hkviewer.gui.state.settings import settings
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.stylesheet import apply_theme
from hkviewer.views.core.theme import DARK, LIGHT, THEMES


def restore_theme(view_options: ViewOptions) -> None:
    """Apply the theme that was chosen last, or else the system's."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    system_theme = DARK if system_is_dark else LIGHT
    theme = THEMES.get(str(settings().value("theme")), system_theme)
    apply_theme(theme)
    view_options.set(theme=theme)


def toggle_theme(view_options: ViewOptions) -> None:
    theme = LIGHT if view_options.theme is DARK else DARK
    apply_theme(theme)
    settings().setValue("theme", theme.name)
    view_options.set(theme=theme)
