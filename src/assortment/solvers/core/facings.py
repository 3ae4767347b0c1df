"""Whole facings, for compiled code. Space is a staircase in the units, so a bound cannot take it to be linear."""

import numpy as np

from assortment.compiled import subroutine

FACING_EDGES = 4


@subroutine
def places(units: float, per_facing: float) -> float:
    """`StockLevels.places`, for one product."""
    return float(units if per_facing == 1 else np.ceil(units / per_facing) * per_facing)


@subroutine
def facing_edge(low: float, high: float, per_facing: float, k: int) -> float:
    """The stocks to either side of where the facing of `low` ends, and of where that of `high` begins.

    A value that is linear from `low` to `high`, less any price on whole facings, peaks at one of these or at an end.
    """
    return (places(low, per_facing) if k < 2 else places(high, per_facing) - per_facing) + k % 2


@subroutine
def best_stock(low: float, high: float, per_facing: float, unit_gain: float, place_cost: float) -> float:
    """The units from `low` to `high` that gain the most, after paying for the places in their facings."""
    if per_facing == 1:
        return high if unit_gain > place_cost else low
    best, most = low, unit_gain * low - place_cost * places(low, per_facing)
    for k in range(FACING_EDGES + 1):
        units = facing_edge(low, high, per_facing, k) if k < FACING_EDGES else high
        gain = unit_gain * units - place_cost * places(units, per_facing)
        if low < units <= high and gain > most:
            best, most = units, gain
    return best
