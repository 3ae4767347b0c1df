"""The knapsack model (§2): a carried product stands at its minimum facing, and earns its margin once.

    u_i = f_i or 0,   profit = Σ p_i x_i

Demand, substitution and storage cost play no part. So that the outcome still adds up, a carried
product counts as selling one unit, and the first-choice demand of the others as lost.
"""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.knapsack.model import evaluate, least_stock, restock, shortfall

__all__ = ["evaluate", "least_stock", "resolve", "restock", "shortfall", "solve"]


def solve(problem: Problem, options: Options) -> Solution:
    if options.method == "milp":
        from assortment.solvers.knapsack import milp

        return milp.solve(problem, options)
    from assortment.solvers.knapsack import auto

    return auto.solve(problem, options)


def resolve(problem: Problem, options: Options, start: Solution) -> Solution:
    return solve(problem, options)._replace(bound=None)
