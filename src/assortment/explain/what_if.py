"""The profit of a range that the user proposes."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.dispatch import fault_of
from assortment.explain.stocking import Stocking, as_it_stands, valued, without_limits
from assortment.options import Options
from assortment.problem import Problem, changed


class Verdict(NamedTuple):
    stocking: Stocking | None
    obeys_rules: bool | None
    message: str


def value_range(problem: Problem, carried: Mask, units: Ints, options: Options) -> Verdict:
    """`units` holds what the user gave, and 0 where the stock is left open."""
    if (units[carried] > 0).all():
        return _value_units(problem, units, options)
    message = "Stocked with its best units."
    if units.any():
        problem = changed(problem, min_units=np.maximum(problem.min_units, units))
        message = "Units were given for some products only: they count as minimums, and the best units are stocked."
    stocking, obeys = as_it_stands(problem, carried, options)
    if stocking is None:
        return Verdict(None, None, f"This range needs more space than the shelf's {problem.capacity:,.4g}.")
    return Verdict(stocking, obeys, message)


def _value_units(problem: Problem, units: Ints, options: Options) -> Verdict:
    free = without_limits(problem)
    stocking = valued(free, units, options)
    if fault := fault_of(free, units, stocking.outcome, options):
        return Verdict(None, None, f"The units given cannot be stocked: {fault}.")
    obeys = not fault_of(problem, units, stocking.outcome, options)
    return Verdict(stocking, obeys, "Stocked with the units given.")
