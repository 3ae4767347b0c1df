"""What a method finds, what a model makes of it, and what the caller gets."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints


class Outcome(NamedTuple):
    """A plan's expected result under one model. sales.sum() + lost.sum() is all first-choice demand."""

    profit: float  # margin @ sales - storage_cost @ units - waste_cost @ waste
    objective: float  # the profit, or with risk aversion its blend with the bad periods', less the cost of changes
    sales: Floats  # units sold, to any shopper
    requests: Floats  # units asked of a carried product, as first or second choice; 0 if not carried
    lost: Floats  # first-choice demand whose shoppers leave with nothing
    waste: Floats  # units thrown away


class Solution(NamedTuple):
    """A method's answer, not yet checked.

    `units` is None if it found no plan. `bound` (on the objective) and `infeasible` are set only when proven.
    """

    units: Ints | None
    bound: float | None = None
    infeasible: bool = False
    message: str = ""
    profit: float = math.nan  # these two are set by `dispatch.resolve`
    objective: float = math.nan
    warm_start: object = None  # what the model's `resolve` can take up from the search that made it


@dataclass(frozen=True, eq=False)
class Plan:
    """The units to stock, in the order the products were given, and what to expect from them in a period.

    `status` is "optimal" (proven), "feasible", "infeasible" (proven) or "failed". With the last two the
    units are all 0, the profit is NaN and `message` says why. `upper_bound` and `gap` are None unless proven.
    `fill_rate` is the share of requests served from stock, and NaN for a product that is not carried.
    With a change cost, the bound is on the plans whose changes cost no more than this one's.
    """

    units: Ints
    profit: float
    status: str
    upper_bound: float | None
    gap: float | None
    expected_sales: Floats
    expected_lost_sales: Floats
    fill_rate: Floats
    message: str = ""
    expected_waste: Floats = field(default_factory=lambda: np.zeros(0))
