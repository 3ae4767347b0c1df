"""Labels from marginal profit: what a product adds to a solved plan, for a unit of the space that it takes."""

from contextlib import suppress

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.demand import passed_on, requests_if_carried
from assortment.solvers.core.highs import range_programme
from assortment.solvers.ml.subproblems import Miniatures, OutOfTime, split

# A set of 100 is a noisy miniature, so each product is labelled in several and given the mean.
DEALS = 3


def marginal_labels(miniatures: Miniatures, sample: Ints, rng: np.random.Generator) -> Floats:
    """NaN for the products that a time limit left unlabelled."""
    deals = DEALS if len(split(sample)) > 1 else 1
    total, count = np.zeros(len(sample)), np.zeros(len(sample))
    with suppress(OutOfTime):
        for _ in range(deals):
            for members in split(rng.permutation(len(sample))):
                total[members] += marginal_density(*miniatures.solve(sample[members]))
                count[members] += 1
    labels: Floats = total / np.where(count > 0, count, np.nan)
    return labels


def marginal_density(problem: Problem, units: Ints) -> Floats:
    """Each product's profit, less what its shoppers would bring in without it, over its space.

    Without it they buy other products, whose stock then needs more space: that is charged at the shelf's
    price of space. So a product belongs in the plan when its label exceeds that price.
    """
    carried = units > 0
    requests = requests_if_carried(problem, carried)
    stock = problem.stock.covering(requests)
    space = problem.stock.space_of(stock)
    # A product held up by its minimum facing serves more shoppers from the stock that it has.
    grows = carried & (requests > problem.min_stock - 1)
    profit_elsewhere = passed_on(problem, problem.margin * carried - problem.storage_cost * grows)
    space_elsewhere = passed_on(problem, problem.space * grows)
    gain = problem.margin * requests - problem.storage_cost * stock - profit_elsewhere + problem.change_saving
    price = _price_of_space(problem, units, gain, space - space_elsewhere)
    return (gain + price * space_elsewhere) / space


def _price_of_space(problem: Problem, units: Ints, gain: Floats, net_space: Floats) -> float:
    """The capacity's dual value, in the problem made linear around its plan."""
    room = problem.capacity - problem.stock.space_of(units).sum() + net_space @ (units > 0)
    programme = range_programme(gain, net_space, problem.limits.with_capacity(room), 0, 1, whole=False)
    return float(programme.maximise(Clock(None)).prices[0])
