"""The default method: a search for a good range, then branch and bound to improve it and prove its gap.

Effort is counted in array entries visited, not in seconds, so that a plan can be repeated.
"""

import math
import time
from dataclasses import replace
from importlib import import_module
from typing import Any, cast

import numpy as np

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.deterministic import evaluate
from assortment.solvers.deterministic.search import Search
from assortment.solvers.deterministic.shelf import Shelf, as_shelf, stocked
from assortment.solvers.deterministic.ties import keep_current
from assortment.solvers.deterministic.tree import Tree

# The tree settles a shelf of this size sooner than the search can start.
TINY = 14
# Annealing and the tree take turns, each with this much work.
TURNS = 12
TURN_WORK, TURN_WORK_PER_PRODUCT = 2e6, 2e3
# After this much work, a gap this small is not worth more.
FAIR_WORK, CLOSE_ENOUGH = 1e7, 2e-5
# The MILP is asked when there is no plan, or when stock beyond demand leaves more than this in doubt.
DOUBT = 2e-3
MILP_NODES = 2_000


def solve(problem: Problem, options: Options) -> Solution:
    options = replace(options, model="deterministic")
    deadline = time.monotonic() + (options.time_limit or math.inf)
    solution, is_exhausted = search_shelf(as_shelf(problem), problem, options.seed, deadline)
    if solution.units is None:
        return solution if solution.infeasible else ask_milp(problem, options, deadline)
    profit, bound = evaluate(problem, solution.units, options).profit, cast(float, solution.bound)
    if not is_exhausted or bound <= profit + DOUBT * abs(profit):
        return solution
    exact = ask_milp(problem, options, deadline, start=solution.units)
    return solution if exact.units is None else Solution(exact.units, min(bound, exact.bound or bound))


def ask_milp(problem: Problem, options: Options, deadline: float, **hints: Any) -> Solution:
    """A short run of the model's MILP on HiGHS."""
    left = deadline - time.monotonic()
    if left <= 0:
        return Solution(None, message="The time limit passed before a plan that obeys the rules was found.")
    options = replace(options, solver="HiGHS", formulation="compact", time_limit=options.time_limit and left)
    # Imported late: few shelves need PuLP.
    milp = import_module(f"assortment.solvers.{options.model}.milp")
    solution: Solution = milp.solve(problem, options, node_limit=MILP_NODES, **hints)
    if solution.units is None or violation(problem, solution.units):
        return Solution(None, infeasible=solution.infeasible)
    return solution


def search_shelf(shelf: Shelf, problem: Problem, seed: int, deadline: float) -> tuple[Solution, bool]:
    """The best plan found with its bound, and whether every range has been accounted for."""
    n = problem.size
    if (shelf.required & ~shelf.allowed).any():
        return Solution(None, infeasible=True), True
    starts = [start.astype(float) for start in (problem.current, shelf.required) if start is not None]
    profit, best = max(((stocked(shelf, start)[1], start) for start in starts), key=lambda pair: pair[0])
    work = TURN_WORK + TURN_WORK_PER_PRODUCT * n
    tree, search = Tree(shelf, TURNS * work), Search(shelf, seed)
    for turn in range(TURNS):
        # With rank-one substitution the tree finds better ranges faster than annealing does.
        if (turn == 0 and n > TINY) or (turn > 0 and (shelf.has_local or profit == -math.inf or turn % 4 == 0)):
            start = search.construct(best) if turn == 0 or profit == -math.inf else best
            profit = search.anneal(start, best, profit, work)
        if turn == 0 and n > TINY and shelf.has_local:
            near = search.linearise(best)
            tree.start_from(near.inflow_prices, near.row_prices)
        profit = tree.explore(best, profit, work)
        is_close = profit > -math.inf and tree.bound(profit) - profit <= CLOSE_ENOUGH * abs(profit)
        if tree.is_finished or (is_close and (turn + 1) * work >= FAIR_WORK) or time.monotonic() > deadline:
            break
    bound = tree.bound(profit)
    if profit == -math.inf:
        return Solution(None, infeasible=bound == -math.inf), tree.is_finished
    if problem.current is not None:
        best = keep_current(shelf, best, problem.current)
    return Solution(stocked(shelf, best)[0].astype(np.int64), bound), tree.is_finished
