"""What a product is asked for at mean traffic, once the shoppers of missing products have moved on."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.problem import Problem


def requests_if_carried(problem: Problem, carried: Mask | Floats) -> Floats:
    """Each product's own demand and what the products outside the range send it, whether it is carried or not."""
    return problem.first_choice + problem.delta * problem.alpha.inflow(problem.first_choice * (1.0 - carried))


def stock_if_carried(problem: Problem, carried: Mask) -> Ints:
    """The least stock that covers those requests."""
    return problem.stock.covering(requests_if_carried(problem, carried))


def passed_on(problem: Problem, value: Floats) -> Floats:
    """What each product's shoppers bring to the others if it is not carried, when a request of i counts value[i]."""
    return problem.delta * problem.first_choice * problem.alpha.onward(value)


def most_requests(problem: Problem, demand: Floats) -> Floats:
    """No plan has a product asked for more often than this, given this first-choice demand."""
    matrices = [problem.alpha] if problem.beta is problem.alpha else [problem.alpha, problem.beta]
    return demand + problem.delta * sum(np.maximum(matrix.inflow(demand), 0.0) for matrix in matrices)
