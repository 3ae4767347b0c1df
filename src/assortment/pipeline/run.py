"""Plans every shelf that changed since the last run."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation
from joblib import cpu_count

from assortment.pipeline.batches import MOST_BATCH_ROWS, Batch, Tables, count_work, read_batches
from assortment.pipeline.dask_pool import DaskPool
from assortment.pipeline.fingerprint import fingerprints
from assortment.pipeline.last_run import LastRun
from assortment.pipeline.pools import Pool, ProcessPool
from assortment.pipeline.results import SCHEMA
from assortment.pipeline.schedule import plan_batches
from assortment.pipeline.settings import Settings
from assortment.pipeline.spool import spooled

Log = Callable[[str], None]

# Below this many store-products, starting processes (about two seconds) takes longer than they save.
MOST_ROWS_FOR_THREADS = 40_000
LOG_SECONDS = 10


def plan_shelves(
    session: DuckDBPyConnection, tables: Tables, settings: Settings, this: str, log: Log
) -> DuckDBPyRelation:
    """The new int_assortment__plans. `this` names the old one, whose rows are kept where they still hold."""
    last_run = LastRun(session, this, settings)
    return last_run.joined_to(spooled(session, SCHEMA, _plan_changed(tables, settings, last_run, log)))


def _plan_changed(tables: Tables, settings: Settings, last_run: LastRun, log: Log) -> Iterator[pa.RecordBatch]:
    shelves, rows = count_work(tables)
    statuses: Counter[str] = Counter()
    started = logged = time.monotonic()
    with closing(open_pool(settings, rows)) as pool:
        log(f"Planning {shelves:,} shelves on {pool.size} {pool.kind}.")
        # Several batches a worker even out their loads.
        batches = read_batches(tables, min(MOST_BATCH_ROWS, rows // (16 * pool.size)))
        for done in plan_batches(last_run.only_changed(batches), settings.recipe, pool):
            if done:
                statuses.update(done[1]["status"].to_pylist())
                yield _stamped(*done, settings)
            if time.monotonic() - logged > LOG_SECONDS:
                logged = time.monotonic()
                log(f"{statuses.total() + last_run.unchanged:,} of {shelves:,} shelves done.")
    counts = "".join(f"{count:,} {status}, " for status, count in sorted(statuses.items()))
    log(f"Planned in {time.monotonic() - started:.1f} s: {counts}{last_run.unchanged:,} unchanged.")


def open_pool(settings: Settings, rows: int) -> Pool:
    if address := settings.values["scheduler"]:
        return DaskPool(address)
    workers, options = settings.values["workers"], settings.recipe.options
    is_quick = rows <= MOST_ROWS_FOR_THREADS and options.method in ("auto", "greedy")
    if workers == 1 or (workers is None and is_quick):
        return Pool(workers or cpu_count())
    return ProcessPool(workers or cpu_count())


def _stamped(batch: Batch, results: pa.RecordBatch, settings: Settings) -> pa.RecordBatch:
    digests = fingerprints(batch, settings.recipe)
    stamps = {
        "fingerprint": [digest for digest, group in zip(digests, batch.groups, strict=True) for _ in group],
        "run_id": [settings.run_id] * len(results),
        "solved_at": [settings.run_at] * len(results),
    }
    return pa.record_batch([stamps.get(name, results[name]) for name in SCHEMA.names], schema=SCHEMA)
