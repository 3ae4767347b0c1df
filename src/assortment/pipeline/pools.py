"""Where batches run: threads, worker processes or a Dask cluster."""

import os
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from threading import Thread
from typing import Any, Self

from joblib.externals import loky

from assortment.pipeline.batches import Batch
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.settings import Recipe

# The workers already fill the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """Threads in this process. They start at once, which matters more to a small run than the GIL does."""

    kind = "threads"
    # What a batch raises when its worker died under it.
    deaths: tuple[type[BaseException], ...] = ()

    def __init__(self, size: int) -> None:
        self.size = size
        self.executor = self.start()

    def start(self) -> Executor:
        return ThreadPoolExecutor(self.size)

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        return self.executor.submit(plan_batch, batch, recipe)

    def check_alive(self) -> None:
        """Called while no result comes. Raises if none ever will."""

    def close(self) -> None:
        self.executor.shutdown(wait=False, cancel_futures=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.close()


class ProcessPool(Pool):
    kind = "processes"
    deaths = (loky.BrokenProcessPool,)

    def start(self) -> Executor:
        # Unlike multiprocessing's, loky's workers do not import dbt again.
        executor: Executor = loky.ProcessPoolExecutor(
            self.size, env=_ONE_THREAD, initializer=leave_with_parent, initargs=(os.getpid(),)
        )
        return executor

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        try:
            return super().submit(batch, recipe)
        except (loky.BrokenProcessPool, loky.process_executor.ShutdownExecutorError):
            self.executor = self.start()
            return super().submit(batch, recipe)

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)  # type: ignore[call-arg]


def leave_with_parent(parent: int) -> None:
    """A killed dbt cannot stop its workers, which would wait for work for ever. It may be gone before they start."""
    if os.name != "posix":
        return  # Only there does an orphan get a new parent.

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    Thread(target=watch, daemon=True).start()
