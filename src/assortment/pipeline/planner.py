"""What a worker does with a batch: plans each group of shelves, and keeps one group's trouble from the others."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from assortment.arrays import Floats, Ints
from assortment.dispatch import as_plan, fault_of
from assortment.explain.origins import DECISION, decided_by, rules_from, without
from assortment.explain.sharing import range_of
from assortment.explain.stocking import Standing, Stocking, as_it_stands, valued
from assortment.explain.variants import holds_across_delta, lift, rule_costs, space_curve
from assortment.explain.what_if import lacks_room_for
from assortment.pipeline.batches import Batch
from assortment.pipeline.category import Category
from assortment.pipeline.describe import describe_plan
from assortment.pipeline.guarded import GuardedPlans
from assortment.pipeline.guards import guard_rules
from assortment.pipeline.proposals import describe_what_ifs
from assortment.pipeline.results import Row, as_arrow, as_columns, per_period
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf, as_problem, on_one_list, refills
from assortment.plan import Solution
from assortment.problem import Problem


class _Planned(NamedTuple):
    shelf: Shelf
    unguarded: Problem
    problem: Problem
    plan: Stocking
    today: Stocking | None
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
    started, shelves = time.perf_counter(), on_one_list(group)
    unguarded = [as_problem(category, shelf, recipe) for shelf in shelves]
    guards = guard_rules(category, shelves, unguarded, recipe)
    guarded = GuardedPlans(unguarded, guards, recipe.availability, recipe.sharing)

    rows, planned = [], []
    ranges: list[Ints | None] = []
    for shelf, free, problem, solution in zip(shelves, unguarded, guarded.problems, guarded.solutions, strict=True):
        standing = as_it_stands(free, shelf.is_carried, recipe.options, recipe.availability)
        solution, plan, today = _settle(problem, solution, standing.stocking, recipe)
        verdict = as_plan(problem, solution, recipe.options, plan and plan.outcome)
        remarks = [verdict.message, _today_in_words(standing, plan, recipe)]
        row: Row = {
            "store_id": shelf.store_id,
            "category": category.name,
            "capacity": problem.capacity,
            "change_cost": float(problem.change_cost[0]),
            "status": verdict.status,
            "upper_bound": verdict.upper_bound,
            "gap": verdict.gap,
            "current_profit": today and today.outcome.profit,
        }
        rows.append(row)
        ranges.append(None)
        if plan and verdict.status in ("optimal", "feasible"):
            remarks += guarded.remarks(problem) if plan.units.any() else []
            planned.append(_Planned(shelf, free, problem, plan, today, plan.as_start(solution), row))
            ranges[-1] = shelf.products[plan.carried]
        row["message"] = " ".join(filter(None, remarks)) or None
    seconds = (time.perf_counter() - started) / len(shelves)

    for whole, shelf, problem, products, row in zip(group, shelves, unguarded, ranges, rows, strict=True):
        row["solve_seconds"] = seconds
        whole = replace(whole, capacity=problem.capacity)
        row["what_ifs"] = describe_what_ifs(category, whole, shelf.products, products, recipe)
    if planned:
        _explain(planned, recipe)
    return [per_period(row, refills(shelf, recipe)) for row, shelf in zip(rows, shelves, strict=True)]


def _settle(
    problem: Problem, solution: Solution, today: Stocking | None, recipe: Recipe
) -> tuple[Solution, Stocking | None, Stocking | None]:
    """The solution, its plan and today's range. The plan is no worse, and the same range has the same units."""
    if solution.units is None:
        return solution, None, today
    plan = valued(problem, solution.units, recipe.options)
    if today is None:
        return solution, plan, None
    is_same_range = bool((plan.carried == today.carried).all())
    rounding = 1e-12 * abs(today.outcome.objective)
    is_as_good = today.outcome.objective >= plan.outcome.objective - rounding
    may_stay = is_same_range or not recipe.sharing.one_range
    if is_as_good and may_stay and not fault_of(problem, today.units, today.outcome, recipe.options):
        return solution._replace(units=today.units), today, today
    return solution, plan, plan if is_same_range else today


def _today_in_words(standing: Standing, plan: Stocking | None, recipe: Recipe) -> str:
    if standing.stocking is None:
        return "The current range cannot fit this shelf, so there is no gain to measure."
    if not standing.obeys_rules:
        return "The current range breaks a rule or decision, or has a discontinued product. It is valued all the same."
    if not standing.is_available and plan and (plan.carried != standing.stocking.carried).any():
        return f"The current range {lacks_room_for(recipe.availability)}, so it is valued as near to that as fits."
    return ""


def _explain(planned: list[_Planned], recipe: Recipe) -> None:
    sharing = recipe.sharing
    problems, plans = [item.problem for item in planned], [item.start for item in planned]
    holds = [np.full(problem.size, np.nan) for problem in problems]
    has_changes = any((item.plan.carried != item.shelf.is_carried).any() for item in planned)
    if has_changes and "sensitivity" not in recipe.skip:
        intervals = [(item.shelf.delta_low, item.shelf.delta_high) for item in planned]
        holds = holds_across_delta(problems, plans, intervals, sharing)
    unguarded_fill_rates = [None] * len(planned) if "rule_costs" in recipe.skip else _add_costs(planned, recipe)

    for item, hold, fill_rate in zip(planned, holds, unguarded_fill_rates, strict=True):
        origins = decided_by(item.problem, item.plan.carried, fill_rate)
        item.row.update(describe_plan(item.shelf, item.problem, item.plan, item.today, origins, hold, recipe))
        if "space_curve" not in recipe.skip:
            item.row["space_curve"] = as_columns(
                [
                    {"capacity_share": share, "expected_profit": found.profit, "products": int(range_of(found).sum())}
                    for share, found in space_curve(item.problem, item.start, sharing, item.unguarded)
                ]
            )


def _add_costs(planned: list[_Planned], recipe: Recipe) -> Sequence[Floats | None]:
    """What the rules, the decisions and the guards cost. Returns the fill rates without guards, where those bind."""
    sharing = recipe.sharing
    problems, plans = [item.problem for item in planned], [item.start for item in planned]
    if costs := rule_costs(problems, plans, sharing):
        together, *each = costs
        for at, item in enumerate(planned):
            item.row["rule_cost"] = together.by_shelf[at]
            item.row["rule_costs"] = as_columns(
                [{"rule": cost.kind, "description": cost.description, "cost": cost.by_shelf[at]} for cost in each]
            )

    for item in planned:
        item.row.update(decision_cost=0.0, guard_cost=0.0)
    if any(rules_from(problem, DECISION) for problem in problems):
        undecided = [without(problem, rules_from(problem, DECISION)) for problem in problems]
        for item, gain in zip(planned, lift(undecided, plans, sharing).gains, strict=True):
            item.row["decision_cost"] = gain

    fill_rates: list[Floats | None] = [None] * len(planned)
    if any(item.problem is not item.unguarded for item in planned):
        lifted = lift([item.unguarded for item in planned], plans, sharing)
        for at, (item, found, gain) in enumerate(zip(planned, lifted.plans, lifted.gains, strict=True)):
            item.row["guard_cost"] = gain
            if found.units is not None and (range_of(found) != item.plan.carried).any():
                fill_rates[at] = valued(item.unguarded, found.units, recipe.options).fill_rate
    return fill_rates
