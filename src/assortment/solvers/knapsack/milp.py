"""The knapsack as the paper solves it (§2.3): a MILP through PuLP."""

import math

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers import pulp_backend as backend
from assortment.solvers.knapsack import greedy
from assortment.solvers.knapsack.model import restock


def solve(problem: Problem, options: Options) -> Solution:
    backend.check_solver(options.solver)
    milp = backend.new_milp()
    carried = backend.add_range(milp, problem)
    units = [stock * variable for stock, variable in zip(problem.min_stock.tolist(), carried, strict=True)]
    backend.add_limits(milp, problem, carried, units)
    solution = backend.maximise(milp, backend.dot(problem.margin, carried), units, options)
    if options.time_limit:
        solution = _at_least_greedy(problem, options, solution)
    if solution.units is None or problem.current is None:
        return solution
    kept = restock(problem, problem.current, options)
    is_as_good = kept is not None and problem.margin @ problem.current >= problem.margin @ (solution.units > 0)
    return solution._replace(units=kept) if is_as_good else solution


def _at_least_greedy(problem: Problem, options: Options, solution: Solution) -> Solution:
    """On thousands of products, presolve alone can use up a time limit."""
    quick = greedy.solve(problem, options)
    profit = -math.inf if solution.units is None else problem.margin @ (solution.units > 0)
    if quick.units is None or problem.margin @ (quick.units > 0) <= profit:
        return solution
    bound = min(bound for bound in (quick.bound, solution.bound) if bound is not None)
    return Solution(quick.units, bound, message=f"{solution.message} This is the plan of method greedy.".strip())
