"""One entry a product, within all the limits: dynamic programming outward from what the prices suggest.

Products are taken up in the order of what their cheapest change gives away at the prices. A partial plan is
dropped once it has given away too much to beat the best whole one. Those that remain compete for the slots of a
table, by the slack that they leave, so that the work is fixed and the survivors are unlike one another.
"""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.shelf import Limits
from assortment.solvers.stochastic.traffic import Records

# A product's entry in the base plan, its best net value, and what its cheapest other entry gives away.
ITEM = np.dtype([("base", np.int64), ("top", float), ("regret", float)])
# A plan is the base and a trail of changes, each pointing to the one before. Trail 0 is empty.
CHANGE = np.dtype([(name, np.int64) for name in ("before", "product", "entry")])
# Columns of a partial plan, which are followed by its slack in each limit.
VALUE, PROMISE, RANK, TRAIL, ENTRY, SLACK = range(6)
# The search ends after looking at this many plans for each slot without any progress.
PATIENCE = 150


def pack(
    menu: Records, starts: Ints, limits: Limits, prices: Floats, units: Floats, stay: bool, slots: int, to_beat: float
) -> tuple[float, float]:
    """Put in `units` the best plan found within the limits. Returns its value, or `to_beat`, and the work done.

    The search starts from the best entries at the prices, or from `units` if `stay`. With no plan within the
    limits and nothing to beat, `units` gets the plan that breaks them least. `slots` is a power of two.
    """
    rows, n = limits.per_unit.shape
    items, stride, plans = np.empty(n, ITEM), np.zeros(rows), np.zeros((2, slots, SLACK + rows))
    _survey(menu, starts, limits, prices, units, stay, plans[0, 0], items, stride)
    order = items["regret"].argsort(kind="stable")
    changes = np.empty(min(n, 4096) * (slots + 1) + 2 * n + 2, CHANGE)
    return _expand(menu, starts, limits, prices, units, to_beat, plans, items, stride, order, changes)


@compiled
def _survey(
    menu: Records,
    starts: Ints,
    limits: Limits,
    prices: Floats,
    units: Floats,
    stay: bool,
    plan: Floats,
    items: Records,
    stride: Floats,
) -> None:
    """Fill in the base plan, the items, and how far a typical change moves each limit."""
    per_product, per_unit, limit = limits
    rows, n = per_unit.shape
    moves = np.zeros(rows)
    for i in range(n):
        top, chosen = -math.inf, starts[i]
        for e in range(starts[i], starts[i + 1]):
            if menu[e].net > top:
                top, chosen = menu[e].net, e
        for e in range(starts[i], starts[i + 1] if stay else 0):
            chosen = e if menu[e].level == units[i] else chosen
        level, second, other = menu[chosen].level, -math.inf, 0.0
        for e in range(starts[i], starts[i + 1]):
            if e != chosen and menu[e].net > second:
                second, other = menu[e].net, menu[e].level
        items[i].base, items[i].top, items[i].regret = chosen, top, top - second
        plan[VALUE] += menu[chosen].value
        plan[PROMISE] += top
        for r in range(rows):
            plan[SLACK + r] -= per_product[r, i] * (level > 0) + per_unit[r, i] * level
            move = abs(per_product[r, i]) + abs(per_unit[r, i] * (other - level))
            stride[r] += move
            moves[r] += move > 0
    for r in range(rows):
        plan[SLACK + r] += limit[r]
        plan[PROMISE] += prices[r] * limit[r]
        stride[r] = stride[r] / moves[r] if moves[r] > 0 else 1.0


@compiled
def _expand(
    menu: Records,
    starts: Ints,
    limits: Limits,
    prices: Floats,
    units: Floats,
    best: float,
    plans: Floats,
    items: Records,
    stride: Floats,
    order: Ints,
    changes: Records,
) -> tuple[float, float]:
    per_product, per_unit, _ = limits
    rows, n = per_unit.shape
    live, table, slots = plans[0], plans[1], plans.shape[1]
    taken, breach_cost, spare_cost, scale = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros(rows)
    least_breach, priced = 0.0, 0.0
    for r in range(rows):
        scale[r] = 1.0 / stride[r]
        least_breach += max(-live[0, SLACK + r], 0.0) * scale[r]
        priced += prices[r] > 0
    best = max(best, live[0, VALUE]) if least_breach == 0 else best
    grain = max(slots ** (1.0 / max(priced, 1.0)) / 5.0, 3.0)

    used, best_trail, count, urgency, most_promise = 1, 0, 1, 1.0, live[0, PROMISE]
    looks = last_progress = 0
    for position in range(n):
        i = order[position]
        item, patience = items[i], PATIENCE * slots * (1 if best > -math.inf else 3)
        if count == 0 or item.regret == math.inf or looks - last_progress > patience or used + slots >= len(changes):
            break
        next_regret = min(items[order[position + 1]].regret, 1e100) if position + 1 < n else 1e100
        urgency = min(1.2 * urgency, 1e12) if best == -math.inf else 1.0
        for r in range(rows):
            # A guess at what it will cost to mend a breach, or to use up what is spare.
            rate = (next_regret + 1e-9 * abs(item.top)) * scale[r] + 0.1 * prices[r] + 1e-100
            breach_cost[r], spare_cost[r] = urgency * rate, min(rate, prices[r])
        for slot in range(slots):
            table[slot, RANK] = -math.inf
        old = menu[item.base]
        for e in range(starts[i], starts[i + 1]):
            loss, gain = item.top - menu[e].net, menu[e].value - old.value
            if most_promise - loss <= best:
                continue
            for r in range(rows):
                carried = (menu[e].level > 0) - (old.level > 0)
                taken[r] = per_product[r, i] * carried + per_unit[r, i] * (menu[e].level - old.level)
            looks += count
            for p in range(count):
                rank = promise = live[p, PROMISE] - loss
                if promise <= best:
                    continue
                breach, key = 0.0, 0
                for r in range(rows):
                    slack = live[p, SLACK + r] - taken[r]
                    breach += max(-slack, 0.0) * scale[r]
                    rank -= max(slack * spare_cost[r], -slack * breach_cost[r])
                    # Slots are narrow near the limit, and one will do for all that leave plenty of a free row.
                    strides = slack * scale[r] if prices[r] > 0 else min(slack * scale[r], 1.0)
                    key = key * 19 + math.floor(math.copysign(grain * math.sqrt(abs(strides)), strides))
                value = live[p, VALUE] + gain
                if value > best if breach == 0 else best == -math.inf and breach < least_breach:
                    changes[used].before, changes[used].product, changes[used].entry = live[p, TRAIL], i, e
                    best_trail, last_progress, least_breach, best = used, looks, breach, value if breach == 0 else best
                slot = key & (slots - 1)
                if rank > table[slot, RANK] and promise - next_regret > best:
                    table[slot, VALUE], table[slot, PROMISE], table[slot, RANK] = value, promise, rank
                    table[slot, TRAIL], table[slot, ENTRY] = live[p, TRAIL], e
                    for r in range(rows):
                        table[slot, SLACK + r] = live[p, SLACK + r] - taken[r]
        used, count, most_promise = used + 1, 0, -math.inf
        for slot in range(slots):
            if table[slot, RANK] > -math.inf:
                for column in range(SLACK + rows):
                    live[count, column] = table[slot, column]
                if table[slot, ENTRY] != item.base:
                    change = changes[used]
                    change.before, change.product, change.entry = table[slot, TRAIL], i, table[slot, ENTRY]
                    live[count, TRAIL] = used
                    used += 1
                count, most_promise = count + 1, max(most_promise, table[slot, PROMISE])

    while best_trail > 0:
        items[changes[best_trail].product].base = changes[best_trail].entry
        best_trail = changes[best_trail].before
    for i in range(n):
        units[i] = menu[items[i].base].level
    return best, 15.0 + 0.1 * n + 0.004 * (rows + 2) * looks
