"""Beyond a local optimum: force a move that the menu advises against, and let the rest of the shelf adapt.

A menu values each product with the others fixed. It cannot see that two changes pay together, as when one
product takes over the shoppers of another.
"""

import math
from collections.abc import Iterator

import numpy as np

from assortment.arrays import Floats, Records
from assortment.compiled import compiled
from assortment.solvers.search.choices import copy_of
from assortment.solvers.search.descent import NEGLIGIBLE, Search, Trial
from assortment.solvers.search.menu import Menu
from assortment.solvers.search.prices import best_reduced

# A product's moves: into or out of the range, to fewer units, and to more. Move number m is product m // MOVES's.
SWITCH, FEWER, MORE, MOVES = range(4)
STEPS_AFTER_MOVE = 4
# A move takes about the work of this many menus, and is not begun with less left.
MENUS_A_MOVE = 2
# A move's cost is the reduced value that it gives up, for the sales that it passes to close rivals. The charge (a share
# of the margin) and the power put big moves first: a near tie between small ones has little to gain.
MOVE_CHARGE, SIZE_POWER, LEAST_RIVALRY = 0.05, 1.3, 0.05
# A switch of range is this many times as likely to pay as a change of units.
SWITCH_ODDS = 3.0
MOST_AT_ONCE = 4


def perturb(search: Search, best: Trial, work: float, rivalry: Floats, at_random: bool) -> Trial:
    """Try single moves, cheapest first. With work left over and `at_random`, try several at a time."""
    end = search.work + work - MENUS_A_MOVE * search.menu_work
    tried: set[int] = set()
    while search.work < end and not search.clock.is_up:
        if search.surveyed is not best:
            search.survey(best, best.floors)
        units, costs = np.zeros((2, MOVES * len(best.units)))
        _list_moves(search.choices, search.menu, best.units, search.sales, rivalry, units, costs)
        cheapest_first = costs.argsort(kind="stable")[: np.count_nonzero(costs < math.inf)].tolist()
        prices, to_beat = search.prices.copy(), best.score + NEGLIGIBLE * abs(best.score)
        for moves in _moves_to_try(search, cheapest_first, tried, at_random):
            trial = _forced(search, best, {move // MOVES: units[move] for move in moves})
            if trial.score > to_beat:
                best = search.descend(trial, STEPS_AFTER_MOVE)
                break
            search.prices[:] = prices
            if search.work >= end or search.clock.is_up:
                return best
        else:
            return best
    return best


def _moves_to_try(search: Search, moves: list[int], tried: set[int], at_random: bool) -> Iterator[list[int]]:
    """First the moves that were never tried, then those that failed on earlier plans, then random sets."""
    earlier = tried.copy()
    for move in moves:
        if move not in earlier:
            tried.add(move)
            yield [move]
    yield from ([move] for move in moves if move in earlier)
    while at_random and len(moves) > 1:
        # Squaring favours the cheap ones.
        draws = search.random.random(search.random.integers(2, MOST_AT_ONCE + 1)) ** 2
        yield [moves[int(len(moves) * draw)] for draw in draws]


def _forced(search: Search, plan: Trial, changes: dict[int, float]) -> Trial:
    """The plan after the changes, and the best that the other products can make of them."""
    choices, units, saved = search.choices, plan.units.copy(), copy_of(search.choices)
    for i, level in changes.items():
        if level < units[i]:
            choices["highest"][i] = level
        elif units[i] > 0:
            choices["lowest"][i] = level
        units[i], choices["required"][i] = level, level > 0
    trial = search.descend(search.assess(units, plan.forecast), STEPS_AFTER_MOVE, plan.score)
    search.choices = saved
    return trial


@compiled
def _list_moves(
    choices: Records, menu: Menu, plan: Floats, sales: Floats, rivalry: Floats, units: Floats, costs: Floats
) -> None:
    """Set the units and the cost of each product's cheapest move of each kind; inf if it has none."""
    entries, start = menu
    for i in range(len(plan)):
        top = best_reduced(menu, i) + MOVE_CHARGE * choices[i].stake
        for kind in range(MOVES):
            costs[MOVES * i + kind] = math.inf
        for e in range(start[i], start[i + 1]):
            level = entries[e].units
            kind = FEWER if level < plan[i] else MORE
            if level == 0 or plan[i] == 0:
                kind = SWITCH
            passed_on = (abs(entries[e].sales - sales[i]) + 1e-9) ** SIZE_POWER * (rivalry[i] + LEAST_RIVALRY)
            cost = (top - entries[e].reduced) / passed_on * (1.0 if kind == SWITCH else SWITCH_ODDS)
            if level != plan[i] and cost < costs[MOVES * i + kind]:
                units[MOVES * i + kind], costs[MOVES * i + kind] = level, cost
