"""python -m benchmarks [PART ...]   prints the tables of docs/performance.md.

The parts are steps, drawing, live, exports, start, seeks, theory, growth, models and mesh;
`phases` runs only when named.
"""

import os
import platform
import sys
import tempfile

from benchmarks import application, engine, exports, mesh

PARTS = {
    "steps": engine.steps,
    "drawing": application.drawing,
    "live": application.live,
    "exports": exports.exports,
    "start": application.start,
    "seeks": engine.seeks,
    "theory": engine.theory,
    "growth": engine.growth,
    "models": engine.other_models,
    "mesh": mesh.accuracy,
    "phases": exports.phases,
}

if __name__ == "__main__":
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | crowd | figure | measured |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as os.environ["HKVIEWER_HOME"]:
        for name in sys.argv[1:] or list(PARTS)[:-1]:
            for cells in PARTS[name]():
                print(f"| {' | '.join(cells)} |" if cells else "", flush=True)
