"""Spreadsheets: xlsx, which is streamed, and xls, xlsb and ods."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import HEAD_ROWS, Table, TableRequest, names_all
from hkviewer.files.survey.readers.rows import Row, collect, read_header
from hkviewer.progress import Progress


def _best_sheet(
    sheets: Iterable[tuple[str, Iterator[Row]]], request: TableRequest, heard: Callable[[], None]
) -> Table:
    """From the first sheet that has the wanted columns; or if none is wanted, from the largest."""
    found = []
    for title, rows in sheets:
        if head := list(islice(rows, HEAD_ROWS)):
            header = read_header(head, request.names)
            size = 0 if request.names else len(head) * len(header.names)
            found.append(
                ((names_all(header.names, request.names), size), title, header, head, rows)
            )
    if not found:
        mend = "Choose the file with the answers."
        raise InputError("the workbook is empty.", source=request.source, mend=mend)
    _, title, header, head, rows = max(found, key=lambda entry: entry[0])

    def body() -> Iterator[tuple[int, Row]]:
        start = header.row + header.extra + 1
        for line, row in enumerate(chain(head[start:], rows), start + 1):
            if line % 1024 == 0:
                heard()
            if len(header.names) > 1 or any(cell not in (None, "") for cell in row):
                yield line, row

    table = collect(header, body(), request)
    if len(found) > 1:
        table.notes.append(f"The sheet “{title}” of {Path(request.source).name} was read.")
    return table


def _xlsx_rows(sheet: Any) -> Iterator[Row]:
    """A share that the sheet shows as a percentage is given as it is shown."""
    sheet.reset_dimensions()
    percent = {
        place
        for row in sheet.iter_rows(max_row=50)
        for place, cell in enumerate(row)
        if isinstance(cell.value, int | float) and cell.number_format.endswith("%")
    }
    for row in sheet.iter_rows(values_only=True):
        yield (
            row
            if not percent
            else [
                f"{100 * cell:.12g}%"
                if place in percent and isinstance(cell, int | float)
                else cell
                for place, cell in enumerate(row)
            ]
        )


def read_xlsx(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Return what `request` asks for from the xlsx at `path`. `progress` hears of bytes."""
    from openpyxl import load_workbook

    with (
        path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True)) as book,
    ):
        sheets = ((sheet.title, _xlsx_rows(sheet)) for sheet in book.worksheets)
        return _best_sheet(sheets, request, lambda: progress(file.tell(), path.stat().st_size))


def read_other_workbook(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Return what `request` asks for from the xls, xlsb or ods at `path`. `progress` may cancel."""
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        mend = "Save it again without one."
        raise InputError(
            "this workbook has a password.", source=request.source, mend=mend
        ) from None
    sheets = (
        (title, iter(book.get_sheet_by_name(title).to_python(skip_empty_area=False)))
        for title in book.sheet_names
    )
    return _best_sheet(sheets, request, lambda: progress(0, 1))
