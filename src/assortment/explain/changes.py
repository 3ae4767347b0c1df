"""What each add and drop is worth, and how likely it is to pay.

Adds and drops are paired into swaps as far as they go, and any other change is a move of its own. A move is worth what
its add brings, less what its drop brought, less rent on the space that it takes from the rest of the shelf.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.contribution import product_profit
from assortment.explain.doubt import NINETY_PERCENT, TINY, Doubt, Interval
from assortment.explain.stocking import Stocking
from assortment.problem import Problem
from assortment.solvers.core.demand import requests_if_carried

# Relative errors that no estimate reports: in which products shoppers turn to, and in the rent of space.
SECOND_CHOICE_ERROR, RENT_ERROR = 0.3, 0.3
# The weight of the middle of the rent's bounds, against the space moved, squared.
MIDDLE_WEIGHT = 0.1
# Pairing takes the square of this in time, so more changes are paired among those of like size.
MOST_PAIRED_AT_ONCE = 200


class Side(NamedTuple):
    """Today's shelf, or the planned one."""

    stocking: Stocking
    sales: Interval


class Changes(NamedTuple):
    """One entry a product: NaN, or -1, for one that stays as it is."""

    value: Floats  # these add up to the gain, and each side of a swap has half of it
    chance: Floats
    partner: Ints


def value_changes(problem: Problem, today: Side, plan: Side, is_forced: Mask, doubt: Doubt) -> Changes:
    """A forced change is no part of a swap, or the product that takes its room would bear its cost."""
    direction = plan.stocking.carried.astype(float) - today.stocking.carried
    is_change = direction != 0
    # From here on, each product is as it stands on the side that carries it.
    space = _own(direction, *(problem.stock.space_of(side.stocking.units) for side in (today, plan)))
    worth, won_back, per_unit = _worth(problem, direction, today.stocking, plan.stocking)
    partner = _partners(problem, (direction > 0) & ~is_forced, (direction < 0) & ~is_forced, space)

    def by_move(values: Floats) -> Floats:
        """A swap's sum stands at both of its products."""
        return values + np.where(partner >= 0, values[partner], 0.0)

    share = is_change / by_move(np.ones(problem.size))
    gross, taken = by_move(direction * worth), by_move(direction * space)
    gain = plan.stocking.outcome.profit - today.stocking.outcome.profit
    rent = _rent(gross[is_change & ~is_forced], taken[is_change & ~is_forced], share @ gross - gain, share @ taken)
    value = gross - rent * taken
    # What is left over comes of the other products' new stock. It is shared in proportion, which keeps the order.
    size = np.abs(value) + TINY * abs(gain) + TINY**2
    value += (gain - share @ value) * size / (share @ size)

    low, median, high = _own(direction, np.array(today.sales), np.array(plan.sales))
    expected = _own(direction, today.stocking.outcome.sales, plan.stocking.outcome.sales)
    waste = _own(direction, today.stocking.outcome.waste, plan.stocking.outcome.waste)
    # Where much is thrown away, a unit that is not sold is one more wasted.
    per_unit = direction * (per_unit + problem.waste_cost * waste / (waste + median - low + TINY))
    middle = value + by_move(per_unit * (median - expected))
    variance = by_move((SECOND_CHOICE_ERROR * won_back * (doubt.delta > 0)) ** 2)
    variance += doubt.delta * by_move(direction * won_back) ** 2 + (RENT_ERROR * rent * taken) ** 2
    # The interval is lopsided. A first pass takes its middle; the second, the part as far as the verdict would turn.
    deviations = np.zeros(problem.size)
    for _ in range(2):
        lean = np.clip(np.sign(per_unit) * deviations / NINETY_PERCENT, -1, 1)
        spread = ((1 + lean) * (median - low) + (1 - lean) * (high - median)) / (2 * NINETY_PERCENT)
        deviations = middle / (np.sqrt(variance + by_move((per_unit * spread) ** 2)) + TINY**2)
    chance = ndtr(deviations)
    return Changes(np.where(is_change, share * value, np.nan), np.where(is_change, chance, np.nan), partner)


def _own(direction: Floats, today: Floats, planned: Floats) -> Floats:
    return np.where(direction < 0, today, planned)


def _worth(problem: Problem, direction: Floats, today: Stocking, plan: Stocking) -> tuple[Floats, Floats, Floats]:
    """What each product brings the shelf, the margin that others would win back, and the net margin on a unit.

    The other products are taken halfway between the two ranges, so that two changes share what they do to each other.
    """
    served = _own(direction, today.fill_rate, plan.fill_rate)
    sales = _own(direction, today.outcome.sales, plan.outcome.sales)
    costs = problem.margin * sales - _own(direction, product_profit(problem, today), product_profit(problem, plan))
    requests = requests_if_carried(problem, (today.carried * 1.0 + plan.carried) / 2)
    elsewhere = problem.delta * problem.alpha.onward(problem.margin * (today.fill_rate + plan.fill_rate) / 2)
    won_back = served * problem.first_choice * elsewhere
    worth = served * requests * problem.margin - costs - won_back
    return worth, won_back, problem.margin - won_back / (served * requests + TINY)


def _rent(gross: Floats, taken: Floats, unexplained: float, taken_in_all: float) -> float:
    """For a unit of space: what the rest of the shelf lost, over the space that it gave up.

    The moves that the plan chose freely must all pay at this rent, which bounds it. Where they take about as much space
    as they free, the ratio says little, and the rent leans to the middle of those bounds.
    """
    takes, frees = taken > TINY, taken < -TINY
    lowest = np.max(gross[frees] / taken[frees], initial=0.0)
    highest = max(np.min(gross[takes] / taken[takes], initial=np.inf), 0.0)
    middle = (lowest + highest) / 2 if takes.any() and frees.any() else lowest
    weight = MIDDLE_WEIGHT * taken @ taken + TINY**2
    rent = (taken_in_all * unexplained + weight * middle) / (taken_in_all**2 + weight)
    return float(np.clip(rent, min(lowest, highest), max(lowest, highest)))


def _partners(problem: Problem, is_added: Mask, is_dropped: Mask, space: Floats) -> Ints:
    """Pair each drop with an add that takes about its space and appeals to its shoppers."""
    partner = np.full(problem.size, -1)
    adds, drops = (np.flatnonzero(mask)[np.argsort(space[mask], kind="stable")] for mask in (is_added, is_dropped))
    if not (len(adds) and len(drops)):
        return partner
    blocks = 1 + max(len(adds), len(drops)) // MOST_PAIRED_AT_ONCE
    for some_adds, some_drops in zip(np.array_split(adds, blocks), np.array_split(drops, blocks), strict=True):
        appeal = problem.alpha.rows(some_drops, some_adds) / (problem.first_choice[some_adds] + TINY)
        sizes = np.log(space[some_drops, None] / space[some_adds])
        misfit = np.abs(sizes) - np.log1p(appeal / (appeal.sum(axis=1, keepdims=True) / max(len(some_adds), 1) + TINY))
        for _ in range(min(misfit.shape)):
            row, column = divmod(int(misfit.argmin()), len(some_adds))
            partner[some_drops[row]], partner[some_adds[column]] = some_adds[column], some_drops[row]
            misfit[row], misfit[:, column] = np.inf, np.inf
    return partner
