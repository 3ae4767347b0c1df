"""What each product adds to a shelf, once the sales that it takes from the others are allowed for."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats
from assortment.explain.stocking import Stocking
from assortment.problem import Problem


class Contribution(NamedTuple):
    profit: Floats
    switching: Floats  # share of its first-choice shoppers who would buy another product without it
    incrementality: Floats
    incremental_profit: Floats


def product_profit(problem: Problem, stocking: Stocking) -> Floats:
    units, outcome = stocking
    return problem.margin * outcome.sales - problem.storage_cost * units - problem.waste_cost * outcome.waste


def contribution(problem: Problem, stocking: Stocking, availability: Floats) -> Contribution:
    """Each product's worth in `stocking`, if those who miss it find the others in stock at the rate `availability`.

    Only first-choice shoppers can move on: the others have used their one second choice.
    """
    sales, requests = stocking.outcome.sales, stocking.outcome.requests
    first_choice_share = np.divide(problem.first_choice, requests, out=np.ones(problem.size), where=requests > 0)
    first_choice_share = np.minimum(first_choice_share, 1.0)
    switching = np.clip(problem.delta * problem.alpha.onward(availability), 0.0, 1.0)
    won_back = sales * first_choice_share * problem.delta * problem.alpha.onward(availability * problem.margin)
    profit = product_profit(problem, stocking)
    return Contribution(profit, switching, 1.0 - first_choice_share * switching, profit - won_back)
