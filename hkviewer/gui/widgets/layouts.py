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
    """Set the Qt `properties` of `widget`, and return it.

    Raises:
        AttributeError: If the widget declares no such property, or cannot take the value.
    """
    for name, value in properties.items():
        if not widget.setProperty(name, value):
            raise AttributeError(name)
    return widget


def label(text: str = "", role: str = "", symbols: bool = False) -> QLabel:
    """Return a wrapping label.

    Args:
        text: What it says at first.
        role: Its style in the stylesheet: "heading", "note", "warning", or empty for the usual.
        symbols: Whether `text` goes through `rich_text`, and later text is taken as HTML. Otherwise
            all its text is plain.
    """
    made = QLabel(rich_text(text) if symbols else text, wordWrap=True)
    made.setTextFormat(Qt.TextFormat.RichText if symbols else Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def button(text: str, clicked: Callable[[], object], tip: str = "") -> QPushButton:
    """Return a button that says `text`, and calls `clicked` with no arguments.

    `tip` is its tooltip, as text for `rich_text`. It never becomes a dialog's default by itself.
    """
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
    """Return a layout of `items` from left to right, with no margins. None stands for a stretch."""
    made: QBoxLayout = _filled(QHBoxLayout(), items)
    return made


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    """Return a layout of `items` from top to bottom, `spacing` pixels apart, with no margins.

    None stands for a stretch.
    """
    made: QBoxLayout = _filled(QVBoxLayout(), items)
    made.setSpacing(spacing)
    return made


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    """Return a form of `rows`, each a label's text and its field, with no margins."""
    made = QFormLayout()
    made.setContentsMargins(0, 0, 0, 0)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        made.addRow(text, field)
    return made


def widget_with(layout: QLayout) -> QWidget:
    """Return a plain widget that holds `layout`, so that its contents can be hidden as one."""
    made = QWidget()
    made.setLayout(layout)
    return made


class Section(QWidget):
    """A heading that folds its contents away.

    Attributes:
        toggle: The heading's button, which is checked while the section is open.
        body: The widget that holds the contents.
    """

    def __init__(self, title: str, contents: QLayout, opened: bool = False) -> None:
        """Put the layout `contents` under the heading `title`, folded unless `opened`."""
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
