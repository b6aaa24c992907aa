"""A sweep's CSV file: a row a run, added as each finishes, so that a stopped sweep can resume.

The sweep's scenario is kept beside it, as NAME.sweep.toml.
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
from hkviewer.files.toml_files import read_file
from hkviewer.locks import holding
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import (
    PathLike,
    check_writable,
    escape_csv_formula,
    expand_home,
    reading,
    replacing,
)
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.csv_reader import Rows, decimal_in, is_blank, is_true
from hkviewer.sweep.fingerprint import VERSION, fingerprint, literal_fingerprint
from hkviewer.sweep.plan import SEED, Cell, Sweep
from hkviewer.sweep.row_matching import CellFinder

_INDEX_COLUMN = re.compile(r"\s*(|X(\.\d+)?|Unnamed: \d+(\.\d+)?|\.\.\.1)\s*")
"""What pandas and R call a column of row numbers."""
_FIRST_MEASURES = ("d_hat", "q_vv", "base", "swing", "disaffected", "turnout", "effective_parties")
_LARGEST = 100
"""None of those is this large, unless a spreadsheet took its point for a thousands mark."""


def scenario_path(path: PathLike) -> Path:
    """Return where the scenario is kept for the table at `path`: NAME.sweep.toml for NAME.csv."""
    return expand_home(path).with_suffix(".sweep.toml")


def required_measures(sweep: Sweep) -> list[str]:
    """Return the measures that every finished row of `sweep` has, whichever release wrote it."""
    return [*_FIRST_MEASURES, *(name for name in sweep.measures if name.startswith("share:"))]


def columns_of(sweep: Sweep) -> list[str]:
    """Return the columns of `sweep`'s table. Later measures come last, so none ever moves."""
    first = required_measures(sweep)
    columns = [
        *sweep.keys,
        "seed",
        *first[:2],
        "stationary",
        "repeat",
        *first[2:],
        "error",
        "sweep",
    ]
    return list(dict.fromkeys([*columns, *sweep.measures]))


def row_of(sweep: Sweep, result: Result) -> dict[str, object]:
    """Return `result` as a row of the table of `sweep`, by column. A failure has no measures."""
    cell = result.cell
    own = {
        "seed": cell.seed,
        "stationary": None if result.error else result.stationary,
        "repeat": cell.repeat,
    }
    return {
        **dict(cell.changes),
        **own,
        **result.values,
        "error": result.error,
        "sweep": sweep.mark,
    }


def in_order(results: Iterable[Result]) -> list[Result]:
    """Return `results` in the table's order: by place in the grid, and then by repeat."""
    return sorted(results, key=lambda result: (result.cell.index, result.cell.repeat))


class SweepStore:
    """Reads and writes the table of one sweep. Hold `locked` while writing."""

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

    def _refuse(self, reason: str) -> InputError:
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
        real = Path(os.path.realpath(self.path))
        with holding(real.with_name(f".{real.name[-200:]}.lock")) as held:
            if held is False:
                raise InputError(
                    "another sweep is writing to it.",
                    source=self.path,
                    mend="Wait until that one ends, or choose another file name.",
                )
            yield

    def _accept_mark(self, mark: str) -> None:
        """Check that `mark` is this sweep's, and make the sweep go on as that table began."""
        sweep, plain = self.sweep, fingerprint(self.sweep.scenario)
        if (version := re.match(r"v(\d{1,6})-", mark)) and int(version[1]) > VERSION:
            raise InputError(
                "a newer hkviewer wrote it.", source=self.path, mend="Update hkviewer to use it."
            )
        if mark in (sweep.identity, plain, literal_fingerprint(sweep.scenario)):
            sweep.mark, sweep.given_seeds = mark, SEED in sweep.keys and mark == sweep.identity
            return
        with suppress(
            InputError
        ):  # The scenario beside it may differ from ours only in appearance.
            stored = read_file(scenario_path(self.path))
            if stored.sweep and (literal_fingerprint(stored), fingerprint(stored)) == (mark, plain):
                sweep.mark, sweep.given_seeds = plain, False
                return
        raise self._refuse("it holds a different sweep, so this one cannot resume there")

    def _result_in(self, row: dict[str, str], finder: CellFinder) -> Result:
        repeat = decimal_in(row["repeat"])
        if repeat < 0 or repeat != int(repeat):
            raise ValueError(f"its repeat is {repeat}")
        if repeat >= self.sweep.plan.repeats:
            raise self._refuse("it holds a different sweep, one with more repeats")
        cell = finder.find(row, int(repeat))
        if not is_blank(row.get("error", "")):
            return Result(cell, error=row["error"])
        given = [name for name in self.sweep.measures if not is_blank(row.get(name, ""))]
        values = {name: float(decimal_in(row[name])) for name in given}
        for name in required_measures(self.sweep):
            if abs(values.get(name, 0)) > _LARGEST:
                raise ValueError(f"its {name} is {values[name]:g}")
        return Result(cell, values, is_true(row.get("stationary", "")))

    def _results_in(self, rows: Rows) -> Iterator[Result]:
        needed = [*self.sweep.keys, "repeat", "sweep"]
        if rows.columns and (missing := [name for name in needed if name not in rows.columns]):
            raise self._refuse(
                f"it has no column {brief(missing[0])}, so it holds a different sweep, or "
                "something else"
            )
        added = [name for name in rows.columns if name not in self.columns]
        later = self.sweep.measures.keys() - required_measures(self.sweep)
        finder, first = CellFinder(self.sweep), None
        for line, row, last in rows:
            mark = row["sweep"].strip()
            # Only the mark shows that a last line without an end is whole.
            whole = re.fullmatch(r"v\d+-\w{12}", mark) and rows.columns[-1] not in later
            if last and rows.cut_short and not whole:
                return
            if first is None:
                self._accept_mark(first := mark)
            try:
                if mark != first:
                    raise ValueError(f"its mark is {brief(mark)}")
                result = self._result_in(row, finder)
            except InputError:
                raise
            except ValueError as error:
                raise InputError(
                    f"row {line} is damaged or belongs to a different sweep: {error}.",
                    source=self.path,
                    mend="Delete that row to resume, or choose another file name.",
                ) from None
            if notes := {
                name: row[name]
                for name in added
                if row[name] and not (row[name].isdecimal() and _INDEX_COLUMN.fullmatch(name))
            }:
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
        try:
            with reading(self.path):
                rows = Rows(self.path.read_bytes(), self.columns)
            found = {result.cell: result for result in self._results_in(rows) if result.values}
        except csv.Error as error:
            raise self._refuse(f"this is not a sweep's file ({error})") from None
        return list(found.values())

    def _write_rows(self, file: TextIO, results: Iterable[Result], header: bool = False) -> None:
        writer = csv.DictWriter(file, self.columns)
        if header:
            file.write("" if "".join(self.columns).isascii() else "\ufeff")
            writer.writeheader()
        for result in results:
            row = row_of(self.sweep, result) | self._notes.get(result.cell, {})
            flag = str(result.stationary).lower() if result.values else ""
            writer.writerow(row | {"stationary": flag, "error": escape_csv_formula(result.error)})

    def write(self, results: Iterable[Result]) -> None:
        """Replace the table with `results`, and then the scenario beside it.

        The scenario comes second because an old mark may depend on it.
        """
        by_cell = {cell: Result(cell) for cell in self._notes} | {r.cell: r for r in results}
        added = dict.fromkeys(name for notes in self._notes.values() for name in notes)
        self.columns = [*columns_of(self.sweep), *added]
        check_writable(scenario_path(self.path))
        with replacing(self.path) as new, new.open("w", encoding="utf-8", newline="") as file:
            self._write_rows(file, in_order(by_cell.values()), header=True)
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
    return read_file(scenario_path(path))


def open_sweep(path: PathLike, own: str = "") -> tuple[Sweep, list[Result]]:
    """Return the sweep stored in the CSV file at `path`, and its runs that have succeeded.

    The sweep comes from the scenario beside the file. A column `own` that the table has besides
    its measures is read as one.
    """
    sweep = Sweep(stored_scenario(path))
    if own and own not in (known := columns_of(sweep)):
        with reading(path) as file, suppress(csv.Error):
            if own in Rows(file.read_bytes(), known).columns:
                sweep.measures[own] = own
    return sweep, SweepStore(sweep, path).read()
