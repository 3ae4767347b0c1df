"""Where the shoppers of dropped products go."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.problem import Problem

DESTINATIONS = 3
_CELLS_AT_ONCE = 2_000_000


class Transfer(NamedTuple):
    """One row a dropped product. units.sum(axis=1) + other + lost is its first-choice demand."""

    targets: Ints  # the largest destinations, largest first
    units: Floats
    other: Floats
    lost: Floats


def demand_transfer(problem: Problem, dropped: Ints, availability: Floats) -> Transfer:
    alpha, stocked = problem.alpha, np.flatnonzero(availability > 0)
    if alpha.is_rank_one:
        # Every row then ranks the destinations alike.
        stocked = stocked[np.argsort(-(alpha.weight * availability)[stocked], kind="stable")[:DESTINATIONS]]
    shape = (len(dropped), min(DESTINATIONS, len(stocked)))
    targets, shares = np.zeros(shape, np.int64), np.zeros(shape)
    step = max(1, _CELLS_AT_ONCE // max(1, len(stocked)))
    for start in range(0, len(dropped), step):
        rows = alpha.rows(dropped[start : start + step], stocked) * availability[stocked]
        largest = np.argsort(-rows, axis=1, kind="stable")[:, :DESTINATIONS]
        targets[start : start + step] = stocked[largest]
        shares[start : start + step] = np.take_along_axis(rows, largest, axis=1)

    demand = problem.first_choice[dropped]
    units = problem.delta * demand[:, None] * shares
    named = units.sum(axis=1)
    other = problem.delta * demand * alpha.onward(availability)[dropped] - named
    other[other < 1e-12 * demand] = 0.0
    return Transfer(targets, units, other, np.maximum(demand - named - other, 0.0))
