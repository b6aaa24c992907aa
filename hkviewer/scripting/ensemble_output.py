"""An ensemble for the command line: a table of its runs, and how they end."""

import csv
import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError
from hkviewer.storage import PathLike, check_writable, new_table


def check_path(path: PathLike) -> None:
    """Raise InputError unless a table can be written to `path`."""
    if Path(path).suffix.lower() != ".csv":
        raise InputError(
            "an ensemble is written as a table", source=path, mend="end the name in .csv."
        )
    check_writable(path)


def write_table(data: Any, path: PathLike) -> None:
    """Write the ensemble `data` to the CSV file `path`, with a row for each run and time."""
    columns = {name: data[name].values for name in MEASURES}
    for index, party in enumerate(data.party.values):
        columns[f"share:{party}"] = data.share.values[..., index]
        for axis in range(data.sizes["axis"]):
            columns[f"x{axis + 1}:{party}"] = data.parties.values[..., index, axis]
    header = ["run", "seed", "time", *columns]
    with new_table(path, header) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for run, seed in enumerate(data.seed.values.tolist()):
            rows = np.column_stack([data.time.values, *(each[run] for each in columns.values())])
            writer.writerows(
                [run, seed, *("" if math.isnan(x) else x for x in row)] for row in rows.tolist()
            )


def outcome_of(data: Any) -> dict[str, Any]:
    """Return how the runs of the ensemble `data` end, as `hkviewer ensemble --json` prints it."""
    ends = {name: data[name].values[:, -1] for name in MEASURES}
    ends = {name: end[np.isfinite(end)] for name, end in ends.items()}
    times = data.time_to_consensus.dropna("run").values
    return {
        "runs": data.sizes["run"],
        "wins": dict(Counter(filter(None, data.winner.values.tolist())).most_common()),
        "clusters": dict(sorted(Counter(map(int, ends["cluster_count"])).items())),
        "consensus": len(times),
        "time_to_consensus": float(np.median(times)) if len(times) else None,
        "measures": {
            name: dict(
                zip(
                    ("low", "median", "high"),
                    np.percentile(end, [10, 50, 90]).tolist(),
                    strict=True,
                )
            )
            for name, end in ends.items()
            if len(end)
        },
    }


def sentences(outcome: dict[str, Any]) -> list[str]:
    """Return the lines that say what is in `outcome`."""
    lines = [f"At the end of {outcome['runs']:,} runs:"]
    lines += [
        f"  {party} has the most votes in {count:,}" for party, count in outcome["wins"].items()
    ]
    lines += [
        f"  {k} cluster{'s' * (k != 1)} in {count:,}" for k, count in outcome["clusters"].items()
    ]
    when = outcome["time_to_consensus"]
    median = "" if when is None else f", from a median time of {when:g}"
    lines += [f"  consensus in {outcome['consensus']:,}{median}", "Median (10% to 90%):"]
    band = "  {} = {median:.4f} ({low:.4f} to {high:.4f})"
    return lines + [band.format(name, **ends) for name, ends in outcome["measures"].items()]
