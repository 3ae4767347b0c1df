"""The 0-1 knapsack, by dynamic programming outwards from the LP's solution.

Products are decided in order of doubt, and a state is dropped when another is smaller and earns as much,
or when its bound falls to the best plan. The LP takes a fractional number of products, so plans with
fewer and plans with more are searched apart: this is what makes margins that follow sizes easy.

The shared search's beam cannot stand in for this: it merges unlike states, and so proves nothing.
"""

import math

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.compiled import compiled
from assortment.solvers.core.clock import Clock
from assortment.solvers.deterministic.simplex import new_program, slack_basis, solve_program
from assortment.solvers.knapsack.greedy import fill

PRECISION = 1e-10
# Each pass keeps about this many states at most. A narrow one finds a plan that lets a wider one prune.
WIDTHS = (2_000, 30_000, 500_000)
# A pass stops, and reports its gap, when it has created or visited this many states.
MAX_TRAIL, MAX_VISITS = 10_000_000, 50_000_000
SWAPS = 5
SIZE, PROFIT, LOSS, TRAIL = range(4)


def best_subset(margin: Floats, size: Floats, room: float, clock: Clock) -> tuple[Mask, float]:
    """Which to take, and a bound on their margin. Every margin is positive, and every product fits by itself."""
    if size.sum() <= room:
        return np.ones(len(size), bool), float(margin.sum())
    if grain := _grain(size):
        size, room = np.round(size / grain), float(math.floor(room / grain))
    by_density = np.argsort(-margin / size, kind="stable")
    taken = _swapped(fill(by_density, size, room, len(size)), margin, size, room)
    profit = float(margin @ taken)
    # A better plan is better by at least this.
    step = max(_grain(margin) - PRECISION * profit, PRECISION * profit)

    whole = int(np.searchsorted(np.cumsum(size[by_density]), room, side="right"))
    sides = [_Side(margin, size, room, *counts) for counts in ((0, whole), (whole + 1, len(size)))]
    for width in WIDTHS:
        for side in sorted(sides, key=lambda side: -side.bound):
            if side.bound >= profit + step and (better := side.search(profit, step, width)) is not None:
                taken, profit = better, float(margin @ better)
        if clock.is_up:
            break
    bound = max(side.bound for side in sides)
    return taken, (bound if bound >= profit + step else profit) * (1 + PRECISION)


class _Side:
    """The plans that hold from `fewest` to `most` products."""

    def __init__(self, margin: Floats, size: Floats, room: float, fewest: int, most: int) -> None:
        n = len(size)
        program = new_program(2, n)
        program.gain[:n], program.matrix[0, :n], program.matrix[1, :n] = margin, size / room, 1 / n
        program.limit[:], program.upper[:], program.upper[-1] = (1.0, most / n), 1.0, (most - fewest) / n
        self.bound = solve_program(program, slack_basis(program))[0]
        self.space_price = max(program.price[0] / room, 0.0)
        self.start = program.x[:n] > 0.5
        self.origin = float(size @ self.start) - room, float(margin @ self.start), self.bound

        sign, density = np.where(self.start, -1.0, 1.0), margin / size
        loss = np.maximum(-sign * program.reduced[:n], 0.0)
        # Where the LP is indifferent, density tells which products are in doubt.
        nearness = np.abs(density - np.sort(density)[-min(most + 1, n)])
        self.order = np.lexsort((nearness, np.round(loss / size / density.mean(), 12)))
        self.moves = np.column_stack([sign * size, sign * margin, loss])[self.order]

    def search(self, profit: float, step: float, width: int) -> Mask | None:
        """A plan that beats `profit`, if one is found. Lowers the bound to that of the plans left unsearched."""
        flipped = np.zeros(len(self.start), bool)
        found, unsearched = _expand(self.moves, self.origin, self.space_price, profit, step, width, flipped)
        self.bound = min(self.bound, unsearched)
        taken = self.start.copy()
        taken[self.order] ^= flipped
        return taken if found > profit else None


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
    for _ in range(SWAPS):
        inside, outside = np.flatnonzero(taken), by_size[~taken[by_size]]
        fitting = np.searchsorted(size[outside], room - size @ taken + size[inside], side="right")
        gain = np.maximum.accumulate(np.append(0.0, margin[outside]))[fitting] - margin[inside]
        k = gain.argmax()
        if gain[k] <= 0:
            break
        taken[inside[k]], taken[outside[margin[outside[: fitting[k]]].argmax()]] = False, True
    return taken


@compiled
def _expand(
    moves: Floats,
    origin: tuple[float, float, float],
    space_price: float,
    best: float,
    step: float,
    width: int,
    flipped: Mask,
) -> tuple[float, float]:
    """Try each move in turn on every state. Returns the best profit, and the bound on what was left unsearched.

    A state has its SIZE beyond the room, its PROFIT, its LOSS against the LP's bound, and the TRAIL of its moves.
    """
    overflow, start_profit, bound = origin
    states, merged = np.empty((4 * width, 4)), np.empty((4 * width, 4))
    parent, move_made = np.empty(MAX_TRAIL + 2 * width, np.int32), np.empty(MAX_TRAIL + 2 * width, np.int32)
    states[0, SIZE], states[0, PROFIT], states[0, LOSS], states[0, TRAIL] = overflow, start_profit, 0.0, -1.0
    count, trail, visits, best_trail, given_up = 1, 0, 0, -1, -np.inf
    noise = 1e-13 * bound
    if overflow <= 0:
        best = max(best, start_profit)
    for m in range(len(moves)):
        if moves[m, LOSS] > bound - max(best + step, given_up):
            continue
        # Later moves lose at least this for each unit of size that they change.
        rate = moves[m, LOSS] / abs(moves[m, SIZE])
        old, new, kept, richest, richest_loss, highest = 0, 0, 0, -np.inf, np.inf, -np.inf
        while old < count or new < count:
            is_new = old == count or (new < count and states[new, SIZE] + moves[m, SIZE] < states[old, SIZE])
            source = new if is_new else old
            old, new = old + (not is_new), new + is_new
            size = states[source, SIZE] + is_new * moves[m, SIZE]
            profit = states[source, PROFIT] + is_new * moves[m, PROFIT]
            loss = states[source, LOSS] + is_new * moves[m, LOSS]
            # A smaller state that earns just as much may lead to the other side, unless it loses no more.
            full_loss = loss - space_price * size
            if profit < richest - noise or (profit <= richest + noise and full_loss >= richest_loss - noise):
                continue
            is_richer, richest, richest_loss = profit > richest + noise, profit, full_loss
            hope = bound - loss - (rate * size if size > 0 else -min(rate, space_price) * size)
            is_best = size <= 0 and profit > best
            if hope < max(best + step, given_up) and not is_best:
                continue
            last = int(states[source, TRAIL])
            if is_new:
                parent[trail], move_made[trail], last, trail = last, m, trail, trail + 1
            if is_best:
                best, best_trail = profit, last
            if kept and is_richer and merged[kept - 1, SIZE] == size:
                kept -= 1
            merged[kept, SIZE], merged[kept, PROFIT], merged[kept, LOSS], merged[kept, TRAIL] = size, profit, loss, last
            kept, highest = kept + 1, max(highest, hope)
        states, merged, count, visits = merged, states, kept, visits + count
        if count > 2 * width or trail > MAX_TRAIL or visits > MAX_VISITS:
            given_up = max(given_up, highest)
            break
        if count > width // 2 and highest > given_up:
            given_up = highest - (highest - max(best, given_up)) * width / (2 * count)
    while best_trail >= 0:
        flipped[move_made[best_trail]], best_trail = True, parent[best_trail]
    return best, given_up
