"""A dual simplex for linear programs with a few rows and many bounded columns.

The searches solve up to a million of these, each a small change from the last; a general solver's
set-up alone would take longer than they do. Its bound is computed from the prices alone and its
claim of infeasibility is checked, so rounding error in the pivots cannot make either wrong.
"""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled

# For rows scaled so that their terms add up to about 1.
FEASIBLE = 1e-10


class Program(NamedTuple):
    """Maximise gain @ x, with matrix @ x = limit and lower ≤ x ≤ upper. The last columns are the rows' slacks."""

    gain: Floats
    matrix: Floats
    limit: Floats
    lower: Floats
    upper: Floats
    x: Floats
    price: Floats
    reduced: Floats  # gain − price @ matrix


def new_program(rows: int, columns: int) -> Program:
    width = columns + rows
    gain, lower, upper, x, reduced = np.zeros((5, width))
    return Program(gain, np.eye(rows, width, columns), np.zeros(rows), lower, upper, x, np.zeros(rows), reduced)


def slack_basis(program: Program) -> Ints:
    rows, width = program.matrix.shape
    return np.arange(width - rows, width)


@compiled
def solve_program(program: Program, basis: Ints) -> tuple[float, int]:
    """An upper bound (-inf if infeasible) and the pivots made. Starts from `basis`, which it updates.

    Each slack's upper bound is first cut to what its row can reach, so any basis is a valid start.
    """
    _, matrix, limit, lower, upper, x, price, reduced = program
    rows, width = matrix.shape
    for r in range(rows):
        reach = limit[r]
        for j in range(width - rows):
            reach -= min(matrix[r, j] * lower[j], matrix[r, j] * upper[j])
        upper[width - rows + r] = max(min(upper[width - rows + r], reach), 0.0)
    inverse = _invert(matrix, basis)
    _reprice(program, basis, inverse)
    for j in range(width):
        x[j] = upper[j] if reduced[j] > 0 else lower[j]

    along, ratio, order = np.empty(width), np.empty(width), np.empty(width, np.int64)
    pivots = 0
    while True:
        leaving, excess = _most_infeasible(program, basis, inverse)
        if leaving < 0 or pivots > 50 + 10 * rows:
            break
        pivots += 1
        _combine(inverse[leaving], matrix, along)
        least, most = 0.0, 0.0
        for j in range(width):
            least += min(along[j] * lower[j], along[j] * upper[j])
            most += max(along[j] * lower[j], along[j] * upper[j])
        needed, size = 0.0, 0.0
        for r in range(rows):
            needed += inverse[leaving, r] * limit[r]
            size += abs(inverse[leaving, r])
        if needed < least - FEASIBLE * size or needed > most + FEASIBLE * size:
            return -np.inf, pivots
        for r in range(rows):
            along[basis[r]] = 0.0
        count = 0
        for j in range(width):
            # How far this column, moved to its other bound, takes the leaving one back towards its range.
            along[j] *= (lower[j] + upper[j] - 2 * x[j]) * (1.0 if excess > 0 else -1.0)
            if along[j] > 1e-14 * size:
                ratio[j] = abs(reduced[j]) * (upper[j] - lower[j]) / along[j]
                order[count] = j
                count += 1
        if count == 0:
            break
        flips = _cheapest_cover(order, count, ratio, along, abs(excess))
        for k in range(flips):
            j = order[k]
            x[j] = upper[j] if x[j] == lower[j] else lower[j]
        x[basis[leaving]] = upper[basis[leaving]] if excess > 0 else lower[basis[leaving]]
        basis[leaving] = order[flips]
        _pivot(inverse, matrix, leaving, order[flips])
        _reprice(program, basis, inverse)

    bound = 0.0
    for r in range(rows):
        bound += price[r] * limit[r]
    for j in range(width):
        bound += max(reduced[j] * lower[j], reduced[j] * upper[j])
    return bound, pivots


@compiled
def _invert(matrix: Floats, basis: Ints) -> Floats:
    """The inverse of the basis, in which a slack replaces any column that no longer fits."""
    rows, width = matrix.shape
    wanted, inverse, is_open = basis.copy(), np.zeros((rows, rows)), np.empty(rows)
    for r in range(rows):
        inverse[r, r], basis[r], is_open[r] = 1.0, width - rows + r, 1.0
    for column in wanted:
        if column >= width - rows:
            is_open[column - width + rows] = 0.0
    for column in wanted:
        if column >= width - rows:
            continue
        chosen, largest = -1, 1e-9
        for r in range(rows):
            entry = 0.0
            for k in range(rows):
                entry += inverse[r, k] * matrix[k, column]
            if abs(entry) * is_open[r] > largest:
                chosen, largest = r, abs(entry)
        if chosen >= 0:
            _pivot(inverse, matrix, chosen, column)
            basis[chosen], is_open[chosen] = column, 0.0
    return inverse


@compiled
def _pivot(inverse: Floats, matrix: Floats, row: int, column: int) -> None:
    rows = len(inverse)
    # The pivot row goes first, so that the others can be cleared with it.
    for step in range(rows):
        r, entry = (row + step) % rows, 0.0
        for k in range(rows):
            entry += inverse[r, k] * matrix[k, column]
        for k in range(rows):
            inverse[r, k] = inverse[r, k] / entry if step == 0 else inverse[r, k] - entry * inverse[row, k]


@compiled
def _combine(weights: Floats, matrix: Floats, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = 0.0
    for r in range(len(weights)):
        weight = weights[r]
        for j in range(len(out)):
            out[j] += weight * matrix[r, j]


@compiled
def _reprice(program: Program, basis: Ints, inverse: Floats) -> None:
    gain, price, reduced = program.gain, program.price, program.reduced
    for k in range(len(basis)):
        price[k] = 0.0
        for r in range(len(basis)):
            price[k] += gain[basis[r]] * inverse[r, k]
    _combine(price, program.matrix, reduced)
    for j in range(len(gain)):
        reduced[j] = gain[j] - reduced[j]


@compiled
def _most_infeasible(program: Program, basis: Ints, inverse: Floats) -> tuple[int, float]:
    """Set the basic columns; return the row (-1 if none) of the one furthest outside its bounds, and by how much."""
    matrix, x, rows = program.matrix, program.x, len(basis)
    for r in range(rows):
        x[basis[r]] = 0.0
    left = np.empty(rows)
    for r in range(rows):
        total = program.limit[r]
        for j in range(len(x)):
            total -= matrix[r, j] * x[j]
        left[r] = total
    leaving, excess, worst = -1, 0.0, FEASIBLE
    for r in range(rows):
        j, size = basis[r], 0.0
        for k in range(rows):
            x[j] += inverse[r, k] * left[k]
            size += abs(inverse[r, k])
        outside = x[j] - min(max(x[j], program.lower[j]), program.upper[j])
        if abs(outside) > worst * size:
            leaving, excess, worst = r, outside, abs(outside) / size
    return leaving, excess


@compiled
def _cheapest_cover(order: Ints, count: int, ratio: Floats, amount: Floats, needed: float) -> int:
    """Partition order[:count] by ratio, and return the first place at which the amounts add up to `needed`."""
    first, last = 0, count - 1
    while first < last:
        middle, i, j = ratio[order[(first + last) // 2]], first - 1, last + 1
        while True:
            i, j = i + 1, j - 1
            while ratio[order[i]] < middle:
                i += 1
            while ratio[order[j]] > middle:
                j -= 1
            if i >= j:
                break
            order[i], order[j] = order[j], order[i]
        cheaper = 0.0
        for k in range(first, j + 1):
            cheaper += amount[order[k]]
        if cheaper >= needed:
            last = j
        else:
            first, needed = j + 1, needed - cheaper
    return first
