"""Plans every shelf that changed since the last run."""

import time
from collections import Counter
from collections.abc import Iterator

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation
from joblib import cpu_count

from assortment.pipeline.batches import MOST_BATCH_ROWS, Batch, Tables, count_work, read_batches
from assortment.pipeline.dask_pool import DaskPool
from assortment.pipeline.fingerprint import fingerprints
from assortment.pipeline.last_run import LastRun, stored_plans
from assortment.pipeline.pools import Pool, local_pool
from assortment.pipeline.results import SCHEMA
from assortment.pipeline.schedule import plan_batches
from assortment.pipeline.settings import Log, Settings, Stop, is_dry_run, read_settings
from assortment.pipeline.spool import spooled

# Below this many store-products, starting more workers (about two seconds) takes longer than they save.
MOST_ROWS_FOR_ONE_WORKER = 30_000
LOG_SECONDS = 10
FIRST_SHELVES = "Still on the first shelves. They are the largest, and a worker may have to compile the solver first."


def plan_shelves(
    session: DuckDBPyConnection, tables: Tables, settings_table: DuckDBPyRelation, this: str, log: Log
) -> DuckDBPyRelation:
    """The new int_assortment__plans. `this` names the old one, whose rows are kept where they still hold."""
    stored = stored_plans(session, this)
    if is_dry_run():
        return stored
    try:
        settings = read_settings(settings_table)
        last_run = LastRun(session, stored, settings)
        return last_run.joined_to(spooled(session, SCHEMA, _plan_changed(tables, settings, last_run, log)))
    except Stop as stop:
        # The model's hook raises this, which undoes the table. An exception here would print a traceback.
        return session.from_arrow(pa.Table.from_pylist([{"status": "stopped", "message": str(stop)}], SCHEMA))


def _plan_changed(tables: Tables, settings: Settings, last_run: LastRun, log: Log) -> Iterator[pa.RecordBatch]:
    shelves, rows = count_work(tables)
    statuses: Counter[str] = Counter()
    failure = ""
    with open_pool(settings, rows, log) as pool:
        started = logged = time.monotonic()
        log(f"Planning {shelves:,} shelves on {pool.size} {pool.kind}.")
        # Several batches a worker even out their loads.
        batches = read_batches(tables, min(MOST_BATCH_ROWS, rows // (16 * pool.size)))
        for done in plan_batches(last_run.only_changed(batches), settings.recipe, pool):
            if done:
                statuses.update(done[1]["status"].to_pylist())
                failure = failure or _first_failure(done[1])
                yield _stamped(*done, settings)
            if time.monotonic() - logged > LOG_SECONDS:
                logged = time.monotonic()
                count = statuses.total() + last_run.unchanged
                log(f"{count:,} of {shelves:,} shelves done." if count else FIRST_SHELVES)
    counts = "".join(f"{count:,} {status}, " for status, count in sorted(statuses.items()))
    log(f"Planned in {time.monotonic() - started:.1f} s: {counts}{last_run.unchanged:,} unchanged.")
    if failure and not (statuses["optimal"] or statuses["feasible"] or last_run.unchanged):
        raise Stop(f"No shelf could be solved, so the earlier plans stay as they were. {failure}")


def _first_failure(results: pa.RecordBatch) -> str:
    for row in results.select(["store_id", "category", "status", "message"]).to_pylist():
        if row["status"] == "failed":
            return f"Store {row['store_id']}, {row['category']}: {row['message']}"
    return ""


def open_pool(settings: Settings, rows: int, log: Log) -> Pool:
    if address := settings.values["scheduler"]:
        return DaskPool(address)
    workers, options = settings.values["workers"], settings.recipe.options
    is_quick = rows <= MOST_ROWS_FOR_ONE_WORKER and options.method in ("auto", "greedy")
    return local_pool(workers or (1 if is_quick else cpu_count()), log)


def _stamped(batch: Batch, results: pa.RecordBatch, settings: Settings) -> pa.RecordBatch:
    """Each plan carries the settings that made it, so that no later run can describe it by others."""
    recipe = settings.recipe
    shared = {
        "run_id": settings.run_id,
        "solved_at": settings.run_at,
        "model": recipe.options.model,
        "counts_demand": recipe.options.supports.demand,
        "method": recipe.options.method,
        "plan_by": recipe.plan_by,
        "period_days": recipe.period_days,
    }
    stamps = {name: [value] * len(results) for name, value in shared.items()}
    digests = zip(fingerprints(batch, recipe), batch.groups, strict=True)
    stamps["fingerprint"] = [digest for digest, group in digests for _ in group]
    return pa.record_batch([stamps.get(name, results[name]) for name in SCHEMA.names], schema=SCHEMA)
