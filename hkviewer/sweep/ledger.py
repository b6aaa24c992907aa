"""A sweep's CSV file: a row a run, added as each finishes, so that a stopped sweep can resume.

The sweep's scenario is kept beside it, as NAME.sweep.toml.
"""

import csv
import io
import math
import re
from collections.abc import Iterable
from pathlib import Path

from hkviewer.errors import InputError
from hkviewer.scenario.text import read_file
from hkviewer.storage import PathLike, check_writable, inert, marked_encoding, reading, write_text
from hkviewer.sweep.measure import Result
from hkviewer.sweep.plan import VERSION, Sweep


def scenario_path(path: PathLike) -> Path:
    return Path(path).with_suffix(".sweep.toml")


def columns_of(sweep: Sweep) -> list[str]:
    measures = list(sweep.measures)
    return [
        *sweep.keys,
        "seed",
        *measures[:2],
        "stationary",
        "repeat",
        *measures[2:],
        "error",
        "sweep",
    ]


def row_of(sweep: Sweep, result: Result) -> dict[str, object]:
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
        "sweep": sweep.identity,
    }


def in_order(results: Iterable[Result]) -> list[Result]:
    return sorted(results, key=lambda result: (result.cell.index, result.cell.repeat))


class Ledger:
    def __init__(self, sweep: Sweep, path: PathLike) -> None:
        if Path(path).suffix.lower() != ".csv":
            raise InputError(f"{path}: a sweep's results are a table, so end the name in .csv.")
        self.sweep, self.path, self.columns = sweep, Path(path), columns_of(sweep)

    def _refuse(self, reason: str) -> InputError:
        return InputError(f"{self.path}: {reason}. It is left as it is: choose another file name.")

    def read(self) -> list[Result]:
        """The runs that have succeeded. A last line that was cut short does not count."""
        if not self.path.is_file():
            return []
        with reading(self.path):
            raw = self.path.read_bytes()
        text = raw.decode(marked_encoding(raw[:400]) or "utf-8", errors="replace")
        try:
            rows = [row for row in csv.reader(io.StringIO(text, newline="")) if any(row)]
        except csv.Error:
            raise self._refuse("this is not a sweep's file") from None
        if len(rows) > 1 and not text.endswith(("\n", "\r", self.sweep.identity)):
            rows.pop()
        for row in rows[1:2]:
            if (version := re.match(r"v(\d{1,6})-", row[-1])) and int(version[1]) > VERSION:
                raise InputError(
                    f"{self.path}: a newer hkviewer wrote it. Update hkviewer to use it."
                )
        if rows and (
            rows[0] != self.columns or any(row[-1] != self.sweep.identity for row in rows[1:2])
        ):
            raise self._refuse(
                "it holds a different sweep, or something else, so this one cannot resume there"
            )
        cells, results = {cell.seed: cell for cell in self.sweep.cells}, {}
        for line, row in enumerate(rows[1:], 2):
            try:
                record = dict(zip(self.columns, row, strict=True))
                if record["sweep"] != self.sweep.identity:
                    raise ValueError
                if int(record["repeat"]) >= self.sweep.plan.repeats:
                    raise self._refuse("it holds a different sweep, one with more repeats")
                cell = cells[int(record["seed"])]
                if not record["error"]:
                    values = {name: float(record[name]) for name in self.sweep.measures}
                    if not math.isfinite(sum(values.values())):
                        raise ValueError
                    results[cell] = Result(cell, values, record["stationary"].lower() == "true")
            except InputError:
                raise
            except (ValueError, KeyError):
                raise InputError(
                    f"{self.path}: row {line} is damaged or belongs to a different sweep. "
                    "Delete that row to resume, or choose another file name."
                ) from None
        return list(results.values())

    def _text(self, results: Iterable[Result], header: bool = False) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, self.columns)
        if header:
            text.write("" if "".join(self.columns).isascii() else "\ufeff")
            writer.writeheader()
        for result in results:
            row = row_of(self.sweep, result)
            flag = "" if result.error else str(result.stationary).lower()
            writer.writerow(row | {"stationary": flag, "error": inert(result.error)})
        return text.getvalue()

    def write(self, results: Iterable[Result]) -> None:
        check_writable(self.path)
        self.sweep.scenario.save(scenario_path(self.path))
        write_text(self.path, self._text(in_order(results), header=True))

    def add(self, result: Result) -> None:
        try:
            with self.path.open("a", encoding="utf-8", newline="") as file:
                file.write(self._text([result]))
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot write it: {error.strerror}. The finished runs are kept: "
                "mend this, and start the sweep again to resume."
            ) from error


def open_sweep(path: PathLike) -> tuple[Sweep, list[Result]]:
    """A stored sweep, from its CSV file and the scenario beside it."""
    for needed in (Path(path), scenario_path(path)):
        if not needed.is_file():
            raise InputError(
                f"{needed}: there is no such file. A sweep needs its .csv and its .sweep.toml."
            )
    sweep = Sweep(read_file(scenario_path(path)))
    return sweep, Ledger(sweep, path).read()
