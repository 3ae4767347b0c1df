"""One entry a product, within all the limits: a beam search outward from what the prices suggest.

Products are taken up in the order of what their cheapest change gives away at the prices. A partial plan is
dropped once it has given away too much to beat the best whole one, so a wide beam is exact.
"""

import math
from typing import cast

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.shelf import Limits
from assortment.solvers.stochastic.traffic import Records

# Columns of a partial plan, which are followed by its slack in each limit.
VALUE, PROMISE, SLACK = 0, 1, 2
# Products taken up without any progress before the search ends.
PATIENCE = 60
# Typed, since numba would compile the heap's code again for a literal 0.
TOP = cast(int, np.int64(0))


@compiled
def pack(
    menu: Records, starts: Ints, limits: Limits, prices: Floats, units: Floats, stay: bool, width: int, to_beat: float
) -> bool:
    """Put in `units` the best plan found, and say whether it is within the limits and has a value above `to_beat`.

    The search starts from the best entries at the prices, or from `units` if `stay`. With no plan within the
    limits and nothing to beat, `units` gets the plan that breaks them least.
    """
    per_product, per_unit, _ = limits
    rows, n = per_unit.shape
    plans, trails = np.zeros((2, width, SLACK + rows)), np.zeros((2, width), np.int64)
    base, order = np.zeros(n, np.int64), np.zeros(n, np.int64)
    top, regret, stride = np.zeros(n), np.zeros(n), np.zeros(rows)
    waiting = _survey(menu, starts, limits, prices, units, stay, plans[0, 0], base, top, regret, order, stride)

    # A plan is the base and a trail of changes. Trail 0 is empty.
    room = waiting * (width + 1) + 2
    earlier, entry_of, owner = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    used, best_trail, best, least_breach = 1, 0, to_beat, 0.0
    for r in range(rows):
        least_breach += max(-plans[0, 0, SLACK + r], 0.0) / stride[r]
    found = least_breach == 0 and plans[0, 0, VALUE] > best
    best = plans[0, 0, VALUE] if found else best

    ranks, kept = np.zeros(width), np.zeros(width, np.int64)
    taken, breach_cost, spare_cost = np.zeros(rows), np.zeros(rows), np.zeros(rows)
    now, count, idle, urgency = 0, 1, 0, 1.0
    while waiting > 0 and count > 0 and (idle < PATIENCE or best == -math.inf):
        i = order[0]
        waiting -= 1
        _sink(regret, order, waiting, TOP, regret[waiting], order[waiting])
        next_regret = regret[0] if waiting > 0 else math.inf
        urgency = min(1.3 * urgency, 1e12) if best == -math.inf else 1.0
        for r in range(rows):
            # A guess at what it will cost to mend a breach, or to use up what is spare.
            rate = min(next_regret, 1e100) / stride[r] + 0.03 * prices[r] + 1e-9 * abs(top[i]) / stride[r] + 1e-100
            breach_cost[r], spare_cost[r] = urgency * rate, min(rate, prices[r])
        idle, size, old = idle + 1, TOP, menu[base[i]]
        earlier[used], owner[used], improved = -1, i, False
        for e in range(starts[i], starts[i + 1]):
            loss, gain = top[i] - menu[e].net, menu[e].value - old.value
            if plans[now, 0, PROMISE] - loss <= best:
                continue
            for r in range(rows):
                carried = (menu[e].level > 0) - (old.level > 0)
                taken[r] = per_product[r, i] * carried + per_unit[r, i] * (menu[e].level - old.level)
            for p in range(count):
                rank = promise = plans[now, p, PROMISE] - loss
                if promise <= best:
                    continue
                breach = 0.0
                for r in range(rows):
                    slack = plans[now, p, SLACK + r] - taken[r]
                    breach += max(-slack, 0.0) / stride[r]
                    rank -= max(slack * spare_cost[r], -slack * breach_cost[r])
                value = plans[now, p, VALUE] + gain
                if value > best if breach == 0 else best == -math.inf and breach < least_breach:
                    earlier[used], entry_of[used], improved, least_breach = trails[now, p], e, True, breach
                    if breach == 0:
                        best, found = value, True
                if promise - next_regret <= best and next_regret > 0:
                    continue
                if size < width:
                    ranks[size], kept[size] = rank, e * width + p
                    size += 1
                    for at in range(width // 2 if size == width else -1, -1, -1):
                        _sink(ranks, kept, size, at, ranks[at], kept[at])
                elif rank > ranks[0]:
                    _sink(ranks, kept, size, TOP, rank, e * width + p)
        if improved:
            best_trail, idle = used, 0
            used += 1
        leader = 0
        for q in range(size):
            e, p = kept[q] // width, kept[q] % width
            plans[1 - now, q, VALUE] = plans[now, p, VALUE] + menu[e].value - old.value
            plans[1 - now, q, PROMISE] = plans[now, p, PROMISE] - (top[i] - menu[e].net)
            for r in range(rows):
                carried = (menu[e].level > 0) - (old.level > 0)
                more = per_product[r, i] * carried + per_unit[r, i] * (menu[e].level - old.level)
                plans[1 - now, q, SLACK + r] = plans[now, p, SLACK + r] - more
            trails[1 - now, q] = trails[now, p]
            if e != base[i]:
                earlier[used], entry_of[used], owner[used] = trails[now, p], e, i
                trails[1 - now, q] = used
                used += 1
            leader = q if plans[1 - now, q, PROMISE] > plans[1 - now, leader, PROMISE] else leader
        now, count = 1 - now, size
        # The most promising plan goes first, so that one look rules an entry out.
        for column in range(SLACK + rows):
            plans[now, 0, column], plans[now, leader, column] = plans[now, leader, column], plans[now, 0, column]
        trails[now, 0], trails[now, leader] = trails[now, leader], trails[now, 0]

    while best_trail > 0:
        base[owner[best_trail]] = entry_of[best_trail]
        best_trail = earlier[best_trail]
    for i in range(n):
        units[i] = menu[base[i]].level
    return found


@compiled
def _survey(
    menu: Records,
    starts: Ints,
    limits: Limits,
    prices: Floats,
    units: Floats,
    stay: bool,
    plan: Floats,
    base: Ints,
    top: Floats,
    regret: Floats,
    order: Ints,
    stride: Floats,
) -> int:
    """Fill in the base plan, each product's best net value, the heap of products that have a choice, and how far a
    typical change moves each limit. Returns the size of the heap."""
    per_product, per_unit, limit = limits
    rows, n = per_unit.shape
    waiting, moves = TOP, np.zeros(rows)
    for r in range(rows):
        plan[SLACK + r] = limit[r]
        plan[PROMISE] += prices[r] * limit[r]
    for i in range(n):
        top[i], chosen = -math.inf, starts[i]
        for e in range(starts[i], starts[i + 1]):
            if menu[e].net > top[i]:
                top[i], chosen = menu[e].net, e
        for e in range(starts[i], starts[i + 1] if stay else 0):
            chosen = e if menu[e].level == units[i] else chosen
        base[i], level, second, other = chosen, menu[chosen].level, -math.inf, 0.0
        for e in range(starts[i], starts[i + 1]):
            if e != chosen and menu[e].net > second:
                second, other = menu[e].net, menu[e].level
        plan[VALUE] += menu[chosen].value
        plan[PROMISE] += top[i]
        for r in range(rows):
            plan[SLACK + r] -= per_product[r, i] * (level > 0) + per_unit[r, i] * level
            move = abs(per_product[r, i]) + abs(per_unit[r, i] * (other - level))
            stride[r] += move
            moves[r] += move > 0
        if second > -math.inf:
            regret[waiting], order[waiting] = top[i] - second, i
            waiting += 1
    for r in range(rows):
        stride[r] = stride[r] / moves[r] if moves[r] > 0 else 1.0
    for at in range(min(waiting // 2, waiting - 1), -1, -1):
        _sink(regret, order, waiting, at, regret[at], order[at])
    return waiting


@compiled
def _sink(keys: Floats, items: Ints, size: int, at: int, key: float, item: int) -> None:
    """Put an item in a heap with the smallest key on top, at or below position `at`."""
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at = child
    keys[at], items[at] = key, item
