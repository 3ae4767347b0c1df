"""The price of shelf space and of each rule: the Lagrange multipliers of a menu's limits.

At any prices, Σ each product's best reduced value + prices @ limit bounds the value of every choice within the limits.
That bound is convex and piecewise linear in the prices. It is lowered along one direction at a time. Each line ends on
a crease, and the other directions are turned to run along it, as the dual simplex method would.
"""

import math

import numpy as np

from assortment.arrays import Floats, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.facings import places
from assortment.solvers.core.limits import Limits
from assortment.solvers.search.menu import Menu

MOST_PASSES, MOST_TANGENTS = 10, 50
# Shares of the money at stake: a line ends this near its minimum, and the passes when one gains less than this.
LINE_PRECISION, PASS_PRECISION = 1e-7, 1e-6
# A bound this far below the menu's worst choice, as such a share, shows that no choice is within the limits.
CLEARLY_BELOW = 1e-3
# A line's first step moves no price by more than these shares of itself and of its natural size. Later ones grow.
STEP_OF_PRICE, STEP_OF_SIZE, STEP_GROWTH = 0.04, 0.002, 4.0
# A price stops at this many times its natural size: by then the menu cannot meet the limit.
HIGHEST = 1e4
# Microseconds for a line, in the first pass and in later ones, which start near their minimum.
WORK_AN_ENTRY, WORK_AN_ENTRY_LATER = 0.02, 0.01
# How far presence leans at most, in a fixed irregular pattern, to part identical twins.
LEAN, GOLDEN_RATIO = 0.04, 0.6180339887


@compiled
def set_prices(menu: Menu, limits: Limits, prices: Floats, work_left: float) -> tuple[float, float, int]:
    """Move the prices to the lowest bound, and set each entry's `reduced`.

    Returns the bound, the work done and the number of tight rows. The bound is -inf if no choice from the menu is
    within the limits, and the prices then mean nothing.
    """
    entries, rows = menu.entries[: menu.start[-1]], len(prices)
    natural, normal, overlap, directions = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros((rows, rows))
    is_tight = np.zeros(rows)
    stake, worst = size_up(menu, limits, natural)
    income = _set_slopes(menu, limits, prices)
    for e in range(len(entries)):
        entries[e].reduced = entries[e].value - entries[e].slope
    for r in range(rows):
        directions[r, r] = 1.0

    bound, work, tight = math.inf, 0.0, 0
    for turn in range(MOST_PASSES):
        before, tight = bound, 0
        for line in range(rows):
            if line == 1:
                _mark_tight(menu, limits, prices, overlap, is_tight)
            if line > 0 and not is_tight[line]:
                continue
            direction, tight = directions[line], tight + 1
            back, ahead, row_behind, row_ahead = _prepare(direction, prices, natural)
            rise = _set_slopes(menu, limits, direction)
            step, height, left, right = _line_search(menu, rise, back, ahead, LINE_PRECISION * stake)
            if rows > 1:
                for r in range(rows):
                    normal[r] = (r == row_ahead and left == ahead) or (r == row_behind and right == back)
                if back <= left < right <= ahead:
                    _add_crease(menu, limits, left, right, normal)
                _turn(directions, line, normal, overlap)
            if step != 0:
                for e in range(len(entries)):
                    entries[e].reduced -= step * entries[e].slope
            for r in range(rows):
                prices[r] = max(prices[r] + step * direction[r], 0.0)
            bound, income = income + height, income + step * rise

            work += (WORK_AN_ENTRY_LATER if turn else WORK_AN_ENTRY) * len(entries)
            if bound < worst - CLEARLY_BELOW * stake:
                return -math.inf, work, rows
            if work > work_left:
                return bound, work, rows
        if tight == 1 or before - bound < PASS_PRECISION * stake:
            break
    return bound, work, tight


@subroutine
def _mark_tight(menu: Menu, limits: Limits, prices: Floats, use: Floats, is_tight: Floats) -> None:
    """A rule on the range is slack, and needs no price, while the best entries leave it room for a whole product."""
    for r in range(len(use)):
        use[r] = 0.0
    for i in range(len(menu.start) - 1):
        first = menu.entries[menu.start[i]]
        add_use(limits, i, 1.0 * (first.units > 0 or first.reduced < best_reduced(menu, i)), 0.0, use)
    for r in range(len(use)):
        is_tight[r] = is_tight[r] or prices[r] > 0 or limits.on_total[r] != 0 or use[r] + 1 > limits.limit[r]


@subroutine
def add_use(limits: Limits, i: int, carried: float, space: float, use: Floats) -> None:
    """Add what product i takes of each row, by its terms. What it takes by `on_total` is for the caller to add."""
    for t in range(limits.start[i], limits.start[i + 1]):
        term = limits.terms[t]
        use[term.row] += term.per_product * carried + term.per_space * space


@subroutine
def charges(limits: Limits, i: int, prices: Floats) -> tuple[float, float]:
    """What product i pays by its terms, for being carried and for a unit of space."""
    per_product = per_space = 0.0
    for t in range(np.uint64(limits.start[i]), np.uint64(limits.start[i + 1])):
        term = limits.terms[t]
        per_product += prices[term.row] * term.per_product
        per_space += prices[term.row] * term.per_space
    return per_product, per_space


@subroutine
def dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@subroutine
def size_up(menu: Menu, limits: Limits, natural: Floats) -> tuple[float, float]:
    """The money at stake, and the value of the worst choice. Sets each price's natural size: the stake over the use."""
    entries, start = menu
    stake, worst, all_space = 1e-100, 0.0, 0.0
    for i in range(len(start) - 1):
        poorest, richest, space = math.inf, -math.inf, 0.0
        for e in range(start[i], start[i + 1]):
            poorest = min(poorest, entries[e].value)
            if entries[e].units > 0 and entries[e].value > richest:
                richest, space = entries[e].value, entries[e].space
        worst, all_space = worst + poorest, all_space + space
        stake += abs(entries[start[i]].value) + (abs(richest) if space > 0 else 0.0)
        for t in range(limits.start[i], limits.start[i + 1]):
            term = limits.terms[t]
            on_total = limits.on_total[term.row]
            natural[term.row] += abs(term.per_product) + (abs(term.per_space + on_total) - abs(on_total)) * space
    for r in range(len(natural)):
        use = natural[r] + abs(limits.on_total[r]) * all_space
        natural[r] = stake / use if use > 0 else 1.0
    return stake, worst


@subroutine
def _set_slopes(menu: Menu, limits: Limits, prices: Floats) -> float:
    """Set each entry's `slope` to what it would pay at these prices. Returns prices @ limit."""
    entries, start = menu
    on_total = dot(prices, limits.on_total)
    for i in range(len(start) - 1):
        per_product, per_space = charges(limits, i, prices)
        # Unsigned positions spare the check for negative ones.
        for e in range(np.uint64(start[i]), np.uint64(start[i + 1])):
            entries[e].slope = per_product * (entries[e].units > 0) + (per_space + on_total) * entries[e].space
    return dot(prices, limits.limit)


@subroutine
def _prepare(direction: Floats, prices: Floats, natural: Floats) -> tuple[float, float, int, int]:
    """Scale the direction to a first step. Returns how far back and ahead it leads, and the rows that end it."""
    length = 1e-300
    for r in range(len(prices)):
        length = max(length, abs(direction[r]) / (STEP_OF_PRICE * prices[r] + STEP_OF_SIZE * natural[r]))
    back, ahead, row_behind, row_ahead = -math.inf, math.inf, -1, -1
    for r in range(len(prices)):
        is_rounding = abs(direction[r]) <= 1e-12 * length * natural[r]
        direction[r] = 0.0 if is_rounding else direction[r] / length
        if not is_rounding:
            to_zero, to_top = -prices[r] / direction[r], max(HIGHEST * natural[r] - prices[r], 0.0) / direction[r]
            if min(to_zero, to_top) > back:
                back, row_behind = min(to_zero, to_top), r
            if max(to_zero, to_top) < ahead:
                ahead, row_ahead = max(to_zero, to_top), r
    return back, ahead, row_behind, row_ahead


@subroutine
def _line_search(
    menu: Menu, rise: float, back: float, ahead: float, precision: float
) -> tuple[float, float, float, float]:
    """Minimise rise · step + Σ each product's best (reduced − step · slope), by intersecting tangents.

    Returns the best step, the minimum, and the nearest steps tried at which the line falls and rises (NaN if none).
    """
    entries, start = menu
    step, best_step, best = 0.0, 0.0, math.inf
    left = right = math.nan
    left_height = right_height = left_slope = right_slope = 0.0
    for _ in range(MOST_TANGENTS):
        height, slope = step * rise, rise
        for i in range(len(start) - 1):
            top, top_slope = -math.inf, 0.0
            for e in range(np.uint64(start[i]), np.uint64(start[i + 1])):
                reduced = entries[e].reduced - step * entries[e].slope
                top, top_slope = (reduced, entries[e].slope) if reduced > top else (top, top_slope)
            height, slope = height + top, slope - top_slope
        if height < best:
            best_step, best = step, height
        if slope < 0:
            left, left_height, left_slope = step, height, slope
        elif slope > 0:
            right, right_height, right_slope = step, height, slope
        if slope == 0 or left == ahead or right == back:
            break
        if right_slope == 0:
            step = min(STEP_GROWTH * step + 1.0, ahead)
        elif left_slope == 0:
            step = max(STEP_GROWTH * step - 1.0, back)
        else:
            step = (right_height - left_height + left_slope * left - right_slope * right) / (left_slope - right_slope)
            if best - (left_height + left_slope * (step - left)) <= precision:
                break
    return best_step, best, left, right


@subroutine
def _add_crease(menu: Menu, limits: Limits, left: float, right: float, normal: Floats) -> None:
    """Add how the use of each limit jumps between the best entries at two steps."""
    entries, start = menu
    all_space = 0.0
    for i in range(len(start) - 1):
        one = other = entries[start[i]]
        for e in range(np.uint64(start[i] + 1), np.uint64(start[i + 1])):
            entry = entries[e]
            one = entry if entry.reduced - left * entry.slope > one.reduced - left * one.slope else one
            other = entry if entry.reduced - right * entry.slope > other.reduced - right * other.slope else other
        # A tie that lasts all along the line is an earlier crease.
        if one.slope - other.slope > 1e-9 * (abs(one.slope) + abs(entries[start[i + 1] - 1].value)):
            add_use(limits, i, 1.0 * (one.units > 0) - (other.units > 0), one.space - other.space, normal)
            all_space += one.space - other.space
    for r in range(len(normal)):
        normal[r] += limits.on_total[r] * all_space


@subroutine
def _turn(directions: Floats, line: int, normal: Floats, overlap: Floats) -> None:
    """Make the other directions perpendicular to the normal, by adding multiples of directions[line]."""
    rows, across = len(normal), dot(normal, directions[line])
    if across == 0:
        return
    for other in range(rows):
        overlap[other] = 0.0
    for r in range(rows):
        if normal[r] != 0:
            for other in range(rows):
                overlap[other] += normal[r] * directions[other, r]
    for other in range(rows):
        if other != line and overlap[other] != 0:
            for r in range(rows):
                directions[other, r] -= overlap[other] / across * directions[line, r]


@compiled
def answer_prices(menu: Menu, room: float, choices: Records, units: Floats, advantage: Floats) -> None:
    """Put each product's best entry at the prices in `units`, and centre its next menu on its best stock.

    `advantage` is the reduced value of that stock over that of not being carried.
    """
    entries, start = menu
    for i in range(len(units)):
        absent, present, space = -math.inf, -math.inf, 0.0
        for e in range(start[i], start[i + 1]):
            if entries[e].units == 0:
                absent = entries[e].reduced
            elif entries[e].reduced > present:
                present, space, choices[i].centre = entries[e].reduced, entries[e].space, entries[e].units
        advantage[i] = present - absent
        units[i] = choices[i].centre if present > absent else 0.0
        room -= space if present > absent else 0.0

    # The product at the margin may be indifferent along a long stride: centre it where the shelf is just full.
    cheapest, marginal, towards = math.inf, -1, 0.0
    for i in range(len(units)):
        top, per_facing = best_reduced(menu, i), choices[i].per_facing
        for e in range(start[i], start[i + 1]):
            taken = choices[i].unit_space * (places(entries[e].units, per_facing) - places(units[i], per_facing))
            if taken * room > 0 and top - entries[e].reduced < cheapest * abs(taken):
                cheapest, marginal, towards = (top - entries[e].reduced) / abs(taken), i, entries[e].units
    if marginal >= 0:
        full = places(units[marginal], choices[marginal].per_facing) + room / choices[marginal].unit_space
        if min(units[marginal], towards) < full < max(units[marginal], towards):
            choices[marginal].centre = full


@subroutine
def best_reduced(menu: Menu, i: int) -> float:
    top = -math.inf
    for e in range(menu.start[i], menu.start[i + 1]):
        top = max(top, menu.entries[e].reduced)
    return top


@compiled
def soften(choices: Records, advantage: Floats, softness: float, presence: Floats) -> None:
    """From 0 to 1 as the advantage goes from minus to plus `softness` times the margin that the product turns over."""
    for i in range(len(choices)):
        turnover = choices[i].stake * min(choices[i].own, choices[i].centre)
        lean = LEAN * (i * GOLDEN_RATIO % 1.0 - 0.5)
        presence[i] = min(max(0.5 + lean + 0.5 * advantage[i] / (softness * turnover + 1e-100), 0.0), 1.0)
