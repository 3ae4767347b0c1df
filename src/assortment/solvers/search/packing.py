"""One entry a product, within all the limits: a beam search for the menu's multiple-choice knapsack.

It starts from a base plan, and lets one product after another change its entry, in the order of their regret: the
reduced value that the cheapest change gives up. A state is the base with some changes made. It is dropped once its
bound falls to the best plan's value. The rest compete for a fixed number of slots, which they are given by the slack
that they leave, so that the work is limited and the survivors are unlike one another.
"""

import math
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.limits import Limits
from assortment.solvers.search.menu import Menu
from assortment.solvers.search.prices import add_use, best_reduced, dot

# A product's entry in the base plan, its best reduced value, and its regret.
ITEM = np.dtype([("base", np.int64), ("top", float), ("regret", float)])
# A state's changes form a trail, each pointing to the one before. Trail 0 is empty.
CHANGE = np.dtype([(name, np.int64) for name in ("before", "product", "entry")])
# The columns of a state, which are followed by its slack in each limit. RANK is its bound less the likely cost of
# that slack, and ENTRY is the entry that it has just taken.
VALUE, BOUND, RANK, TRAIL, ENTRY, SLACK = range(6)

# The search ends after this many visits to states for each slot without progress; more while it has no plan at all.
PATIENCE, PATIENCE_WITHOUT_PLAN = 150, 450
# While it has no plan, the cost put on a breach grows by this factor with each product.
URGENCY_GROWTH, MOST_URGENCY = 1.2, 1e12
# Slack is taken to cost the next regret for each typical move, plus this share of its price.
SLACK_COST_OF_PRICE = 0.1
# The slots are shared out over about this many typical moves of each priced row, FEWEST_SLOTS or more to the first.
MOVES_COVERED, FEWEST_SLOTS = 5.0, 3.0
# The most products that can leave a change in every slot.
MOST_CHANGED = 4096
WORK_A_CALL, WORK_A_PRODUCT, WORK_A_VISITED_ROW = 15.0, 0.1, 0.004


class Packed(NamedTuple):
    units: Floats
    value: float
    work: float


def pack(
    menu: Menu, limits: Limits, prices: Floats, base: Floats | None, slots: int, to_beat: float, work_left: float
) -> Packed:
    """The best plan found within the limits. If none beats `to_beat`, that is the value, and the units are of no use.

    With nothing to beat and no plan within the limits, the units are those that break them least. Without a `base`,
    the search starts from the best entries at the prices. `slots` is a power of two.
    """
    n, rows = len(menu.start) - 1, len(prices)
    units = np.empty(n)
    units[:] = -1.0 if base is None else base
    items, typical_move, beams = np.empty(n, ITEM), np.zeros(rows), np.zeros((2, slots, SLACK + rows))
    _set_base(menu, limits, prices, units, items, typical_move, beams[0, 0])
    order = items["regret"].argsort(kind="stable")
    changes = np.empty(min(n, MOST_CHANGED) * (slots + 1) + 2 * n + 2, CHANGE)
    work_a_visit = WORK_A_VISITED_ROW * (rows + 2)
    value, visits = _search(
        menu, limits, prices, items, order, typical_move, beams, changes, to_beat, work_left / work_a_visit, units
    )
    return Packed(units, value, WORK_A_CALL + WORK_A_PRODUCT * n + work_a_visit * visits)


@compiled
def _set_base(
    menu: Menu, limits: Limits, prices: Floats, units: Floats, items: Records, typical_move: Floats, state: Floats
) -> None:
    """Fill in the items, the base's state, and how far a product's cheapest change typically moves each row.

    A product's base is its entry for `units` if it has one, and else its best at the prices.
    """
    entries, start = menu
    n, rows = len(units), len(prices)
    use, movers, all_space, all_moved = np.zeros(rows), np.zeros(rows), 0.0, 0.0
    for i in range(n):
        top, chosen = best_reduced(menu, i), -1
        for e in range(start[i], start[i + 1]):
            if entries[e].units == units[i] or (chosen < 0 and entries[e].reduced == top):
                chosen = e
        base, second, moved = entries[max(chosen, start[i])], -math.inf, entries[max(chosen, start[i])].space
        for e in range(start[i], start[i + 1]):
            if e != chosen and entries[e].reduced > second:
                second, moved = entries[e].reduced, abs(entries[e].space - base.space)
        items[i].base, items[i].top, items[i].regret = max(chosen, start[i]), top, top - second
        state[VALUE] += base.value
        state[BOUND] += top
        add_use(limits, i, 1.0 * (base.units > 0), base.space, use)
        all_space, all_moved = all_space + base.space, all_moved + moved
        for t in range(limits.start[i], limits.start[i + 1]):
            term = limits.terms[t]
            on_total = limits.on_total[term.row]
            typical_move[term.row] += abs(term.per_product) + (abs(term.per_space + on_total) - abs(on_total)) * moved
            movers[term.row] += 1
    state[BOUND] += dot(prices, limits.limit)
    for r in range(rows):
        on_total = limits.on_total[r]
        state[SLACK + r] = limits.limit[r] - use[r] - on_total * all_space
        moves = typical_move[r] + abs(on_total) * all_moved
        typical_move[r] = moves / (n if on_total else movers[r]) if moves > 0 else 1.0


@compiled
def _search(
    menu: Menu,
    limits: Limits,
    prices: Floats,
    items: Records,
    order: Ints,
    typical_move: Floats,
    beams: Floats,
    changes: Records,
    best: float,
    most_visits: float,
    units: Floats,
) -> tuple[float, int]:
    """Put the best plan in `units`. Returns its value and the visits made to states."""
    entries, start = menu
    n, rows, slots = len(units), len(prices), beams.shape[1]
    live, table = beams[0], beams[1]
    taken, breach_cost, spare_cost, per_move = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros(rows)
    least_breach, priced_rows = 0.0, 0.0
    for r in range(rows):
        per_move[r] = 1.0 / typical_move[r]
        least_breach += max(-live[0, SLACK + r], 0.0) * per_move[r]
        priced_rows += prices[r] > 0
    if least_breach == 0:
        best = max(best, live[0, VALUE])
    fineness = max(slots ** (1.0 / max(priced_rows, 1.0)) / MOVES_COVERED, FEWEST_SLOTS)

    live_count, change_count, best_trail, highest_bound, urgency = 1, 1, 0, live[0, BOUND], 1.0
    visits = last_progress = 0
    for position in range(n):
        i = order[position]
        item, has_plan = items[i], best > -math.inf
        is_stalled = visits - last_progress > slots * (PATIENCE if has_plan else PATIENCE_WITHOUT_PLAN)
        is_spent = visits > most_visits or change_count + slots >= len(changes)
        if live_count == 0 or item.regret == math.inf or is_stalled or is_spent:
            break
        next_regret = min(items[order[position + 1]].regret, 1e100) if position + 1 < n else 1e100
        urgency = 1.0 if has_plan else min(URGENCY_GROWTH * urgency, MOST_URGENCY)
        for r in range(rows):
            cost = (next_regret + 1e-9 * abs(item.top)) * per_move[r] + SLACK_COST_OF_PRICE * prices[r] + 1e-100
            breach_cost[r], spare_cost[r] = urgency * cost, min(cost, prices[r])
        for slot in range(slots):
            table[slot, RANK] = -math.inf

        # Give every live state each of the product's entries.
        base = entries[item.base]
        for e in range(start[i], start[i + 1]):
            entry = entries[e]
            loss, gain = item.top - entry.reduced, entry.value - base.value
            if highest_bound - loss <= best:
                continue
            for r in range(rows):
                taken[r] = limits.on_total[r] * (entry.space - base.space)
            add_use(limits, i, 1.0 * (entry.units > 0) - (base.units > 0), entry.space - base.space, taken)
            visits += live_count
            for s in range(live_count):
                value, bound = live[s, VALUE] + gain, live[s, BOUND] - loss
                if bound <= best:
                    continue
                rank, breach, key = bound, 0.0, 0
                for r in range(rows):
                    slack = live[s, SLACK + r] - taken[r]
                    breach += max(-slack, 0.0) * per_move[r]
                    rank -= max(slack * spare_cost[r], -slack * breach_cost[r])
                    key = _with_row(key, slack * per_move[r], prices[r], fineness)

                is_best_plan = breach == 0 and value > best
                if is_best_plan or (best == -math.inf and breach < least_breach):
                    change = changes[change_count]
                    change.before, change.product, change.entry = live[s, TRAIL], i, e
                    best_trail, last_progress, least_breach = change_count, visits, breach
                    best = value if is_best_plan else best
                slot = key & (slots - 1)
                if rank > table[slot, RANK] and bound - next_regret > best:
                    table[slot, VALUE], table[slot, BOUND], table[slot, RANK] = value, bound, rank
                    table[slot, TRAIL], table[slot, ENTRY] = live[s, TRAIL], e
                    for r in range(rows):
                        table[slot, SLACK + r] = live[s, SLACK + r] - taken[r]
        live_count, change_count, highest_bound = _survive(table, live, i, item.base, changes, change_count + 1)

    while best_trail > 0:
        items[changes[best_trail].product].base = changes[best_trail].entry
        best_trail = changes[best_trail].before
    for i in range(n):
        units[i] = entries[items[i].base].units
    return best, visits


@subroutine
def _with_row(key: int, slack: float, price: float, fineness: float) -> int:
    """Hash in a row's slack, in typical moves. Slots are narrow near the limit, and few where the row is free."""
    slack = slack if price > 0 else min(slack, 1.0)
    return key * 19 + math.floor(math.copysign(fineness * math.sqrt(abs(slack)), slack))


@subroutine
def _survive(
    table: Floats, live: Floats, product: int, base: int, changes: Records, count: int
) -> tuple[int, int, float]:
    """Make the table's states the live ones. Returns their number, that of the changes, and their highest bound."""
    live_count, highest_bound = 0, -math.inf
    for slot in range(len(table)):
        if table[slot, RANK] == -math.inf:
            continue
        for column in range(table.shape[1]):
            live[live_count, column] = table[slot, column]
        if table[slot, ENTRY] != base:
            change = changes[count]
            change.before, change.product, change.entry = table[slot, TRAIL], product, table[slot, ENTRY]
            live[live_count, TRAIL] = count
            count += 1
        live_count, highest_bound = live_count + 1, max(highest_bound, table[slot, BOUND])
    return live_count, count, highest_bound
