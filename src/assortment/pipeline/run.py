"""Plans every shelf that changed since the last run."""

import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import IO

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

Log = Callable[[str], None]

# Below this many store-products, starting processes (about two seconds) takes longer than they save.
MOST_ROWS_FOR_THREADS = 40_000
LOG_SECONDS = 10


def plan_shelves(
    session: DuckDBPyConnection, tables: Tables, settings: Settings, this: str, log: Log
) -> DuckDBPyRelation:
    """The new int_assortment__plans. `this` names the old one, whose rows are kept where they still hold."""
    last_run = LastRun(session, this, settings)
    shelves, rows = count_work(tables)
    # Results wait on disk, in a file without a name: it vanishes however the run ends.
    spool = tempfile.TemporaryFile()  # noqa: SIM115
    with closing(open_pool(settings, rows)) as pool, pa.ipc.new_stream(spool, SCHEMA) as writer:
        log(f"Planning {shelves:,} shelves on {pool.size} {pool.kind}.")
        # Several batches a worker even out their loads.
        batches = read_batches(tables, min(MOST_BATCH_ROWS, rows // (8 * pool.size)))
        statuses: Counter[str] = Counter()
        started = logged = time.monotonic()
        for done in plan_batches(last_run.only_changed(batches), settings.recipe, pool):
            if done:
                writer.write_batch(_stamped(*done, settings))
                statuses.update(done[1]["status"].to_pylist())
            if time.monotonic() - logged > LOG_SECONDS:
                logged = time.monotonic()
                log(f"{statuses.total() + last_run.unchanged:,} of {shelves:,} shelves done.")
    counts = "".join(f"{count:,} {status}, " for status, count in sorted(statuses.items()))
    log(f"Planned in {time.monotonic() - started:.1f} s: {counts}{last_run.unchanged:,} unchanged.")
    return last_run.joined_to(session.from_arrow(pa.RecordBatchReader.from_batches(SCHEMA, _replay(spool))))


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


def _replay(spool: IO[bytes]) -> Iterator[pa.RecordBatch]:
    with spool:
        spool.seek(0)
        yield from pa.ipc.open_stream(spool)
