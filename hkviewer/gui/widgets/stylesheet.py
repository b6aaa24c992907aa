"""The application's palette and Qt stylesheet, both made from a theme."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from hkviewer.folders import data_folder
from hkviewer.views.core.theme import Theme, faded

# This is a template for str.format, so Qt's own braces are doubled.
_STYLESHEET = """
QToolTip {{
    color: {theme.ink}; background: {theme.paper}; border: 1px solid {theme.rule}; padding: 4px;
}}

QLabel[role="heading"] {{
    color: {theme.accent}; font-weight: bold; padding-top: 5px; qproperty-indent: 0;
}}
QLabel[role="note"] {{ color: {theme.muted}; }}
QLabel[role="warning"] {{ color: {theme.warning}; }}

QToolButton[role="section"] {{
    border: 1px solid transparent; color: {theme.accent}; font-weight: bold; padding: 3px 0;
}}
QToolButton[role="section"]:focus {{ border-color: {theme.accent}; }}

QTabWidget::pane {{ border: 0; border-top: 1px solid {theme.rule}; }}
QTabBar::tab {{
    padding: 7px 6px; border: 0; border-bottom: 2px solid transparent; color: {theme.muted};
}}
QTabBar::tab:selected {{ color: {theme.ink}; border-bottom-color: {theme.accent}; }}
QTabBar::tab:focus {{ background: {theme.rule}; }}

QSlider::groove:horizontal {{ height: 4px; background: {theme.rule}; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {theme.accent}; border-radius: 2px; }}
QSlider::sub-page:horizontal:disabled {{ background: {theme.rule}; }}
QSlider::handle:horizontal {{
    width: 10px; margin: -5px 0; border-radius: 7px;
    background: {theme.paper}; border: 2px solid {theme.accent};
}}
QSlider::handle:horizontal:focus {{ background: {theme.accent}; }}
QSlider::handle:horizontal:disabled {{ border-color: {theme.rule}; }}

QCheckBox::indicator {{
    border: 1px solid {theme.muted}; border-radius: 3px;
    background: {theme.paper}; width: 12px; height: 12px;
}}
QCheckBox::indicator:checked {{
    background: {theme.accent}; border-color: {theme.accent}; image: url("{tick_path}");
}}
QCheckBox::indicator:disabled {{ background: {theme.panel}; border-color: {theme.rule}; }}

QLineEdit {{
    border: 1px solid {field_border}; border-radius: 3px; padding: 2px;
    placeholder-text-color: {theme.muted};
}}
QLineEdit:focus {{ border-color: {theme.accent}; }}
QLineEdit:disabled {{ border-color: {theme.rule}; background: {theme.panel}; }}

QSplitter::handle {{ background: {theme.rule}; }}

QStatusBar {{ border-top: 1px solid {theme.rule}; }}
QStatusBar::item {{ border: 0; }}

QFrame#notice {{ background: {theme.panel}; border: 2px solid {theme.accent}; border-radius: 8px; }}
QFrame#notice[problem="true"] {{ border-color: {theme.warning}; }}
"""


def _stylesheet(theme: Theme) -> str:
    tick_path = data_folder("resources") / "tick.svg"
    return _STYLESHEET.format(
        theme=theme, tick_path=tick_path.as_posix(), field_border=faded(theme.muted, 0.5)
    )


def _palette(theme: Theme) -> QPalette:
    Role = QPalette.ColorRole
    colours = {
        Role.WindowText: theme.ink,
        Role.Text: theme.ink,
        Role.ButtonText: theme.ink,
        Role.ToolTipText: theme.ink,
        Role.Base: theme.paper,
        Role.HighlightedText: theme.paper,
        Role.ToolTipBase: theme.paper,
        Role.Highlight: theme.accent,
        Role.Link: theme.accent,
        Role.Accent: theme.accent,
        Role.PlaceholderText: theme.muted,
        Role.AlternateBase: theme.panel,
        Role.Mid: theme.rule,
    }
    if theme.name == "dark":
        colours[Role.Button] = theme.rule
    # `disaffected` is the theme's grey, named after the voters whom no party reaches.
    disabled_colours = {
        Role.WindowText: theme.disaffected,
        Role.Text: theme.disaffected,
        Role.ButtonText: theme.disaffected,
        Role.Button: theme.panel,
    }

    # Qt derives the remaining roles from the colours of a button and of the window.
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    for role, colour in colours.items():
        palette.setColor(role, QColor(colour))
    for role, colour in disabled_colours.items():
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colour))
    return palette


def apply_theme(theme: Theme) -> None:
    """Give the whole application the palette and stylesheet of `theme`, unless it has them."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    stylesheet = _stylesheet(theme)
    if app.styleSheet() == stylesheet:
        return

    is_first_theme = not app.styleSheet()
    if is_first_theme:
        app.setStyle("Fusion")
    app.setPalette(_palette(theme))
    app.setStyleSheet(stylesheet)
