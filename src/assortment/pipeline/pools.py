"""Where batches run on this machine: a thread, or worker processes."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Self

from joblib.externals import loky

from assortment.pipeline.batches import Batch
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.settings import Log, Recipe
from assortment.pipeline.warm_up import PERISHABLE_LIFE, load_solver

# The workers already fill the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Loading a compiled solver takes less than this. A longer wait is worth a line in the log.
LOADING_SECONDS = 3


class Pool:
    kind: str
    size: int
    # What a batch raises when its worker died under it.
    deaths: tuple[type[BaseException], ...]

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        raise NotImplementedError

    def check_alive(self) -> None:
        """Called while no result comes. Raises if none ever will."""

    def close(self) -> None:
        """Ends the work that is left."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.close()


class ThreadPool(Pool):
    """One thread in this process."""

    kind, size, deaths = "thread", 1, ()

    def __init__(self) -> None:
        self.executor = ThreadPoolExecutor(1)

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        return self.executor.submit(plan_batch, batch, recipe)

    def close(self) -> None:
        self.executor.shutdown(wait=False, cancel_futures=True)


class Worker:
    """One process, which starts with its first task, and again if it dies."""

    def __init__(self) -> None:
        self.executor = self._new_executor()
        self.tasks: list[Future[Any]] = []

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            task: Future[Any] = self.executor.submit(function, *arguments)
        except (loky.BrokenProcessPool, loky.process_executor.ShutdownExecutorError):
            self.executor = self._new_executor()
            task = self.executor.submit(function, *arguments)
        self.tasks = [*self.unfinished(), task]
        return task

    def unfinished(self) -> list[Future[Any]]:
        return [task for task in self.tasks if not task.done()]

    def kill(self) -> None:
        self.executor.shutdown(kill_workers=True)

    @staticmethod
    def _new_executor() -> Any:
        # Unlike multiprocessing's, loky's workers do not import dbt again.
        return loky.ProcessPoolExecutor(1, env=_ONE_THREAD, initializer=_leave_with_parent, initargs=(os.getpid(),))


# The preflight model starts this worker, and the plans model takes it over. dbt runs both in one process.
_early_workers: list[Worker] = []


def start_first_worker(recipe: Recipe) -> None:
    """It loads the solver while dbt runs the SQL. After an install, that means compiling it."""
    try:
        worker = Worker()
        worker.submit(load_solver, recipe)
    except (OSError, NotImplementedError, AssertionError):
        return  # Some hosts allow no child process. A small run then solves on a thread.
    _early_workers.append(worker)
    # A run that ends before its plans must not wait for the worker. loky would, ahead of any `atexit` function.
    threading._register_atexit(worker.kill)  # type: ignore[attr-defined]


def prepare_for_shelf_lives(recipe: Recipe) -> None:
    """Their code takes half as long again to compile, so only a run that has some waits for it."""
    for worker in _early_workers:
        worker.submit(load_solver, recipe, PERISHABLE_LIFE)


def local_pool(size: int, log: Log) -> Pool:
    """A thread starts at once, so it serves where one worker will do and none has been started."""
    return ProcessPool(size, log) if size > 1 or _early_workers else ThreadPool()


class ProcessPool(Pool):
    deaths = (loky.BrokenProcessPool,)

    def __init__(self, size: int, log: Log) -> None:
        first = _early_workers.pop() if _early_workers else Worker()
        # Workers that started sooner would each compile the same functions again.
        if wait(first.tasks, LOADING_SECONDS).not_done:
            log("Compiling the solver, which began with the run. Later runs will find it ready.")
            wait(first.tasks)
        self.kind, self.size = "process" if size == 1 else "processes", size
        self.workers = [first, *(Worker() for _ in range(size - 1))]

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        least_busy = min(self.workers, key=lambda worker: len(worker.unfinished()))
        return least_busy.submit(plan_batch, batch, recipe)

    def close(self) -> None:
        for worker in self.workers:
            worker.kill()


def _leave_with_parent(parent: int) -> None:
    """A killed dbt cannot stop its workers, which would wait for work for ever. It may be gone before they start."""
    if os.name != "posix":
        return  # Only there does an orphan get a new parent.

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
