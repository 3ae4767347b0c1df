"""Beyond a local optimum: force one change that the menu advises against, and let the rest of the shelf adapt.

A menu values each product with the others fixed. It cannot see that two changes pay together, as when one
product takes over the shoppers of another.
"""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.descent import Descent, Trial
from assortment.solvers.stochastic.traffic import Records

SWITCH, FEWER, MORE = 0, 1, 2
STEPS_AFTER_KICK = 4


def explore(search: Descent, best: Trial, most_steps: int, wander: bool) -> Trial:
    """Try single kicks, likeliest first. With steps left over and `wander`, try several at a time, at random."""
    tried: set[int] = set()
    random, stale = None, False
    while search.steps < most_steps and not search.is_late():
        search.survey(best)
        search.steps += 1
        levels, doubts = _kicks(search.shelf.products, search.menu, search.starts, best.units, search.sold)
        order = np.argsort(doubts, kind="stable")[: np.count_nonzero(doubts < math.inf)]
        prices, start = search.prices.copy(), best
        untried = [kick for kick in order[: len(tried) + most_steps].tolist() if kick not in tried]
        if not untried and stale:
            tried, stale = set(), False
            continue
        if not untried and not (wander and len(order) > 1):
            break
        while best is start and search.steps < most_steps and not search.is_late():
            if untried:
                kicks = [untried.pop(0)]
                tried.add(kicks[0])
            elif stale or not wander or len(order) < 2:
                break
            else:
                random = random or np.random.default_rng(search.options.seed)
                kicks = order[(len(order) * random.random(random.integers(2, 5)) ** 2).astype(int)].tolist()
            search.prices[:] = prices
            trial = _kicked(search, best, {kick // 3: levels[kick] for kick in kicks})
            if trial.score > best.score + 1e-5 * abs(best.score):
                best, stale = search.descend(trial, STEPS_AFTER_KICK), True
    return best


def _kicked(search: Descent, plan: Trial, changes: dict[int, float]) -> Trial:
    units, saved = plan.units.copy(), search.choices.copy()
    for i, level in changes.items():
        if level == 0 or (0 < level < units[i]):
            search.highest[i] = level
        elif units[i] and not search.fill_rate:
            search.lowest[i] = level
        units[i], search.required[i] = level, level > 0
    trial = search.descend(search.assess(units, plan.flows), STEPS_AFTER_KICK, plan.score, repairs=3)
    search.choices[:] = saved
    return trial


@compiled
def _kicks(products: Records, menu: Records, starts: Ints, units: Floats, sold: Floats) -> tuple[Floats, Floats]:
    """Three kicks a product: the level of each, and what it gives away at the prices for the trade that it moves."""
    levels, doubts = np.zeros(3 * len(units)), np.empty(3 * len(units))
    for i in range(len(units)):
        top = -math.inf
        for e in range(starts[i], starts[i + 1]):
            top = max(top, menu[e].net)
        for kick in range(3 * i, 3 * i + 3):
            doubts[kick] = math.inf
        for e in range(starts[i], starts[i + 1]):
            level = menu[e].level
            if level == units[i]:
                continue
            kick = 3 * i + (SWITCH if level == 0 or units[i] == 0 else FEWER if level < units[i] else MORE)
            moved = abs(menu[e].sold - sold[i]) + 1e-9
            doubt = (top - menu[e].net + SLACK * abs(products[i].margin)) / moved**POWER
            if doubt < doubts[kick]:
                levels[kick], doubts[kick] = level, doubt
    return levels, doubts


SLACK, POWER = 0.05, 1.3
