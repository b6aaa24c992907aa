"""Short ways to build labels, buttons and layouts."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from hkviewer.gui.widgets.markup import rich_text

W = TypeVar("W", bound=QWidget)


def with_properties(widget: W, **properties: Any) -> W:
    """The widget, with Qt properties set."""
    for name, value in properties.items():
        if not widget.setProperty(name, value):
            raise AttributeError(name)
    return widget


def label(text: str = "", role: str = "", symbols: bool = False) -> QLabel:
    """A wrapping label. Its text is plain, unless it has `symbols` from `rich_text`."""
    made = QLabel(rich_text(text) if symbols else text, wordWrap=True)
    made.setTextFormat(Qt.TextFormat.RichText if symbols else Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def button(text: str, clicked: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(rich_text(tip) if tip else "")
    made.clicked.connect(lambda: clicked())
    return made


def _filled(layout: Any, items: Iterable[QWidget | QLayout | None]) -> Any:
    layout.setContentsMargins(0, 0, 0, 0)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def row(*items: QWidget | QLayout | None) -> QBoxLayout:
    """None stands for a stretch."""
    made: QBoxLayout = _filled(QHBoxLayout(), items)
    return made


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    made: QBoxLayout = _filled(QVBoxLayout(), items)
    made.setSpacing(spacing)
    return made


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    made = QFormLayout()
    made.setContentsMargins(0, 0, 0, 0)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        made.addRow(text, field)
    return made


def widget_with(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


class Section(QWidget):
    """A heading that folds its contents away."""

    def __init__(self, title: str, contents: QLayout, opened: bool = False) -> None:
        super().__init__()
        self.toggle = with_properties(QToolButton(), text=title, checkable=True, checked=opened)
        self.toggle.setProperty("role", "section")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.body = widget_with(contents)
        self.setLayout(column(self.toggle, self.body, spacing=2))
        self.toggle.toggled.connect(self._fold)
        self._fold(opened)

    def _fold(self, opened: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.body.setVisible(opened)
