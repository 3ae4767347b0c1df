import fcntl
import os

import pytest

from dbt_project import Warehouse

STUDIED_SHELF = {"store_id": "S01", "category": "Desserts"}


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The bundled demo, built and tested once for all pytest workers. Copy the file before changing it."""
    base = tmp_path_factory.getbasetemp()
    warehouse = Warehouse((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo")
    log = warehouse.folder / "output.txt"
    with open(warehouse.folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not log.exists():
            log.write_text(warehouse.dbt("build", study_shelves=[STUDIED_SHELF]))
    warehouse.output = log.read_text()
    return warehouse
