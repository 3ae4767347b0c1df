"""Rank the products by their own profit for the space, and fill the shelf from the top."""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.knapsack import greedy as knapsack_greedy
from assortment.solvers.ranking import plan_from_scores
from assortment.solvers.ranking.clock import Clock
from assortment.solvers.ranking.equilibrium import profit_density


def solve(problem: Problem, options: Options) -> Solution:
    if options.model == "knapsack":
        return knapsack_greedy.solve(problem, options)
    return plan_from_scores(problem, options, profit_density(problem, problem.first_choice), Clock(options.time_limit))
