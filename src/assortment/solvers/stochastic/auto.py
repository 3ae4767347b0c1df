"""The default method: the shared search, on the stochastic model's forecast."""

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.stock import MOST_UNITS
from assortment.solvers.search import planning
from assortment.solvers.search.choices import choices_of
from assortment.solvers.search.effort import certainty_of
from assortment.solvers.search.replanning import WarmStart, replan
from assortment.solvers.stochastic.bound import upper_bound
from assortment.solvers.stochastic.forecast import new_forecast


def solve(problem: Problem, options: Options, effort: float = 1.0) -> Solution:
    """`effort` multiplies the work, for the benchmark."""
    forecast = new_forecast(problem, options)
    found = planning.find_plan(problem, options, forecast, certainty_of(problem, problem.dispersion), effort)
    if isinstance(found, Solution):
        return found
    bound = upper_bound(problem, forecast.shelf.products, found.search, forecast.request_worth())
    return Solution(found.units, bound, warm_start=WarmStart(problem, found))


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    return planning.restock(problem, carried, options, new_forecast(problem, options))


def least_stock(problem: Problem, carried: Mask, options: Options) -> Ints:
    forecast, choices, stock = new_forecast(problem, options), choices_of(problem), np.full(problem.size, MOST_UNITS)
    # First with nothing selling out, and then with the spill that the first answer causes.
    for _ in range(2):
        floors = forecast.of(stock * carried).floors(choices)
        stock = choices["least"] if floors is None else floors
    return stock.astype(np.int64)


def resolve(problem: Problem, options: Options, start: Solution) -> Solution:
    return replan(problem, options, start, new_forecast) or solve(problem, options)._replace(bound=None)
