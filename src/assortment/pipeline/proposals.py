"""The user's what-if ranges on one shelf, as rows of results."""

from collections import defaultdict

import numpy as np

from assortment.arrays import Ints
from assortment.explain.stocking import space_taken
from assortment.explain.what_if import value_range
from assortment.pipeline.category import Category, Proposal
from assortment.pipeline.results import Columns, Row, as_columns
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf, as_problem, listing


def describe_what_ifs(
    category: Category, whole: Shelf, candidates: Ints, planned: Ints | None, recipe: Recipe
) -> Columns | None:
    """`planned` holds the plan's products, if there is one. Each range is valued apart, so that it alters no other."""
    ranges: dict[str, dict[int, Proposal]] = defaultdict(dict)
    for proposal in category.proposals_for(whole.store_id):
        ranges[proposal.range_name][proposal.product] = proposal
    return as_columns(
        [
            {"range_name": name} | _describe(category, whole, candidates, planned, list(lines.values()), recipe)
            for name, lines in ranges.items()
        ]
    )


def _describe(
    category: Category, whole: Shelf, candidates: Ints, planned: Ints | None, lines: list[Proposal], recipe: Recipe
) -> Row:
    named = [line for line in lines if line.action != "drop"]
    products, remarks = np.array([line.product for line in named], np.int64), []
    if any(line.action for line in lines):
        if planned is None:
            nothing = dict.fromkeys(("products", "space_used", "profit", "obeys_rules"))
            return nothing | {"message": "The shelf has no plan to make these changes to."}
        products = np.setdiff1d(
            np.union1d(planned, products), [line.product for line in lines if line.action == "drop"]
        )
        is_same = np.array_equal(products, planned)
        remarks.append("The plan already makes these changes." if is_same else "The plan, with these changes.")

    shelf = listing(whole, np.union1d(candidates, products))
    problem, units = as_problem(category, shelf, recipe), np.zeros(len(shelf.products), np.int64)
    units[np.searchsorted(shelf.products, [line.product for line in named])] = [line.units for line in named]
    carried = np.isin(shelf.products, products)
    stocking, obeys_rules, message = value_range(problem, carried, units, recipe.options, recipe.availability)
    return {
        "products": len(products),
        "space_used": stocking and space_taken(problem, stocking.units),
        "profit": stocking and stocking.outcome.profit,
        "obeys_rules": obeys_rules,
        "message": " ".join([*remarks, message]),
    }
