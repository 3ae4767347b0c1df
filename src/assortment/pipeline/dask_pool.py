"""An existing Dask cluster as a pool."""

import logging
import time
from concurrent.futures import CancelledError, Executor, Future
from typing import Any

from assortment.digests import library_version
from assortment.pipeline.batches import Batch
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.pools import Pool
from assortment.pipeline.settings import Recipe, Stop

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 60


class DaskPool(Pool):
    """Raises Stop, with the remedy, for a cluster that cannot give the results that this machine would."""

    kind = "Dask threads"

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise Stop(
                "The var assortment_scheduler needs Dask. Install this package with its extra, dbt-assortment[dask]."
            ) from None
        self.address, self.deaths = address, (distributed.KilledWorker,)
        self.disconnections = (
            CancelledError,
            distributed.comm.core.CommClosedError,
            distributed.client.ClosedClientError,
        )
        # The client would log a traceback for each fault that a message below explains.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        connect: Any = distributed.Client
        try:
            self.client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise Stop(
                f"No Dask scheduler answers at {address} ({error}). Start it, correct the var assortment_scheduler, "
                "or remove the var to solve on this machine."
            ) from None
        try:
            self.size = self._checked_threads()
        except Exception as error:
            self.__exit__(type(error), error, None)
            raise
        self.executor: Executor = self.client.get_executor(pure=False)
        self.last_seen = time.monotonic()

    def submit(self, batch: Batch, recipe: Recipe) -> Future[Any]:
        return self.executor.submit(plan_batch, batch, recipe)

    def check_alive(self) -> None:
        if self.client.nthreads():
            self.last_seen = time.monotonic()
        elif time.monotonic() - self.last_seen > WORKERLESS_SECONDS:
            raise Stop(f"The Dask cluster at {self.address} has lost all its workers. Start some and run again.")

    def close(self) -> None:
        self.client.close()

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        is_lost = isinstance(error, self.disconnections) or (error and self.client.status != "running")
        self.close()
        if is_lost:
            raise Stop(
                f"The Dask scheduler at {self.address} stopped answering, so the earlier plans stay as they were. "
                "Start it and run again, or remove the var assortment_scheduler to solve on this machine."
            ) from None

    def _checked_threads(self) -> int:
        # Nested, so that it travels as code and runs where the library is missing.
        def installed_version() -> str:
            try:
                from assortment import digests
            except ImportError:
                return "missing or older"
            return digests.library_version()

        try:
            self.client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise Stop(
                f"The Dask scheduler at {self.address} has no workers. Start one with `dask worker {self.address}`."
            ) from None
        # The scheduler unpickles the tasks, so it needs the library too.
        versions = {"the scheduler": self.client.run_on_scheduler(installed_version)}
        answers = self.client.run(installed_version, on_error="ignore")
        versions |= {f"the worker {name}": version for name, version in answers.items()}
        for name, version in versions.items():
            if version != library_version():
                raise Stop(
                    f"dbt-assortment is {library_version()} here but {version} on {name} of assortment_scheduler. "
                    "Install the same version on the scheduler and every worker, and restart them."
                )
        return max(1, int(sum(self.client.nthreads().values())))
