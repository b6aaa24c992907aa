"""The survey's columns, each with its wording and a small histogram."""

from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from hkviewer.files.survey.questions import Question
from hkviewer.views.core.painter import Painter, wrapped
from hkviewer.views.core.theme import Style, Theme, faded

_NAME = Qt.ItemDataRole.UserRole
_EM, _BOX, _BARS = 12, 34, 64


def _about(question: Question) -> str:
    if question.ends:
        kind = f"{question.ends[0]:g} to {question.ends[1]:g}"
    elif question.order:
        kind = f"{question.order[0]} to {question.order[-1]}"
    else:
        kind = f"{len(question.answers):,} different answers"
    return kind if question.wording == question.name else f"{question.name} · {kind}"


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "QuestionList") -> None:
        super().__init__(view)
        self.view = view

    def sizeHint(self, _option: Any, _index: Any) -> QSize:
        return QSize(0, 58)

    def paint(self, qpainter: QPainter, option: Any, index: Any) -> None:
        view, rect, name = self.view, QRectF(option.rect), index.data(_NAME)
        if not (question := view.questions.get(name)):
            return
        qpainter.save()
        painter, theme, y = Painter(qpainter, Style(view.theme, _EM)), view.theme, rect.center().y()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.box(rect.adjusted(2, 1, -2, -1), faded(theme.accent, 0.14), radius=5)
        chosen, box = name in view.chosen, QRectF(rect.left() + 8, y - 9, 18, 18)
        painter.box(
            box, theme.accent if chosen else None, theme.accent if chosen else theme.muted, 4
        )
        if chosen:
            number = str(view.chosen.index(name) + 1)
            painter.text(box.center().x(), y, number, theme.paper, bold=True, align=0.5)
        room, ink = rect.width() - _BOX - _BARS - 18, theme.ink if question.usable else theme.muted
        lines = wrapped(question.wording, _EM, room, 2)
        for row, line in enumerate([*lines, _about(question)]):
            style = (ink, 1.0) if row < len(lines) else (theme.muted, 0.9)
            painter.text(_BOX, y + 15 * (row - len(lines) / 2), line, *style, limit=room)
        bars = question.bars if question.usable else []
        for place, count in enumerate(bars):
            height, width = max(34 * count / (max(bars) or 1), 1), _BARS / len(bars)
            bar = QRectF(
                rect.right() - _BARS - 8 + place * width, y + 17 - height, width - 1, height
            )
            painter.box(bar, theme.accent if chosen else faded(theme.muted, 0.6))
        qpainter.restore()


class QuestionList(QListWidget):
    """A click chooses a question and makes it current. A click on its number lets it go.

    Attributes:
        changed: The signal that the chosen questions, or the current one, have changed.
        chosen: The names of those that become issues, in order.
    """

    changed = Signal()

    def __init__(self, theme: Theme) -> None:
        """Start empty, drawn in `theme`."""
        super().__init__()
        self.setUniformItemSizes(True)
        self.theme, self.questions, self.chosen = theme, dict[str, Question](), list[str]()
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName("Questions")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def current(self) -> str | None:
        """The name of the chosen question that is being looked at, if any is chosen."""
        name = self.currentItem().data(_NAME) if self.currentItem() else None
        return name if name in self.chosen else self.chosen[-1] if self.chosen else None

    def list_questions(self, questions: dict[str, Question]) -> None:
        """List `questions`, the likely ones first. Any that were chosen stay so."""
        self.questions, self.chosen = questions, [n for n in self.chosen if n in questions]
        self.clear()
        for question in sorted(questions.values(), key=lambda question: not question.usable):
            QListWidgetItem(question.wording, self).setData(_NAME, question.name)

    def search(self, text: str) -> None:
        """Show only the questions whose name or wording has every word of `text`."""
        for item in map(self.item, range(self.count())):
            words = f"{item.data(_NAME)} {item.text()}".casefold()
            item.setHidden(not all(word in words for word in text.casefold().split()))

    def _pick(self, item: QListWidgetItem | None, toggle: bool) -> None:
        if item:
            if (name := item.data(_NAME)) not in self.chosen:
                self.chosen.append(name)
            elif toggle:
                self.chosen.remove(name)
            self.viewport().update()
            self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pick(self.itemAt(event.position().toPoint()), event.position().x() < _BOX)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick(self.currentItem(), toggle=True)
        else:
            super().keyPressEvent(event)
            if self.currentItem() and self.currentItem().data(_NAME) in self.chosen:
                self._pick(self.currentItem(), toggle=False)
