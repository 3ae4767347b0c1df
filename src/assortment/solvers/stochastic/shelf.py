"""A shelf's products and shoppers, in the form that the compiled code reads."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Mask, Records
from assortment.options import Options
from assortment.problem import Problem, remembered
from assortment.solvers.stochastic.traffic import bad_share, traffic_strata
from assortment.substitution import Substitution

PRODUCT = np.dtype(
    [
        ("margin", float),
        ("own", float),  # first-choice demand at mean traffic
        ("background", float),  # demand diverted from the products that a shortlist leaves out
        ("own_excess", float),  # dispersion - 1
        ("guest_excess", float),  # the same for the demand diverted to it
        ("background_excess", float),  # and for `background` alone, if the shelf perishes
        ("storage", float),
        ("life", float),  # in periods
        ("in_date", float),  # the share of a period for which a delivery can be sold
        ("moment", float),  # the time in a period at which a delivery expires, to a tick; 1 if it keeps
        ("waste_cost", float),  # 0 if `margin` and `storage` hold it
    ]
)
# Spill is timed to this many ticks a period, so that many different lives cost no more than a few.
TICKS = 28
# A life of 2.0000000001 periods is rounding error, and its stock does not see a third.
LIFE_DIGITS = 9
# What lasts this many periods keeps.
LONGEST_LIFE = 1e6


class StochasticShelf(NamedTuple):
    products: Records
    strata: Records
    alpha: Substitution
    beta: Substitution
    delta: float
    has_own_beta: bool
    perishes: bool  # whether some life is finite, and other than one period


def as_shelf(problem: Problem, options: Options) -> StochasticShelf:
    key = ("stochastic shelf", options.risk_aversion, bad_share(options))
    return remembered(problem, key, lambda: _new_shelf(problem, options))


def _new_shelf(problem: Problem, options: Options) -> StochasticShelf:
    products = np.zeros(problem.size, PRODUCT)
    products["margin"], products["own"] = problem.margin, problem.first_choice
    products["storage"] = problem.storage_cost
    products["own_excess"] = products["guest_excess"] = excess = problem.dispersion - 1.0
    if problem.delta and excess.min() < excess.max():
        products["guest_excess"] = _guest_excess(problem, excess)
    strata, has_own_beta = traffic_strata(problem, options), problem.beta is not problem.alpha
    products["life"], products["in_date"], products["moment"] = np.inf, 1.0, 1.0
    perishes = bool(problem.shelf_life.min() < np.inf) and _add_lives(problem, products)
    return StochasticShelf(products, strata, problem.alpha, problem.beta, problem.delta, has_own_beta, perishes)


def _add_lives(problem: Problem, products: Records) -> bool:
    """Returns whether the shelf `perishes`."""
    is_dated = problem.shelf_life < LONGEST_LIFE
    life = np.where(is_dated, problem.shelf_life, 1.0).round(LIFE_DIGITS).clip(10.0**-LIFE_DIGITS)
    products["life"], products["in_date"] = np.where(is_dated, life, np.inf), np.minimum(life, 1.0)
    products["moment"] = np.where(life % 1 > 0, np.round(life % 1 * TICKS).clip(1, TICKS - 1) / TICKS, 1.0)
    # What lasts one period at most is wasted unless it sells: each unit stocked pays, and each one sold is refunded.
    prepaid = problem.waste_cost * (products["life"] <= 1)
    products["margin"] += prepaid
    products["storage"] += prepaid
    products["waste_cost"] = problem.waste_cost * is_dated - prepaid
    return bool((life != 1).any())


def shortlisted(shelf: StochasticShelf, kept: Mask) -> StochasticShelf:
    """The same shelf with the other products out of the range for good."""
    positions = kept.nonzero()[0]
    products = shelf.products.take(positions)
    left_out, background = shelf.products["own"] * ~kept, products["background"].copy()
    products["background"] += shelf.delta * shelf.alpha.inflow(left_out)[positions]
    if shelf.perishes:
        lumps = shelf.delta * shelf.alpha.inflow(left_out * shelf.products["own_excess"])[positions]
        lumps += background * products["background_excess"]
        products["background_excess"] = lumps / np.maximum(products["background"], 1e-300)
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
