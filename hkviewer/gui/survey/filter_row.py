"""Choosing the rows of a table by the value in one column."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hkviewer.gui.survey.table_source import TableSource
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import label, row


class FilterRow(QWidget):
    """A `column` of a table, and one `value` of those found in it. It emits `changed`."""

    changed = Signal()

    def __init__(self, source: TableSource) -> None:
        """Offer the columns of whatever table `source` has open."""
        super().__init__()
        self.source, self.column, self.value = source, ComboBox(), ComboBox()
        self.column.setAccessibleName("Filter column")
        self.value.setAccessibleName("Filter value")
        line = row(self.column, label("is"), self.value)
        line.setStretch(0, 1)
        line.setStretch(2, 1)
        self.setLayout(line)
        source.opened.connect(lambda: self.column.offer(source.offers("Any row")))
        for signal in (source.opened, source.completed, self.column.currentIndexChanged):
            signal.connect(self._offer_values)
        self.value.currentIndexChanged.connect(self.changed)

    def _offer_values(self) -> None:
        question = self.source.questions.get(self.column.value)
        counts = sorted(question.answers.most_common(1000)) if question else []
        self.value.offer((f"{answer[:60]}  ({count:,})", answer) for answer, count in counts)
        self.value.setEnabled(bool(counts))
        if question:
            self.source.complete(question.name)

    @property
    def wanted(self) -> dict[str, str]:
        """The filter, as `import_survey` takes it. It is empty if all rows are wanted."""
        return {self.column.value: self.value.value} if self.value.value is not None else {}
