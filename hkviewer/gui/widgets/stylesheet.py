"""The widgets' style in each theme."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from hkviewer.folders import data_folder
from hkviewer.views.core.theme import Theme, faded

_SHEET = """
QToolTip {{ color: {t.ink}; background: {t.paper}; border: 1px solid {t.rule}; padding: 4px; }}
QLabel[role="heading"] {{ color: {t.accent}; font-weight: bold; padding-top: 5px;
    qproperty-indent: 0; }}
QLabel[role="note"] {{ color: {t.muted}; }}
QLabel[role="warning"] {{ color: {t.warning}; }}
QToolButton[role="section"] {{ border: 1px solid transparent; color: {t.accent};
    font-weight: bold; padding: 3px 0; }}
QToolButton[role="section"]:focus {{ border-color: {t.accent}; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {t.rule}; }}
QTabBar::tab {{ padding: 7px 6px; border: 0; border-bottom: 2px solid transparent;
    color: {t.muted}; }}
QTabBar::tab:selected {{ color: {t.ink}; border-bottom-color: {t.accent}; }}
QTabBar::tab:focus {{ background: {t.rule}; }}
QSlider::groove:horizontal {{ height: 4px; background: {t.rule}; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {t.accent}; border-radius: 2px; }}
QSlider::sub-page:horizontal:disabled {{ background: {t.rule}; }}
QSlider::handle:horizontal {{ width: 10px; margin: -5px 0; border-radius: 7px;
    background: {t.paper}; border: 2px solid {t.accent}; }}
QSlider::handle:horizontal:focus {{ background: {t.accent}; }}
QSlider::handle:horizontal:disabled {{ border-color: {t.rule}; }}
QCheckBox::indicator {{ border: 1px solid {t.muted}; border-radius: 3px;
    background: {t.paper}; width: 12px; height: 12px; }}
QCheckBox::indicator:checked {{ background: {t.accent}; border-color: {t.accent};
    image: url("{tick}"); }}
QCheckBox::indicator:disabled {{ background: {t.panel}; border-color: {t.rule}; }}
QLineEdit {{ border: 1px solid {edge}; border-radius: 3px; padding: 2px;
    placeholder-text-color: {t.muted}; }}
QLineEdit:focus {{ border-color: {t.accent}; }}
QLineEdit:disabled {{ border-color: {t.rule}; background: {t.panel}; }}
QSplitter::handle {{ background: {t.rule}; }}
QStatusBar {{ border-top: 1px solid {t.rule}; }}
QStatusBar::item {{ border: 0; }}
QFrame#notice {{ background: {t.panel}; border: 2px solid {t.accent}; border-radius: 8px; }}
QFrame#notice[problem="true"] {{ border-color: {t.warning}; }}
"""


def apply_theme(theme: Theme) -> None:
    """Give the whole application the palette and stylesheet of `theme`, unless it has them."""
    app, role = QApplication.instance(), QPalette.ColorRole
    assert isinstance(app, QApplication)
    tick, edge = (
        data_folder("resources") / "tick.svg",
        faded(theme.muted, 0.5),
    )
    if app.styleSheet() == (sheet := _SHEET.format(t=theme, tick=tick.as_posix(), edge=edge)):
        return
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    colours = {
        theme.ink: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.paper: (role.Base, role.HighlightedText, role.ToolTipBase),
        theme.accent: (role.Highlight, role.Link, role.Accent),
        theme.muted: (role.PlaceholderText,),
        theme.panel: (role.AlternateBase,),
        theme.rule: (role.Mid, *([role.Button] if theme.name == "dark" else [])),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.disaffected))
    palette.setColor(QPalette.ColorGroup.Disabled, role.Button, QColor(theme.panel))
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setPalette(palette)
    app.setStyleSheet(sheet)
