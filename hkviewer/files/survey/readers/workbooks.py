"""Reading spreadsheets. openpyxl streams an xlsx file, and calamine loads xls, xlsb and ods."""

from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, has_all_names
from hkviewer.files.survey.readers.header import HEAD_ROWS, Header, Row, read_header
from hkviewer.files.survey.readers.kinds import workbook_password_error
from hkviewer.files.survey.readers.rows import collect_table, is_empty_row
from hkviewer.progress import Progress

_ROWS_SEARCHED_FOR_PERCENTAGES = 50
_ROWS_BETWEEN_REPORTS = 1024


class _Sheet(NamedTuple):
    """A sheet of which only the first rows have been read."""

    title: str
    header: Header
    head: list[Row]
    later_rows: Iterator[Row]


def read_xlsx(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Read an xlsx file. Progress is counted in bytes."""
    from openpyxl import load_workbook

    with (
        path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True)) as book,
    ):

        def report_progress() -> None:
            progress(file.tell(), path.stat().st_size)

        sheets = [_open_sheet(sheet.title, _xlsx_rows(sheet), request) for sheet in book.worksheets]
        return _read_best_sheet(sheets, request, report_progress)


def read_other_workbook(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Read an xls, xlsb or ods file. `progress` is called only so that it can cancel."""
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        raise workbook_password_error(request.source) from None

    sheets = []
    for title in book.sheet_names:
        rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        sheets.append(_open_sheet(title, iter(rows), request))
    return _read_best_sheet(sheets, request, report_progress=lambda: progress(0, 1))


def _xlsx_rows(sheet: Any) -> Iterator[Row]:
    """Yield the rows of an openpyxl sheet. In a column of percentages, 0.5 is given as "50%"."""
    sheet.reset_dimensions()  # Do not trust the size that the file declares for the sheet.
    percent_columns = _percent_columns(sheet)
    for row in sheet.iter_rows(values_only=True):
        if percent_columns:
            yield _with_percentages(row, percent_columns)
        else:
            yield row


def _percent_columns(sheet: Any) -> set[int]:
    columns = set()
    for row in sheet.iter_rows(max_row=_ROWS_SEARCHED_FOR_PERCENTAGES):
        for column, cell in enumerate(row):
            if isinstance(cell.value, int | float) and cell.number_format.endswith("%"):
                columns.add(column)
    return columns


def _with_percentages(row: Row, percent_columns: set[int]) -> Row:
    cells = list(row)
    for column, cell in enumerate(row):
        if column in percent_columns and isinstance(cell, int | float):
            cells[column] = f"{100 * cell:.12g}%"
    return cells


def _open_sheet(title: str, rows: Iterator[Row], request: TableRequest) -> _Sheet:
    head = list(islice(rows, HEAD_ROWS))
    return _Sheet(title, read_header(head, request.names), head, later_rows=rows)


def _read_best_sheet(
    sheets: list[_Sheet], request: TableRequest, report_progress: Callable[[], None]
) -> Table:
    filled_sheets = [sheet for sheet in sheets if sheet.head]
    if not filled_sheets:
        raise InputError(
            "the workbook is empty.",
            source=request.source,
            mend="Choose the file with the answers.",
        )

    sheet = _best_sheet(filled_sheets, request.names)
    table = collect_table(sheet.header, _body_rows(sheet, report_progress), request)
    if len(filled_sheets) > 1:
        table.notes.append(f"The sheet “{sheet.title}” of {Path(request.source).name} was read.")
    return table


def _best_sheet(sheets: list[_Sheet], wanted: tuple[str, ...]) -> _Sheet:
    """Return the first sheet that has the `wanted` columns; or if none is wanted, the largest."""
    if not wanted:
        return max(sheets, key=lambda sheet: len(sheet.head) * len(sheet.header.names))
    for sheet in sheets:
        if has_all_names(sheet.header.names, wanted):
            return sheet
    return sheets[0]  # Reading it will say which column is missing.


def _body_rows(sheet: _Sheet, report_progress: Callable[[], None]) -> Iterator[tuple[int, Row]]:
    """Yield the number of each row under the header, counted from 1, and the row."""
    start = sheet.header.body_start
    is_single_column = len(sheet.header.names) <= 1
    rows = chain(sheet.head[start:], sheet.later_rows)
    for line, row in enumerate(rows, start=start + 1):
        if line % _ROWS_BETWEEN_REPORTS == 0:
            report_progress()
        if is_single_column and is_empty_row(row):
            continue  # `collect_table` would count it as an empty answer.
        yield line, row
