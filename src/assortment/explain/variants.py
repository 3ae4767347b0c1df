"""The same shelves solved again with one thing changed: their space, their substitution rate or their rules."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats
from assortment.explain.origins import RULE, rules_from, without
from assortment.explain.sharing import Sharing, range_of
from assortment.explain.stocking import affordable_fill_rate
from assortment.plan import Solution
from assortment.problem import Problem, changed

SMALLER, LARGER = (0.75, 0.5), (1.25, 1.5)
MOST_RULES_COSTED_APART = 12


class RuleCost(NamedTuple):
    kind: str
    description: str
    by_shelf: list[float | None]


class Lifted(NamedTuple):
    """The plans with some limits lifted, and the profit that each shelf wins by that; None where it is not known."""

    plans: Sequence[Solution]
    gains: list[float | None]


def space_curve(
    problem: Problem, plan: Solution, sharing: Sharing, unguarded: Problem | None = None
) -> list[tuple[float, Solution]]:
    """The best plan found at each share of the shelf's capacity, smallest first. A shared range stays as it is.

    `unguarded` is the problem without its guards, which give way on a smaller shelf as they do on the real one.
    """
    if problem.capacity == 0:
        return [(1.0, plan)]
    smaller = list(_smaller_shelves(problem, plan, sharing, unguarded or problem))
    return [*reversed(smaller), (1.0, plan), *_larger_shelves(problem, plan, sharing)]


def _larger_shelves(problem: Problem, last: Solution, sharing: Sharing) -> Iterator[tuple[float, Solution]]:
    for share in LARGER:
        found = sharing.resize(changed(problem, capacity=share * problem.capacity), last)
        # Otherwise the plan for the smaller shelf stays, as it fits this one too.
        if _differs(found, last) and found.objective > last.objective and found.profit > last.profit:
            last = found
        yield share, last


def _smaller_shelves(
    problem: Problem, last: Solution, sharing: Sharing, unguarded: Problem
) -> Iterator[tuple[float, Solution]]:
    for share in SMALLER:
        shelf = changed(problem, capacity=share * problem.capacity)
        found = sharing.resize(shelf, last)
        if found.units is None and unguarded is not problem:
            found = _with_guards_giving_way(shelf, changed(unguarded, capacity=shelf.capacity), last, sharing)
        if found.units is None:
            return
        # Guards that give way, and changes too small to be made otherwise, are no merit of having less space.
        last = found._replace(profit=min(found.profit, last.profit))
        yield share, last


def _with_guards_giving_way(problem: Problem, unguarded: Problem, start: Solution, sharing: Sharing) -> Solution:
    """First availability, as far as it must, and then all of them."""
    held = range_of(start) if sharing.one_range else problem.constraints.required
    rate = affordable_fill_rate(unguarded, held, sharing.options, problem.min_fill_rate)
    if rate < problem.min_fill_rate:
        found = sharing.resize(changed(problem, min_fill_rate=rate), start)
        if found.units is not None:
            return found
    return sharing.resize(unguarded, start)


def holds_across_delta(
    problems: Sequence[Problem], plans: Sequence[Solution], intervals: Sequence[tuple[float, float]], sharing: Sharing
) -> list[Floats]:
    """For each product: 1 if it stays in, or out, at both ends of δ's interval, 0 if not, NaN if unknown."""
    holds = [np.ones(problem.size) for problem in problems]
    for ends in zip(*intervals, strict=True):
        if not sharing.options.supports.demand or list(ends) == [problem.delta for problem in problems]:
            continue
        moved = [changed(problem, delta=end) for problem, end in zip(problems, ends, strict=True)]
        for hold, plan, found in zip(holds, plans, sharing.solve_again(moved, plans), strict=True):
            hold *= np.nan if found.units is None else range_of(found) == range_of(plan)
    return holds


def lift(freed: Sequence[Problem], plans: Sequence[Solution], sharing: Sharing) -> Lifted:
    """Plan again with fewer limits."""
    solutions = sharing.solve_again(freed, plans)
    pairs = list(zip(solutions, plans, strict=True))
    moved = [(found, plan) for found, plan in pairs if _differs(found, plan)]
    is_better = sum(found.objective - plan.objective for found, plan in moved) > 0
    earns_more = sum(found.profit - plan.profit for found, plan in moved) > 0
    # The plan itself stays allowed, so a search that ends below it has found that the limits cost nothing.
    if not (is_better and earns_more):
        return Lifted(plans, [None if found.units is None else 0.0 for found in solutions])
    return Lifted(solutions, [_gain(found, plan) for found, plan in pairs])


def rule_costs(problems: Sequence[Problem], plans: Sequence[Solution], sharing: Sharing) -> list[RuleCost]:
    """The profit won by lifting all of the user's rules, and then each."""
    kinds = {str(rule): rule.kind for problem in problems for rule in rules_from(problem, RULE)}
    if not kinds:
        return []

    def gains(lifted: Sequence[str]) -> list[float | None]:
        labels = set(lifted)
        freed = [without(one, [rule for rule in rules_from(one, RULE) if str(rule) in labels]) for one in problems]
        return lift(freed, plans, sharing).gains

    together = gains(list(kinds))
    entries = [[label] for label in kinds]
    if len(entries) > MOST_RULES_COSTED_APART:
        entries = [[label for label in kinds if kinds[label] == kind] for kind in dict.fromkeys(kinds.values())]
    costs = []
    for labels in entries:
        kind = kinds[labels[0]]
        description = labels[0] if len(labels) == 1 else f"{len(labels)} {kind} rules"
        costs.append(RuleCost(kind, description, gains(labels) if len(entries) > 1 and any(together) else together))
    # Any plan found with one rule lifted is also open with all of them lifted.
    best = max([together, *(cost.by_shelf for cost in costs)], key=lambda gain: sum(filter(None, gain)))
    return [RuleCost("all", "all rules", best), *costs]


def _differs(found: Solution, plan: Solution) -> bool:
    """A quick solve's profit is less exact than the plan's, so the same units must not pass for a gain."""
    return found.units is not None and bool((found.units != plan.units).any())


def _gain(found: Solution, plan: Solution) -> float | None:
    if found.units is None:
        return None
    return found.profit - plan.profit if _differs(found, plan) else 0.0
