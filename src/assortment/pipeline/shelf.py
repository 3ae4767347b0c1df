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

# Not one of the user's rules: it is never costed, and must_carry lifts it.
UNAVAILABLE = "products that the chain no longer sells, or has sold too little to judge, are not added"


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
    is_candidate: Mask


def as_problem(category: Category, shelf: Shelf, recipe: Recipe) -> Problem:
    products = shelf.products
    problem = Problem(
        **{name: column[products] for name, column in category.columns.items()},  # type: ignore[arg-type]
        demand=shelf.demand,
        dispersion=shelf.dispersion,
        capacity=shelf.capacity or 0.0,
        visits=shelf.visits,
        traffic_cv=shelf.traffic_cv,
        # The knapsack model knows no substitution, so its explanations must not show any.
        delta=0.0 if recipe.options.model == "knapsack" else shelf.delta,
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
    """Shelves that share a range, each listing the products of all. What one store may carry, all may."""
    products = np.unique(np.concatenate([shelf.products for shelf in shelves]))
    places = [np.searchsorted(products, shelf.products) for shelf in shelves]
    is_candidate = np.zeros(len(products), bool)
    for shelf, at in zip(shelves, places, strict=True):
        is_candidate[at] |= shelf.is_candidate | shelf.is_carried

    widened = []
    for shelf, at in zip(shelves, places, strict=True):
        demand, dispersion, is_carried = np.zeros(len(products)), np.ones(len(products)), np.zeros(len(products), bool)
        demand[at], dispersion[at], is_carried[at] = shelf.demand, shelf.dispersion, shelf.is_carried
        columns = {"demand": demand, "dispersion": dispersion, "is_carried": is_carried, "is_candidate": is_candidate}
        widened.append(replace(shelf, products=products, **columns))  # type: ignore[arg-type]
    return widened


def _rules(category: Category, shelf: Shelf) -> list[Rule]:
    rules, available = [], shelf.is_candidate | shelf.is_carried
    for rule in category.rules_for(shelf.store_id):
        members = None if rule.products is None else np.isin(shelf.products, rule.products)
        rules.append(Rule(rule.kind, rule.value, members, rule.description))
        if rule.kind == "must_carry" and members is not None:
            available |= members
    if not available.all():
        rules.append(Rule("exclude", products=~available, label=UNAVAILABLE))
    return rules
