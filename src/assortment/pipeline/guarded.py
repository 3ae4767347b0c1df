"""Plans within the guards, as far as the user's rules and the capacity leave room for them.

They take their turn in this order: the best sellers, availability, the segments and the opening price.
"""

from collections.abc import Sequence

import numpy as np

from assortment.explain.origins import BEST_SELLERS, ShelfRule
from assortment.explain.sharing import Sharing
from assortment.explain.stocking import affordable_fill_rate, highest_fill_rate
from assortment.pipeline.guards import GuardRules
from assortment.plan import Solution
from assortment.problem import Problem, changed
from assortment.wording import counted, in_words

# Each try is a solve, so the search for the guards that fit ends after this many.
MOST_TRIES = 24
# After this many plans that each broke some other segment, all segments are asked for at once.
MOST_ROUNDS = 3


class GuardedPlans:
    """The plans of shelves that share a range, and the problems that they answer, with the guards that they keep."""

    def __init__(self, unguarded: Sequence[Problem], guards: GuardRules, availability: float, sharing: Sharing) -> None:
        self.problems: Sequence[Problem] = unguarded
        self.solutions: Sequence[Solution] = []
        self._unguarded, self._availability, self._sharing = unguarded, availability, sharing
        self._rules: list[ShelfRule] = []
        self._given_up: list[ShelfRule] = []
        self._must_have_plan = [True] * len(unguarded)
        self._tries_left = MOST_TRIES

        is_on = bool(guards.best_sellers or availability)
        if not (is_on and self._try(guards.best_sellers)):
            self.solutions = sharing.solve(unguarded)
            self._must_have_plan = [solution.units is not None for solution in self.solutions]
            if not any(self._must_have_plan):
                return
            self._add_most(guards.best_sellers)
            rates = self._affordable(self.problems)
            # Each try that works is kept, and the last of those is the highest.
            least = min(self._fill_rates)
            highest_fill_rate(least, availability, lambda most: self._try([], [min(rate, most) for rate in rates]))
        self._add_where_broken(guards.kinds)

    def remarks(self, problem: Problem) -> list[str]:
        """Where a guard gave way, for one of `problems`."""
        remarks = []
        if problem.min_fill_rate < self._availability:
            remarks.append(
                "The products that must be carried leave no room for the availability guard: each is stocked for "
                f"{problem.min_fill_rate:.0%} of its requests or more, not {self._availability:.0%}."
            )
        best_sellers = sum(rule.origin == BEST_SELLERS for rule in self._given_up)
        lost = [counted(best_sellers, "best seller")] * bool(best_sellers)
        lost += [rule.label for rule in self._given_up if rule.origin != BEST_SELLERS]
        if lost:
            remarks.append(f"The rules or the capacity leave the guards no room to keep {in_words(lost)}.")
        return remarks

    @property
    def _fill_rates(self) -> list[float]:
        return [problem.min_fill_rate for problem in self.problems]

    def _affordable(self, problems: Sequence[Problem]) -> list[float]:
        options = self._sharing.options
        return [affordable_fill_rate(one, one.constraints.required, options, self._availability) for one in problems]

    def _try(self, more: list[ShelfRule], fill_rates: Sequence[float] | None = None) -> bool:
        """Plan with more guards. They stay if that leaves no shelf without a plan, or empty.

        Without `fill_rates`, each shelf gets the highest that it seems to have room for.
        """
        rules = self._rules + more
        merged = _merged(rules)
        problems = [changed(problem, rules=[*problem.rules, *merged]) for problem in self._unguarded]
        problems = [
            changed(problem, min_fill_rate=max(problem.min_fill_rate, rate))
            for problem, rate in zip(problems, fill_rates or self._affordable(problems), strict=True)
        ]
        solutions = self._sharing.solve(problems)
        for problem, solution, must_have_plan in zip(problems, solutions, self._must_have_plan, strict=True):
            units = self._sharing.checked(problem, solution).units
            if must_have_plan and (units is None or not units.any()):
                return False
        self.problems, self.solutions, self._rules = problems, solutions, rules
        return True

    def _add_most(self, rules: list[ShelfRule]) -> None:
        """All of them if they fit, and else as many as do, found by halving. The earlier ones come first."""
        self._tries_left -= 1
        if not rules or (self._tries_left >= 0 and self._try(rules, self._fill_rates)):
            return
        if len(rules) == 1 or self._tries_left < 0:
            self._given_up += rules
            return
        self._add_most(rules[: len(rules) // 2])
        self._add_most(rules[len(rules) // 2 :])

    def _add_where_broken(self, rules: list[ShelfRule]) -> None:
        """Most plans keep these unasked, and every rule slows the search."""
        self._tries_left = MOST_TRIES
        for round_number in range(1, MOST_ROUNDS + 1):
            broken = self._broken(rules)
            if not broken:
                break
            self._add_most(rules if round_number == MOST_ROUNDS else broken)
            rules = [rule for rule in rules if rule not in broken]
        self._given_up = self._broken(self._given_up)

    def _broken(self, rules: list[ShelfRule]) -> list[ShelfRule]:
        units = next(solution.units for solution in self.solutions if solution.units is not None)
        return [rule for rule in rules if not units[rule.positions(len(units))].any()]


def _merged(rules: list[ShelfRule]) -> list[ShelfRule]:
    """With one rule for all the best sellers, which is quicker to read than one for each."""
    best_sellers = [rule.products for rule in rules if rule.origin == BEST_SELLERS]
    others = [rule for rule in rules if rule.origin != BEST_SELLERS]
    if not best_sellers:
        return others
    return [ShelfRule("must_carry", None, np.ravel(np.array(best_sellers)), "the best sellers", BEST_SELLERS), *others]
