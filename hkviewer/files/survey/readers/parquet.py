"""Reading Parquet files through pyarrow."""

from contextlib import closing
from pathlib import Path
from typing import Any

from hkviewer.files.survey.columns import Table, TableRequest, find_columns, tidy
from hkviewer.files.survey.readers.extras import import_optional
from hkviewer.files.survey.readers.frames import read_frame
from hkviewer.progress import Progress
from hkviewer.sequences import without_repeats


def read_parquet(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Read a Parquet file, without any columns of lists or records."""
    parquet = import_optional(
        "pyarrow.parquet", kind="Parquet", extra="surveys", source=request.source
    )
    with closing(parquet.ParquetFile(path)) as file:
        all_fields = file.schema_arrow.names
        indices = find_columns(request.source, [tidy(field) for field in all_fields], request.names)
        fields = without_repeats(all_fields[index] for index in indices.values())
        data = _read_rows(file, fields, request.limit)

        columns = {}
        for field in fields:
            is_nested = data.schema.field(field).type.num_fields > 0
            if not is_nested:
                columns[field] = data.column(field).to_pandas()
        return read_frame(columns, request)


def _read_rows(file: Any, fields: list[str], limit: int | None) -> Any:
    """Return the first `limit` rows, or all of them, as pyarrow holds them."""
    if limit:
        batches = file.iter_batches(batch_size=limit, columns=fields)
        first_batch = next(batches, None)
        if first_batch is not None:  # A file without rows has no batch.
            return first_batch
    return file.read(columns=fields)
