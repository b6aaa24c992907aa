"""Where the runs of a sweep are made: on this machine's threads, or on a Dask cluster.

Each executor yields results as they finish, and None now and then while it waits.
"""

import secrets
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from itertools import count, islice
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from hkviewer.errors import Cancelled, InputError
from hkviewer.files.toml_files import from_toml
from hkviewer.kernels.parallel import cores
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.strategies.poll import Strategy
from hkviewer.strategies.registry import STRATEGIES, own_strategies
from hkviewer.sweep.cell_run import Result, failure, measure
from hkviewer.sweep.plan import Cell

Results = Generator[Result | None, None, None]
Work = Callable[[Scenario, Cell, np.ndarray], Result]
"""Makes one run. It raises Cancelled once the array's only entry is set."""


def worker_count(workers: int | None) -> int:
    """Return the threads for a caller's `workers`, from 1 to 1024; for None, one for each core."""
    return (
        cores() if workers is None else int(number(workers, "the number of workers", 1, 1024, True))
    )


def _as_finished(submit: Callable[[Cell], Any], cells: Iterator[Cell], ahead: int) -> Results:
    """`submit` gives a future for a cell. No more than `ahead` of them exist at a time."""
    finished: SimpleQueue[tuple[Any, Cell]] = SimpleQueue()
    running: set[Any] = set()
    try:
        while True:
            for cell in islice(cells, ahead - len(running)):
                running.add(future := submit(cell))
                future.add_done_callback(lambda done, cell=cell: finished.put((done, cell)))
            if not running:
                return
            try:
                future, cell = finished.get(timeout=0.1)
            except Empty:
                yield None
                continue
            running.remove(future)
            try:
                result = future.result()
            except Exception as error:
                result = failure(cell, error)
            yield result
    finally:
        for future in running:
            with suppress(Exception):  # The scheduler may be what was lost.
                future.cancel()


def on_threads(
    base: Scenario, cells: Iterator[Cell], workers: int, work: Work = measure
) -> Results:
    """Run `cells` of the scenario `base` on `workers` threads, and yield results as they finish.

    None is yielded after each 0.1 seconds of waiting. Closing the generator stops the runs. The
    kernels release the GIL, so threads scale, and a script needs no `__main__` guard. Each run
    is made by `work`.
    """
    stop = np.zeros(1, np.uint8)
    with ThreadPoolExecutor(workers, "hkviewer-sweep") as pool:
        try:
            yield from _as_finished(
                lambda cell: pool.submit(work, base, cell, stop), cells, 4 * workers
            )
        finally:
            stop[0] = 1


def connect(address: str) -> Any:
    """Return a Dask client of the scheduler at `address`. The caller closes it.

    Raises:
        InputError: Dask is not installed, or the scheduler cannot be reached in 5 seconds.
    """
    try:
        from distributed import Client
    except ImportError:
        from hkviewer.installation import advice_for_extra

        raise InputError(
            '--scheduler needs Dask, the optional extra "dask".', mend=advice_for_extra("dask")
        ) from None
    try:
        return Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address}: {error}.",
            mend="Check the address, and that it runs.",
        ) from None


def _work_on_worker(
    work: Work, own: dict[str, Strategy], base: Scenario, cell: Cell, signal: str
) -> Result:
    """Dask cannot cancel a task that has started, so this one listens for the event `signal`."""
    from distributed import Event, get_client

    STRATEGIES.update(own)
    stopped, stop, over = Event(signal, get_client()), np.zeros(1, np.uint8), threading.Event()

    def listen() -> None:
        with suppress(Exception):
            while not (over.wait(0.25) or stopped.is_set()):
                pass
        stop[0] = 1

    threading.Thread(target=listen, daemon=True).start()
    try:
        return work(base, cell, stop)
    except Cancelled as error:
        return failure(cell, error)
    finally:
        over.set()


def on_dask(base: Scenario, cells: Iterator[Cell], client: Any, work: Work = measure) -> Results:
    """Run `cells` of the scenario `base` through the Dask `client`, and yield their results.

    They come as they finish, with None after each 0.1 seconds of waiting. Closing the generator
    stops the runs. Dask itself runs a task again when its worker is lost. Each is made by `work`.

    Raises:
        InputError: The scheduler was lost.
    """
    from distributed import Event

    shared = client.submit(from_toml, base.to_toml(), "the sweep", runnable=False, pure=False)
    own = own_strategies(base.strategies)
    signal, order = f"hkviewer-stop-{secrets.token_hex(8)}", count()

    def submit(cell: Cell) -> Any:
        arguments = (_work_on_worker, work, own, shared, cell, signal)
        return client.submit(*arguments, pure=False, priority=-next(order))

    ahead = max(256, 4 * sum(client.nthreads().values()))
    with closing(_as_finished(submit, cells, ahead)) as results:
        try:
            for result in results:
                if client.status != "running":
                    raise InputError(
                        "the Dask scheduler was lost.", mend="Start the sweep again to resume."
                    )
                yield result
        except BaseException:
            if client.status == "running":
                Event(signal, client).set()
            raise


@contextmanager
def running(
    base: Scenario, cells: Iterator[Cell], workers: int, scheduler: str | None, work: Work
) -> Iterator[Results]:
    """Yield the results of `work` on `cells` of the scenario `base`. Leaving stops the runs.

    They are made on the Dask cluster at the address `scheduler`, or else on `workers` threads.
    """
    if scheduler:
        with connect(scheduler) as client, closing(on_dask(base, cells, client, work)) as results:
            yield results
    else:
        with closing(on_threads(base, cells, workers, work)) as results:
            yield results
