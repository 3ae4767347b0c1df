"""One store's shelf as the warehouse holds it, and as the solvers take it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.stocking import space_needed
from assortment.pipeline.category import Category
from assortment.pipeline.settings import Recipe
from assortment.problem import Problem, changed
from assortment.rules import Rule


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
    products: Ints  # positions in the category's catalogue, ascending
    demand: Floats
    dispersion: Floats
    is_carried: Mask
    is_candidate: Mask  # the others are listed for a what-if range, or for a store that shares this one's range


def as_problem(category: Category, shelf: Shelf, recipe: Recipe) -> Problem:
    """Every product that the shelf lists enters the problem: narrow it with `on_one_list` first."""
    products = shelf.products
    columns = {name: column[products] for name, column in category.columns.items()}
    if not recipe.options.supports.demand:
        # This model knows neither substitution nor storage cost, so its explanations must show none.
        shelf, columns["storage_cost"] = replace(shelf, delta=0.0), np.zeros(len(products))
    problem = Problem(
        **columns,
        demand=shelf.demand,
        dispersion=shelf.dispersion,
        capacity=shelf.capacity or 0.0,
        visits=shelf.visits,
        traffic_cv=shelf.traffic_cv,
        delta=shelf.delta,
        substitution=category.alpha.on_shelf(products, shelf.demand),
        stockout_substitution=category.beta and category.beta.on_shelf(products, shelf.demand),
        max_products=shelf.max_products,
        min_fill_rate=recipe.min_fill_rate,
        current=shelf.is_carried,
        rules=_rules(category, shelf),
    )
    if shelf.capacity is None:
        return changed(problem, capacity=space_needed(problem, shelf.is_carried, recipe.options))
    return problem


def on_one_list(shelves: Sequence[Shelf]) -> list[Shelf]:
    """The shelves of one group, each listing the same products: those that any of them may carry."""
    if len(shelves) == 1 and shelves[0].is_candidate.all():
        return list(shelves)
    products = np.unique(np.concatenate([shelf.products[shelf.is_candidate] for shelf in shelves]))
    return [listing(shelf, products) for shelf in shelves]


def listing(shelf: Shelf, products: Ints) -> Shelf:
    """The shelf with exactly these products. Those that it has no row for have no demand."""
    at = np.minimum(np.searchsorted(shelf.products, products), len(shelf.products) - 1)
    is_known = shelf.products[at] == products
    return replace(
        shelf,
        products=products,
        demand=shelf.demand[at] * is_known,
        dispersion=np.where(is_known, shelf.dispersion[at], 1.0),
        is_carried=shelf.is_carried[at] & is_known,
        is_candidate=np.ones(len(products), bool),
    )


def _rules(category: Category, shelf: Shelf) -> list[Rule]:
    return [
        Rule(kind, value, None if products is None else np.isin(shelf.products, products), description)
        for kind, value, products, description in category.rules_for(shelf.store_id)
    ]
