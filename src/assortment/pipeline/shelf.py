"""One store's shelf as the warehouse holds it, and as the solvers take it.

The warehouse counts by the period. The solvers' period is the time between two refills.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.doubt import NINETY_PERCENT, Doubt
from assortment.explain.origins import ShelfRule
from assortment.explain.stocking import space_needed
from assortment.pipeline.category import Category
from assortment.pipeline.settings import Recipe
from assortment.problem import Problem, changed

# With the change cost on `auto`, a change must earn this share of the amount by which chance alone moves an average
# product's weekly profit. So the bar rises with the shelf, but is a larger part of a slow one, where less is known.
AUTO_CHANGE_COST = 0.1
# The columns with one entry a product, and what stands in for a product that the shelf has no row for.
PRODUCT_COLUMNS = {
    "demand": 0.0,
    "dispersion": 1.0,
    "demand_variance": 0.0,
    "own_variance": 0.0,
    "recent_sales": 0.0,
    "is_carried": False,
    "is_candidate": True,
}


@dataclass(frozen=True, eq=False)
class Shelf:
    store_id: str
    visits: float
    traffic_cv: float
    delta: float
    delta_low: float
    delta_high: float
    capacity: float | None
    max_products: int | None
    refill_days: float | None
    products: Ints  # positions in the category's catalogue, ascending
    demand: Floats
    dispersion: Floats
    demand_variance: Floats  # of its estimate, over its square
    own_variance: Floats  # the same, without a season that is unknown for the whole shelf
    recent_sales: Floats
    is_carried: Mask
    is_candidate: Mask  # the others are listed for a what-if range, or for a store that shares this one's range

    @property
    def doubt(self) -> Doubt:
        delta_error = (self.delta_high - self.delta_low) / (2 * NINETY_PERCENT * self.delta) if self.delta else 0.0
        return Doubt(self.demand_variance, delta_error**2, self.dispersion)


def refills(shelf: Shelf, recipe: Recipe) -> float:
    """In a period."""
    return recipe.period_days / (shelf.refill_days or recipe.period_days)


def as_problem(category: Category, shelf: Shelf, recipe: Recipe) -> Problem:
    """Without guards. Every product that the shelf lists enters the problem: narrow it with `on_one_list` first."""
    products, count = shelf.products, refills(shelf, recipe)
    columns = {name: column[products] for name, column in category.columns.items()}
    columns["storage_cost"] = columns["storage_cost"] / count
    columns["shelf_life"] = columns.pop("shelf_life_days") * count / recipe.period_days
    visits = shelf.visits / count
    sales = np.maximum(visits * shelf.demand, 0.0)
    # Doubt about a mean adds to the variance of demand. So a plan stocks for it, and promises no sales that only a
    # lucky estimate would bring.
    dispersion = shelf.dispersion + shelf.own_variance * sales
    if not recipe.options.supports.demand:
        # This model knows neither substitution nor storage cost, so its explanations must show none.
        shelf, columns["storage_cost"] = replace(shelf, delta=0.0), np.zeros(len(products))
        sales = np.ones(len(products))
    weeks = recipe.period_days / count / 7
    weekly_noise = (np.abs(columns["margin"]) * np.sqrt(sales / weeks))[shelf.is_carried]
    auto_change_cost = AUTO_CHANGE_COST * weeks * weekly_noise.sum() / max(len(weekly_noise), 1)
    problem = Problem(
        **columns,
        demand=shelf.demand,
        dispersion=dispersion,
        capacity=shelf.capacity or 0.0,
        visits=visits,
        traffic_cv=shelf.traffic_cv,
        delta=shelf.delta,
        substitution=category.alpha.on_shelf(products, shelf.demand),
        stockout_substitution=category.beta and category.beta.on_shelf(products, shelf.demand),
        max_products=shelf.max_products,
        min_fill_rate=recipe.min_fill_rate,
        current=shelf.is_carried,
        change_cost=auto_change_cost if recipe.change_cost is None else recipe.change_cost / count,
        rules=_rules(category, shelf),
    )
    if shelf.capacity is None:
        return changed(problem, capacity=space_needed(problem, shelf.is_carried, recipe.options, recipe.availability))
    return problem


def on_one_list(shelves: Sequence[Shelf]) -> list[Shelf]:
    """The shelves of one group, each listing the same products: those that any of them may carry."""
    if len(shelves) == 1 and shelves[0].is_candidate.all():
        return list(shelves)
    products = np.unique(np.concatenate([shelf.products[shelf.is_candidate] for shelf in shelves]))
    return [listing(shelf, products) for shelf in shelves]


def listing(shelf: Shelf, products: Ints) -> Shelf:
    """The shelf with exactly these products as its candidates. Those that it has no row for have no demand."""
    at = np.minimum(np.searchsorted(shelf.products, products), len(shelf.products) - 1)
    is_known = shelf.products[at] == products
    columns = {name: np.where(is_known, getattr(shelf, name)[at], other) for name, other in PRODUCT_COLUMNS.items()}
    columns["is_candidate"] = np.ones(len(products), bool)
    return Shelf(**vars(shelf) | columns | {"products": products})


def _rules(category: Category, shelf: Shelf) -> list[ShelfRule]:
    return [
        ShelfRule(kind, value, None if products is None else np.isin(shelf.products, products), description, origin)
        for kind, value, products, description, origin in category.rules_for(shelf.store_id)
    ]
