"""What a plan is expected to sell."""

import numpy as np
from scipy.special import betainc

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem


def sold(problem: Problem, mean: Floats, units: Ints) -> tuple[Floats, Floats]:
    """Expected sales, and the chance of having stock left."""
    excess = problem.dispersion - 1 + problem.traffic_cv**2 * mean + 1e-6
    shape, chance = mean / excess + 1e-12, 1 / (1 + excess)
    left = betainc(shape, np.maximum(units, 1), chance) * (units > 0)
    return mean * betainc(shape + 1, np.maximum(units - 1, 1), chance) * (units > 1) + units * (1 - left), left


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    own, carried = problem.first_choice, units > 0
    requests = steady = own + problem.delta * problem.alpha.inflow(own * ~carried)
    for _ in range(4):
        unmet = own * (1 - sold(problem, requests, units)[0] / (requests + 1e-300))
        requests = steady + problem.delta * problem.beta.inflow(unmet * carried)
    sales = sold(problem, requests, units)[0]
    served = sales / (requests + 1e-300)
    saved = problem.delta * np.where(carried, problem.beta.onward(served), problem.alpha.onward(served))
    profit = float(problem.margin @ sales - problem.storage_cost @ units)
    return Outcome(profit, profit, sales, requests * carried, own * (1 - served) * (1 - saved))


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    short = outcome.sales < (problem.min_fill_rate - 1e-6) * outcome.requests
    return "it misses the minimum fill rate" if short.any() else ""
