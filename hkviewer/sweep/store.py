"""A sweep's table as a CSV file. A row is added as each run ends, so a stopped sweep can resume.

Every row has the sweep's fingerprint, its mark, in the column `sweep`. The sweep's scenario is kept
beside the table, as NAME.sweep.toml.
"""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from hkviewer.errors import InputError, brief
from hkviewer.files.toml_files import read_scenario_file
from hkviewer.locks import file_lock
from hkviewer.scenario.scenario import Scenario
from hkviewer.sequences import without_repeats
from hkviewer.storage import (
    PathLike,
    check_writable,
    escape_csv_formula,
    expand_home,
    reading,
    replacing,
)
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.csv_reader import Row, Rows, decimal_in, is_blank, is_true
from hkviewer.sweep.fingerprint import VERSION, fingerprint, literal_fingerprint
from hkviewer.sweep.plan import SEED, SHARE_PREFIX, Cell, Sweep
from hkviewer.sweep.row_matching import CellFinder

_INDEX_COLUMN = re.compile(
    r"""
    \s*
    (
                                   # no name, as pandas and R write it
      | X(\.\d+)?                  # X or X.1, after R's read.csv
      | Unnamed:[ ]\d+(\.\d+)?     # Unnamed: 0 or Unnamed: 0.1, after pandas has read it
      | \.\.\.1                    # ...1, after R's readr
    )
    \s*
    """,
    re.VERBOSE,
)
"""What pandas and R call a column of row numbers."""
_WHOLE_MARK = re.compile(r"v\d+-\w{12}")
"""A mark that has not been cut short, such as v1-0123456789ab."""
_LEADING_MEASURES = ("d_hat", "q_vv")
_OTHER_REQUIRED_MEASURES = ("base", "swing", "disaffected", "turnout", "effective_parties")
_LARGEST_MEASURE = 100
"""No required measure is larger, unless a spreadsheet took its point for a thousands separator."""
_BYTE_ORDER_MARK = "\ufeff"


def scenario_path(path: PathLike) -> Path:
    """Return where the scenario is kept for the table at `path`: NAME.sweep.toml for NAME.csv."""
    return expand_home(path).with_suffix(".sweep.toml")


def _share_columns(sweep: Sweep) -> list[str]:
    return [name for name in sweep.measures if name.startswith(SHARE_PREFIX)]


def required_measures(sweep: Sweep) -> list[str]:
    """Return the measures that every finished row has, whichever release wrote it."""
    return [*_LEADING_MEASURES, *_OTHER_REQUIRED_MEASURES, *_share_columns(sweep)]


def columns_of(sweep: Sweep) -> list[str]:
    """Return the table's columns. Newer measures come last, so that no column ever moves."""
    columns = [
        *sweep.keys,
        "seed",
        *_LEADING_MEASURES,
        "stationary",
        "repeat",
        *_OTHER_REQUIRED_MEASURES,
        *_share_columns(sweep),
        "error",
        "sweep",
    ]
    newer_measures = [name for name in sweep.measures if name not in columns]
    return columns + newer_measures


def row_of(sweep: Sweep, result: Result) -> dict[str, object]:
    """Return `result` as a row of the table, by column. A failed run has no measures."""
    cell = result.cell
    return {
        **dict(cell.changes),
        "seed": cell.seed,
        "stationary": None if result.error else result.stationary,
        "repeat": cell.repeat,
        **result.values,
        "error": result.error,
        "sweep": sweep.mark,
    }


def in_order(results: Iterable[Result]) -> list[Result]:
    """Return `results` in the table's order: by place in the grid, and then by repeat."""
    return sorted(results, key=lambda result: (result.cell.index, result.cell.repeat))


def _mark_in(row: Row) -> str:
    return row.cells["sweep"].strip()


def _notes_in(row: Row, added_columns: list[str]) -> dict[str, str]:
    """Return what the row has in columns that hkviewer did not write, except a row number."""
    notes = {}
    for name in added_columns:
        text = row.cells[name]
        is_row_number = text.isdecimal() and _INDEX_COLUMN.fullmatch(name)
        if text and not is_row_number:
            notes[name] = text
    return notes


class SweepStore:
    """Reads and writes the table of one sweep. Write only inside a `locked` block."""

    def __init__(self, sweep: Sweep, path: PathLike) -> None:
        """Keep the results of `sweep` at `path`. The file is not touched yet.

        Raises:
            InputError: The name does not end in .csv.
        """
        if Path(path).suffix.lower() != ".csv":
            raise InputError(
                "a sweep's results are a table", source=path, mend="end the name in .csv."
            )
        self.sweep = sweep
        self.path = expand_home(path)
        self.columns = columns_of(sweep)
        self._notes: dict[Cell, dict[str, str]] = {}
        """What people have added to the table in columns of their own, which is written back."""

    def _refusal(self, reason: str) -> InputError:
        return InputError(
            f"{reason}. It is left as it is", source=self.path, mend="choose another file name."
        )

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other sweeps, in this process or another, from writing to the table.

        Raises:
            InputError: It cannot be written, or another sweep holds it.
        """
        check_writable(self.path)
        real_path = Path(os.path.realpath(self.path))
        short_name = real_path.name[-200:]  # The lock's longer name must still be allowed.
        with file_lock(real_path.with_name(f".{short_name}.lock")) as held:
            if held is False:  # It is None if the file system has no locks, and then we go ahead.
                raise InputError(
                    "another sweep is writing to it.",
                    source=self.path,
                    mend="Wait until that one ends, or choose another file name.",
                )
            yield

    def _adopt_mark(self, mark: str) -> None:
        """Check the table's fingerprint, and adopt it together with its way of seeding.

        If run.seed is varied, a table of release 1.0 has hashes of its values as seeds, and a
        newer table has the values as given.
        """
        version = re.match(r"v(\d{1,6})-", mark)
        if version and int(version[1]) > VERSION:
            raise InputError(
                "a newer hkviewer wrote it.", source=self.path, mend="Update hkviewer to use it."
            )

        sweep = self.sweep
        mark_of_hashed_seeds = fingerprint(sweep.scenario)
        if mark == sweep.identity:
            sweep.mark = mark
            sweep.given_seeds = SEED in sweep.keys
        elif mark in (mark_of_hashed_seeds, literal_fingerprint(sweep.scenario)):
            sweep.mark = mark
            sweep.given_seeds = False
        elif self._only_looks_have_changed(mark):
            sweep.mark = mark_of_hashed_seeds
            sweep.given_seeds = False
        else:
            raise self._refusal("it holds a different sweep, so this one cannot resume there")

    def _only_looks_have_changed(self, mark: str) -> bool:
        """Return whether release 1.0 gave `mark` to this scenario, but with other decoration.

        Colours and captions counted in its marks, so the scenario beside the table is needed.
        """
        try:
            stored = read_scenario_file(scenario_path(self.path))
            if not stored.sweep or literal_fingerprint(stored) != mark:
                return False
            return fingerprint(stored) == fingerprint(self.sweep.scenario)
        except InputError:
            return False

    def _repeat_in(self, cells: dict[str, str]) -> int:
        repeat = decimal_in(cells["repeat"])
        if repeat < 0 or repeat != int(repeat):
            raise ValueError(f"its repeat is {repeat}")
        if repeat >= self.sweep.plan.repeats:
            raise self._refusal("it holds a different sweep, one with more repeats")
        return int(repeat)

    def _values_in(self, cells: dict[str, str]) -> dict[str, float]:
        values = {}
        for name in self.sweep.measures:
            if not is_blank(cells.get(name, "")):
                values[name] = float(decimal_in(cells[name]))
        for name in required_measures(self.sweep):
            if abs(values.get(name, 0)) > _LARGEST_MEASURE:
                raise ValueError(f"its {name} is {values[name]:g}")
        return values

    def _result_in(self, row: Row, table_mark: str, finder: CellFinder) -> Result:
        """Return the row's result. If it is damaged, raise an InputError that names the row."""
        cells = row.cells
        try:
            if _mark_in(row) != table_mark:
                raise ValueError(f"its mark is {brief(_mark_in(row))}")
            cell = finder.find(cells, self._repeat_in(cells))
            if not is_blank(cells.get("error", "")):
                return Result(cell, error=cells["error"])
            stationary = is_true(cells.get("stationary", ""))
            return Result(cell, self._values_in(cells), stationary=stationary)
        except InputError:  # It is a ValueError too, but already has its whole message.
            raise
        except ValueError as error:
            raise InputError(
                f"row {row.line} is damaged or belongs to a different sweep: {error}.",
                source=self.path,
                mend="Delete that row to resume, or choose another file name.",
            ) from None

    def _check_columns(self, columns: list[str]) -> None:
        if not columns:  # The file is empty.
            return
        for name in [*self.sweep.keys, "repeat", "sweep"]:
            if name not in columns:
                raise self._refusal(
                    f"it has no column {brief(name)}, so it holds a different sweep, or "
                    "something else"
                )

    def _may_be_torn(self, row: Row, rows: Rows) -> bool:
        """Return whether the row may have been cut off while it was being written.

        That can only be a last line without a line break. It is trusted if its mark is complete,
        unless the last column is a measure, which could have lost digits unnoticed.
        """
        if not (row.is_last and rows.cut_short):
            return False
        newer_measures = self.sweep.measures.keys() - required_measures(self.sweep)
        return rows.columns[-1] in newer_measures or not _WHOLE_MARK.fullmatch(_mark_in(row))

    def _results_in(self, rows: Rows) -> Iterator[Result]:
        self._check_columns(rows.columns)
        added_columns = [name for name in rows.columns if name not in self.columns]
        finder = CellFinder(self.sweep)
        table_mark = None
        for row in rows:
            if self._may_be_torn(row, rows):
                return
            if table_mark is None:
                table_mark = _mark_in(row)
                self._adopt_mark(table_mark)

            result = self._result_in(row, table_mark, finder)
            notes = _notes_in(row, added_columns)
            if notes:
                self._notes[result.cell] = notes
            yield result

    def read(self) -> list[Result]:
        """Return the runs that have succeeded, or none if there is no file.

        A last line that was cut short does not count. The sweep takes up the table's mark and its
        way of seeding, and columns that people have added are remembered for `write`.

        Raises:
            InputError: The file is damaged, or holds a different sweep or something else.
        """
        if not self.path.is_file():
            return []
        succeeded = {}  # By cell, so that a run which is there twice counts once.
        try:
            with reading(self.path):
                rows = Rows(self.path.read_bytes(), known=self.columns)
            for result in self._results_in(rows):
                if result.values:
                    succeeded[result.cell] = result
        except csv.Error as error:
            raise self._refusal(f"this is not a sweep's file ({error})") from None
        return list(succeeded.values())

    def _write_header(self, file: TextIO) -> None:
        if not all(name.isascii() for name in self.columns):
            file.write(_BYTE_ORDER_MARK)  # Without it, Excel does not read the file as UTF-8.
        csv.DictWriter(file, self.columns).writeheader()

    def _write_rows(self, file: TextIO, results: Iterable[Result]) -> None:
        writer = csv.DictWriter(file, self.columns)
        for result in results:
            row = row_of(self.sweep, result)
            row.update(self._notes.get(result.cell, {}))
            row["stationary"] = str(result.stationary).lower() if result.values else ""
            row["error"] = escape_csv_formula(result.error)
            writer.writerow(row)

    def _note_columns(self) -> list[str]:
        names: list[str] = []
        for notes in self._notes.values():
            names.extend(notes)
        return without_repeats(names)

    def write(self, results: Iterable[Result]) -> None:
        """Replace the table with `results`, and then the scenario beside it.

        The scenario comes second because an old mark may depend on it.
        """
        # A run with notes keeps its row, even while it has no result.
        by_cell = {cell: Result(cell) for cell in self._notes}
        for result in results:
            by_cell[result.cell] = result
        self.columns = columns_of(self.sweep) + self._note_columns()

        check_writable(scenario_path(self.path))
        with replacing(self.path) as new, new.open("w", encoding="utf-8", newline="") as file:
            self._write_header(file)
            self._write_rows(file, in_order(by_cell.values()))
        self.sweep.scenario.save(scenario_path(self.path))

    def add(self, result: Result) -> None:
        """Append a row for `result` to the table, which `write` must have begun.

        Raises:
            InputError: The row cannot be written.
        """
        text = io.StringIO()
        self._write_rows(text, [result])
        try:
            with self.path.open("a", encoding="utf-8", newline="") as file:
                file.write(text.getvalue())
        except OSError as error:
            raise InputError(
                f"cannot write it: {error.strerror}. The finished runs are kept",
                source=self.path,
                mend="mend this, and start the sweep again to resume.",
            ) from error


def stored_scenario(path: PathLike) -> Scenario:
    """Return the scenario beside the sweep's CSV file at `path`.

    Raises:
        InputError: Either file is missing, or the scenario is not valid.
    """
    for needed in (expand_home(path), scenario_path(path)):
        if not needed.is_file():
            raise InputError(
                "there is no such file.",
                source=needed,
                mend="Keep a sweep's .csv and its .sweep.toml together.",
            )
    return read_scenario_file(scenario_path(path))


def open_sweep(path: PathLike, own: str = "") -> tuple[Sweep, list[Result]]:
    """Return the sweep stored in the CSV file at `path`, and its runs that have succeeded.

    The sweep comes from the scenario beside the file. `own` may name a further column, such as a
    script's own measure. If the table has that column, it is read as a measure too.
    """
    sweep = Sweep(stored_scenario(path))
    known = columns_of(sweep)
    if own and own not in known:
        # If the file is no table, `read` says so below.
        with reading(path) as table_path, suppress(csv.Error):
            if own in Rows(table_path.read_bytes(), known).columns:
                sweep.measures[own] = own
    return sweep, SweepStore(sweep, path).read()
