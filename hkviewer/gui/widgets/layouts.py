"""Short ways to build labels, buttons and layouts. The layouts have no margins."""

from collections.abc import Callable, Iterable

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


def label(text: str = "", role: str = "", symbols: bool = False) -> QLabel:
    """Return a label that wraps its text.

    `role` picks a style from the stylesheet: "heading", "note" or "warning".

    With `symbols`, a symbol such as R_vv in `text` gets its subscript, and any text that is set
    later is taken as HTML. Without it, all the label's text is plain.
    """
    widget = QLabel(wordWrap=True)
    if symbols:
        widget.setTextFormat(Qt.TextFormat.RichText)
        widget.setText(rich_text(text))
    else:
        widget.setTextFormat(Qt.TextFormat.PlainText)
        widget.setText(text)
    widget.setProperty("role", role)
    return widget


def button(text: str, clicked: Callable[[], object], tip: str = "") -> QPushButton:
    """Return a button that calls `clicked` with no arguments, and has the tooltip `tip`.

    It does not become a dialog's default button unless `setDefault` is called.
    """
    widget = QPushButton(text, autoDefault=False)
    if tip:
        widget.setToolTip(rich_text(tip))
    widget.clicked.connect(lambda: clicked())  # The lambda drops Qt's argument `checked`.
    return widget


def _fill(layout: QBoxLayout, items: Iterable[QWidget | QLayout | None]) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def row(*items: QWidget | QLayout | None) -> QBoxLayout:
    """Lay out `items` from left to right. None stands for a stretch."""
    layout = QHBoxLayout()
    _fill(layout, items)
    return layout


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    """Lay out `items` from top to bottom, `spacing` pixels apart. None stands for a stretch."""
    layout = QVBoxLayout()
    _fill(layout, items)
    layout.setSpacing(spacing)
    return layout


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    """Lay out `rows`, each of which is a label's text and the field that goes beside it."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        layout.addRow(text, field)
    return layout


def widget_with(layout: QLayout) -> QWidget:
    """Return a plain widget that holds `layout`, so that its contents can be hidden as one."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


class Section(QWidget):
    """A heading that can be clicked to fold away the contents below it.

    Attributes:
        toggle: The heading's button, which is checked while the section is open.
        body: The widget that holds the contents.
    """

    def __init__(self, title: str, contents: QLayout, opened: bool = False) -> None:
        super().__init__()
        self.toggle = QToolButton()
        self.toggle.setText(title)
        self.toggle.setCheckable(True)
        self.toggle.setChecked(opened)
        self.toggle.setProperty("role", "section")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

        self.body = widget_with(contents)
        self.setLayout(column(self.toggle, self.body, spacing=2))

        self.toggle.toggled.connect(self._set_opened)
        self._set_opened(opened)

    def _set_opened(self, opened: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.body.setVisible(opened)
