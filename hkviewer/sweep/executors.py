"""Where the runs of a sweep are made: on this machine's threads, or on a Dask cluster.

Each executor is a generator that yields results as they finish. It yields None after each 0.1
seconds of waiting, so that its caller can report progress or give up. Closing it stops the runs.
"""

import secrets
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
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
from hkviewer.strategies.registry import STRATEGIES, user_strategies
from hkviewer.sweep.cell_run import Result, failure, run_cell
from hkviewer.sweep.plan import Cell

Results = Generator[Result | None, None, None]
Work = Callable[[Scenario, Cell, np.ndarray], Result]
"""Makes one run. It raises Cancelled once the stop flag, the array's only entry, is set."""

_MOST_WORKERS = 1024
_WAIT_SECONDS = 0.1
_QUEUED_PER_THREAD = 4
_LEAST_QUEUED_ON_DASK = 256


def worker_count(workers: int | None) -> int:
    """Check the number of threads that a caller asks for. None means one for each core."""
    if workers is None:
        return cores()
    return int(number(workers, "the number of workers", low=1, high=_MOST_WORKERS, whole=True))


def _result_of(future: Any, cell: Cell) -> Result:
    try:
        result: Result = future.result()
    except Exception as error:
        return failure(cell, error)
    return result


def _as_finished(submit: Callable[[Cell], Any], cells: Iterator[Cell], most_queued: int) -> Results:
    """Submit the cells, and yield their results as they finish.

    `submit` returns a future, of either `concurrent.futures` or Dask. No more than `most_queued`
    exist at a time, so that a sweep of a million runs takes little memory.
    """
    pending: dict[Any, Cell] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    try:
        while True:
            for cell in islice(cells, most_queued - len(pending)):
                future = submit(cell)
                pending[future] = cell
                future.add_done_callback(finished.put)
            if not pending:
                return

            try:
                done = finished.get(timeout=_WAIT_SECONDS)
            except Empty:
                yield None
            else:
                yield _result_of(done, pending.pop(done))
    finally:
        for future in pending:
            with suppress(Exception):  # A lost Dask scheduler cannot be asked to cancel.
                future.cancel()


def on_threads(
    base: Scenario, cells: Iterator[Cell], workers: int, work: Work = run_cell
) -> Results:
    """Call `work` for the `cells` of the scenario `base`, on `workers` threads.

    The kernels release the GIL, so threads scale, and a script needs no `__main__` guard.
    """
    stop = np.zeros(1, np.uint8)
    with ThreadPoolExecutor(workers, thread_name_prefix="hkviewer-sweep") as pool:

        def submit(cell: Cell) -> Future[Result]:
            return pool.submit(work, base, cell, stop)

        try:
            yield from _as_finished(submit, cells, most_queued=_QUEUED_PER_THREAD * workers)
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
    work: Work, strategies: dict[str, Strategy], base: Scenario, cell: Cell, stop_event_name: str
) -> Result:
    """Make one run on a Dask worker, which learns the user's own `strategies` first.

    Dask cannot cancel a task that has started. So a thread watches the cluster's event of that
    name, and sets the run's stop flag once it is set, or if the scheduler cannot be reached.
    """
    from distributed import Event, get_client

    STRATEGIES.update(strategies)
    stop_event = Event(stop_event_name, get_client())
    stop = np.zeros(1, np.uint8)
    run_is_over = threading.Event()

    def watch() -> None:
        with suppress(Exception):
            while not run_is_over.wait(timeout=0.25):
                if stop_event.is_set():
                    break
        stop[0] = 1

    threading.Thread(target=watch, daemon=True).start()
    try:
        return work(base, cell, stop)
    except Cancelled as error:
        return failure(cell, error)
    finally:
        run_is_over.set()


def on_dask(base: Scenario, cells: Iterator[Cell], client: Any, work: Work = run_cell) -> Results:
    """Call `work` for the `cells` of the scenario `base`, through the Dask `client`.

    Dask itself runs a task again when its worker is lost.

    Raises:
        InputError: The scheduler was lost.
    """
    from distributed import Event

    # The scenario is sent once, as text. Every run's task refers to this future.
    remote_base = client.submit(from_toml, base.to_toml(), "the sweep", runnable=False, pure=False)
    strategies = user_strategies(base.strategies)
    stop_event_name = f"hkviewer-stop-{secrets.token_hex(8)}"
    priorities = count(start=0, step=-1)  # Earlier cells go first.

    def submit(cell: Cell) -> Any:
        return client.submit(
            _work_on_worker,
            work,
            strategies,
            remote_base,
            cell,
            stop_event_name,
            pure=False,
            priority=next(priorities),
        )

    thread_count = sum(client.nthreads().values())
    most_queued = max(_LEAST_QUEUED_ON_DASK, _QUEUED_PER_THREAD * thread_count)
    with closing(_as_finished(submit, cells, most_queued)) as results:
        try:
            for result in results:
                if client.status != "running":
                    raise InputError(
                        "the Dask scheduler was lost.", mend="Start the sweep again to resume."
                    )
                yield result
        except BaseException:  # Closing the generator, and Ctrl+C, come here too.
            if client.status == "running":
                Event(stop_event_name, client).set()
            raise


@contextmanager
def running(
    base: Scenario, cells: Iterator[Cell], workers: int, scheduler: str | None, work: Work
) -> Iterator[Results]:
    """Provide the results of `work` on the `cells` of `base`. Leaving the block stops the runs.

    They are made on the Dask cluster at the address `scheduler`, or else on `workers` threads.
    """
    if scheduler:
        with connect(scheduler) as client, closing(on_dask(base, cells, client, work)) as results:
            yield results
    else:
        with closing(on_threads(base, cells, workers, work)) as results:
            yield results
