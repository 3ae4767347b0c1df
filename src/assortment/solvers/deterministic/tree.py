"""Best-first branch and bound, on products and on the size of the pool of diverted demand.

With rank-one substitution the products are coupled by the pool alone, so within a narrow interval
of it the problem is a knapsack. Other substitution also needs the priced bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.deterministic.bounds import priced_bound, relax, shelf_program
from assortment.solvers.deterministic.shelf import DeterministicShelf, add_local_inflow, assess, divert
from assortment.solvers.deterministic.simplex import Program, slack_basis, solve_program

# A node that cannot beat the best plan by this share is closed.
PRECISION = 1e-7
# The pool's interval is halved while it causes more than this share of a node's gap.
POOL_SHARE_OF_GAP = 0.5
# Subgradient steps. A matrix so large that the root would outlast the whole budget gets fewer there.
ROOT_STEPS, FEWEST_ROOT_STEPS, NODE_STEPS = 150, 30, 10
# Under local flows a product is worth fixing even when it is not in doubt, as that narrows the intervals.
LEAST_LOCAL_DOUBT = 0.3
# Until there is a plan, a node's gap is taken to be this share of its bound.
ASSUMED_GAP = 0.01
FREE = 2


class Nodes(NamedTuple):
    """One row a node. The open ones are in `heap`, highest bound first."""

    heap: Ints
    counts: Ints  # open nodes, and rows in use
    bound: Floats
    fixed: NDArray[np.int8]  # 0, 1 or FREE for each product
    pool: Floats  # its lowest and highest size
    basis: Ints
    prices: Floats


class Tree:
    """A search that can be run a little at a time. Work is counted in array entries visited."""

    def __init__(self, shelf: DeterministicShelf, work: float) -> None:
        n, rows = len(shelf.margin), len(shelf.limit)
        self.shelf, self.program = shelf, shelf_program(shelf)
        # Room for as many nodes as the work could make; memory is taken only as they are written.
        size = int(work / _pass_work(shelf) / (NODE_STEPS if shelf.has_local else 2)) + 3
        self.nodes = Nodes(
            heap=np.zeros(size, np.int64),
            counts=np.ones(2, np.int64),
            bound=np.empty(size),
            fixed=np.empty((size, n), np.int8),
            pool=np.empty((size, 2)),
            basis=np.empty((size, rows + 1), np.int64),
            prices=np.zeros((size, (n + rows) * shelf.has_local)),
        )
        self.nodes.bound[0] = np.inf
        self.nodes.fixed[0] = np.where(shelf.required, 1, FREE * shelf.allowed)
        self.nodes.pool[0] = 0.0, np.inf
        self.nodes.basis[0] = slack_basis(self.program)
        # Ranges whose bound counts on extra stock that the greedy padding did not match.
        self.unsettled = -np.inf

    @property
    def is_finished(self) -> bool:
        return not self.nodes.counts[0]

    def bound(self, profit: float) -> float:
        """A proven bound, given the best profit found; -inf if no plan exists."""
        highest = -np.inf if self.is_finished else self.nodes.bound[self.nodes.heap[0]]
        return float(max(highest, self.unsettled, _cutoff(profit)))

    def start_from(self, inflow_prices: Floats, row_prices: Floats) -> None:
        """First guesses for the priced bound."""
        self.nodes.prices[0] = np.concatenate([inflow_prices, row_prices])

    def explore(self, best: Floats, profit: float, work: float) -> float:
        """Write any better range than `best` into it, and return its profit."""
        profit, unsettled = _explore(self.shelf, self.program, self.nodes, best, profit, work / _pass_work(self.shelf))
        self.unsettled = max(self.unsettled, unsettled)
        return profit


def _pass_work(shelf: DeterministicShelf) -> float:
    """The work of one pivot, or one subgradient step."""
    local = shelf.has_local * (shelf.local.group.size + len(shelf.local.rate) / 4)
    return (20 + len(shelf.margin) + len(shelf.paddable)) * (2 + len(shelf.limit)) + local


@compiled
def _cutoff(profit: float) -> float:
    return profit + PRECISION * abs(profit) if profit > -np.inf else profit


@compiled
def _explore(
    shelf: DeterministicShelf, program: Program, nodes: Nodes, best: Floats, profit: float, passes: float
) -> tuple[float, float]:
    """Bound, round and branch, node by node. Returns the best profit, and the highest bound of an unsettled range."""
    n = len(best)
    least, most, unsettled = program.lower[:n], program.upper[:n], -np.inf
    low, high, carried, inflow, stock = np.empty(n), np.empty(n), np.empty(n), np.empty(n), np.empty((2, n))
    mean_carried, reduced, excess = np.zeros(n), np.empty(n), np.empty(len(shelf.limit))
    root_steps = min(ROOT_STEPS, FEWEST_ROOT_STEPS + int(10 * passes))
    while nodes.counts[0] and passes > 0 and nodes.counts[1] < len(nodes.heap):
        node = _pop(nodes)
        if nodes.bound[node] <= _cutoff(profit):
            nodes.counts[0] = 0
            break
        fixed, pool = nodes.fixed[node], nodes.pool[node]
        passes -= 2
        if not _confine(shelf, fixed, pool, least, most, low, high):
            continue
        relax(shelf, program, low, high, pool[0], pool[1])
        bound, pivots = solve_program(program, nodes.basis[node])
        bound, passes = bound + shelf.if_empty, passes - pivots
        if bound <= _cutoff(profit):
            continue
        _fix(fixed, program.reduced, bound - _cutoff(profit))
        relaxed, free = program.x[:n], 0
        for i in range(n):
            free += least[i] < most[i]
        if shelf.has_local and free and profit > -np.inf:
            steps = root_steps if nodes.bound[node] == np.inf else NODE_STEPS
            priced, steps = priced_bound(
                shelf, least, most, low, high, nodes.prices[node], _cutoff(profit), steps, mean_carried, reduced
            )
            passes -= steps
            if priced <= _cutoff(profit):
                continue
            _fix(fixed, reduced, priced - _cutoff(profit))
            if priced < bound:
                bound, relaxed = priced, mean_carried

        for i in range(n):
            carried[i] = most[i] if relaxed[i] > 0.999 else least[i]
        divert(shelf, carried, inflow)
        found = assess(shelf, carried, inflow, stock, excess)
        for r in range(len(excess)):
            found = found if excess[r] <= 0 else -np.inf
        if found > profit:
            profit = found
            for i in range(n):
                best[i] = carried[i]

        nodes.bound[node] = bound = min(bound, nodes.bound[node])
        if free and bound > _cutoff(profit):
            _branch(shelf, nodes, node, relaxed, bound - profit if profit > -np.inf else ASSUMED_GAP * abs(bound))
        elif len(shelf.paddable):
            unsettled = max(unsettled, bound)
    return profit, unsettled


@compiled
def _confine(
    shelf: DeterministicShelf,
    fixed: NDArray[np.int8],
    pool: Floats,
    least: Floats,
    most: Floats,
    low: Floats,
    high: Floats,
) -> bool:
    """Work out a node's intervals; False if its fixed products leave no room for its pool."""
    smallest, largest = 0.0, 0.0
    for i in range(len(fixed)):
        least[i], most[i] = fixed[i] == 1, fixed[i] != 0
        smallest += shelf.pool_supply[i] * (1.0 - most[i])
        largest += shelf.pool_supply[i] * (1.0 - least[i])
    pool[0], pool[1] = max(pool[0], smallest), min(pool[1], largest)
    for i in range(len(fixed)):
        low[i], high[i] = shelf.pool_share[i] * pool[0], shelf.pool_share[i] * pool[1]
    if shelf.has_local:
        add_local_inflow(shelf.local, shelf.leaving, most, low)
        add_local_inflow(shelf.local, shelf.leaving, least, high)
    return bool(pool[0] <= pool[1])


@compiled
def _fix(fixed: NDArray[np.int8], reduced: Floats, gap: float) -> None:
    """Fix each product whose other choice would cost the bound its whole lead."""
    for i in range(len(fixed)):
        if fixed[i] == FREE and abs(reduced[i]) >= gap:
            fixed[i] = reduced[i] > 0


@compiled
def _branch(shelf: DeterministicShelf, nodes: Nodes, node: int, relaxed: Floats, gap: float) -> None:
    """Reopen the node as two: halve its pool's interval, or fix its largest doubtful product both ways."""
    fixed, pool = nodes.fixed[node], nodes.pool[node]
    product, highest, pool_worth = -1, -1.0, 0.0
    for i in range(len(fixed)):
        pool_worth += relaxed[i] * (abs(shelf.margin[i]) + shelf.storage_cost[i]) * shelf.pool_share[i]
        if fixed[i] == FREE:
            doubt = min(relaxed[i], 1.0 - relaxed[i])
            size = shelf.per_place[0, i] * max(shelf.first_choice[i], shelf.min_stock[i])
            urgency = (doubt + LEAST_LOCAL_DOUBT) * size * size if shelf.has_local else (doubt + 1e-6) * size
            if urgency > highest:
                product, highest = i, urgency
    _push(nodes, node)
    if product < 0:
        return
    twin = nodes.counts[1]
    nodes.counts[1] += 1
    for i in range(len(fixed)):
        nodes.fixed[twin, i] = fixed[i]
    for k in range(nodes.basis.shape[1]):
        nodes.basis[twin, k] = nodes.basis[node, k]
    for k in range(nodes.prices.shape[1]):
        nodes.prices[twin, k] = nodes.prices[node, k]
    nodes.bound[twin], nodes.pool[twin, 0], nodes.pool[twin, 1] = nodes.bound[node], pool[0], pool[1]
    if (pool[1] - pool[0]) * pool_worth > POOL_SHARE_OF_GAP * gap and pool[1] - pool[0] > 1e-9 * pool[1]:
        pool[1] = nodes.pool[twin, 0] = (pool[0] + pool[1]) / 2
    else:
        fixed[product], nodes.fixed[twin, product] = 1, 0
    _push(nodes, twin)


@compiled
def _push(nodes: Nodes, node: int) -> None:
    heap, at = nodes.heap, nodes.counts[0]
    nodes.counts[0] += 1
    while at > 0 and nodes.bound[heap[(at - 1) // 2]] <= nodes.bound[node]:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = node


@compiled
def _pop(nodes: Nodes) -> int:
    heap, bound = nodes.heap, nodes.bound
    nodes.counts[0] -= 1
    top, count, at = heap[0], nodes.counts[0], 0
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += child + 1 < count and bound[heap[child + 1]] > bound[heap[child]]
        if bound[heap[child]] <= bound[heap[count]]:
            break
        heap[at], at = heap[child], child
    heap[at] = heap[count]
    return int(top)
