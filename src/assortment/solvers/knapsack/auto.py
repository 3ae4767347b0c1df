"""The exact method: dynamic programming, or the deterministic model's branch and bound where rules bind."""

import math
import time

import numpy as np

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.deterministic.auto import ask_milp, search_shelf
from assortment.solvers.deterministic.shelf import Shelf, as_shelf
from assortment.solvers.deterministic.ties import keep_current
from assortment.solvers.knapsack.exact import best_subset
from assortment.solvers.knapsack.greedy import open_choices


def solve(problem: Problem, options: Options) -> Solution:
    deadline = time.monotonic() + (options.time_limit or math.inf)
    candidates, size, room = open_choices(problem)
    if room < 0:
        return Solution(None, infeasible=True)
    carried = problem.constraints.required.copy()
    carried[candidates], bound = best_subset(problem.margin[candidates], size, room, deadline)
    bound += float(problem.margin @ problem.constraints.required)
    if not violation(problem, problem.min_stock * carried):
        if problem.current is not None:
            carried = keep_current(_as_shelf(problem), carried.astype(float), problem.current) > 0
        return Solution(problem.min_stock * carried, bound)

    solution, _ = search_shelf(_as_shelf(problem), problem, options.seed, deadline)
    return solution if solution.units is not None or solution.infeasible else ask_milp(problem, options, deadline)


def _as_shelf(problem: Problem) -> Shelf:
    """The deterministic shelf on which each product sells one unit, and nobody substitutes."""
    ones = np.ones(problem.size)
    twin = Problem(
        margin=problem.margin, demand=ones, capacity=problem.capacity, space=problem.space, min_units=problem.min_stock
    )
    twin.constraints = problem.constraints
    return as_shelf(twin, padding=False)
