"""Print the figures of docs/performance.md, apart from the table of waits.

    python -m benchmarks [PART ...]

`python -m benchmarks.waits` prints the table of waits.
"""

import os
import platform

from benchmarks import drawing, engine, exports, live_window, mesh, rewinding, start
from benchmarks.command_line import parser_with_parts, temporary_home

PARTS = {
    "steps": engine.steps,
    "drawing": drawing.drawing,
    "live": live_window.live,
    "exports": exports.exports,
    "ensembles": exports.ensembles,
    "zoom": rewinding.zoom,
    "start": start.warm_start,
    "seeks": rewinding.seeks,
    "theory": engine.theory,
    "growth": engine.growth,
    "models": engine.other_models,
    "mesh": mesh.accuracy,
}


def main() -> None:
    parser = parser_with_parts("python -m benchmarks", PARTS)
    names = parser.parse_args().parts or list(PARTS)

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with temporary_home():
        for name in names:
            PARTS[name]()


if __name__ == "__main__":
    main()
