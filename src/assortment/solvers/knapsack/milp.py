"""The knapsack as the paper solves it (§2.3): a MILP through PuLP."""

import math

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers import pulp_backend as backend
from assortment.solvers.knapsack import greedy
from assortment.solvers.knapsack.model import objective_of, restock


def solve(problem: Problem, options: Options) -> Solution:
    backend.check_solver(options.solver)
    milp = backend.new_milp()
    carried = backend.add_range(milp, problem)
    units = [stock * variable for stock, variable in zip(problem.min_stock.tolist(), carried, strict=True)]
    sizes = problem.stock.space_of(problem.min_stock).tolist()
    backend.add_limits(milp, problem, carried, [size * variable for size, variable in zip(sizes, carried, strict=True)])
    objective = backend.dot(problem.margin, carried) - backend.cost_of_changes(problem, carried)
    solution = backend.maximise(milp, objective, units, options)
    if options.time_limit:
        solution = _at_least_greedy(problem, options, solution)
    if solution.units is None or problem.current is None:
        return solution
    kept = restock(problem, problem.current, options)
    is_as_good = kept is not None and objective_of(problem, kept > 0) >= objective_of(problem, solution.units > 0)
    return solution._replace(units=kept) if is_as_good else solution


def _at_least_greedy(problem: Problem, options: Options, solution: Solution) -> Solution:
    """On thousands of products, presolve alone can use up a time limit."""
    quick = greedy.solve(problem, options)
    reached = -math.inf if solution.units is None else objective_of(problem, solution.units > 0)
    if quick.units is None or objective_of(problem, quick.units > 0) <= reached:
        return solution
    bound = min(bound for bound in (quick.bound, solution.bound) if bound is not None)
    return Solution(quick.units, bound, message=f"{solution.message} This is the plan of method greedy.".strip())
