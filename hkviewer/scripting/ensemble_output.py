"""What `hkviewer ensemble` makes of an ensemble's Dataset: a CSV table, and how the runs end."""

import csv
import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError
from hkviewer.files.run_output import party_columns
from hkviewer.storage import PathLike, check_writable, new_table


def check_table_path(path: PathLike) -> None:
    """Raise InputError unless a table can be written to `path`."""
    if Path(path).suffix.lower() != ".csv":
        raise InputError(
            "an ensemble is written as a table", source=path, mend="end the name in .csv."
        )
    check_writable(path)


def write_table(data: Any, path: PathLike) -> None:
    """Write an ensemble's Dataset as CSV, with a row for each run and time. NaN is left blank."""
    columns = _columns_of(data)
    header = ["run", "seed", "time", *columns]
    times = data.time.values
    seeds = data.seed.values.tolist()

    with new_table(path, header) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for run, seed in enumerate(seeds):
            series = [values[run] for values in columns.values()]
            for row in np.column_stack([times, *series]).tolist():
                cells = ["" if math.isnan(value) else value for value in row]
                writer.writerow([run, seed, *cells])


def _columns_of(data: Any) -> dict[str, np.ndarray]:
    """Return the measures and the parties' columns by heading, each of shape (run, time)."""
    columns = {name: data[name].values for name in MEASURES}
    for party, name in enumerate(data.party.values):
        share_heading, *position_headings = party_columns(name, data.sizes["axis"])
        columns[share_heading] = data.share.values[:, :, party]
        for axis, heading in enumerate(position_headings):
            columns[heading] = data.parties.values[:, :, party, axis]
    return columns


def outcome_of(data: Any) -> dict[str, Any]:
    """Return how the runs in an ensemble's Dataset end, as `hkviewer ensemble --json` prints it."""
    wins = Counter(winner for winner in data.winner.values.tolist() if winner)
    runs_by_cluster_count = Counter(int(count) for count in _final_values(data, "cluster_count"))

    consensus_times = data.time_to_consensus.dropna("run").values
    median_time = float(np.median(consensus_times)) if len(consensus_times) else None

    measures = {}
    for name in MEASURES:
        values = _final_values(data, name)
        if len(values):
            low, median, high = np.percentile(values, [10, 50, 90]).tolist()
            measures[name] = {"low": low, "median": median, "high": high}

    return {
        "runs": data.sizes["run"],
        "wins": dict(wins.most_common()),
        "clusters": dict(sorted(runs_by_cluster_count.items())),
        "consensus": len(consensus_times),
        "time_to_consensus": median_time,
        "measures": measures,
    }


def _final_values(data: Any, measure: str) -> np.ndarray:
    """Return a measure's last value in each run where that is finite."""
    values = data[measure].values[:, -1]
    finite_values: np.ndarray = values[np.isfinite(values)]
    return finite_values


def outcome_lines(outcome: dict[str, Any]) -> list[str]:
    """Put the result of `outcome_of` into lines of text."""
    lines = [f"At the end of {outcome['runs']:,} runs:"]
    for party, runs in outcome["wins"].items():
        lines.append(f"  {party} has the most votes in {runs:,}")
    for cluster_count, runs in outcome["clusters"].items():
        noun = "cluster" if cluster_count == 1 else "clusters"
        lines.append(f"  {cluster_count} {noun} in {runs:,}")

    consensus = f"  consensus in {outcome['consensus']:,}"
    if outcome["time_to_consensus"] is not None:
        consensus += f", from a median time of {outcome['time_to_consensus']:g}"
    lines.append(consensus)

    lines.append("Median (10% to 90%):")
    for name, band in outcome["measures"].items():
        lines.append(f"  {name} = {band['median']:.4f} ({band['low']:.4f} to {band['high']:.4f})")
    return lines
