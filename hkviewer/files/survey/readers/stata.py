"""Reading Stata's files through pandas, with their questions and the labels of their codes.

Stata calls a column a variable. It keeps labels in named sets, which variables may share.
"""

from pathlib import Path
from typing import Any

from hkviewer.files.survey.columns import Table, TableRequest, find_columns
from hkviewer.files.survey.readers.frames import plain_values
from hkviewer.progress import Progress
from hkviewer.sequences import without_repeats

_LabelSet = dict[Any, str]
"""The label of each code."""
_ROWS_PER_CHUNK = 20_000
_ROWS_FOR_MATCHING_LABELS = 5000


def read_stata(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Read a .dta file. `progress` is called only so that it can cancel."""
    import pandas

    with pandas.read_stata(path, iterator=True) as reader:
        wording = reader.variable_labels()
        label_sets = reader.value_labels()
    all_variables = list(wording)
    indices = find_columns(request.source, all_variables, request.names)
    variables = {name: all_variables[index] for name, index in indices.items()}

    codes = _read_codes(path, without_repeats(variables.values()), request.limit, progress)
    table = Table(request.source, all_variables, columns={})
    for name, variable in variables.items():
        table.columns[name] = codes[variable]
        table.wording[name] = wording[variable]

    labels: dict[str, _LabelSet] = {}
    if label_sets and len(table) > 0:
        row_count = min(len(table), _ROWS_FOR_MATCHING_LABELS)
        first_codes = {variable: values[:row_count] for variable, values in codes.items()}
        labels = _match_label_sets(path, first_codes, label_sets)
    for name, variable in variables.items():
        label_set = labels.get(variable, {})
        table.labels[name] = {int(code): label for code, label in label_set.items()}
    return table


def _read_codes(
    path: Path, variables: list[str], limit: int | None, progress: Progress
) -> dict[str, list[Any]]:
    """Return the values of each variable as they are stored, without labels."""
    import pandas

    codes: dict[str, list[Any]] = {variable: [] for variable in variables}
    with pandas.read_stata(
        path,
        chunksize=limit or _ROWS_PER_CHUNK,
        columns=variables,
        convert_dates=False,
        convert_categoricals=False,
    ) as chunks:
        for chunk in chunks:
            for variable in variables:
                codes[variable] += plain_values(chunk[variable])
            progress(0, 1)
            if limit:
                break
    return codes


def _match_label_sets(
    path: Path, codes: dict[str, list[Any]], label_sets: dict[str, _LabelSet]
) -> dict[str, _LabelSet]:
    """Return the set of labels of each variable that has one. `codes` holds their first values.

    pandas does not say which set is whose, so that is told from how it labels those values.
    """
    variables = list(codes)
    labelled = _read_labelled(path, variables, row_count=len(codes[variables[0]]))
    if labelled is None and len(variables) > 1:
        # Halve the variables until those that pandas refuses stand alone.
        matches = {}
        for half in (variables[0::2], variables[1::2]):
            codes_of_half = {variable: codes[variable] for variable in half}
            matches.update(_match_label_sets(path, codes_of_half, label_sets))
        return matches

    matches = {}
    for variable, values in codes.items():
        if labelled is None:  # pandas refuses this variable, so two of its codes share a label.
            candidates = _sets_with_shared_labels(label_sets, values)
        else:
            candidates = _sets_that_explain(label_sets, values, labelled[variable])

        if variable in candidates:  # A set is often named after its variable.
            matches[variable] = label_sets[variable]
        elif candidates:
            matches[variable] = label_sets[candidates[0]]
    return matches


def _read_labelled(path: Path, variables: list[str], row_count: int) -> Any:
    """Return a DataFrame of the first rows, with labels in place of codes.

    The result is None if pandas refuses, as it does if two codes in a set share a label.
    """
    import pandas

    try:
        with pandas.read_stata(
            path, iterator=True, columns=variables, convert_dates=False
        ) as reader:
            return reader.read(row_count)
    except ValueError:
        return None


def _sets_with_shared_labels(label_sets: dict[str, _LabelSet], codes: list[Any]) -> list[str]:
    """Name the sets in which two codes share a label. Those with most of `codes` come first."""
    distinct_codes = set(codes)
    coverage = {}
    for name, label_set in label_sets.items():
        if len(set(label_set.values())) < len(label_set):
            coverage[name] = len(label_set.keys() & distinct_codes)
    return sorted(coverage, key=lambda name: coverage[name], reverse=True)


def _sets_that_explain(
    label_sets: dict[str, _LabelSet], codes: list[Any], labelled_column: Any
) -> list[str]:
    """Name the sets that turn `codes` into the column as pandas has labelled it."""
    is_categorical = hasattr(labelled_column, "cat")
    if not is_categorical:
        return []
    pairs = zip(codes, plain_values(labelled_column), strict=True)
    observed = {(code, label) for code, label in pairs if label}

    names = []
    for name, label_set in label_sets.items():
        if all(label_set.get(code, code) == label for code, label in observed):
            names.append(name)
    return names
