"""From the rows of a text file or a sheet to a table, without the rows that hold no answers."""

import re
from array import array
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import digits_in, is_blank
from hkviewer.files.survey.columns import (
    NUMBER_LIKE,
    Table,
    TableRequest,
    find_columns,
    find_header,
    folded,
    loose,
    tidy,
)
from hkviewer.files.survey.words import is_no_answer, is_scale_word

Row = Sequence[Any]
_SUBHEADINGS = {"response", "open-ended response"}
"""What SurveyMonkey writes under its questions."""
_SUMMARY = re.compile(
    r"(grand |overall |column )?(mean|average|avg|totals?|sum|median|std|st\.? ?dev|std\.? ?dev"
    r"|standard deviation|variance|mittelwert|durchschnitt|summe|gesamt|moyenne|promedio)[.:]?"
)
_PERHAPS_SUMMARY = re.compile(r"(n|sd|se|min|max|minimum|maximum|count|mode|media)[.:]?")
"""These can be names too, so they count only after a gap or another summary."""
_TAIL = 12


@dataclass
class Header:
    """Where a table's answers begin, and what stands above them.

    Attributes:
        row: The index of the row with the names.
        extra: How many more rows of header follow it.
        names: Of every column.
        wording: By the index of a column, its question in those further rows.
    """

    row: int
    extra: int
    names: list[str]
    wording: dict[int, str] = field(default_factory=dict)


def _is_import_ids(row: Row) -> bool:
    return any(str(cell).startswith('{"ImportId"') for cell in row)


def _is_more_header(names: list[str], row: list[str], below: list[list[str]]) -> bool:
    """Whether `row`, just under the header, describes the columns rather than a person."""
    texts = [text for text in row if text]
    if not texts or any(NUMBER_LIKE.fullmatch(text) for text in texts):
        return False
    pairs = list(zip(names, row, strict=False))
    own = [(i, text) for i, text in enumerate(row) if text]
    own = [(i, text) for i, text in own if all(other[i : i + 1] != [text] for other in below)]
    if any(text.casefold() in _SUBHEADINGS for _, text in own):
        return True
    if 2 * sum(loose(name) == loose(text) != "" for name, text in pairs) >= min(len(texts), 4):
        return len(own) == len(texts)
    numeric = []
    for index, text in own:
        cells = [other[index] for other in below if other[index:] and other[index]]
        if cells and sum(bool(NUMBER_LIKE.fullmatch(c)) for c in cells) >= 0.8 * len(cells):
            numeric.append(text)
    odd = [t for t in numeric if not (is_blank(t) or is_no_answer(t) or is_scale_word(t))]
    asking = ["?" in text and len(text) > 10 for _, text in own]
    wordy = [text for text in odd if "?" in text or (len(text.split()) > 4 and not digits_in(text))]
    described = len(odd) > 1 and not all(map(digits_in, odd))
    return len(own) == len(texts) and bool(wordy or described or 2 * sum(asking) >= len(own))


def read_header(head: Sequence[Row], wanted: Sequence[str]) -> Header:
    """Return the header among `head`, the first rows of a table, given the `wanted` columns."""
    at = find_header(head, wanted)
    if at and _SUBHEADINGS & set(map(folded, head[at])) and any(map(tidy, head[at - 1])):
        at -= not wanted or not set(map(loose, wanted)) <= set(map(loose, head[at]))
    names = [tidy(cell) for cell in head[at]] if head else []
    below = [[tidy(cell) for cell in row] for row in head[at + 1 : at + 40]]
    extra = next((i + 1 for i, row in enumerate(below[:3]) if _is_import_ids(row)), 0)
    if not extra and below and _is_more_header(names, below[0], below[1:]):
        extra = 1
    header = Header(at, extra, names)
    for index, text in enumerate(below[0] if extra and not _is_import_ids(below[0]) else ()):
        if text and text.casefold() not in _SUBHEADINGS:
            names += [""] * (index + 1 - len(names))
            # The items of a grid stand under one question, which heads only the first of them.
            names[index], header.wording[index] = names[index] or text, text
    return header


def _summaries(tail: Sequence[tuple[Row, bool]], seen: set[str], wanted: set[int]) -> list[str]:
    """The labels of the summary rows at the end of `tail`, whose flags mark a gap before a row."""
    found: list[str] = []
    for row, gap in tail:
        place, word = next(((i, t) for i, t in enumerate(map(tidy, row)) if t), (0, ""))
        sure, others = _SUMMARY.fullmatch(word.casefold()), [t for t in map(tidy, row) if t][1:]
        perhaps = (gap or found) and _PERHAPS_SUMMARY.fullmatch(word.casefold())
        answer = place in wanted and word.casefold() == "average" and not gap
        numbers = all(NUMBER_LIKE.fullmatch(text) or text[0] == "#" for text in others)
        fresh = word.casefold() not in seen
        seen.add(word.casefold())
        found = [*found, word] if (sure or perhaps) and numbers and fresh and not answer else []
    return found


def collect(header: Header, rows: Iterable[tuple[int, Row]], request: TableRequest) -> Table:
    """Return what `request` asks for from the `rows` below `header`, each with its line's number.

    Empty rows are skipped, except in a table of one column. Summary rows at the end are left out.
    """
    names, source = header.names, request.source
    if not any(names):
        mend = "It needs a row of column names, then rows of answers."
        raise InputError("the file is empty.", source=source, mend=mend)
    places = find_columns(source, names, request.names)
    columns: dict[str, list[Any]] = {name: [] for name in places}
    picks, width = [(columns[name].append, i) for name, i in places.items()], len(names)
    lines, shared, labels = array("q"), dict[str, str](), set[str]()
    tail: deque[tuple[Row, bool]] = deque()
    blanks = 0
    for line, row in islice(rows, request.limit):
        if not any(cell not in (None, "") for cell in row):
            blanks += 1
            continue
        for _ in range(blanks if width == 1 else 0):  # There, an empty line is an empty answer.
            picks[0][0]("")
            lines.append(line)
        for append, place in picks:
            cell = row[place] if place < len(row) else ""
            few = isinstance(cell, str) and len(shared) < 100_000
            append(shared.setdefault(cell, cell) if few else cell)
        lines.append(line)
        tail.append((row, blanks > 0))
        if (
            len(tail) > _TAIL
            and isinstance(first := tail.popleft()[0][0], str)
            and len(labels) < 1e4
        ):
            labels.add(first.strip().casefold())
        blanks = 0
    table = Table(source, names, dict(columns), lines=lines)
    table.wording = {name: header.wording[i] for name, i in places.items() if i in header.wording}
    if header.extra:
        rows_were = "row was" if header.extra == 1 else "rows were"
        table.notes.append(f"{header.extra} extra header {rows_were} skipped.")
    if width > 1 and (summaries := _summaries(tail, labels, set(places.values()))):
        start = table.place_of(len(table) - len(summaries))
        table.notes.append(f"The summary from {start} on ({', '.join(summaries)}) was left out.")
        for cells in (*columns.values(), lines):
            del cells[-len(summaries) :]
    return table
