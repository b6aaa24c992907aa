"""Sweeps on a Dask cluster, which these tests start on this machine."""

import time
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import small
from tests.sweep.cases import GRID


def local_cluster(workers, threads):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        silence_logs=50,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def client_of(cluster):
    from distributed import Client

    return Client(cluster)


def test_dask_gives_identical_results_though_a_worker_is_lost():
    hk.register_strategy("drifter", lambda poll, memory, random: random.normal(size=1))
    scenario = small(**{"run.duration": 300, "parties.Left.strategy": "drifter"})
    done_when_killed = []

    with local_cluster(workers=2, threads=1) as cluster, client_of(cluster):

        def lose_a_worker(done, total):
            if done >= 2 and not done_when_killed:
                done_when_killed.append(done)
                cluster.workers[0].process.process.kill()

        hk.run_sweep(
            scenario,
            GRID,
            repeats=3,
            output="a.csv",
            scheduler=cluster.scheduler_address,
            progress=lose_a_worker,
        )
    hk.run_sweep(scenario, GRID, repeats=3, output="b.csv")

    assert done_when_killed[0] < 27
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()


def runs_on_workers(client):
    count = 0
    for task_keys in client.processing().values():
        count += sum("on_worker" in key for key in task_keys)
    return count


def test_stopping_a_dask_sweep_stops_its_tasks():
    endless = small(**{"run.duration": 1e8})
    with local_cluster(workers=1, threads=2) as cluster, client_of(cluster) as client:

        def cancel_once_running(done, total):
            if runs_on_workers(client) > 1:
                time.sleep(0.5)
                raise Cancelled

        with pytest.raises(Cancelled):
            hk.run_sweep(
                endless, GRID, scheduler=cluster.scheduler_address, progress=cancel_once_running
            )
        assert client.submit(abs, -1).result(timeout=60) == 1  # A thread is free again.
