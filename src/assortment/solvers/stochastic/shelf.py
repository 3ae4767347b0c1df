"""A shelf's products and shoppers, in the form that the compiled code reads."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Mask, Records
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.stochastic.traffic import traffic_strata
from assortment.substitution import Substitution

PRODUCT = np.dtype(
    [
        ("margin", float),
        ("own", float),  # first-choice demand at mean traffic
        ("background", float),  # demand diverted from the products that a shortlist leaves out
        ("own_excess", float),  # dispersion - 1
        ("guest_excess", float),  # the same for the demand diverted to it
        ("storage", float),
    ]
)


class StochasticShelf(NamedTuple):
    products: Records
    strata: Records
    alpha: Substitution
    beta: Substitution
    delta: float
    has_own_beta: bool


def as_shelf(problem: Problem, options: Options) -> StochasticShelf:
    products = np.zeros(problem.size, PRODUCT)
    products["margin"], products["own"] = problem.margin, problem.first_choice
    products["storage"] = problem.storage_cost
    products["own_excess"] = products["guest_excess"] = excess = problem.dispersion - 1.0
    if problem.delta and excess.min() < excess.max():
        products["guest_excess"] = _guest_excess(problem, excess)
    strata, has_own_beta = traffic_strata(problem, options), problem.beta is not problem.alpha
    return StochasticShelf(products, strata, problem.alpha, problem.beta, problem.delta, has_own_beta)


def shortlisted(shelf: StochasticShelf, kept: Mask) -> StochasticShelf:
    """The same shelf with the other products out of the range for good."""
    positions = kept.nonzero()[0]
    products = shelf.products.take(positions)
    products["background"] += shelf.delta * shelf.alpha.inflow(shelf.products["own"] * ~kept)[positions]
    alpha = shelf.alpha.among(positions)
    beta = shelf.beta.among(positions) if shelf.has_own_beta else alpha
    return shelf._replace(products=products, alpha=alpha, beta=beta)


def _guest_excess(problem: Problem, excess: Floats) -> Floats:
    """Diverted shoppers bring their baskets along. The mix is taken as if every product were missing."""
    guests, lumps = (problem.alpha.inflow(problem.first_choice * by) for by in (1.0, excess))
    if problem.beta is not problem.alpha:
        guests += problem.beta.inflow(problem.first_choice)
        lumps += problem.beta.inflow(problem.first_choice * excess)
    mixed: Floats = np.minimum(np.maximum(lumps / np.maximum(guests, 1e-300), excess.min()), excess.max())
    return mixed
