"""The same shelves solved again with one thing changed: their space, their substitution rate or their rules."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats
from assortment.explain.sharing import Sharing
from assortment.explain.stocking import Stocking, restocked
from assortment.problem import Problem, changed

SMALLER, LARGER = (0.75, 0.5), (1.25, 1.5)
MOST_RULES_COSTED_APART = 12


class RuleCost(NamedTuple):
    kind: str
    description: str
    by_shelf: list[float | None]


def space_curve(problem: Problem, plan: Stocking, sharing: Sharing) -> list[tuple[float, Stocking]]:
    """The best plan found at each share of the shelf's capacity, smallest first. A shared range stays as it is."""

    def walk(shares: Sequence[float]) -> Iterator[tuple[float, Stocking]]:
        last = plan
        for share in shares:
            resized = changed(problem, capacity=share * problem.capacity)
            if sharing.one_range:
                found = restocked(resized, plan.units > 0, sharing.options)
            else:
                (found,) = sharing.solve_again([resized], [last])
            # A plan that fits a smaller shelf fits this one too.
            if share > 1 and (found is None or found.outcome.objective < last.outcome.objective):
                found = last
            if found is None:
                return
            last = found
            yield share, found

    if problem.capacity == 0:
        return [(1.0, plan)]
    return [*reversed(list(walk(SMALLER))), (1.0, plan), *walk(LARGER)]


def holds_across_delta(
    problems: Sequence[Problem], plans: Sequence[Stocking], intervals: Sequence[tuple[float, float]], sharing: Sharing
) -> list[Floats]:
    """For each product: 1 if it stays in, or out, at both ends of δ's interval, 0 if not, NaN if unknown."""
    holds = [np.ones(problem.size) for problem in problems]
    for ends in zip(*intervals, strict=True):
        if sharing.options.model == "knapsack" or list(ends) == [problem.delta for problem in problems]:
            continue
        moved = [changed(problem, delta=end) for problem, end in zip(problems, ends, strict=True)]
        for hold, plan, found in zip(holds, plans, sharing.solve_again(moved, plans), strict=True):
            hold *= (found.units > 0) == (plan.units > 0) if found else np.nan
    return holds


def rule_costs(problems: Sequence[Problem], plans: Sequence[Stocking], sharing: Sharing) -> list[RuleCost]:
    """The profit won by lifting all rules, and then each."""
    kinds = {str(rule): rule.kind for problem in problems for rule in problem.rules}
    if not kinds:
        return []

    def gains(lifted: Sequence[str]) -> list[float | None]:
        labels = set(lifted)
        freed = [changed(one, rules=[rule for rule in one.rules if str(rule) not in labels]) for one in problems]
        pairs = list(zip(sharing.solve_again(freed, plans), plans, strict=True))
        # The plan itself stays allowed, so a search that ends below it has found that the rule costs nothing.
        if sum(found.outcome.objective - plan.outcome.objective for found, plan in pairs if found) <= 0:
            return [0.0 if found else None for found, _ in pairs]
        return [found.outcome.profit - plan.outcome.profit if found else None for found, plan in pairs]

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
