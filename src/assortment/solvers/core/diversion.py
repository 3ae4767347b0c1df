"""`Substitution.inflow` and `Substitution.onward`, for compiled code."""

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.substitution import Substitution


@compiled
def send(matrix: Substitution, delta: float, leaving: Floats, arriving: Floats) -> None:
    """arriving = δ · leaving @ matrix"""
    weight, group, share, group_count, row_start, target, rate = matrix
    totals = np.zeros(group_count)
    for i in range(len(leaving)):
        arriving[i] = 0.0
    for layer in range(len(group)):
        for j in range(len(leaving)):
            totals[np.uint64(group[layer, j])] += share[layer, j] * leaving[j]
        for i in range(len(leaving)):
            arriving[i] += delta * weight[i] * (totals[np.uint64(group[layer, i])] - share[layer, i] * leaving[i])
    if len(rate) == 0:
        return
    for j in range(len(leaving)):
        sent = delta * leaving[j]
        if sent > 0:
            # Unsigned positions spare the check for negative ones, which halves the time on a dense matrix.
            for pair in range(np.uint64(row_start[j]), np.uint64(row_start[j + 1])):
                arriving[np.uint64(target[pair])] += sent * rate[pair]


@compiled
def gather(matrix: Substitution, delta: float, worth: Floats, onward: Floats) -> None:
    """onward = δ · matrix @ worth"""
    weight, group, share, group_count, row_start, target, rate = matrix
    totals = np.zeros(group_count)
    for j in range(len(worth)):
        total = 0.0
        for pair in range(np.uint64(row_start[j]), np.uint64(row_start[j + 1])):
            total += rate[pair] * worth[np.uint64(target[pair])]
        onward[j] = delta * total
    for layer in range(len(group)):
        for i in range(len(worth)):
            totals[np.uint64(group[layer, i])] += weight[i] * worth[i]
        for j in range(len(worth)):
            onward[j] += delta * share[layer, j] * (totals[np.uint64(group[layer, j])] - weight[j] * worth[j])
