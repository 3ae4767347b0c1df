"""Labels from marginal profit: what a product adds to a solved plan, for a unit of the space that it takes."""

from contextlib import suppress

import numpy as np
from scipy.optimize import linprog

from assortment.arrays import Floats, Ints
from assortment.problem import Problem
from assortment.solvers.ml.subproblems import Category, OutOfTime, split
from assortment.solvers.ranking.equilibrium import stock_for, wanted_if_carried

# A set of 100 is a noisy miniature, so each product is labelled in several and given the mean.
DEALS = 3


def marginal_labels(category: Category, sample: Ints, rng: np.random.Generator) -> Floats:
    """NaN for the products that a time limit left unlabelled."""
    deals = DEALS if len(split(sample)) > 1 else 1
    total, count = np.zeros(len(sample)), np.zeros(len(sample))
    with suppress(OutOfTime):
        for _ in range(deals):
            for members in split(rng.permutation(len(sample))):
                total[members] += marginal_density(*category.solve(sample[members]))
                count[members] += 1
    labels: Floats = total / np.where(count > 0, count, np.nan)
    return labels


def marginal_density(problem: Problem, units: Ints) -> Floats:
    """Each product's profit, less what its shoppers would bring in without it, over its space.

    Without it they buy other products, whose stock then needs more space: that is charged at the shelf's
    price of space. So a product belongs in the plan when its label exceeds that price.
    """
    carried = units > 0
    wanted = wanted_if_carried(problem, carried)
    stock = stock_for(problem, wanted)
    space, leaving = problem.space * stock, problem.delta * problem.first_choice
    # A product held up by its minimum facing serves more shoppers from the stock that it has.
    grows = carried & (wanted > problem.min_stock - 1)
    profit_elsewhere = leaving * problem.alpha.onward(problem.margin * carried - problem.storage_cost * grows)
    space_elsewhere = leaving * problem.alpha.onward(problem.space * grows)
    gain = problem.margin * wanted - problem.storage_cost * stock - profit_elsewhere
    price = _price_of_space(problem, units, gain, space - space_elsewhere)
    return (gain + price * space_elsewhere) / space


def _price_of_space(problem: Problem, units: Ints, gain: Floats, net_space: Floats) -> float:
    """The capacity's dual value, in the problem made linear around its plan."""
    room = problem.capacity - problem.space @ units + net_space @ (units > 0)
    rows, limits = [net_space, np.ones(problem.size)], [room, problem.constraints.max_products]
    relaxed = linprog(-gain, rows, limits, bounds=(0, 1), method="highs-ds")
    return -float(relaxed.ineqlin.marginals[0]) if relaxed.status == 0 else 0.0
