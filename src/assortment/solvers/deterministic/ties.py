"""Undo the changes to the current range that gain nothing."""

from collections import defaultdict

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.solvers.deterministic.shelf import DeterministicShelf, stocked

MAX_TRIES = 200


def keep_current(shelf: DeterministicShelf, carried: Floats, current: Mask) -> Floats:
    """A range that earns as much as `carried`, and differs from `current` in no more products."""
    profit = stocked(shelf, carried)[1]
    floor = profit - 1e-12 * abs(profit)
    if stocked(shelf, current.astype(float))[1] >= floor:
        return current.astype(float)
    # Only a product that earns nothing, or an add and a drop that earn the same, can tie but by accident.
    earned = shelf.margin * shelf.first_choice
    changed = np.flatnonzero(carried != current)
    moves = [[i] for i in changed[earned[changed] == 0].tolist()]
    adds, drops = defaultdict[float, list[int]](list), defaultdict[float, list[int]](list)
    for i in changed[np.argsort(shelf.per_place[0, changed] * shelf.min_stock[changed], kind="stable")].tolist():
        (drops if current[i] else adds)[earned[i]].append(i)
    moves += [list(pair) for key, added in adds.items() for pair in zip(added, drops[key], strict=False)]

    batches = [moves] if moves else []
    for _ in range(MAX_TRIES):
        if not batches:
            break
        batch = batches.pop()
        trial, products = carried.copy(), [i for move in batch for i in move]
        trial[products] = current[products]
        if stocked(shelf, trial)[1] >= floor:
            carried = trial
        elif len(batch) > 1:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return carried
