"""A way into limits that are too many for the beam: fine every breach, and raise the fines until none is left."""

import math

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.solvers.core.limits import Limits
from assortment.solvers.search.menu import Menu, entry_for
from assortment.solvers.search.prices import add_use, charges, dot, size_up

# A row's fine starts at this share of its price's natural size, and grows with each pass that leaves the row broken.
FIRST_FINE, FINE_GROWTH, MOST_PASSES = 1e-3, 1.3, 150


@compiled
def mend(menu: Menu, limits: Limits, units: Floats) -> float:
    """Change `units` one product at a time, at little loss of reduced value. Returns their value; -inf if it fails."""
    entries, start = menu
    rows = len(limits.limit)
    excess, fine, taken, fine_if_broken = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros(rows)
    size_up(menu, limits, fine)
    value = all_space = 0.0
    for i in range(len(units)):
        now = entries[entry_for(menu, i, units[i])]
        add_use(limits, i, 1.0 * (now.units > 0), now.space, excess)
        units[i], value, all_space = now.units, value + now.value, all_space + now.space
    for r in range(rows):
        excess[r] += limits.on_total[r] * all_space - limits.limit[r]
        fine[r] *= FIRST_FINE

    for _ in range(MOST_PASSES):
        broken_rows = 0
        for r in range(rows):
            broken_rows += excess[r] > 0
            fine[r] *= FINE_GROWTH if excess[r] > 0 else 1.0
            fine_if_broken[r] = fine[r] * (excess[r] > 0)
        if broken_rows == 0:
            return value
        on_total = dot(fine_if_broken, limits.on_total)
        for i in range(len(units)):
            now, (per_product, per_space) = entries[entry_for(menu, i, units[i])], charges(limits, i, fine_if_broken)
            for e in range(start[i], start[i + 1]):
                carried, space = 1.0 * (entries[e].units > 0) - (now.units > 0), entries[e].space - now.space
                gain = entries[e].reduced - now.reduced
                # Most changes fail even if they lower the fines by all that they could, which is quick to see.
                if gain <= per_product * carried + (per_space + on_total) * space:
                    continue
                for r in range(rows):
                    taken[r] = limits.on_total[r] * space
                add_use(limits, i, carried, space, taken)
                for r in range(rows):
                    gain -= fine[r] * (max(excess[r] + taken[r], 0.0) - max(excess[r], 0.0))
                if gain > 0:
                    for r in range(rows):
                        excess[r] += taken[r]
                    value += entries[e].value - now.value
                    now, units[i] = entries[e], entries[e].units
    return -math.inf
