"""Small widgets that the panels and dialogs share."""

import html
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

W = TypeVar("W", bound=QWidget)


def with_properties(widget: W, **properties: Any) -> W:
    """The widget, with Qt properties set."""
    for name, value in properties.items():
        if not widget.setProperty(name, value):
            raise AttributeError(name)
    return widget


def rich_text(text: str) -> str:
    """Text as HTML that shows it literally, but for the subscripts of our symbols."""
    marked = re.sub(
        r"\b([QRσμN])_(vv|pv|vp|pp|home|[vpc])\b", r"\1<sub>\2</sub>", html.escape(text)
    )
    return "<qt>" + marked.replace("\n", "<br>") + "</qt>"


def table(
    header: Sequence[str], rows: Sequence[Sequence[str]], words: int, colours: Sequence[str] = ()
) -> str:
    """HTML in which all text shows literally. Columns after the first `words` align right."""

    def line(cells: Sequence[str], tag: str, colour: str = "") -> str:
        texts = [html.escape(cell) for cell in cells]
        texts[0] = f'<font color="{colour}">●</font> {texts[0]}' if colour else texts[0]
        sides = ("left" if i < words else "right" for i in range(len(cells)))
        return (
            "<tr>"
            + "".join(f'<{tag} align="{s}">{t}</{tag}>' for s, t in zip(sides, texts, strict=True))
            + "</tr>"
        )

    body = (
        line(cells, "td", colours[i] if i < len(colours) else "") for i, cells in enumerate(rows)
    )
    head = line(header, "th") if header else ""
    return f'<table width="100%" cellpadding="1">{head}{"".join(body)}</table>'


def label(text: str = "", role: str = "", symbols: bool = False) -> QLabel:
    """A wrapping label. Its text is plain, unless it has `symbols` and is set through `rich_text`."""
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


class ComboBox(QComboBox):
    """A combo box whose items carry any Python value."""

    def __init__(self, items: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self._items: list[tuple[str, Any]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(items)

    def offer(self, items: Iterable[tuple[str, Any]]) -> None:
        if (items := list(items)) != self._items:
            chosen, self._items = self.value if self._items else object(), items
            self.clear()
            self.addItems([text for text, _ in items])
            self.choose(chosen)

    @property
    def value(self) -> Any:
        return (
            self._items[self.currentIndex()][1]
            if 0 <= self.currentIndex() < len(self._items)
            else None
        )

    def choose(self, value: Any) -> None:
        values = [value for _, value in self._items]
        if value in values and not self.view().isVisible():
            self.setCurrentIndex(values.index(value))

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # Scrolling a panel must not change the run.


def parsed(text: str) -> Any:
    """The number in `text`, or else the text, for validation to refuse by name."""
    plain = re.sub(r"[\s_]", "", text).replace("−", "-")
    thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", plain)
    plain = plain.replace(",", "" if thousands else ".")
    for kind in (int, float):
        try:
            return kind(plain)
        except ValueError:
            continue
    return text


def parsed_list(text: str) -> list[Any]:
    return [
        parsed(word)
        for word in re.split(r"[;\s]+|,\s+|(?<=\.\d),|,(?=\d*\.)", text.strip(" ()[]"))
        if word
    ]


def shown(value: Any, digits: int = 6) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(shown(item, digits) for item in value)
    return (
        f"{value:.{digits}g}" if isinstance(value, float) else "" if value is None else str(value)
    )


class LineEdit(QLineEdit):
    """A field that follows the run, except while it is being typed in."""

    entered = Signal(str)
    _just_entered = False

    def __init__(self, value: Any = None, name: str = "") -> None:
        super().__init__(shown(value))
        self.setAccessibleName(name)
        self.editingFinished.connect(self._finish)

    def event(self, event: QEvent) -> bool:
        """Straight after Enter, Space goes back to playing and pausing."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if self._just_entered and event.key() == Qt.Key.Key_Space:
                event.ignore()
                return True
            self._just_entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        elif event.type() in (QEvent.Type.FocusOut, QEvent.Type.MouseButtonPress):
            self._just_entered = False
        return super().event(event)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def follow(self, value: Any, digits: int = 6) -> None:
        text = shown(value, digits)
        if text != self.text() and not (self.hasFocus() and self.isModified()):
            selected = self.hasSelectedText()
            self.setText(text)
            self.setCursorPosition(0)
            if selected:
                self.selectAll()

    @property
    def number(self) -> Any:
        return parsed(self.text())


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
