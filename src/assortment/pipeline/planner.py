"""What a worker does with a batch: plans each group of shelves, and keeps one group's trouble from the others."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from assortment.dispatch import as_plan
from assortment.explain.sharing import Sharing, range_of
from assortment.explain.stocking import Stocking, as_it_stands, valued
from assortment.explain.variants import holds_across_delta, rule_costs, space_curve
from assortment.pipeline.batches import Batch
from assortment.pipeline.category import Category
from assortment.pipeline.describe import describe_plan, describe_what_ifs
from assortment.pipeline.results import Row, as_arrow, as_columns
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf, as_problem, on_one_list
from assortment.plan import Solution
from assortment.problem import Problem


class _Planned(NamedTuple):
    shelf: Shelf
    problem: Problem
    plan: Stocking
    start: Solution
    row: Row


def plan_batch(batch: Batch, recipe: Recipe) -> pa.RecordBatch:
    """One row a shelf, in the batch's order."""
    rows: list[Row] = []
    for group in batch.groups:
        try:
            rows += _plan_group(batch.category, group, recipe)
        except Exception as error:
            rows += failed_rows(batch.category, group, f"{type(error).__name__}: {error}")
    return as_arrow(rows, batch.category.product_ids)


def failed_rows(category: Category, group: Sequence[Shelf], message: str) -> list[Row]:
    shared = {"category": category.name, "status": "failed", "message": message}
    return [shared | {"store_id": shelf.store_id, "capacity": shelf.capacity} for shelf in group]


def _plan_group(category: Category, group: list[Shelf], recipe: Recipe) -> list[Row]:
    started, sharing = time.perf_counter(), recipe.sharing
    shelves = on_one_list(group)
    problems = [as_problem(category, shelf, recipe) for shelf in shelves]

    rows, planned = [], []
    for shelf, problem, solution in zip(shelves, problems, sharing.solve(problems), strict=True):
        row, plan = _settle(shelf, problem, solution, sharing)
        rows.append(row)
        row.update(store_id=shelf.store_id, category=category.name, capacity=problem.capacity)
        if plan:
            planned.append(_Planned(shelf, problem, plan, plan.as_start(solution), row))
    seconds = (time.perf_counter() - started) / len(shelves)

    for whole, shelf, problem, row in zip(group, shelves, problems, rows, strict=True):
        row["solve_seconds"] = seconds
        row["what_ifs"] = describe_what_ifs(category, replace(whole, capacity=problem.capacity), shelf.products, recipe)
    if planned:
        _explain(planned, recipe)
    return rows


def _settle(shelf: Shelf, problem: Problem, solution: Solution, sharing: Sharing) -> tuple[Row, Stocking | None]:
    """Set the method's answer beside the current range. Returns the verdict, and the plan if there is one."""
    options = sharing.options
    current, is_allowed = as_it_stands(problem, shelf.is_carried, options)
    found = None if solution.units is None else valued(problem, solution.units, options)
    if found and current and is_allowed:
        is_same_range = bool(((found.units > 0) == shelf.is_carried).all())
        rounding = 1e-12 * abs(current.outcome.objective)
        if current.outcome.objective < found.outcome.objective - rounding:
            current = found if is_same_range else current
        elif is_same_range or not sharing.one_range:
            found, solution = current, solution._replace(units=current.units)
    plan = as_plan(problem, solution, options, found and found.outcome)

    remarks = [plan.message]
    if current is None:
        remarks.append("The current range cannot fit this shelf, so there is no gain to measure.")
    elif not is_allowed:
        remarks.append("The current range breaks a rule or limit; current_profit values it all the same.")
    row = {
        "status": plan.status,
        "message": " ".join(filter(None, remarks)) or None,
        "upper_bound": plan.upper_bound,
        "gap": plan.gap,
        "current_profit": current and current.outcome.profit,
    }
    return row, found if plan.status in ("optimal", "feasible") else None


def _explain(planned: list[_Planned], recipe: Recipe) -> None:
    sharing = recipe.sharing
    problems, plans = [item.problem for item in planned], [item.start for item in planned]
    holds = [np.full(problem.size, np.nan) for problem in problems]
    has_changes = any(((item.plan.units > 0) != item.shelf.is_carried).any() for item in planned)
    if has_changes and "sensitivity" not in recipe.skip:
        intervals = [(item.shelf.delta_low, item.shelf.delta_high) for item in planned]
        holds = holds_across_delta(problems, plans, intervals, sharing)
    for item, hold in zip(planned, holds, strict=True):
        item.row.update(describe_plan(item.shelf, item.problem, item.plan, hold, recipe))
        if "space_curve" not in recipe.skip:
            item.row["space_curve"] = as_columns(
                [
                    {"capacity_share": share, "expected_profit": found.profit, "products": int(range_of(found).sum())}
                    for share, found in space_curve(item.problem, item.start, sharing)
                ]
            )

    if "rule_costs" not in recipe.skip and (costs := rule_costs(problems, plans, sharing)):
        together, *each = costs
        for at, item in enumerate(planned):
            item.row["rule_cost"] = together.by_shelf[at]
            item.row["rule_costs"] = as_columns(
                [{"rule": cost.kind, "description": cost.description, "cost": cost.by_shelf[at]} for cost in each]
            )
