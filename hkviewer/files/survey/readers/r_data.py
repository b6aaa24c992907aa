"""Reading data frames from R's .rds and .RData files, through the library rdata."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, find_columns, has_all_names
from hkviewer.files.survey.readers.extras import import_optional
from hkviewer.files.survey.readers.frames import read_frame
from hkviewer.progress import Progress


class _DataFrame(dict[str, Any]):
    """An R data frame, as its columns by name. The class tells it from R's other named lists."""


class _LabelledColumn(NamedTuple):
    """A column of codes, as R's package haven keeps it."""

    values: Any
    labels: dict[Any, str]
    wording: str


def read_r(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Read an .rds or .RData file that has been decompressed.

    Of several data frames, the widest that has the wanted columns is read.
    """
    frames = _data_frames_in(path, request.source)
    if not frames:
        raise InputError(
            "this R file holds no data frame.", source=request.source, mend="Save one with saveRDS."
        )

    def suitability(title: str) -> tuple[bool, int]:
        names = list(frames[title])
        return has_all_names(names, request.names), len(names)

    best_title = max(frames, key=suitability)
    table = _table_from(frames[best_title], request)
    if len(frames) > 1:
        file_name = Path(request.source).name
        table.notes.append(f"The data frame “{best_title}” of {file_name} was read.")
    return table


def _data_frames_in(path: Path, source: str) -> dict[str, _DataFrame]:
    """Return the file's data frames that have columns, by name. A lone object has the name ""."""
    rdata = import_optional("rdata", kind="R's files", extra="surveys", source=source)
    constructors = dict(rdata.conversion.DEFAULT_CLASS_MAP)
    constructors["data.frame"] = _make_data_frame
    constructors["haven_labelled"] = _make_labelled_column
    parsed = rdata.parser.parse_data(path.read_bytes())
    content = rdata.conversion.convert(parsed, constructors, default_encoding="utf-8")

    holds_named_objects = isinstance(content, dict) and not isinstance(content, _DataFrame)
    objects = content if holds_named_objects else {"": content}
    return {
        str(name): value
        for name, value in objects.items()
        if isinstance(value, _DataFrame) and len(value) > 0
    }


def _make_data_frame(columns: Any, _attributes: Any) -> _DataFrame:
    return _DataFrame({str(name): column for name, column in columns.items()})


def _make_labelled_column(values: Any, attributes: Any) -> _LabelledColumn:
    # The labels are the names of a vector of codes, which rdata gives as an xarray DataArray.
    labels = {}
    codes = attributes.get("labels")
    if getattr(codes, "dims", None):
        names = codes.coords[codes.dims[0]]
        labels = dict(zip(codes.values.tolist(), names.values.tolist(), strict=True))

    wording_parts = np.ravel(attributes.get("label", "")).tolist()
    return _LabelledColumn(values, labels, wording="".join(wording_parts))


def _table_from(frame: _DataFrame, request: TableRequest) -> Table:
    vectors = {}
    for name, column in frame.items():
        values = column.values if isinstance(column, _LabelledColumn) else column
        if getattr(values, "ndim", 0) == 1:  # A column in R may also be a list or a matrix.
            vectors[name] = values
    table = read_frame(vectors, request)

    for name, index in find_columns(request.source, table.names, request.names).items():
        column = frame.get(table.names[index])
        if isinstance(column, _LabelledColumn):
            table.labels[name] = column.labels
            table.wording[name] = column.wording
    return table
