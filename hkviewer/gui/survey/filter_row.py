"""The import dialog's filter, which keeps only the rows that have one value in one column."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hkviewer.gui.survey.table_source import TableSource
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import label, row

_MAX_VALUES = 1000
_MAX_VALUE_LENGTH = 60


class FilterRow(QWidget):
    """Two combo boxes that read "`column` is `value`", for whatever table `source` has open.

    Attributes:
        changed: A signal that `wanted` may have changed.
    """

    changed = Signal()

    def __init__(self, source: TableSource) -> None:
        super().__init__()
        self.source = source
        self.column = ComboBox()
        self.column.setAccessibleName("Filter column")
        self.value = ComboBox()
        self.value.setAccessibleName("Filter value")

        layout = row(self.column, label("is"), self.value)
        layout.setStretchFactor(self.column, 1)
        layout.setStretchFactor(self.value, 1)
        self.setLayout(layout)

        source.opened.connect(self._offer_columns)
        source.opened.connect(self._offer_values)
        source.column_counted.connect(self._offer_values)
        self.column.currentIndexChanged.connect(self._offer_values)
        self.value.currentIndexChanged.connect(self.changed)

    def _offer_columns(self) -> None:
        self.column.set_items(self.source.column_choices(none_text="Any row"))

    def _offer_values(self) -> None:
        """Offer the commonest answers in the chosen column, sorted, with their counts."""
        question = self.source.questions.get(self.column.value)
        choices = []
        if question:
            for answer, count in sorted(question.answers.most_common(_MAX_VALUES)):
                choices.append((f"{answer[:_MAX_VALUE_LENGTH]}  ({count:,})", answer))
        self.value.set_items(choices)
        self.value.setEnabled(bool(choices))

        if question:
            self.source.count_whole_column(question.name)  # Later rows may have other answers.

    @property
    def wanted(self) -> dict[str, str]:
        """The filter, as `import_survey` takes it. It is empty if all rows are wanted."""
        if self.value.value is None:
            return {}
        return {self.column.value: self.value.value}
