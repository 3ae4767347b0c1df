"""The profit of a range that the user proposes."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.dispatch import fault_of
from assortment.explain.stocking import Stocking, as_it_stands, valued, without_limits
from assortment.options import Options
from assortment.problem import Problem, changed, violation
from assortment.solvers.feasibility.clash import limits_in_words, rules_in_words
from assortment.wording import in_words


class Verdict(NamedTuple):
    stocking: Stocking | None
    obeys_rules: bool | None
    message: str


def value_range(problem: Problem, carried: Mask, units: Ints, options: Options, availability: float = 0.0) -> Verdict:
    """`units` holds what the user gave, and 0 where the stock is left open. `problem` has no guards."""
    if (units[carried] > 0).all():
        return _value_units(problem, units, options)
    remarks = ["Stocked with its best units."]
    if units.any():
        problem = changed(problem, min_units=np.maximum(problem.min_units, units))
        remarks = ["Units were given for some products only: they count as minimums, and the best units are stocked."]
    stocking, obeys, is_available = as_it_stands(problem, carried, options, availability)
    if stocking is None:
        return Verdict(None, None, f"This range needs more space than the shelf's {problem.capacity:,.4g}.")
    if not obeys:
        remarks.append(_breaches(problem, stocking, options))
    if not is_available:
        remarks.append(f"It {lacks_room_for(availability)}.")
    return Verdict(stocking, obeys, " ".join(remarks))


def lacks_room_for(availability: float) -> str:
    return f"has no room to keep every product in stock for {availability:.0%} of its requests"


def _value_units(problem: Problem, units: Ints, options: Options) -> Verdict:
    free = without_limits(problem)
    stocking = valued(free, units, options)
    if fault := fault_of(free, units, stocking.outcome, options):
        return Verdict(None, None, f"The units given cannot be stocked: {fault}.")
    if fault_of(problem, units, stocking.outcome, options):
        return Verdict(stocking, False, f"Stocked with the units given. {_breaches(problem, stocking, options)}")
    return Verdict(stocking, True, "Stocked with the units given.")


def _breaches(problem: Problem, stocking: Stocking, options: Options) -> str:
    free, (units, outcome) = without_limits(problem), stocking
    rules = [rule for rule in problem.rules if violation(changed(free, rules=[rule]), units)]
    limits = [
        name
        for name in ("max_products", "min_fill_rate")
        if fault_of(changed(free, **{name: getattr(problem, name)}), units, outcome, options)
    ]
    breaches = [rules_in_words(rules)] * bool(rules) + limits_in_words(problem, limits)
    return f"It breaks {in_words(breaches)}." if breaches else "No units were found for it that obey all the rules."
