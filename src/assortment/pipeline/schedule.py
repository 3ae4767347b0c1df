"""Keeps a pool busy with a few batches at a time, and runs again those whose worker died."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

import pyarrow as pa

from assortment.pipeline.batches import Batch
from assortment.pipeline.planner import failed_rows
from assortment.pipeline.pools import Pool
from assortment.pipeline.results import as_arrow
from assortment.pipeline.settings import Recipe

MOST_DEATHS = 4
HEARTBEAT_SECONDS = 5
DIED = "The worker died each time it solved this shelf, most likely for lack of memory. Try fewer assortment_workers."


class _Job(NamedTuple):
    batch: Batch
    deaths: int = 0


def plan_batches(batches: Iterable[Batch], recipe: Recipe, pool: Pool) -> Iterator[tuple[Batch, pa.RecordBatch] | None]:
    """Each batch, or part of one, with its results, as they finish; and None every few seconds while none does."""
    fresh, again = iter(batches), deque[_Job]()
    running: dict[Future[Any], _Job] = {}
    while True:
        while len(running) < 2 * pool.size:
            # One death breaks every running batch. So a batch that met two runs alone, and only the culprit fails.
            if running and any(job.deaths > 1 for job in (*again, *running.values())):
                break
            if again:
                job = again.popleft()
            elif batch := next(fresh, None):
                job = _Job(batch)
            else:
                break
            running[pool.submit(job.batch, recipe)] = job
        if not running:
            return

        finished, _ = wait(running, HEARTBEAT_SECONDS, FIRST_COMPLETED)
        if not finished:
            pool.check_alive()
            yield None
        for future in finished:
            batch, deaths = running.pop(future)
            try:
                yield batch, future.result()
            except pool.deaths:
                category, groups = batch
                if deaths > 1 and len(groups) > 1:
                    halves = groups[: len(groups) // 2], groups[len(groups) // 2 :]
                    again.extend(_Job(Batch(category, half), deaths) for half in halves)
                elif deaths + 1 < MOST_DEATHS:
                    again.append(_Job(batch, deaths + 1))
                else:
                    yield batch, as_arrow(failed_rows(category, groups[0], DIED), category.product_ids)
