"""One planned shelf, as a row of results."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.changes import Side, value_changes
from assortment.explain.contribution import Contribution, contribution, product_profit
from assortment.explain.doubt import sales_interval
from assortment.explain.origins import AVAILABILITY, DECISION, Origins
from assortment.explain.stocking import Stocking, usual_units, valued
from assortment.explain.transfer import demand_transfer
from assortment.pipeline.results import Columns, Row
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf
from assortment.problem import Problem


def describe_plan(
    shelf: Shelf,
    problem: Problem,
    plan: Stocking,
    today: Stocking | None,
    origins: Origins,
    holds: Floats,
    recipe: Recipe,
) -> Row:
    """`holds` is 1 or 0 for a product whose place in the range does or does not survive δ's interval, else NaN."""
    carried, outcome = plan.carried, plan.outcome
    is_added, is_dropped = carried & ~shelf.is_carried, shelf.is_carried & ~carried
    space_used, requests = problem.stock.space_of(plan.units), float(outcome.requests.sum())
    main_destination, transfers = np.full(problem.size, -1), None
    if is_dropped.any() and "demand_transfer" not in recipe.skip:
        main_destination[is_dropped], transfers = _transfers(shelf, problem, plan, np.flatnonzero(is_dropped))

    products = {
        "product_id": shelf.products,
        "is_carried": shelf.is_carried,
        "decided_by": origins,
        "units": plan.units,
        "space_used": space_used,
        "expected_sales": outcome.sales,
        "expected_profit": product_profit(problem, plan),
        "expected_lost_sales": outcome.lost,
        "expected_waste": outcome.waste,
        "fill_rate": np.where(carried, plan.fill_rate, np.nan),
        "first_choice": problem.first_choice,
        "main_destination_id": main_destination,
        "holds_across_delta": np.where(carried != shelf.is_carried, holds, np.nan),
        **_contributions(shelf, problem, plan, is_dropped, recipe),
        **_today(problem, today),
        **_changes(shelf, problem, plan, today, origins, recipe),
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
        "products": {name: column[listed] for name, column in products.items()},
        "transfers": transfers,
    }


def _contributions(shelf: Shelf, problem: Problem, plan: Stocking, is_dropped: Mask, recipe: Recipe) -> Columns:
    worth, sales = contribution(problem, plan, plan.fill_rate), plan.outcome.sales
    if is_dropped.any():
        # A drop is judged as shops stock it. The current range's best units may starve it, and so belie its sales.
        usual = valued(problem, usual_units(problem, shelf.is_carried, recipe.options), recipe.options)
        worth = Contribution(*np.where(is_dropped, contribution(problem, usual, plan.fill_rate), worth))
        sales = np.where(is_dropped, usual.outcome.sales, sales)
    return {
        "judged_sales": sales,
        "judged_profit": worth.profit,
        "switching": worth.switching,
        "incrementality": worth.incrementality,
        "incremental_profit": worth.incremental_profit,
    }


def _today(problem: Problem, today: Stocking | None) -> Columns:
    names = ("current_space", "current_sales", "current_profit", "current_waste")
    if today is None:
        return dict.fromkeys(names, np.full(problem.size, np.nan))
    columns = (
        problem.stock.space_of(today.units),
        today.outcome.sales,
        product_profit(problem, today),
        today.outcome.waste,
    )
    return {name: np.where(today.carried, column, np.nan) for name, column in zip(names, columns, strict=True)}


def _changes(
    shelf: Shelf, problem: Problem, plan: Stocking, today: Stocking | None, origins: Origins, recipe: Recipe
) -> Columns:
    doubt, options = shelf.doubt, recipe.options
    planned = Side(plan, sales_interval(problem, plan, plan.carried, doubt, options))
    value, chance = np.full((2, problem.size), np.nan)
    partner = np.full(problem.size, -1)
    if today and (today.carried != plan.carried).any():
        # A change that was accepted, or that availability calls for, was still chosen for its profit.
        is_forced = np.array([origin not in (None, DECISION, AVAILABILITY) for origin in origins])
        before = Side(today, sales_interval(problem, today, today.carried & ~plan.carried, doubt, options))
        value, chance, partner = value_changes(problem, before, planned, is_forced, doubt)
    if_known = 1.0 if options.supports.demand else np.nan
    return {
        "expected_sales_low": planned.sales.low * if_known,
        "expected_sales_high": planned.sales.high * if_known,
        "change_value": value,
        "chance_of_gain": chance * if_known,
        "partner_id": np.where(partner >= 0, shelf.products[partner], -1),
    }


def _transfers(shelf: Shelf, problem: Problem, plan: Stocking, dropped: Ints) -> tuple[Ints, Columns]:
    """Each drop's main destination, and the rows of assortment__demand_transfer."""
    transfer = demand_transfer(problem, dropped, plan.fill_rate)
    units = np.column_stack([transfer.units, transfer.other, transfer.lost])
    targets = np.column_stack([shelf.products[transfer.targets], np.full((len(dropped), 2), -1)])
    is_lost = np.zeros(units.shape, bool)
    is_lost[:, -1] = True
    shown = (units > 0) | is_lost
    rows = {
        "from_product_id": np.repeat(shelf.products[dropped], shown.sum(axis=1)),
        "to_product_id": targets[shown],
        "is_lost": is_lost[shown],
        "units": units[shown],
    }
    return np.where(units[:, 0] > 0, targets[:, 0], -1), rows
