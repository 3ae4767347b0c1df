"""A Dask scheduler and workers on loopback, started from the command line as a user would."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from distributed import Client

DASK = str(Path(sys.executable).with_name("dask"))
START_SECONDS = 120


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen[bytes]
    workers: list[subprocess.Popen[bytes]]


@contextmanager
def local_cluster(folder: Path, workers: int) -> Iterator[Cluster]:
    card = folder / "scheduler.json"
    card.unlink(missing_ok=True)
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", str(card)]
    commands = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * workers]
    with open(folder / "dask.log", "w") as log:
        processes = [subprocess.Popen([DASK, *command, *shared], stdout=log, stderr=log) for command in commands]
    try:
        deadline = time.monotonic() + START_SECONDS
        while not (card.exists() and card.read_text().endswith("}")) and time.monotonic() < deadline:
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=START_SECONDS)
        yield Cluster(address, processes[0], processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()
