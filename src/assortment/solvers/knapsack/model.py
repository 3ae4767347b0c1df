"""What a plan earns in the knapsack model."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem, violation


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    sales = (units > 0).astype(np.float64)
    profit, objective = float(problem.margin @ sales), objective_of(problem, units > 0)
    return Outcome(profit, objective, sales, sales, problem.first_choice * (units == 0), np.zeros(problem.size))


def gains_of(problem: Problem) -> Floats:
    """What carrying each product adds to the objective."""
    return problem.margin + problem.change_saving


def objective_of(problem: Problem, carried: Mask) -> float:
    return float(problem.margin @ carried) - problem.cost_of_changes(carried)


def least_stock(problem: Problem, carried: Mask, options: Options) -> Ints:
    return problem.min_stock


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    units = problem.min_stock * carried
    return None if violation(problem, units) else units


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    return "it stocks a product beyond its minimum facing" if (units > problem.min_stock).any() else ""
