"""The default method: the shared search, on the stochastic model's forecast."""

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.stock import MOST_UNITS
from assortment.solvers.search import planning
from assortment.solvers.search.effort import Effort, certainty_of, is_coupled
from assortment.solvers.search.menu import choices_of
from assortment.solvers.stochastic.bound import upper_bound
from assortment.solvers.stochastic.forecast import new_forecast


def solve(problem: Problem, options: Options, effort: float = 1.0) -> Solution:
    """`effort` multiplies the work, for the benchmark."""
    forecast = new_forecast(problem, options)
    found = planning.find_plan(problem, options, forecast, certainty_of(problem, problem.dispersion), effort)
    if isinstance(found, Solution):
        return found
    search = found.search
    bound = upper_bound(problem, forecast.shelf.products, search.prices, forecast.request_worth(), search.clock)
    return Solution(found.units, bound, warm_start=found)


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
    rules, search = problem.constraints, planning.new_search(problem, options)
    assert start.units is not None
    carried = ((start.units > 0) & rules.allowed) | rules.required
    plan = search.assess(problem.stock.covering(start.units).astype(float) * carried, new_forecast(problem, options))
    np.copyto(search.choices["centre"], plan.units, where=plan.units > 0)
    rounds, steps = (2, 4) if is_coupled(problem) or problem.size < 30 else (1, 1)
    effort = Effort(rounds + round(10 * problem.delta * certainty_of(problem, problem.dispersion)), steps, 32, 0.3)
    found = planning.local_optimum(problem, options, search, plan.forecast.of(plan.units), effort, plan)
    return found if isinstance(found, Solution) else Solution(found.units, warm_start=found)
