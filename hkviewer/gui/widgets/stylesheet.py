"""The widgets' look in each theme, and the icons, which are drawn to stay sharp."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from hkviewer.storage import data_folder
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
    app, role = QApplication.instance(), QPalette.ColorRole
    assert isinstance(app, QApplication)
    tick, edge = (
        data_folder("resources") / "tick.svg",
        faded(theme.muted, 0.5).name(QColor.NameFormat.HexArgb),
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


def _bar(left: float) -> list[tuple[float, float]]:
    return [(left, 3), (left + 2.6, 3), (left + 2.6, 13), (left, 13)]


_SHAPES: dict[str, list[list[tuple[float, float]]]] = {
    "play": [[(4.5, 2.5), (13.5, 8), (4.5, 13.5)]],
    "pause": [_bar(4), _bar(9.4)],
    "forward": [[(3, 3), (10, 8), (3, 13)], _bar(10.4)],
    "back": [[(13, 3), (6, 8), (13, 13)], _bar(3)],
    "restart": [[(1.6, 1.8), (1.6, 7.2), (7, 7.2)]],
    "seed": [],
}


def icon(name: str, colour: str) -> QIcon:
    """One of the transport's shapes; any other name gives a disc."""
    pixmap = QPixmap(96, 96)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as qpainter:
        qpainter.setRenderHint(QPainter.RenderHint.Antialiasing)
        qpainter.scale(6, 6)
        qpainter.setPen(QPen(QColor(colour), 1.6))
        if name == "restart":
            qpainter.drawArc(QRectF(3, 2.8, 10.6, 10.6), 150 * 16, -300 * 16)
        elif name == "seed":
            qpainter.drawRoundedRect(QRectF(2.2, 2.2, 11.6, 11.6), 2.5, 2.5)
        qpainter.setPen(Qt.PenStyle.NoPen)
        qpainter.setBrush(QColor(colour))
        for pip in (5.4, 8, 10.6) if name == "seed" else ():
            qpainter.drawEllipse(QPointF(pip, pip), 1.2, 1.2)
        for shape in _SHAPES.get(name, []):
            qpainter.drawPolygon([QPointF(*point) for point in shape])
        if name not in _SHAPES:
            qpainter.drawEllipse(QPointF(8, 8), 6, 6)
    return QIcon(pixmap)
