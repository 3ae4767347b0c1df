"""Compiles the solver in a process of its own while dbt runs the SQL, so that the first plans need not wait."""

import atexit
import gc
import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from assortment.explain.stocking import restocked
from assortment.explain.variants import holds_across_delta, rule_costs, space_curve
from assortment.pipeline.pools import leave_with_parent
from assortment.pipeline.settings import Log, Recipe
from assortment.problem import Problem
from assortment.rules import Rule

# The preflight model starts it, and the plans model waits for it. dbt runs both in one process.
_compilers: list[subprocess.Popen[bytes]] = []


def start_compiling(recipe: Recipe, log: Log) -> None:
    receipt = _receipt(recipe)
    if receipt is None or receipt.exists():
        return
    log("Compiling the solver while the SQL runs. Later runs will find it ready.")
    # Any fault here comes back when the shelves are solved, and is reported there.
    command = [sys.executable, "-P", "-m", __name__]
    compiler = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    assert compiler.stdin
    with compiler.stdin as orders:
        pickle.dump((os.getpid(), recipe), orders)
    atexit.register(compiler.kill)
    _compilers.append(compiler)


def finish_compiling(log: Log) -> None:
    """Workers that started sooner would each compile the same functions again."""
    while _compilers:
        compiler = _compilers.pop()
        if compiler.poll() is None:
            log("Waiting for the solver to be compiled.")
            compiler.wait()


def compile_solver(recipe: Recipe) -> None:
    """Plans and explains made-up shelves, of the kinds that take the solver down each of its usual paths."""
    sharing = replace(recipe.sharing, options=replace(recipe.options, method="auto", time_limit=None))
    for size, rules in ((8, []), (8, [Rule("max_space_share", 0.3, [0, 1])]), (120, [Rule("max_products", 6)])):
        rank = np.arange(1.0, size + 1)
        problem = Problem(
            margin=1 + rank % 3,
            demand=10 / rank,
            dispersion=1 + rank % 2,
            capacity=20,
            delta=0.5,
            min_fill_rate=recipe.min_fill_rate,
            current=rank <= 3,
            rules=rules,
        )
        problems = [problem] * (2 if sharing.one_range else 1)
        plan = sharing.checked(problem, sharing.solve(problems)[0])
        restocked(problem, rank <= 3, sharing.options)
        if plan.units is not None:
            starts = [plan] * len(problems)
            space_curve(problem, plan, sharing)
            holds_across_delta(problems, starts, [(0.2, 0.8)] * len(problems), sharing)
            rule_costs(problems, starts, sharing)
    if receipt := _receipt(recipe):
        receipt.touch()


def _receipt(recipe: Recipe) -> Path | None:
    """A file that is there once these settings' solver is in the cache. None if there can be no cache."""
    from assortment.compiled import cache_file  # Loads numba, which a run on Dask does without.

    return cache_file(f"compiled-{recipe.options.model}")


if __name__ == "__main__":
    parent, ordered = pickle.load(sys.stdin.buffer)
    leave_with_parent(parent)
    gc.disable()  # Compiling makes many objects and little garbage. This saves a tenth of its time.
    compile_solver(ordered)
