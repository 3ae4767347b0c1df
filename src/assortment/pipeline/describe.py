"""One planned shelf, as a row of results."""

from collections import defaultdict

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.contribution import Contribution, contribution, product_profit
from assortment.explain.stocking import Stocking, space_taken, usual_units, valued
from assortment.explain.transfer import Transfer, demand_transfer
from assortment.explain.what_if import value_range
from assortment.pipeline.category import Category
from assortment.pipeline.results import Columns, Row, as_columns
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf, as_problem, listing
from assortment.problem import Problem


def describe_plan(shelf: Shelf, problem: Problem, plan: Stocking, holds: Floats, recipe: Recipe) -> Row:
    """`holds` is 1 or 0 for a product whose place in the range does or does not survive δ's interval, else NaN."""
    carried, availability, outcome = plan.units > 0, plan.fill_rate, plan.outcome
    is_added, is_dropped = carried & ~shelf.is_carried, shelf.is_carried & ~carried
    worth = contribution(problem, plan, availability)
    space_used, requests = problem.stock.space_of(plan.units), float(outcome.requests.sum())
    main_destination, transfers = np.full(problem.size, -1), None
    judged_space, judged_sales = space_used, outcome.sales

    if is_dropped.any():
        # A drop is judged as shops stock it. The current range's best units may starve it, and so belie its sales.
        usual = valued(problem, usual_units(problem, shelf.is_carried, recipe.options), recipe.options)
        before = contribution(problem, usual, availability)
        worth = Contribution(*np.where(is_dropped, before, worth))
        judged_space = np.where(is_dropped, problem.stock.space_of(usual.units), judged_space)
        judged_sales = np.where(is_dropped, usual.outcome.sales, judged_sales)
        if "demand_transfer" not in recipe.skip:
            dropped = np.flatnonzero(is_dropped)
            transfer = demand_transfer(problem, dropped, availability)
            transfers = _transfer_rows(shelf.products, dropped, transfer)
            if transfer.targets.size:
                largest = shelf.products[transfer.targets[:, 0]]
                main_destination[dropped] = np.where(transfer.units[:, 0] > 0, largest, -1)

    def return_on_space(chosen: Mask) -> float | None:
        space = float(judged_space[chosen].sum())
        return float(worth.incremental_profit[chosen].sum()) / space if space else None

    products = {
        "product_id": shelf.products,
        "is_carried": shelf.is_carried,
        "is_required": problem.constraints.required,
        "is_allowed": problem.constraints.allowed,
        "units": plan.units,
        "space_used": space_used,
        "expected_sales": outcome.sales,
        "expected_profit": product_profit(problem, plan),
        "expected_lost_sales": outcome.lost,
        "fill_rate": np.where(carried, availability, np.nan),
        "first_choice": problem.first_choice,
        "switching": worth.switching,
        "judged_space": judged_space,
        "judged_sales": judged_sales,
        "judged_profit": worth.profit,
        "incrementality": worth.incrementality,
        "incremental_profit": worth.incremental_profit,
        "main_destination_id": main_destination,
        "holds_across_delta": np.where(carried != shelf.is_carried, holds, np.nan),
    }
    listed = np.flatnonzero(carried | shelf.is_carried)
    return {
        "space_used": float(space_used.sum()),
        "products_recommended": int(carried.sum()),
        "products_added": int(is_added.sum()),
        "products_dropped": int(is_dropped.sum()),
        "expected_profit": outcome.profit,
        "expected_sales": float(outcome.sales.sum()),
        "expected_lost_sales": float(outcome.lost.sum()),
        "fill_rate": min(float(outcome.sales.sum()) / requests, 1.0) if requests else None,
        "is_at_max_products": bool(carried.sum() >= problem.constraints.max_products),
        "range_return": return_on_space(carried),
        "added_return": return_on_space(is_added),
        "dropped_return": return_on_space(is_dropped),
        "products": {name: column[listed] for name, column in products.items()},
        "transfers": transfers,
    }


def describe_what_ifs(category: Category, whole: Shelf, planned: Ints, recipe: Recipe) -> Columns | None:
    """Each range is valued among the `planned` products and its own, so that it never alters the plan or another."""
    ranges: dict[str, dict[int, int]] = defaultdict(dict)
    for proposal in category.proposals_for(whole.store_id):
        ranges[proposal.range_name][proposal.product] = proposal.units
    records = []
    for name, units_by_product in ranges.items():
        shelf = listing(whole, np.union1d(planned, list(units_by_product)))
        problem = as_problem(category, shelf, recipe)
        at = np.searchsorted(shelf.products, list(units_by_product))
        carried, units = np.zeros(problem.size, bool), np.zeros(problem.size, np.int64)
        carried[at], units[at] = True, list(units_by_product.values())
        stocking, obeys_rules, message = value_range(problem, carried, units, recipe.options)
        records.append(
            {
                "range_name": name,
                "products": len(at),
                "space_used": stocking and space_taken(problem, stocking.units),
                "profit": stocking and stocking.outcome.profit,
                "obeys_rules": obeys_rules,
                "message": message,
            }
        )
    return as_columns(records)


def _transfer_rows(products: Ints, dropped: Ints, transfer: Transfer) -> Columns:
    units = np.column_stack([transfer.units, transfer.other, transfer.lost])
    targets = np.column_stack([products[transfer.targets], np.full((len(dropped), 2), -1)])
    is_lost = np.zeros(units.shape, bool)
    is_lost[:, -1] = True
    shown = (units > 0) | is_lost
    return {
        "from_product_id": np.repeat(products[dropped], shown.sum(axis=1)),
        "to_product_id": targets[shown],
        "is_lost": is_lost[shown],
        "units": units[shown],
    }
