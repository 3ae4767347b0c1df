"""Measurements that need a process of their own: peak memory, and the time to compile."""

import os
import re
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.harness import ROOT

_FIRST_SOLVE = """
import time, numba
from assortment import Problem, solve
from {module} import {maker}
problem, start = Problem(**{maker}(200, 0)), time.process_time()
solve(problem, {model!r})
print(time.process_time() - start)
"""


def in_new_process(call, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(call, *arguments).result()


def peak_megabytes():
    """The most memory that this process has held, Python and its libraries included."""
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would count the parent's peak too.
        return int(re.search(r"VmHWM:\s+(\d+)", status.read_text())[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def first_solves(model, maker):
    """A table row: a process's first solve with nothing compiled yet, and again with the cache on disk."""
    code = _FIRST_SOLVE.format(module=maker.__module__, maker=maker.__name__, model=model)
    with tempfile.TemporaryDirectory() as cache:
        settings = {"cwd": ROOT, "env": os.environ | {"NUMBA_CACHE_DIR": cache}}
        cold, warm = (float(subprocess.check_output([sys.executable, "-c", code], **settings)) for _ in range(2))
    return {"Model": model, "First solve ever": f"{cold:.1f} s", "First solve in a later process": f"{warm:.2f} s"}
