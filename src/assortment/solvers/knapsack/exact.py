"""The 0-1 knapsack, by dynamic programming outwards from the LP's solution.

Products are decided in order of doubt, and a state is dropped when another is smaller and earns as much,
or when its bound falls to the best plan. The LP also bounds the number of products, which is what
makes instances whose margins follow their sizes easy.
"""

import math

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.compiled import compiled
from assortment.solvers.deterministic.simplex import Program, new_program, slack_basis, solve_program
from assortment.solvers.knapsack.greedy import fill

PRECISION = 1e-10
# The search stops, and reports its gap, at this many states at once, ever created, or visited.
MAX_STATES, MAX_TRAIL, MAX_VISITS = 500_000, 10_000_000, 200_000_000
SIZE, PROFIT, LOSS, TRAIL = range(4)


def best_subset(margin: Floats, size: Floats, room: float) -> tuple[Mask, float]:
    """Which to take, and a bound on their margin. Every margin is positive, and every product fits by itself."""
    if size.sum() <= room:
        return np.ones(len(size), bool), float(margin.sum())
    if grain := _grain(size):
        size, room = np.round(size / grain), float(math.floor(room / grain))
    taken = _swapped(fill(np.argsort(-margin / size, kind="stable"), size, room, len(size)), margin, size, room)
    profit = float(margin @ taken)
    # A better plan is better by at least this.
    step = max(_grain(margin) - PRECISION * profit, PRECISION * profit)

    bound, program = _relax(margin, size, room, profit + step)
    if bound < profit + step:
        return taken, profit * (1 + PRECISION)
    reduced, space_price = program.reduced[: len(size)], program.price[0] / room
    start = program.x[: len(size)] > 0.5
    loss = np.maximum(np.where(start, reduced, -reduced), 0.0)
    density = margin / size
    order = np.lexsort((np.abs(density - density[taken].min()), np.round(loss / size / density.mean(), 12)))
    sign = np.where(start, -1.0, 1.0)
    moves = np.column_stack([sign * size, sign * margin, loss])[order]
    flipped = np.zeros(len(size), bool)
    found, unproven = _expand(
        moves, float(size @ start) - room, float(margin @ start), bound, max(space_price, 0.0), profit, step, flipped
    )
    if found > profit:
        taken, profit = start, found
        taken[order] ^= flipped
    return taken, max(profit * (1 + PRECISION), unproven)


def _grain(values: Floats) -> float:
    """The greatest common divisor of numbers with up to six decimals; 0 if they have more."""
    scaled = values * 1e6
    whole = np.round(scaled)
    if whole.max() > 2**53 or (np.abs(scaled - whole) > 1e-14 * scaled).any():
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / 1e6


def _swapped(taken: Mask, margin: Floats, size: Floats, room: float) -> Mask:
    """Make the best one-for-one swap, a few times. Among many products it fills the shelf almost exactly."""
    by_size = np.argsort(size, kind="stable")
    for _ in range(5):
        inside, outside = np.flatnonzero(taken), by_size[~taken[by_size]]
        fitting = np.searchsorted(size[outside], room - size @ taken + size[inside], side="right")
        gain = np.maximum.accumulate(np.append(0.0, margin[outside]))[fitting] - margin[inside]
        k = gain.argmax()
        if gain[k] <= 0:
            break
        taken[inside[k]], taken[outside[margin[outside[: fitting[k]]].argmax()]] = False, True
    return taken


def _relax(margin: Floats, size: Floats, room: float, wanted: float) -> tuple[float, Program]:
    """The LP, with no more products than can fit and no fewer than can earn `wanted`."""
    n = len(size)
    most = np.searchsorted(np.cumsum(np.sort(size)), room * (1 + 1e-12), side="right")
    fewest = np.searchsorted(np.cumsum(-np.sort(-margin)), wanted * (1 - 1e-12)) + 1
    program = new_program(2, n)
    program.gain[:n], program.matrix[0, :n], program.matrix[1, :n] = margin, size / room, 1 / n
    program.limit[:], program.upper[:], program.upper[-1] = (1.0, most / n), 1.0, (most - fewest) / n
    return (solve_program(program, slack_basis(program))[0] if fewest <= most else -math.inf), program


@compiled
def _expand(
    moves: Floats,
    overflow: float,
    start_profit: float,
    bound: float,
    space_price: float,
    best: float,
    step: float,
    flipped: Mask,
) -> tuple[float, float]:
    """Try each move in turn on every state. Returns the best profit, and the bound on what was left unsearched.

    A state has its SIZE beyond the room, its PROFIT, its LOSS against the LP's bound, and the TRAIL of its moves.
    """
    states, merged = np.empty((2 * MAX_STATES, 4)), np.empty((2 * MAX_STATES, 4))
    parent, move_made = np.empty(MAX_TRAIL + MAX_STATES, np.int32), np.empty(MAX_TRAIL + MAX_STATES, np.int32)
    states[0, SIZE], states[0, PROFIT], states[0, LOSS], states[0, TRAIL] = overflow, start_profit, 0.0, -1.0
    count, trail, visits, best_trail, unproven = 1, 0, 0, -1, -np.inf
    if overflow <= 0:
        best = max(best, start_profit)
    for m in range(len(moves)):
        if moves[m, LOSS] > bound - best - step:
            continue
        # Later moves lose at least this for each unit of size that they change.
        rate = moves[m, LOSS] / abs(moves[m, SIZE])
        old, new, kept, richest, highest = 0, 0, 0, -np.inf, -np.inf
        while old < count or new < count:
            is_new = old == count or (new < count and states[new, SIZE] + moves[m, SIZE] < states[old, SIZE])
            source = new if is_new else old
            old, new = old + (not is_new), new + is_new
            size = states[source, SIZE] + is_new * moves[m, SIZE]
            profit = states[source, PROFIT] + is_new * moves[m, PROFIT]
            loss = states[source, LOSS] + is_new * moves[m, LOSS]
            if profit <= richest:
                continue
            richest = profit
            hope = bound - loss - (rate * size if size > 0 else -min(rate, space_price) * size)
            is_best = size <= 0 and profit > best
            if hope < best + step and not is_best:
                continue
            last = int(states[source, TRAIL])
            if is_new:
                parent[trail], move_made[trail], last, trail = last, m, trail, trail + 1
            if is_best:
                best, best_trail = profit, last
            if kept and merged[kept - 1, SIZE] == size:
                kept -= 1
            merged[kept, SIZE], merged[kept, PROFIT], merged[kept, LOSS], merged[kept, TRAIL] = size, profit, loss, last
            kept, highest = kept + 1, max(highest, hope)
        states, merged, count, visits = merged, states, kept, visits + count
        if count > MAX_STATES or trail > MAX_TRAIL or visits > MAX_VISITS:
            unproven = highest
            break
    while best_trail >= 0:
        flipped[move_made[best_trail]], best_trail = True, parent[best_trail]
    return best, unproven
