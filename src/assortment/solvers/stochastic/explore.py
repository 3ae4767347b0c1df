"""Beyond a local optimum: force one change that the menu advises against, and let the rest of the shelf adapt.

A menu values each product with the others fixed. It cannot see that two changes pay together, as when one
product takes over the shoppers of another.
"""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.descent import NEGLIGIBLE, Descent, Trial
from assortment.solvers.stochastic.traffic import Records

# The three kicks of a product.
SWITCH, FEWER, MORE = range(3)
STEPS_AFTER_KICK = 4


def explore(search: Descent, best: Trial, work: float, rivalry: Floats, wander: bool = False) -> Trial:
    """Try single kicks, likeliest first. With work left over and `wander`, try several at a time, at random."""
    end, improved = search.work + work, False
    tried: set[int] = set()
    while search.work < end and not search.is_late():
        search.survey(best)
        levels, doubts = _kicks(search.shelf.products, search.menu, search.starts, best.units, search.sold, rivalry)
        order = doubts.argsort(kind="stable")[: np.count_nonzero(doubts < math.inf)]
        untried = (kick for kick in order if kick not in tried)
        prices, start = search.prices.copy(), best
        while best is start and search.work < end and not search.is_late():
            if (kick := next(untried, None)) is not None:
                kicks = [kick]
                tried.add(kick)
            elif improved:
                tried, improved = set(), False
                break
            elif wander and len(order) > 1:
                kicks = list(order[(len(order) * search.random.random(search.random.integers(2, 5)) ** 2).astype(int)])
            else:
                return best
            search.prices[:] = prices
            trial = _kicked(search, best, {kick // 3: levels[kick] for kick in kicks})
            if trial.score > best.score + NEGLIGIBLE * abs(best.score):
                best, improved = search.descend(trial, STEPS_AFTER_KICK), True
        if best is start:
            search.prices[:] = prices
    return best


def _kicked(search: Descent, plan: Trial, changes: dict[int, float]) -> Trial:
    """The plan after the changes, and the best that the other products can make of them."""
    units, saved = plan.units.copy(), search.choices.copy()
    for i, level in changes.items():
        if level < units[i]:
            search.highest[i] = level
        elif units[i] > 0:
            search.lowest[i] = level
        units[i], search.required[i] = level, level > 0
    trial = search.descend(search.assess(units, plan.flows), STEPS_AFTER_KICK, plan.score)
    search.choices[:] = saved
    return trial


@compiled
def _kicks(
    products: Records, menu: Records, starts: Ints, units: Floats, sold: Floats, rivalry: Floats
) -> tuple[Floats, Floats]:
    """Each kick's level, and what it gives away at the prices for the trade that it passes to close rivals."""
    levels, doubts = np.zeros(3 * len(units)), np.zeros(3 * len(units))
    for i in range(len(units)):
        top = -math.inf
        for e in range(starts[i], starts[i + 1]):
            top = max(top, menu[e].net)
        doubts[3 * i + SWITCH] = doubts[3 * i + FEWER] = doubts[3 * i + MORE] = math.inf
        for e in range(starts[i], starts[i + 1]):
            level = menu[e].level
            kick = 3 * i + (SWITCH if level == 0 or units[i] == 0 else FEWER if level < units[i] else MORE)
            moved = abs(menu[e].sold - sold[i]) + 1e-9
            # The small charge and the power put big moves first: a near tie between small ones has little to gain.
            doubt = (top - menu[e].net + 0.05 * abs(products[i].margin)) / (moved**1.3 * (rivalry[i] + 0.05))
            doubt *= 1.0 if kick == 3 * i + SWITCH else 3.0
            if level != units[i] and doubt < doubts[kick]:
                levels[kick], doubts[kick] = level, doubt
    return levels, doubts
