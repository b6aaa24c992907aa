"""python -m benchmarks [PART ...]   prints the tables of docs/performance.md.

The parts are steps, drawing, live, exports, ensembles, zoom, start, seeks, theory, growth, models
and mesh. `python -m benchmarks.waits` compares with release 1.0.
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
    "ensembles": exports.ensembles,
    "zoom": application.zoom,
    "start": application.start,
    "seeks": engine.seeks,
    "theory": engine.theory,
    "growth": engine.growth,
    "models": engine.other_models,
    "mesh": mesh.accuracy,
}

if __name__ == "__main__":
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | crowd | figure | measured |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as os.environ["HKVIEWER_HOME"]:
        for name in sys.argv[1:] or PARTS:
            for cells in PARTS[name]():
                print(f"| {' | '.join(cells)} |" if cells else "", flush=True)
