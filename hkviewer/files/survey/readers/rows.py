"""Collecting the rows of a text file or a sheet into a table, without empty rows and summaries."""

import re
from array import array
from collections import deque
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import (
    NUMBER_LIKE,
    Table,
    TableRequest,
    filled_texts,
    find_columns,
    tidy,
)
from hkviewer.files.survey.readers.header import Header, Row

_SUMMARY_LABEL = re.compile(
    r"(grand |overall |column )?(mean|average|avg|totals?|sum|median|std|st\.? ?dev|std\.? ?dev"
    r"|standard deviation|variance|mittelwert|durchschnitt|summe|gesamt|moyenne|promedio)[.:]?"
)
_DOUBTFUL_SUMMARY_LABEL = re.compile(r"(n|sd|se|min|max|minimum|maximum|count|mode|media)[.:]?")
"""These can be names too, so they count only after an empty row or another summary."""
_MAX_SUMMARY_ROWS = 12
_MAX_EARLIER_LABELS = 10_000
_MAX_INTERNED_TEXTS = 100_000


def is_empty_row(row: Row) -> bool:
    return not any(cell not in (None, "") for cell in row)


def collect_table(header: Header, rows: Iterable[tuple[int, Row]], request: TableRequest) -> Table:
    """Return the requested columns of the `rows` below `header`. Each row comes with its line.

    Empty rows are skipped, except in a table of one column. Summary rows at the end are left out.
    """
    if not any(header.names):
        raise InputError(
            "the file is empty.",
            source=request.source,
            mend="It needs a row of column names, then rows of answers.",
        )
    indices = find_columns(request.source, header.names, request.names)
    is_single_column = len(header.names) == 1

    collector = _Collector(indices)
    summary_finder = _SummaryFinder(wanted_columns=set(indices.values()))
    empty_rows = 0
    for line, row in islice(rows, request.limit):
        if is_empty_row(row):
            empty_rows += 1
            continue
        if is_single_column and empty_rows:  # There, an empty line is an empty answer.
            collector.add_blanks(empty_rows, line)
        collector.add(row, line)
        summary_finder.add(row, after_gap=empty_rows > 0)
        empty_rows = 0

    table = Table(request.source, header.names, dict(collector.columns), lines=collector.lines)
    for name, index in indices.items():
        if index in header.wording:
            table.wording[name] = header.wording[index]
    if header.extra_rows:
        rows_were = "row was" if header.extra_rows == 1 else "rows were"
        table.notes.append(f"{header.extra_rows} extra header {rows_were} skipped.")

    summaries = [] if is_single_column else summary_finder.final_summaries()
    if summaries:
        start = table.place_of(len(table) - len(summaries))
        table.notes.append(f"The summary from {start} on ({', '.join(summaries)}) was left out.")
        collector.remove_last(len(summaries))  # The table shares the collector's lists.
    return table


class _Collector:
    """Keeps the wanted cells of each row, and the line on which the row starts."""

    def __init__(self, indices: dict[str, int]) -> None:
        """`indices` gives the place in a row of each wanted column, by its name."""
        self.columns: dict[str, list[Any]] = {name: [] for name in indices}
        self.lines = array("q")  # 64-bit integers, which take less memory than a list.
        self._targets = [(self.columns[name], index) for name, index in indices.items()]
        self._interned: dict[str, str] = {}  # Equal texts share one object, to save memory.

    def add(self, row: Row, line: int) -> None:
        interned = self._interned
        for cells, index in self._targets:
            cell = row[index] if index < len(row) else ""
            if isinstance(cell, str) and len(interned) < _MAX_INTERNED_TEXTS:
                cell = interned.setdefault(cell, cell)
            cells.append(cell)
        self.lines.append(line)

    def add_blanks(self, count: int, line: int) -> None:
        """Add empty answers to a table of one column."""
        cells, _ = self._targets[0]
        cells.extend([""] * count)
        self.lines.extend([line] * count)

    def remove_last(self, count: int) -> None:
        for cells in self.columns.values():
            del cells[-count:]
        del self.lines[-count:]


class _SummaryFinder:
    """Watches the rows go by, to find those such as "Mean" and "Total" at the end of a table."""

    def __init__(self, wanted_columns: Collection[int]) -> None:
        self._wanted_columns = wanted_columns
        # The latest rows, each with whether an empty row came before it.
        self._last_rows: deque[tuple[Row, bool]] = deque()
        # The first cells of the rows before those. A label that recurs is no summary's.
        self._earlier_labels: set[str] = set()

    def add(self, row: Row, *, after_gap: bool) -> None:
        self._last_rows.append((row, after_gap))
        if len(self._last_rows) > _MAX_SUMMARY_ROWS:
            oldest_row, _ = self._last_rows.popleft()
            label = oldest_row[0]
            if isinstance(label, str) and len(self._earlier_labels) < _MAX_EARLIER_LABELS:
                self._earlier_labels.add(label.strip().casefold())

    def final_summaries(self) -> list[str]:
        """Return the label of each row in the unbroken run of summaries that ends the table."""
        seen_labels = set(self._earlier_labels)
        summaries: list[str] = []
        for row, after_gap in self._last_rows:
            column, label, values = _split_off_label(row)
            word = label.casefold()

            is_summary = (
                _is_summary_label(word, set_apart=after_gap or bool(summaries))
                and word not in seen_labels
                and all(map(_is_number_or_error, values))
            )
            if word == "average" and column in self._wanted_columns and not after_gap:
                is_summary = False  # In a question's own column, "Average" is an answer.

            seen_labels.add(word)
            if is_summary:
                summaries.append(label)
            else:
                summaries.clear()
        return summaries


def _split_off_label(row: Row) -> tuple[int, str, list[str]]:
    """Return the column and the text of a row's first filled cell, and the later filled texts."""
    for column, cell in enumerate(row):
        if label := tidy(cell):
            return column, label, filled_texts(row[column + 1 :])
    return 0, "", []


def _is_summary_label(word: str, *, set_apart: bool) -> bool:
    if _SUMMARY_LABEL.fullmatch(word):
        return True
    return set_apart and bool(_DOUBTFUL_SUMMARY_LABEL.fullmatch(word))


def _is_number_or_error(text: str) -> bool:
    """Return whether `text` is a number, or a spreadsheet's error such as #DIV/0!."""
    return bool(NUMBER_LIKE.fullmatch(text)) or text.startswith("#")
