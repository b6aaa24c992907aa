"""The list of kept work, from which each piece can be opened or deleted.

Kept work is unsaved work that hkviewer has stored by itself. Each piece has a term, which says when
it expires, and has the origin of its voters: a survey's respondents, or not.
"""

from PySide6.QtCore import QDateTime, QLocale, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from hkviewer.errors import InputError
from hkviewer.gui import dialogs
from hkviewer.gui.state import kept_work
from hkviewer.gui.state.expiry import DAYS_KEPT, Ledger, Term, full_term
from hkviewer.gui.state.kept_work import KeptItem, Kind
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.scenario.types import OTHER, SURVEY, UNKNOWN

_KINDS = {
    Kind.CHANGED_RUN: "Changed run",
    Kind.SWEEP: "Sweep",
    Kind.UNSAVED_SCENARIO: "Autosaved scenario",
    Kind.UNSAVED_TALK: "Autosaved talk",
}
_ANSWERS = {SURVEY: "Yes", UNKNOWN: "Maybe", OTHER: "No"}
_HEADINGS = ["Title", "Kind", "Kept on", "Expires on", "Respondents' answers"]
_EXPLANATION = (
    f"hkviewer keeps work that you have not saved for {DAYS_KEPT} days after you last opened it, "
    "and then deletes it. To keep something for good, open it and save it."
)


def date_text(seconds: float, with_time: bool = False) -> str:
    """Return a date such as "3 Mar 2026", from the seconds since 1970."""
    pattern = "d MMM yyyy, HH:mm" if with_time else "d MMM yyyy"
    return QLocale.c().toString(QDateTime.fromSecsSinceEpoch(int(seconds)), pattern)


def _row_of(item: KeptItem, term: Term) -> QTreeWidgetItem:
    texts = [
        item.read_title(),
        _KINDS[item.kind],
        date_text(item.written, with_time=True),
        date_text(term.expires),
        _ANSWERS.get(str(term.origin), "Checking…"),
    ]
    return QTreeWidgetItem(texts)


def _empty_table() -> QTreeWidget:
    table = QTreeWidget()
    table.setAccessibleName("Kept work")
    table.setHeaderLabels(_HEADINGS)
    table.setRootIsDecorated(False)
    table.setUniformRowHeights(True)
    table.setStyleSheet("QTreeView::item { padding: 3px 8px 3px 0; }")
    table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
    header = table.header()
    header.setStretchLastSection(False)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)  # The title takes the rest.
    return table


class KeptWindow(QDialog):
    """Lists all kept work, newest first. It is empty until `refresh` is called.

    Attributes:
        chosen: Emitted with the item that is to be opened.
        items: What each row of the `table` stands for.
    """

    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Kept work")
        self.items: list[KeptItem] = []
        self.table = _empty_table()
        self.empty = label("Nothing is kept at present.", role="note")
        self.problem = label(role="warning")
        self.problem.hide()
        self.open_button = button("&Open", self._open_selected)
        self.delete_button = button("&Delete…", self._delete_selected)
        buttons = row(self.open_button, self.delete_button, None, button("Close", self.reject))
        layout = column(label(_EXPLANATION), self.table, self.empty, self.problem, buttons)
        layout.setContentsMargins(14, 14, 14, 14)
        self.setLayout(layout)
        self.resize(820, 440)
        self.table.itemSelectionChanged.connect(self._enable_buttons)
        self.table.itemActivated.connect(self._open_selected)

    def refresh(self) -> None:
        """List what is kept now. Work that is seen here for the first time starts its term."""
        selected = {item.path for item in self._selected()}
        self.table.clear()
        self.items = kept_work.kept_items()
        ledger = Ledger()
        for item in self.items:
            term = ledger.term(item.path)
            if term is None:
                term = full_term()
                ledger.set_term(item.path, term)
            table_row = _row_of(item, term)
            self.table.addTopLevelItem(table_row)
            table_row.setSelected(item.path in selected)
        self.empty.setVisible(not self.items)
        self._enable_buttons()

    def _selected(self) -> list[KeptItem]:
        rows = [self.table.indexOfTopLevelItem(item) for item in self.table.selectedItems()]
        return [self.items[index] for index in rows]

    def _enable_buttons(self) -> None:
        count = len(self.table.selectedItems())
        self.open_button.setEnabled(count == 1)
        self.delete_button.setEnabled(count > 0)

    def _open_selected(self) -> None:
        selected = self._selected()
        if len(selected) == 1:
            self.accept()
            self.chosen.emit(selected[0])

    def _delete_selected(self) -> None:
        selected = self._selected()
        if len(selected) == 1:
            question = f"Delete “{selected[0].read_title()}” for good?"
        else:
            question = f"Delete these {len(selected)} items for good?"
        if dialogs.ask(self, question, "&Delete", "Cancel") != "&Delete":
            return
        self.problem.hide()
        for item in selected:
            try:
                kept_work.delete(item)
            except InputError as error:
                self.problem.setText(str(error))
                self.problem.show()
        self.refresh()
