"""What the guards ask of a range: the things that a buyer would not give up for a little more profit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.explain.origins import BEST_SELLERS, OPENING_PRICE, SEGMENTS, ShelfRule
from assortment.pipeline.category import Category
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf, refills
from assortment.problem import Problem
from assortment.solvers.core.demand import requests_if_carried

BEST_SELLERS_SHARE = 0.5
OPENING_PRICE_RISE = 0.1
# A product that is forecast below this share of its recent sales is out of season or dying, and no guard keeps it.
FADING = 0.25


class GuardRules(NamedTuple):
    """Each list is in the order of importance."""

    best_sellers: list[ShelfRule]
    kinds: list[ShelfRule]  # each asks for one product of a kind


def guard_rules(
    category: Category, shelves: Sequence[Shelf], problems: Sequence[Problem], recipe: Recipe
) -> GuardRules:
    """For shelves that share a range, which are taken as one. A product that a rule excludes is never asked for."""
    products = shelves[0].products
    recent, forecast, wanted = np.zeros((3, len(products)))
    for shelf, problem in zip(shelves, problems, strict=True):
        requests = requests_if_carried(problem, shelf.is_carried) * refills(shelf, recipe)
        recent += shelf.recent_sales * shelf.is_carried
        forecast += requests * shelf.is_carried
        wanted += problem.first_choice
    is_living = forecast > FADING * recent
    is_open = np.all([problem.constraints.allowed for problem in problems], axis=0) & (wanted > 0)
    may_stand_in = is_open & (is_living | (recent == 0))
    # A product that has only just come in has no recent sales to go by.
    units = np.where(recent > 0, recent, forecast) * is_living

    best_sellers, kinds = [], []
    if BEST_SELLERS in recipe.guards:
        best_sellers = _best_sellers(units, is_open)
    if SEGMENTS in recipe.guards:
        segments = category.segments[products]
        by_size = np.argsort(-np.bincount(segments[segments >= 0], units[segments >= 0]), kind="stable")
        for segment in by_size:
            members = segments == segment
            if is_living[members].any():
                kinds += _one_of(members & may_stand_in, f"the segment {category.segment_names[segment]}", SEGMENTS)
    prices = category.prices[products]
    if OPENING_PRICE in recipe.guards and (is_priced := is_living & (prices > 0)).any():
        ceiling = (1 + OPENING_PRICE_RISE) * prices[is_priced].min() * (1 + 1e-9)
        kinds += _one_of((prices > 0) & (prices <= ceiling) & may_stand_in, "the opening price", OPENING_PRICE)
    return GuardRules(best_sellers, kinds)


def _best_sellers(units: Floats, is_open: Mask) -> list[ShelfRule]:
    ranked = np.argsort(-units, kind="stable")
    sold_by_better = np.cumsum(units[ranked]) - units[ranked]
    best = ranked[(sold_by_better < BEST_SELLERS_SHARE * units.sum()) & is_open[ranked]]
    return [ShelfRule("must_carry", None, [product], "a best seller", BEST_SELLERS) for product in best]


def _one_of(members: Mask, label: str, guard: str) -> list[ShelfRule]:
    if members.sum() == 1:
        return [ShelfRule("must_carry", None, members, label, guard)]
    return [ShelfRule("min_products", 1, members, label, guard)] if members.any() else []
