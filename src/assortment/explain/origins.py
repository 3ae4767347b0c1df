"""Who asked for each of a shelf's rules, and so what decided a product's place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assortment.arrays import Floats, Mask
from assortment.problem import Problem, changed
from assortment.rules import Rule

RULE, DECISION, DISCONTINUED = "rule", "decision", "discontinued"
BEST_SELLERS, SEGMENTS, OPENING_PRICE, AVAILABILITY = "best_sellers", "segments", "opening_price", "availability"

Origins = NDArray[np.object_]  # one of those a product, or None


@dataclass(frozen=True, eq=False)
class ShelfRule(Rule):
    origin: str = RULE


def origin_of(rule: Rule) -> str:
    return rule.origin if isinstance(rule, ShelfRule) else RULE


def rules_from(problem: Problem, *origins: str) -> list[Rule]:
    return [rule for rule in problem.rules if origin_of(rule) in origins]


def without(problem: Problem, rules: Sequence[Rule]) -> Problem:
    lifted = set(rules)
    return changed(problem, rules=[rule for rule in problem.rules if rule not in lifted])


def decided_by(problem: Problem, carried: Mask, unguarded_fill_rate: Floats | None) -> Origins:
    """What put each product in the range or kept it out, if profit did not.

    `unguarded_fill_rate` is that of the plan without guards, if that is known, and 0 for a product that it lacks.
    """
    origins: Origins = np.full(problem.size, None)
    if unguarded_fill_rate is not None:
        is_starved = (unguarded_fill_rate > 0) & (unguarded_fill_rate < problem.min_fill_rate)
        origins[is_starved & ~carried] = AVAILABILITY
        for rule in rules_from(problem, BEST_SELLERS):
            origins[rule.members(problem.size) & (unguarded_fill_rate == 0)] = BEST_SELLERS
    # These two are among the rules only where the plan broke them at first.
    for rule in rules_from(problem, SEGMENTS, OPENING_PRICE):
        standing = rule.members(problem.size) & carried
        if standing.sum() == 1:
            origins[standing] = origin_of(rule)
    for origin in (DECISION, RULE, DISCONTINUED):
        if rules := rules_from(problem, origin):
            constraints = changed(problem, rules=rules).constraints
            origins[constraints.required | ~constraints.allowed] = origin
    return origins
