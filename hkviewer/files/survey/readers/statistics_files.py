"""The files of statistics programs: Stata, SPSS, R and Parquet."""

import subprocess
import sys
from contextlib import closing
from functools import lru_cache
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, find_columns, names_all, tidy
from hkviewer.files.survey.readers.frames import plain_values, read_frame
from hkviewer.processes import NO_CONSOLE
from hkviewer.progress import Progress


def _optional(module: str, kind: str, extra: str, request: TableRequest) -> Any:
    try:
        return import_module(module)
    except ImportError:
        from hkviewer.installation import advice_for_extra

        raise InputError(
            f'reading {kind} needs the optional extra "{extra}".',
            source=request.source,
            mend=advice_for_extra(extra),
        ) from None


def _stata_labels(path: Path, codes: dict[str, Any], sets: dict[str, Any]) -> dict[str, Any]:
    """The set of labels of each variable in `codes`, which holds its first values.

    pandas does not say which set is whose, so that is told from how it labels those values. It
    refuses to use a set in which two codes share a label.
    """
    import pandas

    try:
        with pandas.read_stata(
            path, iterator=True, columns=list(codes), convert_dates=False
        ) as file:
            labelled = file.read(len(next(iter(codes.values()))))
    except ValueError:
        if len(codes) > 1:
            items = list(codes.items())
            halves = dict(items[::2]), dict(items[1::2])
            return _stata_labels(path, halves[0], sets) | _stata_labels(path, halves[1], sets)
        labelled = None
    found = {}
    for name, values in codes.items():
        if labelled is None:
            fitting = [key for key, each in sets.items() if len(set(each.values())) < len(each)]
            fitting.sort(key=lambda key: -len(sets[key].keys() & set(values)))
        elif hasattr(labelled[name], "cat"):
            seen = set(zip(values, plain_values(labelled[name]), strict=True))
            fitting = [
                k for k, each in sets.items() if all(each.get(c, c) == w for c, w in seen if w)
            ]
        else:
            continue
        if fitting:
            found[name] = sets[name if name in fitting else fitting[0]]
    return found


def read_stata(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Return what `request` asks for from the Stata file at `path`. `progress` may cancel."""
    import pandas

    with pandas.read_stata(path, iterator=True) as reader:
        wording, sets = reader.variable_labels(), reader.value_labels()
    names = list(wording)
    own = {n: names[i] for n, i in find_columns(request.source, names, request.names).items()}
    codes: dict[str, list[Any]] = {variable: [] for variable in own.values()}
    how = {"columns": list(codes), "convert_dates": False, "convert_categoricals": False}
    with pandas.read_stata(path, chunksize=request.limit or 20_000, **how) as chunks:
        for chunk in islice(chunks, 1 if request.limit else None):
            for variable, values in codes.items():
                values += plain_values(chunk[variable])
            progress(0, 1)
    table = Table(request.source, names, {name: codes[variable] for name, variable in own.items()})
    first = {variable: values[:5000] for variable, values in codes.items()}
    labels = _stata_labels(path, first, sets) if sets and len(table) else {}
    for name, variable in own.items():
        table.wording[name] = wording[variable]
        table.labels[name] = {int(code): text for code, text in labels.get(variable, {}).items()}
    return table


_TRIAL = """
import sys, pyreadstat
try:
    getattr(pyreadstat, sys.argv[1])(sys.argv[2], metadataonly=True, output_format="dict")
except Exception:
    pass
"""


@lru_cache(maxsize=8)
def _crashes(reader: str, path: Path, _changed: int, _size: int) -> bool:
    """A damaged header can crash pyreadstat, and the window with it. So a child tries it first."""
    command = [sys.executable, "-P", "-c", _TRIAL, reader, str(path)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, **NO_CONSOLE)
    return done.returncode not in (0, 1)


def _from_readstat(read: Any, path: Path, request: TableRequest, **how: Any) -> Table:
    if _crashes(read.__name__, path.absolute(), path.stat().st_mtime_ns, path.stat().st_size):
        raise ValueError("its header makes no sense")
    names = read(str(path), metadataonly=True, **how)[1].column_names
    own = {n: names[i] for n, i in find_columns(request.source, names, request.names).items()}
    frame, about = read(
        str(path), usecols=list(set(own.values())), row_limit=request.limit or 0, **how
    )
    table = Table(request.source, names, {})
    for name, variable in own.items():
        table.columns[name] = plain_values(frame[variable])
        table.wording[name] = about.column_names_to_labels.get(variable) or ""
        table.labels[name] = about.variable_value_labels.get(variable, {})
    return table


def read_spss(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Return what `request` asks for from the .sav or .zsav file at `path`."""
    pyreadstat = _optional("pyreadstat", "SPSS", "spss", request)
    try:
        return _from_readstat(pyreadstat.read_sav, path, request)
    except (pyreadstat.ReadstatError, UnicodeError):  # Text may not be in the encoding it declares.
        encoding = request.encoding or "LATIN1"
        table = _from_readstat(pyreadstat.read_sav, path, request, encoding=encoding)
    name = Path(request.source).name
    table.notes.append(
        f"{name} is not in the encoding that it declares, and was read as {encoding}."
    )
    return table


def read_spss_portable(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Return what `request` asks for from the .por file at `path`."""
    return _from_readstat(_optional("pyreadstat", "SPSS", "spss", request).read_por, path, request)


def read_parquet(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Return what `request` asks for from the Parquet file at `path`."""
    parquet = _optional("pyarrow.parquet", "Parquet", "surveys", request)
    with closing(parquet.ParquetFile(path)) as file:
        names = file.schema_arrow.names
        places = find_columns(request.source, list(map(tidy, names)), request.names)
        own = list(dict.fromkeys(names[place] for place in places.values()))
        head = next(file.iter_batches(request.limit, columns=own), None) if request.limit else None
        data = file.read(own) if head is None else head
        flat = [name for name in own if not data.schema.field(name).type.num_fields]
        return read_frame({name: data.column(name).to_pandas() for name in flat}, request)


class _Labelled(NamedTuple):
    """A column as R's package haven keeps it."""

    values: Any
    labels: dict[Any, str]
    wording: str


class _Frame(dict[str, Any]):
    """An R data frame, as its columns."""


def _labelled(values: Any, attributes: Any) -> _Labelled:
    named, labels = attributes.get("labels"), {}
    if getattr(named, "dims", None):
        words = named.coords[named.dims[0]].values.tolist()
        labels = dict(zip(named.values.tolist(), words, strict=True))
    return _Labelled(values, labels, "".join(np.ravel(attributes.get("label", "")).tolist()))


def read_r(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Return what `request` asks for from the unpacked .rds or .RData file at `path`.

    Of several data frames, the widest that has the wanted columns is read.
    """
    rdata = _optional("rdata", "R's files", "surveys", request)
    classes = dict(rdata.conversion.DEFAULT_CLASS_MAP) | {
        "data.frame": lambda columns, _attributes: _Frame({str(k): v for k, v in columns.items()}),
        "haven_labelled": _labelled,
    }
    parsed = rdata.parser.parse_data(path.read_bytes())
    stored = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    objects = (
        stored if isinstance(stored, dict) and not isinstance(stored, _Frame) else {"": stored}
    )
    frames = {
        str(name): frame for name, frame in objects.items() if isinstance(frame, _Frame) and frame
    }
    if not frames:
        mend = "Save one with saveRDS."
        raise InputError("this R file holds no data frame.", source=request.source, mend=mend)
    title = max(frames, key=lambda n: (names_all(list(frames[n]), request.names), len(frames[n])))
    frame = frames[title]
    plain = {k: c.values if isinstance(c, _Labelled) else c for k, c in frame.items()}
    table = read_frame({k: c for k, c in plain.items() if getattr(c, "ndim", 0) == 1}, request)
    for name, place in find_columns(request.source, table.names, request.names).items():
        if isinstance(column := frame.get(table.names[place]), _Labelled):
            table.labels[name], table.wording[name] = column.labels, column.wording
    if len(frames) > 1:
        table.notes.append(f"The data frame “{title}” of {Path(request.source).name} was read.")
    return table
