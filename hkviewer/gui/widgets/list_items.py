"""Going through the items of a list widget, and reading and setting their ticks."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem


def items_of(list_widget: QListWidget) -> list[QListWidgetItem]:
    return [list_widget.item(index) for index in range(list_widget.count())]


def ticked_items_of(list_widget: QListWidget) -> list[QListWidgetItem]:
    return [item for item in items_of(list_widget) if item.checkState() == Qt.CheckState.Checked]


def set_ticked(item: QListWidgetItem, *, ticked: bool) -> None:
    """Tick or untick `item`. An item that has no check box yet gets one."""
    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
