"""The import dialog's list of the survey's columns, each with its wording and a small histogram."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from hkviewer.files.survey.questions import Question
from hkviewer.gui.widgets.list_items import items_of
from hkviewer.views.core.painter import Painter, wrapped
from hkviewer.views.core.theme import Style, Theme, faded

_NAME_ROLE = Qt.ItemDataRole.UserRole
"""Under this role, an item holds the name of its column."""

# These are in pixels. From left to right, a row has a box, some text and a histogram.
_EM = 12
"""The height of ordinary text."""
_ROW_HEIGHT = 58
_LINE_HEIGHT = 15
_TEXT_LEFT = 34
_HISTOGRAM_WIDTH = 64
_HISTOGRAM_HEIGHT = 34


class QuestionList(QListWidget):
    """Lets a person choose the questions that become the scenario's issues.

    A click on a row chooses its question and makes it the current one. The row's box then shows the
    issue's number, and a click on that box drops the question again.

    Attributes:
        changed: A signal that the chosen questions, or the current one, have changed.
        chosen: The names of the chosen questions, in the order of the issues.
    """

    changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.questions: dict[str, Question] = {}
        self.chosen: list[str] = []
        self.setUniformItemSizes(True)
        self.setItemDelegate(_QuestionDelegate(self))
        self.setAccessibleName("Questions")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def current(self) -> str | None:
        """The name of the selected question if it is chosen, or else of the last one chosen."""
        selected = self._selected_name()
        if selected in self.chosen:
            return selected
        return self.chosen[-1] if self.chosen else None

    def _selected_name(self) -> str | None:
        item = self.currentItem()
        return item.data(_NAME_ROLE) if item else None

    def list_questions(self, questions: dict[str, Question]) -> None:
        """List `questions`, with the usable ones first. Any that were chosen stay chosen."""
        self.questions = questions
        self.chosen = [name for name in self.chosen if name in questions]
        self.clear()
        usable = [question for question in questions.values() if question.usable]
        unusable = [question for question in questions.values() if not question.usable]
        for question in usable + unusable:
            item = QListWidgetItem(question.wording, self)
            item.setData(_NAME_ROLE, question.name)

    def search(self, text: str) -> None:
        """Show only the questions whose name or wording has every word of `text`."""
        words = text.casefold().split()
        for item in items_of(self):
            searched_text = f"{item.data(_NAME_ROLE)} {item.text()}".casefold()
            matches = all(word in searched_text for word in words)
            item.setHidden(not matches)

    def _pick(self, item: QListWidgetItem | None, *, may_drop: bool) -> None:
        """Choose the item's question. If it is chosen already and `may_drop` is set, drop it."""
        if not item:
            return
        name = item.data(_NAME_ROLE)
        if name not in self.chosen:
            self.chosen.append(name)
        elif may_drop:
            self.chosen.remove(name)
        self.viewport().update()
        self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        item = self.itemAt(event.position().toPoint())
        on_box = event.position().x() < _TEXT_LEFT
        self._pick(item, may_drop=on_box)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick(self.currentItem(), may_drop=True)
            return
        super().keyPressEvent(event)
        if self._selected_name() in self.chosen:  # Moving onto a chosen question makes it current.
            self._pick(self.currentItem(), may_drop=False)


class _QuestionDelegate(QStyledItemDelegate):
    """Draws the rows of a `QuestionList`."""

    def __init__(self, view: QuestionList) -> None:
        super().__init__(view)
        self.view = view

    def sizeHint(
        self, _option: QStyleOptionViewItem, _index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        return QSize(0, _ROW_HEIGHT)

    def paint(
        self,
        qpainter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        name = index.data(_NAME_ROLE)
        question = self.view.questions.get(name)
        if not question:
            return
        rect = QRectF(option.rect)
        chosen = name in self.view.chosen
        issue_number = self.view.chosen.index(name) + 1 if chosen else None

        qpainter.save()
        painter = Painter(qpainter, Style(self.view.theme, em=_EM))
        if option.state & QStyle.StateFlag.State_Selected:
            highlight = faded(painter.theme.accent, 0.14)
            painter.box(rect.adjusted(2, 1, -2, -1), fill=highlight, radius=5)
        _draw_box(painter, rect, issue_number)
        _draw_text(painter, rect, question)
        if question.usable:
            _draw_histogram(painter, rect, question.bars, chosen=chosen)
        qpainter.restore()


def _draw_box(painter: Painter, row: QRectF, issue_number: int | None) -> None:
    """Draw an empty box, or for a chosen question a filled one with its issue's number."""
    theme = painter.theme
    middle = row.center().y()
    box = QRectF(row.left() + 8, middle - 9, 18, 18)
    if issue_number is None:
        painter.box(box, fill=None, line=theme.muted, radius=4)
    else:
        painter.box(box, fill=theme.accent, line=theme.accent, radius=4)
        painter.text(box.center().x(), middle, str(issue_number), theme.paper, bold=True, align=0.5)


def _draw_text(painter: Painter, row: QRectF, question: Question) -> None:
    """Draw up to two lines of wording, and a summary below them, centred in the row's height."""
    theme = painter.theme
    width = row.width() - _TEXT_LEFT - _HISTOGRAM_WIDTH - 18
    lines = wrapped(question.wording, _EM, width, most=2)
    colour = theme.ink if question.usable else theme.muted

    y = row.center().y() - _LINE_HEIGHT * len(lines) / 2
    for line in lines:
        painter.text(_TEXT_LEFT, y, line, colour, limit=width)
        y += _LINE_HEIGHT
    painter.text(_TEXT_LEFT, y, _summary(question), theme.muted, size=0.9, limit=width)


def _summary(question: Question) -> str:
    """Describe the question's scale, after its column's name if the wording is something else."""
    if question.ends:
        low, high = question.ends
        scale = f"{low:g} to {high:g}"
    elif question.order:
        scale = f"{question.order[0]} to {question.order[-1]}"
    else:
        scale = f"{len(question.answers):,} different answers"

    if question.wording == question.name:
        return scale
    return f"{question.name} · {scale}"


def _draw_histogram(painter: Painter, row: QRectF, counts: list[int], *, chosen: bool) -> None:
    if not counts:
        return
    colour = painter.theme.accent if chosen else faded(painter.theme.muted, 0.6)
    left = row.right() - _HISTOGRAM_WIDTH - 8
    bottom = row.center().y() + _HISTOGRAM_HEIGHT / 2
    bar_width = _HISTOGRAM_WIDTH / len(counts)
    largest_count = max(*counts, 1)

    for index, count in enumerate(counts):
        height = max(_HISTOGRAM_HEIGHT * count / largest_count, 1)
        bar = QRectF(left + index * bar_width, bottom - height, bar_width - 1, height)
        painter.box(bar, fill=colour)
