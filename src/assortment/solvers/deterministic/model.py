"""What a plan earns in the deterministic model, and the stock that a range needs."""

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem, violation
from assortment.solvers.core.demand import passed_on, requests_if_carried, stock_if_carried
from assortment.solvers.core.stock import ROUNDING


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    carried = units > 0
    asked = requests_if_carried(problem, carried) * carried
    profit = float(problem.margin @ asked - problem.storage_cost @ units)
    lost = np.maximum(problem.first_choice - passed_on(problem, carried.astype(float)), 0.0) * ~carried
    return Outcome(profit, profit - problem.cost_of_changes(carried), asked, asked, lost, np.zeros(problem.size))


def least_stock(problem: Problem, carried: Mask, options: Options) -> Ints:
    return stock_if_carried(problem, carried)


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    units = stock_if_carried(problem, carried) * carried
    if problem.constraints.has_shares and violation(problem, units):
        # Imported late, as only a space share makes the objective need compiled code.
        from assortment.solvers.deterministic.shelf import as_shelf, stocked

        units = stocked(as_shelf(problem), carried.astype(float))[0].astype(np.int64)
    return None if violation(problem, units) else topped_up(problem, units)


def topped_up(problem: Problem, units: Ints) -> Ints:
    """With the facings filled wherever that costs nothing."""
    return np.where(problem.storage_cost > 0, units, problem.stock.fullest(units))


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    return "it stocks a carried product below its demand" if (units < outcome.requests - 10 * ROUNDING).any() else ""
