"""What the solver's plan says that each product is worth, on a scale that every shelf shares."""

from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from assortment.arrays import Floats, Ints
from assortment.problem import Problem
from assortment.solvers.core.demand import requests_if_carried


class Planned(NamedTuple):
    """A plan as int_assortment__plans holds it, with 0 for the products that it leaves out."""

    units: Ints
    fill_rate: Floats
    incremental_profit: Floats


def marginal_scores(problem: Problem, plan: Planned, model: str) -> Floats | None:
    """The profit that each product adds to the plan, for a unit of its space, where the plan's own mean is 1.

    A product that is left out is valued as if it were added. None for a plan that earns nothing.
    """
    carried = plan.units > 0
    wanted = requests_if_carried(problem, carried)
    if model == "deterministic":
        stock, sales = problem.stock.covering(wanted), wanted
    else:
        # The least stock earns most for its space, so this is the best case for adding the product.
        stock = problem.min_stock
        sales = np.ones(problem.size) if model == "knapsack" else _expected_sales(problem, wanted, stock)
    own_share = np.divide(problem.first_choice, wanted, out=np.zeros(problem.size), where=wanted > 0)
    elsewhere = own_share * problem.delta * problem.alpha.onward(plan.fill_rate * problem.margin)
    if_added = sales * (problem.margin - elsewhere) - problem.storage_cost * stock

    # Absolute values keep the scale positive where rules force losses on the shelf.
    earned = np.abs(plan.incremental_profit) @ carried
    if earned <= 0:
        return None
    gain = np.where(carried, plan.incremental_profit, if_added)
    density = gain / (problem.space * np.where(carried, plan.units, stock))
    scores: Floats = density / (earned / (problem.space @ plan.units))
    return scores


def _expected_sales(problem: Problem, mean: Floats, stock: Ints) -> Floats:
    """E min(demand, stock) for negative binomial demand, which a trace of extra variance makes cover Poisson too."""
    excess = problem.dispersion - 1 + problem.traffic_cv**2 * mean + 1e-6
    shape, chance = mean / excess + 1e-12, 1 / (1 + excess)
    below = betainc(shape + 1, np.maximum(stock - 1, 1), chance) * (stock > 1)
    sales: Floats = mean * below + stock * (1 - betainc(shape, stock, chance))
    return sales
