"""Real worker processes, and a real Dask scheduler with two workers on loopback."""

import socket
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest

from assortment.pipeline import dask_pool
from assortment.pipeline.batches import read_batches
from assortment.pipeline.dask_pool import DaskPool
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.pools import ProcessPool, ThreadPool
from assortment.pipeline.run import plan_shelves
from assortment.pipeline.schedule import plan_batches
from assortment.pipeline.settings import read_settings
from benchmarks.dask_cluster import local_cluster
from planning_tables import Planner, results


@pytest.fixture(scope="module")
def expected():
    return results(Planner(stores=8).run(workers=1))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with local_cluster(tmp_path_factory.mktemp("dask"), workers=2) as started:
        yield started


def plan_with_a_death(pool, kill):
    """Each shelf's profit, with `kill` called while batches are still running."""
    planner, profits = Planner(stores=8), {}
    recipe = read_settings(planner.settings()).recipe
    with closing(pool):
        for _, rows in filter(None, plan_batches(read_batches(planner.tables, 1), recipe, pool)):
            if not profits:
                kill()
            profits |= {(row["store_id"], row["category"]): row["expected_profit"] for row in rows.to_pylist()}
    return profits


def test_a_killed_process_costs_no_shelf(expected):
    pool = ProcessPool(2, print)
    first = pool.workers[0].executor
    profits = plan_with_a_death(pool, lambda: psutil.Process(next(iter(first._processes))).kill())
    assert pool.workers[0].executor is not first
    assert profits == {shelf: row["expected_profit"] for shelf, row in expected.items()}


def test_a_shelf_that_kills_every_worker_fails_alone():
    class Died(Exception):
        pass

    class Fragile(ThreadPool):
        deaths = (Died,)

        def submit(self, batch, recipe):
            def work():
                if batch.category.name == "Tea" and any(group[0].store_id == "S2" for group in batch.groups):
                    raise Died
                return plan_batch(batch, recipe)

            return self.executor.submit(work)

    planner = Planner(stores=5)
    done = plan_batches(read_batches(planner.tables), read_settings(planner.settings()).recipe, Fragile())
    rows = [row for _, batch in filter(None, done) for row in batch.to_pylist()]
    assert len(rows) == 10
    assert [(row["store_id"], row["category"]) for row in rows if row["status"] == "failed"] == [("S2", "Tea")]


def test_dask_gives_the_same_results(cluster, expected):
    planner = Planner(stores=8)
    assert results(planner.run(scheduler=cluster.address)) == expected
    assert "2 Dask" in planner.log[0]


def test_another_version_on_the_cluster_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(dask_pool, "library_version", lambda: "0.0.1")
    with pytest.raises(ValueError, match=r"0\.0\.1 here but .* Install the same version"):
        DaskPool(cluster.address)


def test_a_killed_dask_worker_costs_no_shelf(cluster, expected):
    profits = plan_with_a_death(DaskPool(cluster.address), cluster.workers[0].kill)
    assert profits == {shelf: row["expected_profit"] for shelf, row in expected.items()}


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(dask_pool, "CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ValueError, match=f"No Dask scheduler answers at {address}.*assortment_scheduler"):
            DaskPool(address)


def test_a_scheduler_that_dies_stops_the_run_with_a_remedy(cluster, caplog):
    """This is the cluster's last test."""
    planner = Planner(stores=8)
    plans = plan_shelves(
        planner.session,
        planner.tables,
        planner.settings(scheduler=cluster.address),
        "plans",
        log=lambda message: cluster.scheduler.kill(),
    )
    ((status, message),) = plans.select("status, message").fetchall()
    assert status == "stopped"
    assert f"scheduler at {cluster.address} stopped answering" in message
    assert not [record for record in caplog.records if record.exc_info]


def test_workers_end_if_their_parent_is_killed_while_they_start():
    script = (
        "from assortment.pipeline.pools import Worker\n"
        "worker = Worker(); worker.submit(int)\n"
        "print(*worker.executor._processes, flush=True); input()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        workers = [psutil.Process(int(pid)) for pid in parent.stdout.readline().split()]
        parent.kill()
        try:
            # The pipe closes when the last process that inherited it has gone.
            parent.communicate(timeout=60)
        finally:
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
    assert len(workers) == 1


def test_a_run_that_ends_before_its_plans_does_not_wait_for_the_first_worker():
    script = (
        "import time; from assortment.pipeline import pools\n"
        "pools.load_solver = time.sleep; pools.start_first_worker(600)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120, check=True)
    assert done.stderr == b""
