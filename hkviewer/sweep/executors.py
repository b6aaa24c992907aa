"""Where the runs of a sweep are made: on this machine's threads, or on a Dask cluster.

Each executor yields results as they finish, and None now and then while it waits.
"""

from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.text import from_toml
from hkviewer.sweep.measure import Result, failure, measure
from hkviewer.sweep.plan import Cell

Results = Generator[Result | None, None, None]


def _as_finished(futures: list[Any], cells: list[Cell]) -> Results:
    finished: SimpleQueue[tuple[Any, Cell]] = SimpleQueue()
    for future, cell in zip(futures, cells, strict=True):
        future.add_done_callback(lambda done, cell=cell: finished.put((done, cell)))
    for _ in cells:
        while True:
            try:
                future, cell = finished.get(timeout=0.1)
                break
            except Empty:
                yield None
        try:
            result = future.result()
        except Exception as error:
            result = failure(cell, error)
        yield result


def on_threads(base: Scenario, cells: list[Cell], workers: int) -> Results:
    """The kernels release the GIL, so threads scale, and a script needs no `__main__` guard."""
    stop, pool = np.zeros(1, np.uint8), ThreadPoolExecutor(workers, "hkviewer-sweep")
    try:
        yield from _as_finished([pool.submit(measure, base, cell, stop) for cell in cells], cells)
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask, the optional extra "dask". In the hkviewer folder, '
            'run: pip install ".[dask]"'
        ) from None
    try:
        return Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address}: {error}. Check the address, and "
            "that it runs."
        ) from None


def on_dask(base: Scenario, cells: list[Cell], client: Any) -> Results:
    """Dask itself runs a task again when its worker is lost."""
    shared = client.submit(from_toml, base.to_toml(), "the sweep", pure=False)
    futures = [
        client.submit(measure, shared, cell, pure=False, priority=-i)
        for i, cell in enumerate(cells)
    ]
    for result in _as_finished(futures, cells):
        if client.status != "running":
            raise InputError("the Dask scheduler was lost. Start the sweep again to resume.")
        yield result
