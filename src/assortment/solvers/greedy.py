"""Rank the products by their own profit for the space, and fill the shelf from the top."""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.knapsack import greedy as knapsack_greedy
from assortment.solvers.ranking import as_deterministic, plan_from_scores
from assortment.solvers.ranking.equilibrium import profit_density


def solve(problem: Problem, options: Options) -> Solution:
    if not options.supports.demand:
        # The knapsack's own greedy brings a bound, but gives up on rules that its plan happens to break.
        solution = knapsack_greedy.solve(problem, options)
        if solution.units is not None or solution.infeasible:
            return solution
    known = as_deterministic(problem, options)
    return plan_from_scores(problem, options, profit_density(known, known.first_choice), Clock(options.time_limit))
