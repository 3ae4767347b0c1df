"""Good ranges without proof: repeated linearisation for the broad shape, then annealing for the close calls.

The shared search ends over 0.1% behind this on dense substitution, as its menus cannot see how stock rounds up.
"""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.core.stock import ROUNDING
from assortment.solvers.deterministic.bounds import shelf_program
from assortment.solvers.deterministic.shelf import DeterministicShelf, assess, divert
from assortment.solvers.deterministic.simplex import slack_basis, solve_program

# How many products one round of annealing may change.
CORE = 64
# How many of them a step draws to choose from.
PICKS = 6
# The share of worsening steps accepted at the start and at the end of a round.
HOT, COLD = 0.07, 0.01
# The first heat, as a share of a product's mean worth, and how fast it follows the share that is accepted.
FIRST_HEAT, HEAT_PACE = 0.05, 0.05
MOST_STEPS_A_PRODUCT = 150
# A breach first costs this many times the row's price, plus this share of the shelf's worth, and then changes by this
# share with each step. Unused room is worth nearly its price, or no large product could ever be dropped.
PENALTY_OF_PRICE, PENALTY_OF_WORTH, PENALTY_PACE, REWARD_OF_PRICE = 1.5, 0.1, 0.002, 0.9
# How far each linearisation moves the range. Then growing inertia stops near-equal products from changing places.
PACES, INERTIAS = (1.0, 0.5, 0.5, 0.4, 0.4, 0.3, 0.3, 0.3, 0.2, 0.2), np.geomspace(1e-3, 0.1, 8)


class Linearised(NamedTuple):
    """The LP that matches the shelf near one range, solved."""

    carried: Floats
    reduced: Floats  # what carrying each product gains, after paying for space and rules
    room: Floats  # the share of row 0 that carrying it takes
    row_prices: Floats
    inflow_prices: Floats  # what one more diverted shopper is worth to each product


class Annealer:
    def __init__(self, shelf: DeterministicShelf, seed: int) -> None:
        self.shelf, self.random = shelf, np.random.default_rng(seed)
        self.program = shelf_program(shelf)
        self.program.matrix[-1, : len(shelf.margin)] = 0.0
        self.basis = slack_basis(self.program)
        self.worth = (np.abs(shelf.margin) + shelf.storage_cost) * shelf.first_choice

    def construct(self, start: Floats) -> Floats:
        """A range close to the best, which may still break a limit by a product or two."""
        carried = start
        for pace in PACES:
            carried = carried + pace * (self.linearise(carried).carried - carried)
        for inertia in INERTIAS:
            carried = self.linearise(carried, inertia).carried.round()
        return carried

    def linearise(self, carried: Floats, inertia: float = 0.0) -> Linearised:
        shelf, program = self.shelf, self.program
        n, rows, extra = len(carried), len(shelf.limit), len(shelf.paddable)
        requests = np.empty(n)
        divert(shelf, carried, requests)
        requests += shelf.first_choice
        units = np.maximum(shelf.min_stock, np.ceil((requests - ROUNDING) / shelf.step) * shelf.step)
        taken, fewest = np.ceil(np.array([units, shelf.min_stock]) / shelf.per_facing) * shelf.per_facing
        grows = carried * (requests > fewest - 0.5)

        inflow_gain = carried * shelf.margin - grows * shelf.storage_cost
        program.gain[:n] = shelf.margin * requests - shelf.storage_cost * units - self._sent(inflow_gain)
        program.gain[:n] += shelf.change_saving + inertia * self.worth * (2 * carried - 1)
        for r, per_place in enumerate(shelf.per_place):
            relief = self._sent(grows * per_place) if per_place.any() else np.zeros(n)
            program.matrix[r, :n] = shelf.per_product[r] + per_place * taken - relief
            program.limit[r] = shelf.limit[r] - relief @ carried
        program.lower[:n], program.upper[:n], program.upper[n:] = shelf.required, shelf.allowed, np.inf
        program.upper[n : n + extra] = shelf.limit[0] * carried[shelf.paddable]
        solve_program(program, self.basis)
        prices = np.maximum(program.price[:rows], 0.0)
        return Linearised(
            np.clip(program.x[:n], shelf.required, shelf.allowed),
            program.reduced[:n].copy(),
            program.matrix[0, :n].copy(),
            prices,
            inflow_gain - grows * (prices @ shelf.per_place),
        )

    def anneal(self, start: Floats, best: Floats, profit: float, work: float) -> float:
        """One round from `start`. Writes any better range than `best` into it, and returns its profit."""
        shelf, near = self.shelf, self.linearise(start)
        free = np.flatnonzero(shelf.allowed & ~shelf.required)
        if not len(free):
            return profit
        doubt = (np.abs(near.reduced) / np.sqrt(self.worth + 1e-300))[free] * self.random.exponential(size=len(free))
        # Carried and dropped products take turns, so that there is always something to swap.
        order = np.lexsort((doubt, start[free]))
        turn = np.arange(len(free)) - start[free][order] * (start[free] == 0).sum()
        core = free[order[np.argsort(turn, kind="stable")[:CORE]]]
        flows = np.outer(shelf.pool_supply[core], shelf.pool_share)
        if shelf.has_local:
            flows += shelf.leaving[core, None] * shelf.local.rows(core)
        steps = min(int(work / (len(start) + 20) / (1 + len(shelf.limit))), MOST_STEPS_A_PRODUCT * len(core))
        picks = self.random.integers(len(core), size=(steps, PICKS))
        luck = self.random.standard_exponential(steps)
        penalty = PENALTY_OF_PRICE * near.row_prices + PENALTY_OF_WORTH * (self.worth.sum() or 1.0)
        prices = np.array([penalty, REWARD_OF_PRICE * near.row_prices])
        heat = FIRST_HEAT * (self.worth[core].mean() or 1.0)
        return _anneal(shelf, start.copy(), core, flows, near.room[core], picks, luck, prices, heat, best, profit)

    def _sent(self, value: Floats) -> Floats:
        """The value, at the receiving products, of the shoppers that each product sends away when dropped."""
        shelf = self.shelf
        sent = shelf.pool_supply * (shelf.pool_share @ value - shelf.pool_share * value)
        return sent + shelf.leaving * shelf.local.onward(value) if shelf.has_local else sent


@compiled
def _anneal(
    shelf: DeterministicShelf,
    carried: Floats,
    core: Ints,
    flows: Floats,
    room: Floats,
    picks: Ints,
    luck: Floats,
    prices: Floats,
    heat: float,
    best: Floats,
    best_profit: float,
) -> float:
    """Change one to three products a step. Limits may be broken for a penalty, which rises while they are."""
    penalty, reward = prices[0], prices[1]
    n, rows = len(carried), len(penalty)
    inflow, trial, stock = np.empty(n), np.empty(n), np.empty((2, n))
    excess, trial_excess = np.empty(rows), np.empty(rows)
    divert(shelf, carried, inflow)
    profit, moved = -np.inf, np.empty(3, np.int64)
    for r in range(rows):
        excess[r] = 0.0
    for step in range(len(luck)):
        count, overflow = min(step, 1 + step % 3), excess[0]
        for i in range(n):
            trial[i] = inflow[i]
        for m in range(count):
            chosen = picks[step, m]
            if m and m == count - 1:
                # The last change is the one, of a few, that best fills the shelf.
                closest = np.inf
                for k in picks[step, m:]:
                    miss = abs(overflow + (1.0 - 2 * carried[core[k]]) * room[k])
                    if miss < closest and k != moved[0] and k != moved[m - 1]:
                        chosen, closest = k, miss
            moved[m], sign = chosen, 1.0 - 2 * carried[core[chosen]]
            carried[core[chosen]] += sign
            overflow += sign * room[chosen]
            for i in range(n):
                trial[i] -= sign * flows[chosen, i]
        found = assess(shelf, carried, trial, stock, trial_excess)
        loss, is_feasible = profit - found, True
        for r in range(rows):
            loss += penalty[r] * (max(trial_excess[r], 0.0) - max(excess[r], 0.0))
            loss += reward[r] * (min(trial_excess[r], 0.0) - min(excess[r], 0.0))
            is_feasible &= trial_excess[r] <= 0
            if excess[r] > 0:
                penalty[r] *= 1 + PENALTY_PACE
            elif penalty[r] > heat:
                penalty[r] *= 1 - PENALTY_PACE
        if is_feasible and found > best_profit + 1e-12 * abs(found):
            best_profit = found
            for i in range(n):
                best[i] = carried[i]
        accepted = loss <= heat * luck[step]
        if loss > 0:
            # The heat follows the share of worsening moves to accept, which falls as the round goes on.
            heat *= 1.0 + HEAT_PACE * (HOT + (COLD - HOT) * step / len(luck) - accepted)
        if accepted:
            profit, inflow, trial, excess, trial_excess = found, trial, inflow, trial_excess, excess
        else:
            for m in range(count):
                carried[core[moved[m]]] = 1.0 - carried[core[moved[m]]]
    return best_profit
