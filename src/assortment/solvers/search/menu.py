"""The stock levels that each product may choose from."""

import math
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Record, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.facings import FACING_EDGES, facing_edge
from assortment.solvers.search.choices import adjustment, emptiest, fullest, space_of

ENTRY = np.dtype(
    [
        ("units", float),
        ("space", float),
        ("sales", float),
        ("value", float),  # to the whole shelf, less `penalty`
        ("penalty", float),  # for lying far from the plan around which the menu was made
        ("reduced", float),  # the value, less what it pays at the limits' prices
        ("slope", float),  # how fast that payment rises along the direction in which the prices are moving
    ]
)

# Beyond the nearest steps, a menu moves away from its centre in strides that grow by this ratio.
STRIDE_RATIO, MOST_STRIDES = 2.5, 10
# No stride is shorter than the lesser of these shares of the requests' standard deviation and of the centre.
FINEST_OF_DEVIATION, FINEST_OF_CENTRE = 0.05, 0.01
# Sales bend sharply at the mean requests if those are this many standard deviations or more.
SHARP_BEND = 6.0
# A centre further than this many deviations from such a bend gets levels at these deviations from it.
FAR_FROM_BEND, ACROSS_BEND = 1.5, (-0.7, 0.3, 1.3)
# Those levels fill their facings. Up to this many more, to each side of the centre, leave a facing part empty.
PART_FILLED = 6


class Menu(NamedTuple):
    """Product i's entries are entries[start[i]:start[i + 1]], by rising units. The first is 0 unless it is required."""

    entries: Records
    start: Ints


def new_menu(n: int, most_entries: int) -> Menu:
    return Menu(np.empty(n * most_entries, ENTRY), np.zeros(n + 1, np.int64))


def most_entries(near: int) -> int:
    """None, and both ends of the facings at the lowest, the centre, the highest, each stride and across the bend."""
    facings = 3 + 2 * (near + MOST_STRIDES) + len(ACROSS_BEND)
    return 1 + 2 * facings + (2 * PART_FILLED + 1)


@compiled
def list_levels(choices: Records, requests: Floats, near: int, menu: Menu) -> None:
    """Give each product its entries, valued at their adjustments alone. `requests` is from `Forecast.requests`."""
    entries, start = menu
    end, distances = 0, np.empty(near + MOST_STRIDES)
    for i in range(len(choices)):
        choice, start[i] = choices[i], end
        if not choice.required:
            entries[end].units = 0.0
            end += 1
        if choice.required or max(choice.lowest, choice.floor) <= choice.highest:
            end = _add_levels(choice, requests[0, i], requests[1, i], requests[2, i], near, distances, entries, end)
        for e in range(start[i], end):
            entry = entries[e]
            entry.space, entry.value = space_of(choice, entry.units), adjustment(choice, entry.units)
            entry.sales = entry.penalty = 0.0
    start[len(choices)] = end


@subroutine
def _add_levels(
    choice: Record,
    mean: float,
    deviation: float,
    ample: float,
    near: int,
    distances: Floats,
    entries: Records,
    end: int,
) -> int:
    """Write one product's levels from entries[end] on, and return the new end."""
    step, low = choice.step, max(choice.lowest, choice.floor)
    centre = math.floor(choice.centre / step) * step
    useful = math.inf if choice.paddable else fullest(choice, max(math.ceil(ample / step) * step, centre))
    high = max(low, min(choice.highest, useful))
    centre = min(max(centre, low), high)

    # `near` single steps, then strides. Those take the same space for all products, so one can give what another takes.
    pitch = max(step, choice.per_facing)
    reach, count = max(centre - low, high - centre) / pitch, 0
    while count < min(near, reach):
        distances[count] = count + 1.0
        count += 1
    if reach > near + 1:
        finest = min(FINEST_OF_DEVIATION * deviation, FINEST_OF_CENTRE * centre) / pitch
        finest = max(finest, near + 1.0, reach / STRIDE_RATIO**MOST_STRIDES)
        stride = 1.0 / (choice.unit_space * pitch)
        while stride > finest:
            stride /= STRIDE_RATIO
        while stride < finest:
            stride *= STRIDE_RATIO
        while stride < reach and count < len(distances):
            distances[count] = stride
            stride *= STRIDE_RATIO
            count += 1

    first = end
    entries[first].units = low
    end += 1
    for k in range(-count, count + 1):
        steps = math.copysign(distances[abs(k) - 1], k) if k else 0.0
        units = min(fullest(choice, centre + math.floor(steps) * pitch), high)
        if units > entries[end - 1].units:
            entries[end].units = units
            end += 1
    is_far_flung = count >= near + 3
    if choice.paddable or is_far_flung or high - entries[end - 1].units <= pitch:
        end = _insert(high, entries, first, end)
    if mean > SHARP_BEND * deviation and abs(centre - mean) > FAR_FROM_BEND * deviation:
        for deviations in ACROSS_BEND:
            units = fullest(choice, math.ceil((mean + deviations * deviation) / step) * step)
            end = _insert(min(units, high), entries, first, end)
    return _add_part_filled(choice, centre, high, entries, first, end) if pitch > step else end


@subroutine
def _add_part_filled(choice: Record, centre: float, high: float, entries: Records, first: int, end: int) -> int:
    """Where stock is costly, the best level leaves its last facing part empty. The centre homes in on that level."""
    if choice.paddable:
        for e in range(end - 1, first, -1):
            end = _insert(emptiest(choice, entries[e].units), entries, first, end)
    end = _insert(min(fullest(choice, entries[first].units), high), entries, first, end)
    end = _insert(centre, entries, first, end)
    steps, ratio = 1.0, max(2.0, (choice.per_facing / choice.step) ** (1.0 / PART_FILLED))
    for _ in range(PART_FILLED):
        if steps * choice.step < choice.per_facing:
            end = _insert(centre - steps * choice.step, entries, first, end)
            end = _insert(min(centre + steps * choice.step, high), entries, first, end)
            steps = np.ceil(steps * ratio)
    return end


@subroutine
def _insert(units: float, entries: Records, first: int, end: int) -> int:
    """Keep entries[first:end] rising, and return the new end. A level below the first or a repeat is left out."""
    if units <= entries[first].units:
        return end
    at = end
    while entries[at - 1].units > units:
        at -= 1
    if entries[at - 1].units == units:
        return end
    for e in range(end, at, -1):
        entries[e].units = entries[e - 1].units
    entries[at].units = units
    return end + 1


@compiled
def keep_best_fills(choices: Records, menu: Menu) -> None:
    """Of the valued entries that take the same facings, keep the best, and the centre, where a plan may stand."""
    entries, start = menu
    end = 0
    for i in range(len(choices)):
        first, last, start[i] = start[i], start[i + 1], end
        while first < last:
            best = after = first
            while after < last and entries[after].space == entries[first].space:
                best = after if entries[after].value >= entries[best].value else best
                after += 1
            for e in range(first, after):
                if e == best or entries[e].units == choices[i].centre:
                    entries[end] = entries[e]
                    end += 1
            first = after
    start[len(choices)] = end


@compiled
def in_whole_facings(choices: Records, outline: Menu, menu: Menu) -> None:
    """For a bound. `outline` has values that are linear between its entries, and `menu` gets their facings' edges."""
    corners, (entries, start) = outline.entries, menu
    end = 0
    for i in range(len(choices)):
        start[i] = end
        for c in range(outline.start[i], outline.start[i + 1]):
            entries[end] = right = corners[c]
            end += 1
            if c == outline.start[i] or corners[c - 1].units == 0 or choices[i].per_facing == 1:
                continue
            left = corners[c - 1]
            for k in range(FACING_EDGES):
                units = facing_edge(left.units, right.units, choices[i].per_facing, k)
                if left.units < units < right.units:
                    along = (units - left.units) / (right.units - left.units)
                    entries[end].units, entries[end].value = units, left.value + along * (right.value - left.value)
                    end += 1
        for e in range(start[i], end):
            entries[e].space = space_of(choices[i], entries[e].units)
    start[len(choices)] = end


@subroutine
def entry_for(menu: Menu, i: int, units: float) -> int:
    """Product i's first entry with so many units or more, or else its last."""
    e = menu.start[i]
    while e + 1 < menu.start[i + 1] and menu.entries[e].units < units:
        e += 1
    return int(e)


@compiled
def look_up(menu: Menu, units: Floats, sales: Floats) -> float:
    """The menu's value for a plan, before any penalty. Its sales go to `sales`."""
    value = 0.0
    for i in range(len(units)):
        entry = menu.entries[entry_for(menu, i, units[i])]
        value, sales[i] = value + entry.value + entry.penalty, entry.sales
    return value


def penalise_change(menu: Menu, sales: Floats, weight: Floats) -> None:
    """A menu is less to be trusted the further it moves each product's sales from where they were when it was made."""
    entries, counts = menu.entries[: menu.start[-1]], menu.start[1:] - menu.start[:-1]
    penalty = weight.repeat(counts) * (entries["sales"] - sales.repeat(counts)) ** 2
    entries["value"] += entries["penalty"] - penalty
    entries["penalty"] = penalty
